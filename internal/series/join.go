package series

import (
	"cmp"
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A Pair is two windows and their distance.
type Pair = collect.Pair

// Params say what a pair is, and how to look for one. They must be valid.
type Params struct {
	Metric metric.Metric
	Window int
	Eps    float64
	// Exclude is the greatest difference of starts in one series that a self-join leaves out.
	Exclude int
	Lag     Lag
	// Predictor is "mr", "sorted", or else the cheaper of the two.
	Predictor string
	// A window whose deviation is below MinDeviation matches nothing. CountFlat has a warning count windows of equal values.
	MinDeviation float64
	CountFlat    bool
}

// A Joiner is one join of series.
type Joiner struct {
	Params
	job  *engine.Job
	self bool
	// halved says that each two windows are compared once, not in both orders. Profiles unset it in a self-join.
	halved bool
	sides  [2]*samples.Set
	step   int // windows that a page owns
	share  share
	// zone, if set, says which pairs a shard must find. The share then covers all positions.
	zone *zone
	// rough is set for a side that is compared only with a pattern. Few of its windows will be measured, so approximate
	// means and deviations are enough for the walk.
	rough [2]bool
	held  [2]*page // all the windows of each side, if they are in memory
	// laid keeps the stretches of B's pages from one join to the next, if there is room for that too.
	laid []laidPage
	// spare holds each thread's last kernel then, whose memory the next join takes over.
	spare []*kernel

	rules
	// listed holds, in order, the starts of windows of B that no window may overlap.
	listed  []int64
	sequels *sequelRule // or nil
}

// rules narrow the neighbours of a profile. They hold for windows of any length.
type rules struct {
	// within is Same, Other or "". twins gives each series of A the same one in B, or -1.
	within string
	twins  []int
	// If minLead is set, the window of B must start at least so many ranks earlier.
	minLead int64
	// WarmUp is how many windows at the start of each series of A get no neighbour.
	WarmUp int64
}

// A side with up to patternWindows windows is a pattern.
const patternWindows = 32

// New returns the join of a with b. If a is b, it is a self-join.
func New(job *engine.Job, params Params, a, b *samples.Set) *Joiner {
	j := &Joiner{Params: params, job: job, self: a == b, halved: a == b, sides: [2]*samples.Set{a, b}}
	j.step, j.share = j.pageStep(), newShare(job.Shard, j.starts(engine.A))
	if !j.self && j.Predictor != "mr" && j.Predictor != "sorted" {
		j.rough = [2]bool{engine.A: j.isPattern(engine.B), engine.B: j.isPattern(engine.A)}
	}
	return j
}

// Like returns the join of the same sides under the same rules, with other parameters.
func (j *Joiner) Like(params Params) *Joiner {
	like := New(j.job, params, j.sides[engine.A], j.sides[engine.B])
	like.rules = j.rules
	return like
}

func (j *Joiner) isPattern(side engine.Side) bool {
	var windows int64
	for _, series := range j.sides[side].Series {
		windows += max(series.Len-int64(j.Window)+1, 0)
	}
	return windows <= patternWindows
}

// distinctSides returns the sides that have data of their own.
func (j *Joiner) distinctSides() []engine.Side {
	if j.self {
		return []engine.Side{engine.A}
	}
	return []engine.Side{engine.A, engine.B}
}

func (j *Joiner) shape() engine.Shape {
	return engine.Shape{Rows: j.pages(engine.A), Cols: j.pages(engine.B), Self: j.halved}
}

func (j *Joiner) findPairs(ctx context.Context) (*spill.Sorter[Pair], error) {
	if err := j.warnOfGaps(ctx); err != nil {
		return nil, err
	}
	return j.collectPairs(ctx, collect.ByPosition, func(found *spill.Sorter[Pair]) error {
		if err := cmp.Or(j.forecastPairs(), j.chooseZone(0)); err != nil {
			return err
		}
		return j.joinWithin(ctx, j.Eps, collect.Within(found, j.Eps))
	})
}

// collectPairs returns the pairs that find gives or, in a merge, those that the shards found.
func (j *Joiner) collectPairs(
	ctx context.Context, order func(a, b Pair) int, find func(*spill.Sorter[Pair]) error,
) (*spill.Sorter[Pair], error) {
	return engine.Collect(ctx, j.job, engine.Findings[Pair]{Order: order, Find: find, Valid: j.isValid})
}

// isValid reports whether a pair from a part lies inside the series.
func (j *Joiner) isValid(p Pair) bool {
	return j.sides[engine.A].Holds(p.A, j.Window) && j.sides[engine.B].Holds(p.B, j.Window) &&
		p.Distance >= 0 && p.Distance <= math.MaxFloat64
}

// Pairs passes each pair within Eps to visit, by position, and stops at the first error.
func (j *Joiner) Pairs(ctx context.Context, visit func(Pair) error) error {
	found, err := j.findPairs(ctx)
	if err != nil {
		return err
	}
	return j.job.Stage("write", func() error { return found.Drain(ctx, visit) })
}

// Regions passes each region of pairs within Eps to visit, by position, and stops at the first error.
func (j *Joiner) Regions(ctx context.Context, visit func(collect.Region) error) error {
	pairs, err := j.findPairs(ctx)
	if err != nil {
		return err
	}
	regions, err := engine.InStage(j.job, "merge", func() (*spill.Sorter[collect.Region], error) {
		return collect.Link(ctx, j.job, pairs)
	})
	if err != nil {
		return err
	}
	return j.job.Stage("write", func() error { return regions.Drain(ctx, visit) })
}

// joinWithin takes the pages through the pipeline, and hands the collectors all pairs within eps that they want.
func (j *Joiner) joinWithin(ctx context.Context, eps float64, collectors collect.PerThread) error {
	var p prediction
	j.tune(eps)
	err := j.job.Predict(func(job *engine.Job) (err error) {
		p, err = j.predict(ctx, job, eps, collectors)
		return err
	})
	if err != nil {
		return err
	}
	return j.joinPages(ctx, j.job, p, collectors)
}
