package series

import (
	"cmp"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A sequelRule admits the windows of B that end before a query begins, and whose sequel is known when the query ends.
type sequelRule struct {
	horizon int64
	queries []queryPlace
	// share is the windows of B that this shard owns.
	share share
}

// A queryPlace says when a query begins and ends. Without times, it sets no limit outside its own series.
type queryPlace struct {
	first, last int64
	// If B holds the query's series, the windows of it from late to end come too late.
	late, end int64
}

// A sequelTime holds the times of a window's last row and of its sequel. Both are the least number if there are none.
type sequelTime struct{ last, sequel int64 }

func (r *sequelRule) allows(query int64, b *page, j int) bool {
	q, t, position := &r.queries[query], b.sequels[j], b.start+int64(j)
	return t.last < q.first && t.sequel <= q.last && (position < q.late || position >= q.end)
}

// readSequels gives the windows of a page of B their times, and bars those that have no value a horizon later or are
// another shard's.
func (j *Joiner) readSequels(p *page) error {
	set, end := j.sides[engine.B], p.start+int64(p.windows)
	p.sequels, p.scratch = store.Resize(p.sequels, p.windows), store.Resize(p.scratch, 2*p.windows)
	p.later = store.Resize(p.later, p.windows)
	for i := range p.later {
		p.later[i] = math.NaN()
	}
	lasts, sequels := p.scratch[:p.windows], p.scratch[p.windows:]
	for _, s := range set.Series[set.Find(p.start) : set.Find(end-1)+1] {
		first := max(s.Start, p.start)
		from, to := first-p.start, min(s.Start+s.Len-int64(j.Window)+1-j.sequels.horizon, end)-p.start
		if from >= to {
			continue
		}
		levels, last := set.AsRead(first, j.Window)
		err := cmp.Or(levels.Values(p.later[from:to], last+j.sequels.horizon),
			levels.Times(sequels[from:to], last+j.sequels.horizon), set.Times(lasts[from:to], first+int64(j.Window)-1))
		if err != nil {
			return err
		}
		for i := from; i < to; i++ {
			p.sequels[i] = sequelTime{lasts[i], sequels[i]}
			if !s.Timed {
				p.sequels[i] = sequelTime{math.MinInt64, math.MinInt64}
			}
		}
	}
	for i, value := range p.later {
		p.Barred[i] = p.Barred[i] || math.IsNaN(value) || !j.sequels.share.owns(p.start+int64(i))
	}
	return nil
}

// placeOf describes the query at a position of A.
func (j *Joiner) placeOf(start, horizon int64) (queryPlace, error) {
	set, q := j.sides[engine.A], queryPlace{first: math.MaxInt64, last: math.MaxInt64}
	s := &set.Series[set.Find(start)]
	if j.self {
		q.late, q.end = max(start-max(int64(j.Window), horizon)+1, s.Start), s.Start+s.Len
	}
	if !s.Timed {
		return q, nil
	}
	var times [2]int64
	levels, last := set.AsRead(start, j.Window)
	err := cmp.Or(set.Times(times[:1], start), levels.Times(times[1:], last))
	q.first, q.last = times[0], times[1]
	return q, err
}
