package compare

import (
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/align"
	"github.com/seqjoin/seqjoin/internal/compare/genomes"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
)

// Bacteria of two genera or families, such as Klebsiella or Vibrio and Escherichia, share as many k-mers in their most conserved
// genes as a pair that just meets the thresholds. Such pairs are the most numerous and the slowest to align, so samples go first.
const (
	// A sample is evenly spaced pieces of pieceLetters, and at most one in minSpacing of a genome.
	firstPieces, pieceLetters, minSpacing = 64, 2 << 10, 8
	minTrialLetters                       = minSpacing * firstPieces * pieceLetters
	// Fewer aligned pieces than minAlignedPieces say nothing.
	minAlignedPieces = 8
	// Genes differ in identity by geneDeviation points, or by more if the sample says so.
	// A pair is given up if its sample is too low by sureErrors standard errors.
	geneDeviation, sureErrors = 6, 3.5
)

// isDistant reports whether samples of the query show that a pair is below the least identity. Each is four times as large as
// the one before, and is tried only if that was below too.
func (f *finder) isDistant(ctx context.Context, p genomes.Pair) (bool, error) {
	for pieces := firstPieces; int64(minSpacing*pieces*pieceLetters) <= p.Query.Letters; pieces *= 4 {
		identity, margin, err := f.alignSample(ctx, p, pieces)
		if err != nil || math.IsInf(margin, 1) || identity >= f.MinIdentity || identity < f.MinIdentity-margin {
			return identity < f.MinIdentity-margin, err
		}
	}
	return false, nil
}

func (f *finder) alignSample(ctx context.Context, p genomes.Pair, count int) (identity, margin float64, err error) {
	job := &engine.Job{Threads: 1, Memory: f.job.Memory, Dir: f.job.Dir.Sibling()}
	defer job.Dir.Close()
	pieces := make([]collection.Extract, count)
	for i := range pieces {
		from := p.Query.Letters / int64(count) * int64(i)
		pieces[i] = collection.Extract{In: p.Query, Range: collection.Range{From: from, To: from + pieceLetters}}
	}
	sample, err := collection.Pack(ctx, job, pieces, 1)
	if err != nil {
		return 0, 0, err
	}
	err = p.Align(ctx, sample, func(c *align.Comparison) (err error) {
		var lines []align.Line
		identity, _, lines, err = f.Measure(ctx, c)
		margin = marginOf(lines, identity)
		return err
	})
	return identity, margin, err
}

// marginOf returns by how much the identity of a whole genome may be above that of the lines of its sample.
// The conversions forbid fusing, so that all machines give up the same pairs.
func marginOf(lines []align.Line, identity float64) float64 {
	var columns, squares float64
	for _, l := range lines {
		known := float64(max(l.Known(), 1))
		off := float64(100*l.Equal)/known - identity
		columns, squares = columns+known, squares+float64(known*float64(off*off))
	}
	if columns < minAlignedPieces*pieceLetters {
		return math.Inf(1)
	}
	return sureErrors * max(geneDeviation, math.Sqrt(squares/columns)) / math.Sqrt(columns/pieceLetters)
}
