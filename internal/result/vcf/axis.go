package vcf

import (
	"fmt"
	"iter"
	"sort"
)

// An axis lays the contigs end to end, so that one number orders all positions.
// A spare position follows each contig, so that no interval joins two.
type axis struct {
	contigs []contig
	numbers map[string]int
}

type contig struct {
	name string
	interval
}

func newAxis(contigs iter.Seq2[string, int64]) axis {
	a := axis{numbers: map[string]int{}}
	var start int64
	for name, length := range contigs {
		if length > 0 {
			a.numbers[name] = len(a.contigs)
			a.contigs = append(a.contigs, contig{name, interval{start, start + length}})
			start += length + 1
		}
	}
	return a
}

// holding returns the contig of that name, which must have a letter at position.
func (a axis) holding(name string, position int64) (contig, error) {
	if number, found := a.numbers[name]; found {
		if c := a.contigs[number]; position >= 0 && position < c.end-c.start {
			return c, nil
		}
	}
	return contig{}, fmt.Errorf("the VCF's target has no letter at %s:%d", name, position+1)
}

// at returns the contig of a position on the axis.
func (a axis) at(position int64) contig {
	return a.contigs[sort.Search(len(a.contigs), func(i int) bool { return a.contigs[i].end > position })]
}

// footprintOf returns what a record of this contig changes on the axis.
func (c contig) footprintOf(r *Record) footprint {
	start, end := r.changed()
	return footprintOf(c.start+start, min(c.start+end, c.end))
}
