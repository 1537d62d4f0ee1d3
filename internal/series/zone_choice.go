package series

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
)

// All shards of a join must cut it alike, so these are part of the stored format,
// and no step below may depend on a setting, on the vectors, or on a fused product.
const (
	// One window in sampleStride is drawn, within these limits.
	sampleStride       = 256
	minDrawn, maxDrawn = 1 << 10, 1 << 15
	minDrawnForZone    = 16
	// Each drawn window of A meets up to maxProbes of B.
	maxProbes      = 256
	maxProbeValues = 1 << 17
	// Sketches within crowdRadii thresholds mostly lie in boxes that meet.
	crowdRadii = 2
	// Those within one threshold are often candidates, and count as so many.
	candidateWeight = 24
	// In the nanoseconds of Metric.Costs: sorting a window, screening it, and screening a pair in such a crowd.
	zoneSortCost, zoneScreenCost, zoneCrowdCost = 1000, 2500, 1
	// maxRank is the last of the sample's pairs that may stand in for a threshold.
	maxRank = 64
)

type sampledWindow struct {
	metric.Sketch
	key   float64
	start int64
}

// A survey is what a sample says of a join's costs.
type survey struct {
	*Joiner
	*zone
	probes []sampledWindow
}

// divide gives a shard a zone, if sorting by zones promises to beat walking by positions.
// The threshold is Eps, or where that is infinite, a guess at the distance of the n-th closest pair.
func (j *Joiner) divide(n int) error {
	walked, _ := j.Metric.Costs()
	walking := walked * j.allPairs()
	if j.share.count == 1 || j.share.count > maxDrawn/minDrawnForZone || j.Lag.Set || walking < 3*zoneSortCost*j.windows() {
		return nil
	}
	return j.job.Stage("predict", func() error {
		z, cost, err := j.surveyZone(n)
		if cost < walking {
			j.confine(z)
		}
		return err
	})
}

func (j *Joiner) confine(z *zone) { j.zone, j.share = z, newShare(engine.Shard{}, j.starts(engine.A)) }

func (j *Joiner) allPairs() float64 {
	all := float64(j.starts(engine.A)) * float64(j.starts(engine.B))
	if j.self {
		return all / 2
	}
	return all
}

// surveyZone returns the shard's zone, and the cost of all zones.
func (j *Joiner) surveyZone(n int) (_ *zone, cost float64, err error) {
	s := &survey{Joiner: j, zone: &zone{gauge: j.features(1, len(metric.Sketch{}))}}
	if err := s.draw(); err != nil || len(s.sample[engine.A]) == 0 || len(s.probes) == 0 {
		return nil, math.Inf(1), err
	}
	s.chooseKey()
	eps := j.Eps
	if math.IsInf(eps, 1) {
		if eps, err = s.guessThreshold(n); err != nil || math.IsInf(eps, 1) {
			return nil, math.Inf(1), err
		}
	}
	return s.zone, s.cut(s.gauge.Radius(eps)), nil
}

func (s *survey) draw() error {
	var p page
	for _, side := range s.distinctSides() {
		starts := s.Joiner.starts(side)
		drawn := int(min(max(starts/sampleStride, minDrawn, s.share.count*minDrawnForZone), maxDrawn, starts))
		sample := make([]sampledWindow, 0, drawn)
		for i := range drawn {
			if err := s.readWindows(side, scatter(i, starts), 1, &p); err != nil {
				return err
			}
			if sketch := s.gauge.Sketch(&p.Windows, 0); !math.IsNaN(sketch[0]) {
				sample = append(sample, sampledWindow{Sketch: sketch, start: p.start})
			}
		}
		s.probes = slices.Clone(sample[:min(len(sample), maxProbes, maxProbeValues/s.Window+1)])
		for of := side; of <= engine.B; of++ {
			s.sample[of], s.zone.starts[of], s.drawn[of] = sample, starts, drawn
		}
	}
	return nil
}

// chooseKey takes the feature in which the probes differ most, and sorts the samples by it.
func (s *survey) chooseKey() {
	var spread metric.Sketch
	for i, probe := range s.probes[1:] {
		for d, x := range probe.Sketch {
			spread[d] += math.Abs(x - s.probes[i].Sketch[d])
		}
	}
	s.keyFeature = slices.Index(spread[:], slices.Max(spread[:]))
	for _, sample := range [][]sampledWindow{s.sample[engine.A], s.sample[engine.B], s.probes} {
		for i := range sample {
			sample[i].key = sample[i].Sketch[s.keyFeature]
		}
		slices.SortFunc(sample, func(a, b sampledWindow) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.start, b.start)) })
	}
}

