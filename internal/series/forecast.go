package series

import (
	"math"
	"math/rand/v2"

	"github.com/seqjoin/seqjoin/internal/engine"
)

const (
	mostSampledWindows = 256
	mostSampledValues  = 1 << 17
	// With fewer hits, a sample proves nothing.
	fewestHits = 16
	slowAdvice = "few pairs of windows can be ruled out early; a tighter --corr or --eps, --max-lag, or less data is faster"
)

// forecastPairs warns if a sample of windows promises a huge output. It says nothing under a lag, which random pairs do not meet.
func (j *Joiner) forecastPairs() error {
	all := float64(j.starts(engine.A)) * float64(j.starts(engine.B))
	if j.self {
		all /= 2
	}
	if all < engine.HugeOutput || j.Lag.Set {
		return nil
	}
	size := int(min(math.Sqrt(64*fewestHits*all/engine.HugeOutput), mostSampledWindows, float64(mostSampledValues/j.Window)))
	random := rand.New(rand.NewPCG(1, 1))
	var windows [2][]sampledWindow
	for side := range windows {
		for range size {
			window, err := j.sampleWindow(engine.Side(side), random)
			if err != nil {
				return err
			}
			windows[side] = append(windows[side], window)
		}
	}
	hits := 0
	for _, a := range windows[engine.A] {
		for _, b := range windows[engine.B] {
			if (!j.self || max(a.start-b.start, b.start-a.start) > int64(j.Exclude)) && j.roughlyWithin(a.values, b.values) {
				hits++
			}
		}
	}
	if hits >= fewestHits {
		j.job.WarnIfHuge(all*float64(hits)/float64(size*size), "the threshold is loose; tighten --corr or --eps, raise --window, or ask for the --top few")
	}
	return nil
}

// A sampledWindow holds values as they are compared. One that can match nothing holds a NaN.
type sampledWindow struct {
	start  int64
	values []float64
}

func (j *Joiner) sampleWindow(side engine.Side, random *rand.Rand) (sampledWindow, error) {
	var p page
	if err := j.readWindows(side, random.Int64N(j.starts(side)), 1, &p); err != nil {
		return sampledWindow{}, err
	}
	if j.Metric == ZNorm {
		first := p.values[0]
		for i, value := range p.values {
			p.values[i] = (value - first - p.means[0]) * p.scales[0]
		}
	}
	return sampledWindow{p.start, p.values}, nil
}

func (j *Joiner) roughlyWithin(a, b []float64) bool {
	sum, limit := 0.0, j.Eps
	if j.Metric == ZNorm || j.Metric == L2 {
		limit *= limit
	}
	for i := 0; i < len(a) && sum <= limit; i++ {
		switch gap := math.Abs(a[i] - b[i]); j.Metric {
		case L1:
			sum += gap
		case LInf:
			sum = max(sum, gap)
		default:
			sum += gap * gap
		}
	}
	return sum <= limit
}

// walkingCost returns the nanoseconds of a walk along all diagonals of so many pairs of pages.
func (j *Joiner) walkingCost(entries int) float64 {
	step := float64(j.step)
	return walkCost * float64(entries) * min(step, float64(j.starts(engine.A))) * min(step, float64(j.starts(engine.B))) * j.shareWithinLag()
}

// warnedWalk returns walk, with a warning if it is long.
func (j *Joiner) warnedWalk(walk prediction) prediction {
	j.job.WarnIfSlow(j.walkingCost(walk.matrix.Len()), slowAdvice)
	return walk
}
