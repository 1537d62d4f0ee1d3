package collection

import (
	"context"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// A Tap takes the letters of an input as it is parsed, for work that needs them only once.
type Tap interface {
	// Letters receives the next positions as they are written, with the spacers. The last call adds
	// fewer than packed.BlockLetters of padding.
	Letters(text []byte) error
	// EndRecord gives the length of the next record, before Letters receives its spacer.
	EndRecord(length int64)
}

// ReadEach reads inputs one after another, each under its own options, and passes each to done.
// Together they keep as much in memory as one input may.
func ReadEach(
	ctx context.Context, job *engine.Job, sources []archive.Source, options func(input int) Options, done func(*Collection) error,
) error {
	var held, masked int64
	var mask *Spans
	for i, source := range sources {
		r := reading{Job: job, Options: options(i), source: source, budget: job.Budget() / int64(len(sources))}
		c, err := r.read(ctx)
		if err != nil {
			return err
		}
		for _, warning := range r.warnings {
			job.Warn(warning)
		}
		held, masked, mask = held+c.bytes(), masked+r.masking.placed, r.Mask
		if err := checkRoom(job, held); err != nil {
			return fmt.Errorf("the inputs together: %w", err)
		}
		if err := done(c); err != nil {
			return err
		}
	}
	mask.warnIfUnused(job, masked)
	return nil
}

// warnIfUnused warns of a mask, which may be nil, that has spans but has placed none.
func (s *Spans) warnIfUnused(job *engine.Job, placed int64) {
	if s != nil && s.count > 0 && placed == 0 {
		job.Warn(fmt.Sprintf("%s masks nothing: no span lies in a record, and its first is on %q; check the names",
			s.label(), s.firstName))
	}
}