// meets reports whether the join compares two sampled windows.
func (s *survey) meets(a, b *sampledWindow) bool {
	return !s.excludes(min(a.start, b.start), max(a.start, b.start))
}

// guessThreshold returns the distance of a close pair of the sample. Each of the n pairs stands for many that overlap it.
func (s *survey) guessThreshold(n int) (float64, error) {
	overlapping := float64(n) * float64(s.Window) * float64(s.Window) / 16
	rank := overlapping * float64(len(s.sample[engine.A])*len(s.probes)) / s.allPairs()
	if rank >= maxRank {
		return math.Inf(1), nil
	}
	probes := make([]page, len(s.probes))
	for i, probe := range s.probes {
		if err := s.readWindows(engine.B, probe.start, 1, &probes[i]); err != nil {
			return 0, err
		}
	}
	var p page
	closest, radius := slices.Repeat([]float64{math.Inf(1)}, int(rank)+1), math.Inf(1)
	for _, a := range s.sample[engine.A] {
		for i := range s.probes {
			if s.gauge.Apart(&a.Sketch, &s.probes[i].Sketch) > radius || !s.meets(&a, &s.probes[i]) {
				continue
			}
			if p.windows == 0 || p.start != a.start {
				if err := s.readWindows(engine.A, a.start, 1, &p); err != nil {
					return 0, err
				}
			}
			last := &closest[len(closest)-1]
			if distance := s.Metric.Distance(&p.Windows, 0, &probes[i].Windows, 0, *last); distance < *last {
				*last = distance
				slices.Sort(closest)
				radius = s.gauge.Radius(*last)
			}
		}
	}
	return closest[len(closest)-1], nil
}

// crowds returns, for each sampled window of A, how many probes are in the crowds of those before it.
func (s *survey) crowds(reach float64) []int64 {
	probes := s.probes
	before, radius := make([]int64, 1, len(s.sample[engine.A])+1), float64(crowdRadii*reach)
	for i, a := range s.sample[engine.A] {
		first, count := a.key-radius, before[i]
		if s.self {
			first = a.key
		}
		for at := below(probes, first); at < len(probes) && probes[at].key-a.key <= radius; at++ {
			switch apart := s.gauge.Apart(&a.Sketch, &probes[at].Sketch); {
			case apart > radius || !s.meets(&a, &probes[at]):
			case apart > reach:
				count++
			default:
				count += candidateWeight
			}
		}
		before = append(before, count)
	}
	return before
}

// cut sets the borders of the zone, so that the dearest zone is as cheap as can be. It returns the cost of as many such zones as there are shards.
func (s *survey) cut(reach float64) float64 {
	a, b, crowds := s.sample[engine.A], s.sample[engine.B], s.crowds(reach)
	// Each sampled window stands for so many.
	eachA, eachB := float64(s.zone.starts[engine.A])/float64(s.drawn[engine.A]), float64(s.zone.starts[engine.B])/float64(s.drawn[engine.B])
	eachCrowded := eachA * eachB * float64(len(b)) / float64(len(s.probes))
	cost := func(from, to int) float64 {
		first, end := below(b, a[from].key-reach), below(b, a[to-1].key+reach)
		if s.self {
			first = min(to, end)
		}
		sorted := float64(eachA*float64(to-from)) + float64(eachB*float64(end-first))
		screening := float64(zoneScreenCost*eachA*float64(to-from)) + float64(zoneCrowdCost*eachCrowded*float64(crowds[to]-crowds[from]))
		return float64(zoneSortCost*sorted) + screening
	}
	// borders fills each zone up to a cost, and returns where they start and where the last ends.
	borders := func(most float64) []int {
		at := make([]int, s.share.count+1)
		for i, from := range at[:s.share.count] {
			at[i+1] = from + sort.Search(len(a)-from, func(n int) bool { return cost(from, from+n+1) > most })
		}
		return at
	}
	tooLittle, enough := 0.0, cost(0, len(a))
	for range 24 {
		if middle := (tooLittle + enough) / 2; borders(middle)[s.share.count] == len(a) {
			enough = middle
		} else {
			tooLittle = middle
		}
	}
	at := borders(enough)
	keyAt := func(shard int64) float64 {
		switch {
		case shard == 0:
			return math.Inf(-1)
		case at[shard] == len(a) || shard == s.share.count:
			return math.Inf(1)
		}
		return a[at[shard]].key
	}
	s.lo, s.hi = keyAt(s.share.index), keyAt(s.share.index+1)
	return enough * float64(s.share.count)
}
