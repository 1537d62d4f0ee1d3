package spatial

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
)

// Every shard's search starts with one row of B in commonRowStride, so that it has a fair bound where B is sparse.
const commonRowStride = 64

// A Share picks the records that a shard needs, so that it sorts only those: its own, and those that may be near them.
type Share struct {
	*partition
	job   *engine.Job
	owned Source
}

// NewShare divides the records of one input among the shards of a job.
func NewShare(job *engine.Job, format Format, owned Source) (*Share, error) {
	t, err := newPartition(job.Shard, format, owned)
	return &Share{partition: t, job: job, owned: owned}, err
}

// A Part is two heaps to join. Across says that they hold different records of one input.
type Part struct {
	Heaps  [2]*File
	Across bool
}

// filter copies the records of a source that are within reach of an extent. Each goes to the first heap whose test it passes.
func (s *Share) filter(
	ctx context.Context, source Source, e *extent, reach float64, tests ...func(record []float64) bool,
) ([]*File, error) {
	width := s.Width()
	return distribute(ctx, s.job, source, s.Format, len(tests), func() distributor {
		var starts []int32
		return func(records []float64, heaps []*Appender) (err error) {
			starts = e.nearTo(records, reach, starts)
			for _, start := range starts {
				record := records[start:][:width]
				heap := slices.IndexFunc(tests, func(test func([]float64) bool) bool { return test(record) })
				if heap >= 0 && err == nil {
					err = heaps[heap].Add(record...)
				}
			}
			return err
		}
	})
}

func (s *Share) filterOne(
	ctx context.Context, source Source, e *extent, reach float64, test func(record []float64) bool,
) (*File, error) {
	heaps, err := s.filter(ctx, source, e, reach, test)
	if err != nil {
		return nil, err
	}
	return heaps[0], nil
}

func (s *Share) owns(record []float64) bool { return s.owner(record) == s.shard.Index }

func always([]float64) bool { return true }

// Own returns the shard's own records.
func (s *Share) Own(ctx context.Context) (*File, error) {
	return s.filterOne(ctx, s.owned, s.ownCells(), 0, s.owns)
}

// Near returns the records of a source that may be within reach of those of a heap.
func (s *Share) Near(ctx context.Context, source Source, heap *File, reach float64) (*File, error) {
	return s.nearThat(ctx, source, heap, reach, always)
}

func (s *Share) nearThat(
	ctx context.Context, source Source, heap *File, reach float64, test func(record []float64) bool,
) (*File, error) {
	e, err := s.extentOf(ctx, heap)
	if err != nil {
		return nil, err
	}
	return s.filterOne(ctx, source, e, reach, test)
}

// Within returns the shard's parts of a join within reach. The other input is nil in a self-join.
func (s *Share) Within(ctx context.Context, other Source, reach float64) ([]Part, error) {
	if other == nil {
		return s.withinItself(ctx, reach)
	}
	own, err := s.Own(ctx)
	if err != nil {
		return nil, err
	}
	near, err := s.Near(ctx, other, own, reach)
	return []Part{{Heaps: [2]*File{own, near}}}, err
}

// withinItself joins the shard's records with each other, and those at its borders with half of the other shards'.
func (s *Share) withinItself(ctx context.Context, reach float64) ([]Part, error) {
	own, beyond, err := s.ownAndBeyond(ctx, reach)
	if err != nil {
		return nil, err
	}
	atBorders, err := s.Near(ctx, own.Source(), beyond, reach)
	return []Part{{Heaps: [2]*File{own, own}}, {Heaps: [2]*File{atBorders, beyond}, Across: true}}, err
}

func (s *Share) ownAndBeyond(ctx context.Context, reach float64) (own, beyond *File, err error) {
	isMet := func(record []float64) bool { return s.meets(s.owner(record)) }
	if !s.Extended { // points stay within their cells, so one pass will do
		heaps, err := s.filter(ctx, s.owned, s.ownCells(), reach, s.owns, isMet)
		if err != nil {
			return nil, nil, err
		}
		return heaps[0], heaps[1], nil
	}
	own, err = s.Own(ctx)
	if err != nil {
		return nil, nil, err
	}
	beyond, err = s.nearThat(ctx, s.owned, own, reach, isMet)
	return own, beyond, err
}

// A Remainder holds the records of B that a shard's Search did not start with.
type Remainder struct {
	share   *Share
	source  Source
	started func(record []float64) bool
}

// Nearest returns the heaps that the shard's Search starts with. The other input is nil in a self-join. B's heap holds
// only the records in the shard's cells and the common rows, and the others are the rest. If that would be too few to
// give bounds, it holds all records.
func (s *Share) Nearest(ctx context.Context, other Source, k int) (heaps [2]*File, rest *Remainder, err error) {
	heaps[engine.A], err = s.Own(ctx)
	if err != nil {
		return heaps, nil, err
	}
	rest = &Remainder{share: s, source: s.owned, started: s.owns}
	heaps[engine.B] = heaps[engine.A]
	if other != nil {
		rest.source = other
		rest.started = func(record []float64) bool { return s.RowOf(record)%commonRowStride == 0 || s.owns(record) }
		heaps[engine.B], err = s.filterOne(ctx, other, s.everywhere(), 0, rest.started)
	}
	if err != nil || heaps[engine.B].Records() > int64(k) {
		return heaps, rest, err
	}
	heaps[engine.B], err = s.filterOne(ctx, rest.source, s.everywhere(), 0, always)
	return heaps, nil, err
}

func (r *Remainder) within(ctx context.Context, e *extent) (*File, error) {
	return r.share.filterOne(ctx, r.source, e, 0, func(record []float64) bool { return !r.started(record) })
}
