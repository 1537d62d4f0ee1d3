package series

import (
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/metric"
)

// Rough nanoseconds on one core. Only their ratios matter, and only for speed.
const (
	indexCost     = 900  // sorting a window's features
	productCost   = 0.03 // one term of a feature
	boxTestCost   = 15
	probeCost     = 20
	candidateCost = 70
)

const (
	// Boxes span the first leadFeatures features, or the first third of them if that is more.
	leadFeatures              = 8
	fewFeatures, manyFeatures = 16, 32
	// Beyond manyWindows, writing more features to disk costs more than they save.
	manyWindows = 1 << 24
)

// hasManyWindows reports whether the features of all windows are costly to write: there are very many, or not even one
// feature of each would fit into memory.
func (j *Joiner) hasManyWindows() bool {
	return j.windows() > float64(min(manyWindows, j.job.Memory/4))
}

func (j *Joiner) featureCount() int {
	if j.Window <= 48 || j.hasManyWindows() {
		return fewFeatures
	}
	return manyFeatures
}

func (j *Joiner) features(eps float64, dims int) *metric.Features {
	loA, hiA := j.sides[engine.A].Range()
	loB, hiB := j.sides[engine.B].Range()
	return j.Metric.Features(dims, eps, min(loA, loB), max(hiA, hiB))
}

// A projector reads windows and computes their features, for one thread.
type projector struct {
	metric.Projector
	page
	wanted []bool
}

// predict returns the cheaper of two lossless predictions: the MR-index's, whose
// marked pages are walked along all diagonals, or that of features sorted into boxes.
// The latter decides some candidates itself, for the collectors.
func (j *Joiner) predict(ctx context.Context, job *engine.Job, eps float64, collectors collect.PerThread) (prediction, error) {
	walk, walking, err := j.predictWalk(ctx, eps)
	if err != nil {
		return walk, err
	}
	if !math.IsInf(eps, 1) && j.worthSorting(walking) {
		features, err := j.sortedFeatures(eps)
		if err != nil {
			return walk, err
		}
		parts, err := j.sortParts(ctx, job, features, eps)
		if err != nil {
			return walk, err
		}
		defer parts.close()
		cost, err := parts.estimate()
		if err != nil {
			return walk, err
		}
		if j.Predictor == "sorted" || cost <= walking {
			j.job.Stats.Predictor.Add("sorted")
			j.job.WarnIfSlow(cost, slowAdvice)
			return findCandidates(ctx, job, collectors, parts...)
		}
	}
	j.job.Stats.Predictor.Add("mr")
	j.job.WarnIfSlow(walking, slowAdvice)
	return walk, nil
}

// predictWalk returns the MR-index's prediction, and the cost of walking it.
func (j *Joiner) predictWalk(ctx context.Context, eps float64) (walk prediction, cost float64, err error) {
	boxed := j.features(eps, 0) // no features: the boxes hold only times
	if j.Predictor != "sorted" && !math.IsInf(eps, 1) &&
		(j.Predictor == "mr" || !boxed.Normalised && j.rough == [2]bool{} && j.zone == nil) {
		boxed = j.features(eps, leadFeatures)
	}
	matrix, err := j.predictByMRIndex(ctx, boxed)
	if err != nil {
		return walk, 0, err
	}
	walk.matrix, walk.owner = j.withinSame(j.ownRows(matrix)), j.zone
	entry := min(float64(j.step), float64(j.share.end-j.share.first)) * min(float64(j.step), float64(j.starts(engine.B)))
	return walk, j.Metric.Costs().Screened * float64(walk.matrix.Len()) * entry * j.shareWithinLag(), nil
}

// worthSorting reports whether to sort the features, and see what they would save.
func (j *Joiner) worthSorting(walking float64) bool {
	sorting := j.windows() * (indexCost + productCost*float64(j.Window*j.featureCount()))
	if j.zone != nil {
		sorting /= float64(j.job.Shard.Count)
	}
	return j.Predictor == "sorted" || j.Predictor != "mr" && j.rough == [2]bool{} && walking >= 3*sorting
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
	lag := float64(j.Lag.Max)
	if j.Lag.ByTime {
		lag *= rows / max(span, 1)
	}
	return min((2*lag+3*simd.Diagonals)/min(rows/float64(len(set.Series)), float64(j.step)), 1)
}

// windows returns about how many distinct windows there are.
func (j *Joiner) windows() (n float64) {
	for _, side := range j.distinctSides() {
		n += float64(j.starts(side))
	}
	return n
}
