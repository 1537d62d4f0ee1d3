package seqio

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/npy"
)

// An arrayLayout reads a .npy file: a series a column, or a series a row.
type arrayLayout struct {
	seriesList
	array       *npy.Reader
	rows        bool
	count       int64 // of the array's series
	length      int64 // of each
	interleaved bool  // neighbours in storage belong to different series
	chosen      []int64
	met         int // series so far
	position    int64
	values      [1024]float64
}

func openArray(r *SeriesReader, o SeriesOptions) (layout, error) {
	array, err := npy.NewReader(r.data)
	if err != nil {
		return nil, err
	}
	return newArrayLayout(array, o)
}

// openVecs reads a series a row, since the rows of such a file are its vectors.
func openVecs(r *SeriesReader, o SeriesOptions) (layout, error) {
	file, err := r.data.Whole()
	if err != nil {
		return nil, err
	}
	array, err := npy.NewVecsReader(file, []byte(r.head))
	if err != nil {
		return nil, err
	}
	o.Rows = true
	return newArrayLayout(array, o)
}

func newArrayLayout(array *npy.Reader, o SeriesOptions) (layout, error) {
	l := &arrayLayout{array: array, rows: o.Rows && !array.Flat, count: array.Cols, length: array.Rows}
	prefix := "column"
	if l.rows {
		l.count, l.length, prefix = array.Rows, array.Cols, "row"
	}
	l.interleaved = l.rows == array.ColumnMajor
	for _, want := range o.Columns {
		number, err := strconv.ParseInt(strings.TrimPrefix(strings.ToLower(want), prefix), 10, 64)
		if err != nil || number < 1 || number > l.count {
			return nil, fmt.Errorf("the array has no %s %q; give --column a number from 1 to %d", prefix, want, l.count)
		}
		l.chosen = append(l.chosen, number-1)
	}
	slices.Sort(l.chosen)
	l.chosen = slices.Compact(l.chosen)
	return l, nil
}

func (l *arrayLayout) read(p []Sample) (n int, err error) {
	for n < len(p) && err == nil {
		var count int
		count, err = l.array.Read(l.values[:min(len(l.values), len(p)-n)])
		for _, value := range l.values[:count] {
			index := l.position / l.length
			if l.interleaved {
				index = l.position % l.count
			}
			l.position++
			series, wanted := int(index), true
			if l.chosen != nil {
				series, wanted = slices.BinarySearch(l.chosen, index)
			}
			if !wanted {
				continue
			}
			// Series are added as their values come, since a header can claim any shape.
			if series == l.met {
				l.add(l.describe(int(index)))
				l.met++
			}
			p[n] = Sample{Series: series, Value: value}
			n++
		}
	}
	return n, err
}

func (l *arrayLayout) describe(index int) SeriesInfo {
	switch {
	case l.count == 1:
		return SeriesInfo{}
	case l.rows:
		return SeriesInfo{Name: rowName(index)}
	case len(l.chosen) == 1:
		return SeriesInfo{Column: columnName(index)}
	}
	return SeriesInfo{Name: columnName(index), Column: columnName(index)}
}
