package sequence

import (
	"context"

	"github.com/seqjoin/seqjoin/predmatrix"
)

// Seeds names a type of seed. It changes only the speed.
type Seeds int

// The types of seed.
const (
	CheapestSeeds Seeds = iota
	Minimizers
	// RarePieces fall back to minimizers where a window is too short to cut.
	RarePieces
)

// A seeding is a way to find some exact match within every pair.
type seeding interface {
	// newLayout returns the pages that suit it.
	newLayout() layout
	// seedBytes returns about what the seeds of so many letters take in a frame.
	seedBytes(letters int64) int64
	// forecast refines the work that the seeding was chosen for.
	forecast(ctx context.Context, chosen work) (work, error)
	// prepare does what the finders need, whichever predictor runs.
	prepare(ctx context.Context) error
	predict(ctx context.Context) (*predmatrix.Matrix, error)
	newFinder(k *kernel) finder
}

// chooseSeeding takes the seeding that promises less work, and returns that work. The
// seeding decides what a shard owns, so in a shard only the data may bear on the choice.
func (j *Joiner) chooseSeeding() (work, error) {
	sampled, cut := newMinimizers(j), newRarePieces(j)
	j.seeding = sampled
	sampledWork := sampled.chanceWork()
	// The pages of rare pieces are too large for a box of frequencies to tell apart.
	needsSmallPages := j.ByFrequency && j.job.Shard.Count <= 1
	if j.Seeds == Minimizers || needsSmallPages || cut.scheme.KeyLen == 0 || j.Seeds == CheapestSeeds && sampled.scheme.Seedless {
		return sampledWork, nil
	}
	cutWork := cut.work()
	if j.Seeds == CheapestSeeds && sampledWork.nanoseconds < cutWork.nanoseconds {
		repeats, err := sampled.repeatWork()
		if err != nil || sampledWork.nanoseconds+repeats < cutWork.nanoseconds {
			sampledWork.nanoseconds += repeats
			return sampledWork, err
		}
	}
	j.seeding = cut
	return cutWork, nil
}
