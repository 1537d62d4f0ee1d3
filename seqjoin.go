// Package seqjoin finds every pair of similar stretches in genomes or time
// series, and every close pair of points or shapes. No match is missed and none
// is invented.
//
// Each join is one call that takes a context, options and its inputs,
// and returns an iterator:
//
//	options := seqjoin.SequenceOptions{Window: 500, Edits: 5}
//	for region, err := range seqjoin.DNA(ctx, options, seqjoin.File("a.fa"), seqjoin.File("b.fa")) {
//		if err != nil {
//			return err
//		}
//		fmt.Println(region.Target, region.Query)
//	}
//
// A single input is joined with itself. The work starts when the iteration does, and
// ends, with its temporary files, when the loop is left or the context is cancelled. If it
// fails, the last item holds the error. The results and their order do not depend
// on any field of [Options].
//
// # Choosing a join
//
// A window is a stretch of fixed length, a pair is two windows within the threshold,
// and a region is a group of neighbouring pairs: one long match.
//
//   - [DNA], [Protein] and [Series] yield regions.
//   - [DNAPairs], [ProteinPairs] and [SeriesPairs] yield every pair, which can be very many.
//   - [Align] compares whole genomes: it chains matches into long alignments, and names the variants.
//     Unlike the joins, it chooses among alignments by a heuristic.
//   - [Search] yields every place of whole patterns, such as primers, guides and genes.
//   - [Compare] finds which of many genomes are related, and [SNPs] counts the substitutions between close ones.
//   - [SeriesTop] yields the closest pairs, and needs no threshold. [Profile] yields each window's nearest neighbours.
//   - [Correlate] yields the whole series that move together, or against each other, and says which leads.
//   - [Analogs] yields the earlier windows that are most like the latest, with what followed them. [Motifs] yields the
//     patterns that recur, with all their occurrences.
//   - [Points] and [Shapes] yield the rows that lie close together.
//
// An [Input] is a [File], a [Stream], biogo [Sequences] or a gonum [Matrix]. [WriteIndex] saves
// the time of parsing one that is joined often. An option is a pointer where zero differs
// from unset; write it as new(0.9).
//
// [Shard] and [Merge] spread a join over machines.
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

// join is iterate for the calls that can be split. A merge gives produce the inputs of its parts.
func join[Result comparable](ctx context.Context, c call, inputs []Input,
	produce func(ctx context.Context, job *engine.Job, inputs []Input, emit func(Result) error) error,
) iter.Seq2[Result, error] {
	options := c.reading.Options
	options.Split = nil
	return iterate(ctx, options, func(ctx context.Context, job *engine.Job, emit func(Result) error) error {
		return c.run(ctx, job, inputs, func(inputs []Input) error { return produce(ctx, job, inputs, emit) })
	})
}

// iterate gives a call its resources for the length of an iteration.
func iterate[Result comparable](ctx context.Context, options Options, produce producer[Result]) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		var none Result
		job, err := options.newJob()
		if err != nil {
			yield(none, err)
			return
		}
		defer job.Dir.Close()
		var results int64
		err = produce(ctx, job, func(result Result) error {
			results++
			if !yield(result, nil) {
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
