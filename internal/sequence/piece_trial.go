package sequence

import (
	"context"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

const (
	// One letter in trialStride is tried, in stretches of a few windows and trialLetters at least.
	trialStride, trialLetters = 128, 1 << 12
	maxTrialLetters           = 1 << 19
	// A trial ends once it has done maxTrialWork, in nanoseconds.
	maxTrialWork = 2e8

	// Rough nanoseconds on one core: for a hit, for a step of a packed.Front or Band, and for linking and aligning a pairSpan.
	pieceHitCost, stepCost, pairSpanCost = 200, 8, 1000
)

// A trial joins a sample of stretches from all over both sides, to warn before a slow join. The work between repeats
// depends on their lengths, their divergence and the pieces, so no count of words can predict it.
type trial struct {
	*rarePieces
	letters int // of a stretch
}

// forecast adds the work between repeats to that on random letters.
func (r *rarePieces) forecast(ctx context.Context, chance work) (_ work, err error) {
	r.counts, err = r.countQuery(ctx)
	if err != nil {
		return chance, err
	}
	t := trial{rarePieces: r, letters: max(trialLetters, 8*r.Window)}
	targets := t.starts(engine.A, trialStride*int(min(r.shards(), 4)))
	queries := t.starts(engine.B, trialStride)
	share := float64(len(targets)*t.letters) * float64(t.letters<<bit(r.BothStrands)) / r.cells() // that one query stretch has
	if r.job.Warn == nil || len(targets) == 0 || len(queries) == 0 || chance.nanoseconds*share > maxTrialWork {
		return chance, nil
	}
	each, err := t.run(ctx, targets, queries)
	if each/share > chance.nanoseconds {
		chance.cause = "many stretches are close or nearly so, as repeats are, which --mask-lower or --mask can leave out"
	}
	chance.nanoseconds += each / share
	return chance, err
}

// starts returns where the sampled stretches of a side begin. Any prefix of the list is spread evenly over the side.
func (t *trial) starts(side engine.Side, stride int) (starts []int64) {
	room := t.sides[side].Letters - int64(t.letters)
	if room < 8*int64(t.letters) || t.letters > maxTrialLetters {
		return nil
	}
	for i := range min(room/int64(stride), maxTrialLetters)/int64(t.letters) + 1 {
		place, _ := bits.Mul64(uint64(i+1)*0x9e3779b97f4a7c15+uint64(side)<<62, uint64(room))
		starts = append(starts, int64(place)&^3)
	}
	return starts
}

// run returns the mean nanoseconds that a stretch of the query takes with all those of the target.
func (t *trial) run(ctx context.Context, targets, queries []int64) (float64, error) {
	var target, query page
	if err := t.read(engine.A, targets, &target); err != nil {
		return 0, err
	}
	target.pieces.Borders = t.scheme.Cut([]uint32{0}, t.counts, &target.Forward, 0, target.Letters)
	target.indexPieces(t.scheme)

	apart := *t.Joiner
	apart.self = false
	spans := spill.NewSorter(t.job.Dir, 1, t.job.Budget()/8, byDiagonal)
	k := newKernel(&apart, spans.Writer(0), false)
	tried := 0
	for ; tried < len(queries) && workOf(k) < maxTrialWork; tried++ {
		if err := t.read(engine.B, queries[tried:][:1], &query); err != nil {
			return 0, err
		}
		query.indexPieces(t.scheme)
		if err := k.Join(ctx, &target, &query); err != nil {
			return 0, err
		}
	}
	return workOf(k) / float64(tried), nil
}

// read makes a page with a record for each stretch.
func (t *trial) read(side engine.Side, starts []int64, p *page) error {
	p.Letters, p.records = len(starts)*t.letters, p.records[:0]
	p.windows = p.Letters - t.Window + 1
	for i := range starts {
		p.records = append(p.records, collection.Record{Start: int64(i * t.letters), Length: int64(t.letters)})
	}
	if err := t.sides[side].File.ReadSpread(&p.Forward, starts, t.letters, t.Window+t.Edits); err != nil {
		return err
	}
	p.Mirror.Mirror(&p.Forward)
	return nil
}

// workOf returns the nanoseconds that a kernel's hits have taken so far.
func workOf(k *kernel) float64 {
	f := k.finder.(*pieceFinder)
	steps := f.screen.steps() + f.windows.steps + k.scanner.front.Steps
	if band := k.scanner.band; band != nil {
		steps += band.ahead.Steps + band.behind.Steps
	}
	return float64(pieceHitCost*f.hits + stepCost*steps + pairSpanCost*k.scanner.out.added)
}
