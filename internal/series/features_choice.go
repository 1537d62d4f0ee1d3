package series

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
)

// leadSample is how many windows of each side are sampled to see whether the leading features are enough.
const leadSample = 1 << 15

// sortedFeatures chooses the features to sort for a threshold. With many windows, the disk decides the time. The
// features of z-scores have a known range, so they are then stored in 16 bits, and only the leading ones if those are
// enough.
func (j *Joiner) sortedFeatures(eps float64) (*metric.Features, error) {
	all := j.features(eps, j.featureCount())
	if !j.hasManyWindows() || !all.Normalised {
		return all, nil
	}
	if enough, err := j.leadIsEnough(all); err != nil || !enough {
		return all.Coarsened(), err
	}
	return j.features(eps, leadFeatures).Coarsened(), nil
}

// leadIsEnough reports whether the features after the leading ones would rule out less than a candidate a window.
func (j *Joiner) leadIsEnough(f *metric.Features) (bool, error) {
	var sample [][]float64
	keep := func(features []float64) { sample = append(sample, slices.Clone(features)) }
	for _, side := range j.distinctSides() {
		starts := j.starts(side)
		if err := j.sampleFeatures(side, stripe(0, starts, starts), f, int(min(leadSample, starts)), keep); err != nil {
			return false, err
		}
	}
	slices.SortFunc(sample, func(a, b []float64) int { return cmp.Compare(a[0], b[0]) })
	allowed := float64(len(sample)) * float64(len(sample)) / j.windows()
	for i, a := range sample {
		for _, b := range sample[i+1:] {
			if b[0]-a[0] > 1 {
				break
			}
			d, sum := 0, 0.0
			for ; d < len(a) && sum <= 1; d++ {
				sum += (a[d] - b[d]) * (a[d] - b[d])
			}
			if d > leadFeatures && sum > 1 {
				allowed--
				if allowed < 0 {
					return false, nil
				}
			}
		}
	}
	return true, nil
}

// positionWords returns how many words hold any position.
func (j *Joiner) positionWords() int {
	if max(j.starts(engine.A), j.starts(engine.B)) < 1<<32 {
		return 1
	}
	return 2
}
