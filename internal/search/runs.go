package search

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// drain passes the hits to visit in order. It first settles the long runs, and on circles adds the laps if they are wanted.
// Both put hits out of order, so only then are all sorted again.
func (s *Searcher) drain(ctx context.Context, findings *spill.Sorter[finding], withLaps bool, visit func(finding) error) error {
	again, isSortedAgain := spill.NewSorter(s.job.Dir, 1, s.sorting().Budget(), compareFindings), withLaps && s.Circular
	out := again.Writer(0)
	add := func(f finding) {
		out.Add(f)
		if !withLaps || !s.Circular {
			return
		}
		length := s.recordOf(&f).Length
		f.Kind = lap
		if f.End > length {
			out.Add(f.moved(-length))
		}
		if f.Start < max(s.texts[f.Text].margin, int64(s.MaxProduct)) {
			out.Add(f.moved(length))
		}
	}
	runs := longRuns{Searcher: s, add: func(f finding) {
		isSortedAgain = true
		add(f)
	}}
	err := findings.Drain(ctx, func(f finding) error {
		if f.isOfRun() {
			runs.take(f)
			return out.Err()
		}
		runs.finish()
		if !isSortedAgain {
			return visit(f)
		}
		add(f)
		return out.Err()
	})
	runs.finish()
	if err := cmp.Or(err, out.Err()); err != nil {
		return err
	}
	return again.Drain(ctx, visit)
}

// longRuns pairs the end of each long run with its start, which any other page or shard may have seen.
type longRuns struct {
	*Searcher
	add func(finding)
	// last is the latest finding, and starts has the kind of the latest start in each frame of its pattern and strand.
	last   finding
	starts [3]uint8
	// early has the ends that came before any start. Their runs cross the origin of a circle.
	early []finding
}

func (r *longRuns) frameOf(f *finding, along int64) int64 {
	step := int64(r.texts[f.Text].step)
	return (along%step + step) % step
}

func (r *longRuns) take(f finding) {
	if !f.sharesRecord(&r.last) || f.Pattern != r.last.Pattern || f.Strand != r.last.Strand {
		r.finish()
	}
	r.last = f
	switch start := &r.starts[r.frameOf(&f, f.along())]; {
	case f.Kind != runEnd:
		*start = f.Kind
	case *start == 0:
		r.early = append(r.early, f)
	default:
		r.settle(f, *start)
	}
}

// finish ends a pattern's strand. Each lap of a circle may shift the frame.
func (r *longRuns) finish() {
	for _, f := range r.early {
		var start uint8
		for laps := range int64(len(r.starts)) {
			start = cmp.Or(start, r.starts[r.frameOf(&f, f.along()+(laps+1)*r.recordOf(&f).Length)])
		}
		r.settle(f, start)
	}
	r.early, r.starts = r.early[:0], [3]uint8{}
}

func (r *longRuns) settle(f finding, start uint8) {
	f.Kind = hit
	if start == runFall && f.placeOn(r.recordOf(&f)) {
		r.add(f)
	}
}
