package series

import (
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
)

// Rough nanoseconds on one core. Only their ratios matter, and only for speed.
const (
	walkCost      = 0.12 // a pair on a diagonal
	indexCost     = 900  // sorting a window's features
	productCost   = 0.03 // one term of a feature
	boxTestCost   = 15
	probeCost     = 20
	candidateCost = 70
	measureCost   = 0.1 // one term of a distance
)

// predict returns the cheaper of two lossless predictions: the MR-index's, whose
// marked pages are walked along all diagonals, or that of features sorted into boxes.
// The latter decides some candidates itself, for the collectors.
func (j *Joiner) predict(ctx context.Context, job *engine.Job, eps float64, collectors func(thread int) collector) (prediction, error) {
	forced := j.Predictor == "sorted" && !math.IsInf(eps, 1)
	boxEps := eps
	if j.Metric == ZNorm && j.Predictor != "mr" || forced {
		boxEps = math.Inf(1) // consecutive z-scores fill their whole space, so only times are worth boxing
	}
	matrix, err := j.predictByMRIndex(ctx, boxEps)
	if err != nil {
		return prediction{}, err
	}
	walk := prediction{matrix: j.ownRows(matrix)}
	if j.Predictor == "mr" || math.IsInf(eps, 1) {
		return j.warnedWalk(walk), nil
	}
	walking := j.walkingCost(walk.matrix.Len())
	if !forced && walking < 3*j.windows()*(indexCost+productCost*float64(j.Window*j.featureCount())) {
		return j.warnedWalk(walk), nil
	}
	index, err := j.sortFeatures(ctx, job, eps)
	if err != nil {
		return walk, err
	}
	defer index.close()
	cost, err := index.estimate()
	if err != nil || !forced && cost > walking {
		return j.warnedWalk(walk), err
	}
	j.job.WarnIfSlow(cost, slowAdvice)
	return index.findCandidates(ctx, job, collectors)
}

// shareWithinLag guesses the share of the diagonals of a marked pair of pages that the lag leaves to walk.
func (j *Joiner) shareWithinLag() float64 {
	if !j.Lag.Set {
		return 1
	}
	var rows, span float64
	set := j.sides[engine.B]
	for _, series := range set.Series {
		rows, span = rows+float64(series.Len), span+float64(series.Last-series.First)
	}
	lag := float64(j.Lag.Most)
	if j.Lag.ByTime {
		lag *= rows / max(span, 1)
	}
	return min((2*lag+3*margin)/min(rows/float64(len(set.Series)), float64(j.step)), 1)
}

// windows returns about how many distinct windows there are.
func (j *Joiner) windows() (n float64) {
	for _, side := range j.distinctSides() {
		n += float64(j.starts(side))
	}
	return n
}
