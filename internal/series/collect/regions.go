package collect

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/base/unionfind"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A Region is a group of pairs, linked wherever their starts differ by at most 1 on both sides.
type Region struct {
	FirstA, LastA, FirstB, LastB int64
	Best                         Pair
	Pairs                        int64
}

func inOutputOrder(a, b Region) int {
	return cmp.Or(cmp.Compare(a.FirstA, b.FirstA), cmp.Compare(a.FirstB, b.FirstB), ByPosition(a.Best, b.Best))
}

// Link drains pairs, which must come by position, into a sorter of their regions.
func Link(ctx context.Context, job *engine.Job, pairs *spill.Sorter[Pair]) (*spill.Sorter[Region], error) {
	regions := spill.NewSorter(job.Dir, 1, job.Budget(), inOutputOrder)
	l := linker{emit: regions.Writer(0).Add}
	defer l.nextRow(-1)
	return regions, pairs.Drain(ctx, l.add)
}

func (r *Region) absorb(other Region) {
	r.FirstA, r.LastA = min(r.FirstA, other.FirstA), max(r.LastA, other.LastA)
	r.FirstB, r.LastB = min(r.FirstB, other.FirstB), max(r.LastB, other.LastB)
	r.Pairs += other.Pairs
	if ByDistance(other.Best, r.Best) < 0 {
		r.Best = other.Best
	}
}

// A rowSpan is the pairs of one window of A with the consecutive windows of B from first to last.
type rowSpan struct {
	first, last int64
	region      *unionfind.Node[Region] // whose Pairs are 0 once it is emitted
}

// A linker joins pairs into regions. It holds two rows at a time.
type linker struct {
	emit           func(Region)
	row            int64
	above, current []rowSpan
}

func (l *linker) add(p Pair) error {
	if p.A != l.row {
		l.nextRow(p.A)
	}
	alone := Region{FirstA: p.A, LastA: p.A, FirstB: p.B, LastB: p.B, Best: p, Pairs: 1}
	if n := len(l.current); n > 0 && l.current[n-1].last == p.B-1 {
		l.current[n-1].last = p.B
		l.current[n-1].region.Value.absorb(alone)
	} else {
		l.current = append(l.current, rowSpan{p.B, p.B, &unionfind.Node[Region]{Value: alone}})
	}
	return nil
}

// nextRow links the current row to the one above, and emits the regions that the given row cannot continue.
func (l *linker) nextRow(row int64) {
	above := l.above
	for _, r := range l.current {
		for len(above) > 0 && above[0].last < r.first-1 {
			above = above[1:]
		}
		for i := 0; i < len(above) && above[i].first <= r.last+1; i++ {
			older, newer := above[i].region.Union(r.region)
			if older != nil {
				older.absorb(*newer)
			}
		}
	}
	l.emitFinished(l.above, l.row)
	l.above, l.current = l.current, l.above[:0]
	if row != l.row+1 {
		l.emitFinished(l.above, l.row+1)
		l.above = l.above[:0]
	}
	l.row = row
}

// emitFinished emits the regions of those spans whose region ends before the given row.
func (l *linker) emitFinished(spans []rowSpan, row int64) {
	for _, r := range spans {
		if region := &r.region.Root().Value; region.LastA < row && region.Pairs > 0 {
			l.emit(*region)
			region.Pairs = 0
		}
	}
}
