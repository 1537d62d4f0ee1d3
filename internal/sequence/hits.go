package sequence

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/seed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A minimizerFinder follows the minimizers that two pages share.
type minimizerFinder struct {
	*kernel
	scheme  seed.Scheme
	shared  *sharedSeeds
	sampler *seed.Sampler
	sorter  seed.Sorter
	screen  screen
}

func (m *minimizers) newFinder(k *kernel) finder {
	k.scanner.matchLen = m.scheme.ExactLen
	if m.scheme.Seedless {
		k.scanner.shard = k.job.Shard
	}
	return &minimizerFinder{kernel: k, scheme: m.scheme, shared: m.shared, sampler: m.newSampler(), screen: newScreen(k.Params)}
}

func (k *minimizerFinder) load(number int, p *page) (err error) {
	if k.shared != nil {
		p.Seeds, err = store.Get(k.shared.file, k.shared.extents[number], p.Seeds[:0])
		return err
	}
	k.sampler.Sample(&p.Page, number)
	p.Seeds = k.sorter.ByHash(p.Seeds, 0)
	return nil
}

func (k *minimizerFinder) find(ctx context.Context) error {
	target, query := k.strands[0].target, k.strands[0].query
	if !k.scheme.Seedless {
		return k.findHits(ctx, target.Seeds, query.Seeds)
	}
	for i := range k.strands {
		s := &k.strands[i]
		for diagonal := s.queryStart - target.Letters; diagonal < s.queryEnd; diagonal++ {
			s.candidates.add(diagonal, 0, target.Letters)
		}
	}
	return nil
}

// findHits meets each seed of the target with each of the query that has its key.
func (k *minimizerFinder) findHits(ctx context.Context, targets, queries []seed.Seed) error {
	for len(targets) > 0 && len(queries) > 0 {
		switch a, b := targets[0].Key(), queries[0].Key(); {
		case a < b:
			targets = seed.Gallop(targets, b)
		case b < a:
			queries = seed.Gallop(queries, a)
		default:
			var these, those []seed.Seed
			these, targets = seed.SplitGroup(targets)
			those, queries = seed.SplitGroup(queries)
			for _, t := range these {
				if len(those) > 64 && ctx.Err() != nil {
					return context.Cause(ctx)
				}
				for _, q := range those {
					k.meet(t, q)
				}
			}
		}
	}
	return nil
}

// meet follows the hits between two seeds of one key, on each strand where they can be equal.
func (k *minimizerFinder) meet(target, query seed.Seed) {
	if target.SameStrand(query) {
		k.meetOn(&k.strands[0], target, query)
	}
	if k.BothStrands {
		s := &k.strands[1]
		query = query.Mirrored(s.queryEnd, k.scheme.KmerLen)
		if target.SameStrand(query) {
			k.meetOn(s, target, query)
		}
	}
}

func (k *minimizerFinder) meetOn(s *strand, target, query seed.Seed) {
	x, y := int(target.Offset), int(query.Offset)
	for i := range target.Count() {
		// If both seeds are series with the same stride, a hit overlaps the one before it on its diagonal, and adds nothing.
		partners := query.Count()
		if i > 0 && target.Stride() == query.Stride() {
			partners = 1
		}
		for j := range partners {
			k.hit(s, x+i*target.Stride(), y+j*query.Stride())
		}
	}
}

// hit grows the k-mers at x and y into their whole exact match, and makes the
// windows around it candidates if it can be the piece of a pair.
func (k *minimizerFinder) hit(s *strand, x, y int) {
	piece, diagonal := k.scheme.ExactLen, y-x
	roomAhead, roomBehind := min(s.target.Letters-x, s.queryEnd-y), min(x, y-s.queryStart)
	before := s.matchBehind(x, y, min(roomBehind, piece))
	// Where every k-mer is a seed, the match has an earlier hit. That may be another
	// shard's, whose pages may cut the match elsewhere, so shards follow every hit.
	if before > 0 && k.scheme.Window == 1 && k.job.Shard.Count <= 1 {
		return
	}
	maxCompared := max(piece, packed.ShortReach)
	after := s.ahead.Match(x, y, min(roomAhead, maxCompared))
	if before+after < piece {
		return
	}
	nearCandidate := false
	if before == piece || after == maxCompared {
		// A long match has many seeds, and only the first of them grows it.
		gap := s.candidates.gap(diagonal, x)
		if gap == 0 || k.onlyExcluded(s, diagonal) {
			return
		}
		after, before = s.ahead.Match(x, y, roomAhead), s.matchBehind(x, y, roomBehind)
		nearCandidate = gap <= k.Window // scanning the gap costs less than the screen
	}
	if nearCandidate || k.screen.passes(s, x-before, x+after, diagonal) {
		s.candidates.add(diagonal, x-before, x+after)
	}
}
