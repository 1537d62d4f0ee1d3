package series

import (
	"math"
	"math/rand/v2"

	"github.com/seqjoin/seqjoin/internal/engine"
)

const (
	maxSampledWindows = 256
	maxSampledValues  = 1 << 17
	// With fewer hits, a sample proves nothing.
	minHits    = 16
	slowAdvice = "few pairs of windows can be ruled out early; " +
		"a tighter --corr or --eps, --max-lag, or less data is faster"
	slowProfileAdvice = "few pairs of windows can be ruled out early; --discords, --max-lag, --every, or less data is faster"
)

// forecastPairs warns if a sample of windows promises a huge output. It is silent under a lag, because random pairs of
// windows are almost never within one.
func (j *Joiner) forecastPairs() error {
	all := j.allPairs()
	if all < engine.HugeOutput || j.Lag.Set {
		return nil
	}
	size := int(min(math.Sqrt(64*minHits*all/engine.HugeOutput), maxSampledWindows, float64(maxSampledValues/j.Window)))
	random := rand.New(rand.NewPCG(1, 1))
	windows := [2][]page{make([]page, size), make([]page, size)}
	for side := range engine.Side(len(windows)) {
		for i := range size {
			if err := j.readWindows(side, random.Int64N(j.starts(side)), 1, &windows[side][i]); err != nil {
				return err
			}
		}
	}
	hits := 0
	for i := range size * size {
		a, b := &windows[engine.A][i/size], &windows[engine.B][i%size]
		if (!j.self || max(a.start-b.start, b.start-a.start) > int64(j.Exclude)) &&
			j.Metric.Distance(&a.Windows, 0, &b.Windows, 0, j.Eps) <= j.Eps {
			hits++
		}
	}
	if hits >= minHits {
		j.job.WarnIfHuge(all*float64(hits)/float64(size*size),
			"the threshold is loose; tighten --corr or --eps, raise --window, or ask for the --top few")
	}
	return nil
}
