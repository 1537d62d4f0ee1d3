package sequence

import (
	"context"
)

// A Match is a longest stretch of one diagonal that pairs cover. Target and Query are positions on the forward strands.
type Match struct {
	Target, Query, Length int64
	Reverse               bool
}

// Matches passes each match of two inputs to visit, by diagonal.
func (j *Joiner) Matches(ctx context.Context, visit func(Match)) error {
	chains, err := j.collect(ctx, byDiagonal, false)
	if err != nil {
		return err
	}
	var open *pairSpan
	finish := func() {
		if open != nil {
			visit(Match{
				Target: open.first, Query: open.queries().lo,
				Length: open.last - open.first + int64(j.Window), Reverse: open.reverse,
			})
		}
	}
	err = chains.Drain(ctx, func(r pairSpan) error {
		if open != nil && open.diagonal == r.diagonal && open.reverse == r.reverse && r.first-open.last <= int64(j.Window) {
			open.last = max(open.last, r.last)
			return nil
		}
		finish()
		open = &r
		return nil
	})
	finish()
	return err
}
