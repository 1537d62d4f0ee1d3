package series

import (
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// The series in which a window's neighbours may lie. Of two sides, the series with one name are the same.
const (
	Same  = "same"
	Other = "other"
)

// OnlyWithin leaves out the pairs that are not within the Same series, or within Other ones. It returns how many series
// of A have the same one in B.
func (j *Joiner) OnlyWithin(which string) (twinned int) {
	numbers := map[string]int{}
	for i, s := range j.sides[engine.B].Series {
		numbers[s.Name] = i + 1
	}
	j.within, j.twins = which, nil
	for _, s := range j.sides[engine.A].Series {
		j.twins = append(j.twins, numbers[s.Name]-1)
		twinned += min(numbers[s.Name], 1)
	}
	return twinned
}

// inWrongSeries reports whether OnlyWithin leaves out the windows at a and b.
func (j *Joiner) inWrongSeries(a, b int64) bool {
	if j.within == "" {
		return false
	}
	twin, same := j.twins[j.sides[engine.A].Find(a)], false
	if twin >= 0 {
		s := &j.sides[engine.B].Series[twin]
		same = s.Start <= b && b < s.Start+s.Len
	}
	return same != (j.within == Same)
}

// withinSame returns matrix without the entries that hold no two windows of the same series, if only those are wanted.
func (j *Joiner) withinSame(matrix *predmatrix.Matrix) *predmatrix.Matrix {
	if j.within != Same {
		return matrix
	}
	builder, a, step := j.shape().NewBuilder(), j.sides[engine.A], int64(j.step)
	wanted := make([]bool, matrix.Cols())
	for row := range matrix.Rows() {
		clear(wanted)
		for _, twin := range j.twins[a.Find(int64(row)*step) : a.Find(int64(row+1)*step-1)+1] {
			if twin < 0 {
				continue
			}
			s := &j.sides[engine.B].Series[twin]
			for col := s.Start / step; col <= (s.Start+s.Len)/step && col < int64(len(wanted)); col++ {
				wanted[col] = true
			}
		}
		for _, col := range matrix.Row(row) {
			if wanted[col] {
				builder.Mark(row, int(col))
			}
		}
	}
	return builder.Matrix()
}
