package series

import (
	"context"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// maxLeadingPairs limits the closest pairs that are kept of one search. Most of them overlap the first motif.
const maxLeadingPairs = 1 << 12

// leadingPairs are all pairs up to some distance, from the closest up. If complete is set, there is no other.
type leadingPairs struct {
	pairs    []Pair
	complete bool
}

// A MotifVisit takes a window of a motif as B, with the motif's centre as A. Length is the index of its length.
type MotifVisit func(length, motif int, p Pair) error

// Motifs passes on the windows of up to n motifs of each length: the centre, and then the others from the closest up. The
// joins must be self-joins that exclude overlapping windows. It stops at the first error.
//
// Each motif depends on those before it. So shards find only the closest pairs of each length, and a merge searches
// further if those do not begin n motifs.
func (l Lengths) Motifs(ctx context.Context, n int, radius float64, visit MotifVisit) error {
	if err := l[0].warnOfGaps(ctx); err != nil {
		return err
	}
	known := make([]leadingPairs, len(l))
	if job := l[0].job; job.Export != nil || job.Imports != nil {
		if err := l.exchangeLeading(ctx, n, known); err != nil {
			return err
		}
	}
	for length, j := range l {
		search := motifSearch{Joiner: j, radius: radius, taken: collect.NewTop(math.MaxInt, j.Window), leading: known[length]}
		for motif := range n {
			first, found, err := search.nextPair(ctx, n-motif)
			if err == nil && found {
				err = search.list(ctx, first, func(p Pair) error { return visit(length, motif, p) })
			}
			if err != nil {
				return err
			}
			if !found {
				break
			}
		}
	}
	return nil
}

// exchangeLeading exports a shard's closest pairs. In a merge, it keeps those up to the first shard's last one.
func (l Lengths) exchangeLeading(ctx context.Context, n int, known []leadingPairs) error {
	found, err := l.collect(ctx, collect.ByDistance, func(found *spill.SortWriter[sizedPair]) error {
		for _, j := range l {
			if err := j.chooseZone(n); err != nil {
				return err
			}
			leading, err := j.findLeading(ctx, n)
			if err != nil {
				return err
			}
			for i, pair := range leading.pairs {
				finding := sizedPair{Pair: pair, Window: int32(j.Window)}
				if i == len(leading.pairs)-1 && !leading.complete {
					finding.Last = 1
				}
				found.Add(finding)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i := range known {
		known[i].complete = true
	}
	return found.Drain(ctx, func(p sizedPair) error {
		if own := &known[l.index(p.Window)]; own.complete {
			own.pairs = append(own.pairs, p.Pair)
			own.complete = p.Last == 0 && len(own.pairs) < maxLeadingPairs
		}
		return nil
	})
}

// findLeading returns at least the closest pair, and with luck the first pairs of n motifs.
func (j *Joiner) findLeading(ctx context.Context, n int) (leadingPairs, error) {
	round := collect.NewTop(n, j.Window).NewRound(j.job)
	pairs, err := j.searchRound(ctx, round)
	kept := slices.Clone(pairs[:min(len(pairs), maxLeadingPairs)])
	return leadingPairs{kept, len(kept) == len(pairs) && math.IsInf(round.Bound(), 1)}, err
}

// A motifSearch finds the motifs of one length.
type motifSearch struct {
	*Joiner
	radius float64
	// taken holds the same windows as the Joiner's listed.
	taken   *collect.Top
	leading leadingPairs
}

// nextPair returns the closest two windows that overlap no listed one.
func (s *motifSearch) nextPair(ctx context.Context, wanted int) (first Pair, found bool, err error) {
	for {
		for i, pair := range s.leading.pairs {
			if !s.taken.Overlaps(Pair{A: pair.A}) && !s.taken.Overlaps(Pair{A: pair.B}) {
				s.leading.pairs = s.leading.pairs[i+1:]
				return pair, true, nil
			}
		}
		if s.leading.complete {
			return first, false, nil
		}
		s.leading, err = s.findLeading(ctx, wanted)
		if err != nil {
			return first, false, err
		}
	}
}

// list passes on the earlier window of a pair, and the windows near it.
func (s *motifSearch) list(ctx context.Context, first Pair, visit func(Pair) error) error {
	centre, eps := first.A, min(s.radius*first.Distance, math.MaxFloat64)
	few, err := s.against([]int64{centre})
	if err != nil {
		return err
	}
	few.listed = s.listed
	near := spill.NewSorter(s.job.Dir, s.job.Threads, s.job.Budget(), collect.ByDistance)
	if err := few.joinPages(ctx, s.job, prediction{matrix: few.shape().Full()}, collect.Within(near, eps)); err != nil {
		return err
	}
	take := func(p Pair) error {
		if !s.taken.Take(Pair{A: p.B}) {
			return nil
		}
		s.listed = append(s.listed, p.B)
		return visit(Pair{A: centre, B: p.B, Distance: p.Distance})
	}
	if err := take(Pair{B: centre}); err != nil {
		return err
	}
	err = s.job.Stage("write", func() error { return near.Drain(ctx, take) })
	slices.Sort(s.listed)
	return err
}
