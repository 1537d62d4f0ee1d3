// Package seqjoin finds every pair of similar stretches in genomes or time
// series, and every close pair of points or shapes. No match is missed and none
// is invented.
//
// Each join is one call that takes a context, options and its inputs,
// and returns an iterator. One input is joined with itself. The work starts when
// the iteration does. If it fails, the last item holds the error. The results
// and their order do not depend on any field of [Options].
//
// [Schedule] and [ComparePlans] offer the joins' scheduler for any graph of pages.
//
// The design follows Kahveci, Lang and Singh, "Joining Massive High-Dimensional Datasets".
package seqjoin

import (
	"context"
	"errors"
	"iter"

	"github.com/seqjoin/seqjoin/internal/engine"
)

// errStopped ends a join whose caller wants no more results.
var errStopped = errors.New("stopped by the caller")

// A producer runs a join and passes each result to emit, until that fails.
type producer[Result comparable] func(ctx context.Context, job *engine.Job, emit func(Result) error) error

// iterate gives a join its resources for the length of an iteration.
func iterate[Result comparable](ctx context.Context, options Options, produce producer[Result]) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		var none Result
		job, err := options.newJob(ctx)
		if err != nil {
			yield(none, err)
			return
		}
		defer job.Dir.Close()
		var results int64
		err = produce(ctx, job, func(result Result) error {
			if results++; !yield(result, nil) {
				return errStopped
			}
			return nil
		})
		options.report(job, results)
		if err != nil && !errors.Is(err, errStopped) {
			yield(none, err)
		}
	}
}
