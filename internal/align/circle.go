package align

import (
	"github.com/seqjoin/seqjoin/internal/align/split"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// originSlack letters may be unaligned before an origin, as after a mismatch, for an alignment to go on across it.
const originSlack = 32

func (c *Comparison) touchesEnd(b box) bool {
	frame := c.frame(b)
	return min(frame.Before(b).Shorter(), frame.After(b).Shorter()) <= originSlack
}

// crossOrigins lets each chosen segment that reaches the origin of a record go on at the record's other end, where
// letters of the query are free. It thus adds the pieces that are too short to be found, or to be sure, by themselves.
func (w *worker) crossOrigins() error {
	held := heldOf(w.chosen, split.Query)
	var added []segment
	var paths []pairwise.Path
	for _, s := range w.chosen {
		frame := w.frame(s.Box)
		for _, isAhead := range []bool{false, true} {
			t, q, ok := acrossOrigin(s.Box, frame, isAhead)
			if !ok {
				continue
			}
			at, free := max(q, -1-q), held.Free(frame.Query())
			if i := free.From(at); i < len(free) && free[i].Lo <= at {
				start := pairwise.Path{{T: t, Q: q, Len: 1}}
				path := pairwise.LeftAlign(&w.aligner.Pair, w.aligner.Extend(start, frame.OnQuery(free[i])), false)
				if len(path) > 0 {
					next := measure(&w.aligner.Pair, path)
					next.family, held = s.family, held.With(path.Box().Query())
					added, paths = append(added, next), append(paths, path)
				}
			}
		}
	}
	err := w.store(added, paths)
	w.chosen = append(w.chosen, added...)
	sortByPlace(w.chosen)
	return err
}

// acrossOrigin returns the first column beyond an origin on the diagonal of an alignment's end or start, if that is near one.
func acrossOrigin(b, frame box, isAhead bool) (t, q int, ok bool) {
	wrapped := func(position, lo, hi int) int { return lo + (position-lo+hi-lo)%(hi-lo) }
	letters := frame.Before(b).Shorter()
	t, q = b.T0-letters-1, b.Q0-letters-1
	if isAhead {
		letters = frame.After(b).Shorter()
		t, q = b.T1+letters, b.Q1+letters
	}
	return wrapped(t, frame.T0, frame.T1), wrapped(q, frame.Q0, frame.Q1), letters <= originSlack
}
