package sketch

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/compare/genomes"
	"github.com/seqjoin/seqjoin/internal/engine"
)

const (
	// A pair is marked at one in margin of the hashes that it would share if it just met both thresholds, with its
	// differences scattered at random. Real differences cluster, which leaves more k-mers whole.
	margin = 2
	// For the same reason, a pair below the least identity may share weakFactor times what whole genomes at it would.
	weakFactor = 8
)

// A Screen says which pairs are wanted.
type Screen struct {
	// MinIdentity and MinAligned are percentages.
	MinIdentity, MinAligned float64
	// Across keeps only the pairs of the two sets.
	Across bool
}

// A Pair is two genomes, by their ranks.
type Pair struct {
	Smaller, Larger int
	// IsWeak says that they share so few k-mers that they may be below the least identity.
	IsWeak bool
}

// Mark passes each pair that may meet the thresholds to mark, once. ByRank has the numbers of the genomes from the smallest up.
func (s Screen) Mark(
	ctx context.Context, job *engine.Job, set *genomes.Set, byRank []int, mark func(Pair) error,
) (err error) {
	large := sort.Search(len(byRank), func(rank int) bool { return set.Genomes[byRank[rank]].Known >= largeLetters })
	small := sort.Search(len(byRank), func(rank int) bool { return set.Genomes[byRank[rank]].Known >= shortKmer })
	for _, ranks := range [][2]int{{small, large}, {large, len(byRank)}} {
		l := &list{job: job, set: set, byRank: byRank, first: ranks[0], end: ranks[1]}
		if err != nil || l.first == l.end {
			continue
		}
		err = job.Stage("predict", func() error { return l.build(ctx) })
		if err == nil {
			err = cmp.Or(s.markList(ctx, l, mark), l.file.Close())
		}
	}
	return err
}

func (s Screen) markList(ctx context.Context, l *list, mark func(Pair) error) error {
	whole := 1.0 // the share of k-mers that have no difference
	for range l.scheme(l.first).kmerLen {
		whole *= s.MinIdentity / 100
	}
	isBelow := func(pair uint64, count int32, share float64) bool {
		return int64(count) < int64(share*float64(l.sizes[pair>>rankBits].Load()))
	}
	for from := l.first; from < l.end; {
		t := tally{list: l, across: s.Across, from: from, to: l.end, counts: map[uint64]int32{}, groups: map[string]*int32{}}
		if err := l.job.Stage("predict", func() error { return t.countAll(ctx) }); err != nil {
			return err
		}
		maps.DeleteFunc(t.counts, func(pair uint64, count int32) bool {
			return isBelow(pair, count, whole*s.MinAligned/100/margin)
		})
		for _, pair := range slices.Sorted(maps.Keys(t.counts)) {
			isWeak := isBelow(pair, t.counts[pair], weakFactor*whole)
			if err := mark(Pair{int(pair >> rankBits), int(pair & rankMask), isWeak}); err != nil {
				return err
			}
		}
		from = t.to
	}
	return nil
}
