package series

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
)

// All shards of a join must get the same zones, so these constants are part of the stored format. For the same reason,
// no step in this file may depend on a setting, on SIMD, or on a fused multiply-add.
const (
	// One window in sampleStride is drawn, within these limits.
	sampleStride       = 256
	minDrawn, maxDrawn = 1 << 10, 1 << 15
	minDrawnForZone    = 16
	// Each drawn window of A meets up to maxProbes of B.
	maxProbes      = 256
	maxProbeValues = 1 << 17
	// Two sketches within nearRadii thresholds are a near pair: they mostly lie in boxes that meet, and must be screened.
	nearRadii = 2
	// A pair within one threshold is often a candidate, and counts as candidateWeight near pairs.
	candidateWeight = 24
	// In the nanoseconds of Metric.Costs: sorting a window, screening it, and screening a near pair.
	zoneSortCost, zoneScreenCost, zoneNearPairCost = 1000, 2500, 1
	// maxRank limits which of the sample's closest pairs may stand in for a threshold.
	maxRank = 64
)

type sampledWindow struct {
	metric.Sketch
	key   float64
	start int64
}

// A zoneSurvey is what a sample says of a join's costs.
type zoneSurvey struct {
	*Joiner
	*zone
	probes []sampledWindow
}

// chooseZone gives a shard a zone, if sorting by zones promises to beat walking by positions.
// The threshold is Eps, or where that is infinite, a guess at the distance of the n-th closest pair.
func (j *Joiner) chooseZone(n int) error {
	walking := j.Metric.Costs().Walked * j.allPairs()
	if j.share.count == 1 || j.share.count > maxDrawn/minDrawnForZone || j.Lag.Set || walking < 3*zoneSortCost*j.windows() {
		return nil
	}
	return j.job.Stage("predict", func() error {
		z, cost, err := j.surveyZone(n)
		if cost < walking {
			j.setZone(z)
		}
		return err
	})
}

func (j *Joiner) setZone(z *zone) { j.zone, j.share = z, newShare(engine.Shard{}, j.starts(engine.A)) }

func (j *Joiner) allPairs() float64 {
	all := float64(j.starts(engine.A)) * float64(j.starts(engine.B))
	if j.self {
		return all / 2
	}
	return all
}

// surveyZone returns the shard's zone, and the cost of all zones.
func (j *Joiner) surveyZone(n int) (_ *zone, cost float64, err error) {
	s := &zoneSurvey{Joiner: j, zone: &zone{sketching: j.features(1, len(metric.Sketch{}))}}
	if err := s.drawSample(); err != nil || len(s.sample[engine.A]) == 0 || len(s.probes) == 0 {
		return nil, math.Inf(1), err
	}
	s.chooseKey()
	eps := j.Eps
	if math.IsInf(eps, 1) {
		eps, err = s.guessThreshold(n)
		if err != nil || math.IsInf(eps, 1) {
			return nil, math.Inf(1), err
		}
	}
	return s.zone, s.setBorders(s.sketching.Radius(eps)), nil
}

func (s *zoneSurvey) drawSample() error {
	var p page
	for _, side := range s.distinctSides() {
		starts := s.Joiner.starts(side)
		drawn := int(min(max(starts/sampleStride, minDrawn, s.share.count*minDrawnForZone), maxDrawn, starts))
		sample := make([]sampledWindow, 0, drawn)
		for i := range drawn {
			if err := s.readWindows(side, scatter(i, starts), 1, &p); err != nil {
				return err
			}
			if sketch := s.sketching.Sketch(&p.Windows, 0); !math.IsNaN(sketch[0]) {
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
func (s *zoneSurvey) chooseKey() {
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
		slices.SortFunc(sample, func(a, b sampledWindow) int {
			return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.start, b.start))
		})
	}
}

// meets reports whether the join compares two sampled windows.
func (s *zoneSurvey) meets(a, b *sampledWindow) bool {
	return !s.excludes(min(a.start, b.start), max(a.start, b.start))
}

// guessThreshold returns the distance of a close pair of the sample. Each of the n pairs stands for many that overlap it.
func (s *zoneSurvey) guessThreshold(n int) (float64, error) {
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
			if s.sketching.Apart(&a.Sketch, &s.probes[i].Sketch) > radius || !s.meets(&a, &s.probes[i]) {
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
				radius = s.sketching.Radius(*last)
			}
		}
	}
	return closest[len(closest)-1], nil
}

// nearPairs returns running totals over the sampled windows of A: how many near pairs the windows before each make with
// the probes.
func (s *zoneSurvey) nearPairs(reach float64) []int64 {
	probes := s.probes
	before, radius := make([]int64, 1, len(s.sample[engine.A])+1), float64(nearRadii*reach)
	for i, a := range s.sample[engine.A] {
		first, count := a.key-radius, before[i]
		if s.self {
			first = a.key
		}
		for at := below(probes, first); at < len(probes) && probes[at].key-a.key <= radius; at++ {
			switch apart := s.sketching.Apart(&a.Sketch, &probes[at].Sketch); {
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

// setBorders sets the borders of the zone, so that the most costly of all zones costs as little as it can. It returns
// that cost times the number of shards.
func (s *zoneSurvey) setBorders(reach float64) float64 {
	a, b, nearPairs := s.sample[engine.A], s.sample[engine.B], s.nearPairs(reach)
	// Each sampled window stands for so many.
	eachA := float64(s.zone.starts[engine.A]) / float64(s.drawn[engine.A])
	eachB := float64(s.zone.starts[engine.B]) / float64(s.drawn[engine.B])
	eachNearPair := eachA * eachB * float64(len(b)) / float64(len(s.probes))
	cost := func(from, to int) float64 {
		first, end := below(b, a[from].key-reach), below(b, a[to-1].key+reach)
		if s.self {
			first = min(to, end)
		}
		sorted := float64(eachA*float64(to-from)) + float64(eachB*float64(end-first))
		screening := float64(zoneScreenCost*eachA*float64(to-from)) +
			float64(zoneNearPairCost*eachNearPair*float64(nearPairs[to]-nearPairs[from]))
		return float64(zoneSortCost*sorted) + screening
	}
	// borders fills each zone up to a cost, and returns where they start and where the last ends.
	borders := func(maxCost float64) []int {
		at := make([]int, s.share.count+1)
		for i, from := range at[:s.share.count] {
			at[i+1] = from + sort.Search(len(a)-from, func(n int) bool { return cost(from, from+n+1) > maxCost })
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
