package compare

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/align"
	"github.com/seqjoin/seqjoin/internal/compare/genomes"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
)

// Bacteria of two families, such as Vibrio and Escherichia at 68% identity, share as many k-mers in their most conserved genes as
// a pair that just meets the thresholds. Such pairs are the most numerous and the slowest to align, so a sample is aligned first.
const (
	// The sample is trialPieces of pieceLetters, evenly spaced. It is at most an eighth of a genome of minTrialLetters.
	trialPieces, pieceLetters = 64, 2 << 10
	minTrialLetters           = 8 * trialPieces * pieceLetters
	// Genes differ in identity by a deviation of about 6 points, so the mean of minAlignedPieces is good to about 2.
	// A pair is given up only if its sample is trialMargin points too low.
	minAlignedPieces = 8
	trialMargin      = 6
)

// isDistant reports whether a sample of the query shows that a pair is far below the least identity.
func (f *finder) isDistant(ctx context.Context, p genomes.Pair) (isDistant bool, err error) {
	job := &engine.Job{Threads: 1, Memory: f.job.Memory, Dir: f.job.Dir.Sibling()}
	defer job.Dir.Close()
	pieces := make([]collection.Extract, trialPieces)
	for i := range pieces {
		from := p.Query.Letters / trialPieces * int64(i)
		pieces[i] = collection.Extract{In: p.Query, Range: collection.Range{From: from, To: from + pieceLetters}}
	}
	sample, err := collection.Pack(ctx, job, pieces, 1)
	if err != nil {
		return false, err
	}
	err = p.Align(ctx, sample, func(c *align.Comparison) error {
		identity, _, lines, err := f.Measure(ctx, c)
		_, aligned := genomes.AlignedLetters(lines)
		isDistant = aligned >= minAlignedPieces*pieceLetters && identity < f.MinIdentity-trialMargin
		return err
	})
	return isDistant, err
}
