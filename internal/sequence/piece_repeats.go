package sequence

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/sequence/rare"
)

// addRepeats adds a block to the one that is held. If it does not continue that block, that one is scanned first.
func (f *pieceFinder) addRepeats(ctx context.Context, s *strand, block rare.RepeatBlock) (err error) {
	if !f.repeats.IsContinuedBy(block) {
		err = f.scanRepeats(ctx, s)
	}
	f.repeats.Add(block)
	return err
}

// scanRepeats finds the pairs that can have a piece in the block that is held. It then forgets the block, except for
// its place in the query.
func (f *pieceFinder) scanRepeats(ctx context.Context, s *strand) error {
	// A pair's pieces lie within Edits/2 of its diagonal.
	first, last := f.repeats.Query.First-f.Edits/2, f.repeats.Query.Last+f.Edits/2
	for _, target := range f.repeats.Target {
		for diagonal := first - target.Last; diagonal <= last-target.First; diagonal++ {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			f.scanner.scan(s,
				stretch{diagonal, max(target.First, first-diagonal) - f.cut.scheme.KeyLen, min(target.Last, last-diagonal)})
		}
		if err := f.scanner.flush(); err != nil {
			return err
		}
	}
	f.repeats.Target = f.repeats.Target[:0]
	return nil
}
