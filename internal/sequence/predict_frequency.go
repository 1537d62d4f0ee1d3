package sequence

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/frequency"
	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/mrindex"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// predictByFrequency sweeps the MRS-indexes of both sides, with one box a page.
// It loses nothing, since the frequency distance never exceeds the edit distance.
func (j *Joiner) predictByFrequency(ctx context.Context) (*predmatrix.Matrix, error) {
	j.job.Stats.Predictor.Add("frequency")
	leaves, err := j.frequencyLeaves(ctx)
	if err != nil {
		return nil, err
	}
	queries := slices.Concat(leaves[j.number(engine.B, 0):]...)
	target := mrindex.New(slices.Concat(leaves[:j.pages(engine.A)]...))
	query := target
	if !j.self {
		query = mrindex.New(queries)
	}
	near := func(a, b mrindex.Box) bool {
		return frequency.BoxDistance(a.Lo, a.Hi, b.Lo, b.Hi, j.Window) <= float64(j.Edits)
	}
	builder := j.shape().NewBuilder()
	builder.Sweep(target, query, float64(j.Edits), near)
	if j.BothStrands {
		for i := range queries {
			box := &queries[i].Box
			box.Lo, box.Hi = complementCounts(box.Lo), complementCounts(box.Hi)
		}
		builder.Sweep(target, mrindex.New(queries), float64(j.Edits), near)
	}
	return builder.Matrix(), nil
}

// frequencyLeaves returns the leaves of each page, by overall number.
func (j *Joiner) frequencyLeaves(ctx context.Context) ([][]mrindex.Leaf, error) {
	leaves := make([][]mrindex.Leaf, j.allPages())
	pages, texts := make([]page, j.job.Threads), make([][]byte, j.job.Threads)
	return leaves, parallel.For(ctx, j.job.Threads, len(leaves), func(thread, number int) error {
		side, index := j.sideOf(number)
		p := &pages[thread]
		if err := j.readLetters(side, index, p); err != nil {
			return err
		}
		texts[thread] = store.Resize(texts[thread], p.Letters)
		p.Forward.Unpack(texts[thread])
		leaves[number] = mrindex.SequenceLeaves(index, texts[thread], j.Alphabet.Size, j.Window, p.windows, j.Edits)
		return nil
	})
}

func complementCounts(counts []float64) []float64 {
	return []float64{counts[2], counts[3], counts[0], counts[1]}
}
