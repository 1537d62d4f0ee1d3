package series

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/vectors"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// A prediction is a matrix, and what the kernel is to try in each marked entry: by default, every diagonal.
type prediction struct {
	matrix *predmatrix.Matrix
	// candidates, if set, lists the only pairs that can be close.
	candidates *candidateFile
	// grid, if set, makes the join a sample: of the windows whose offsets in their pages are multiples of it.
	grid int
	// near, if set, makes the join a sample: of the pairs whose offsets in their pages differ by at most so much.
	near int
	// owner, if set, asks only for the pairs that it owns.
	owner *zone
	// screen, if set, has the kernel compare these features of all windows, and measure only the close ones.
	screen *metric.Features
}

// framesPerThread pages of B let reads run ahead of a screen.
const framesPerThread = 4

func (j *Joiner) joinPages(ctx context.Context, job *engine.Job, p prediction, collectors collect.PerThread) error {
	frameBytes := j.valueBytes()
	switch {
	case p.candidates != nil:
		frameBytes += p.candidates.maxBytes()
	case p.screen != nil:
		frameBytes += j.screenBytes(p.screen)
		// Each page of B is wanted once, so a few frames do. Filling fresh memory would cost more than the screen.
		defer func(buffer int) { job.Schedule.Buffer = buffer }(job.Schedule.Buffer)
		job.Schedule.Buffer = min(job.Frames(frameBytes), p.matrix.Rows()+framesPerThread*job.Threads)
	default:
		frameBytes += j.stretchBytes()
	}
	var kernels []*kernel
	err := engine.Join(ctx, job, p.matrix, engine.PageJoin[*page]{
		FrameBytes: frameBytes,
		NewFrame:   func() *page { return new(page) },
		NewWorker: func(thread int) engine.Worker[*page] {
			k := j.newKernel(p, collectors(thread))
			if thread < len(j.spare) {
				k.inherit(j.spare[thread])
				j.spare[thread] = k
			}
			kernels = append(kernels, k)
			return k
		},
	})
	if err != nil {
		return err
	}
	return keepAllPromises(ctx, kernels)
}

// A kernel joins two pages.
type kernel struct {
	*Joiner
	prediction
	collect.Collector
	uneven   collect.Uneven // the collector, if each window has a bound of its own
	pair     [2]*page       // being joined
	walk     metric.Walk
	alone    [2]page // one window each, for decideAlone
	screener *screener
	// single is the collector, if the walk may promise pairs to it.
	single   *collect.Nearest
	promises []promise
}

func (j *Joiner) newKernel(p prediction, collector collect.Collector) *kernel {
	k := &kernel{Joiner: j, prediction: p, Collector: collector}
	k.uneven, k.walk.Uneven = collector.(collect.Uneven)
	k.walk.Sink, k.walk.Mutual = walkSink{k}, k.walk.Uneven && j.halved
	if nearest, ok := collector.(*collect.Nearest); ok && j.takesPromises(nearest.K()) {
		k.single, k.walk.Promiser = nearest, walkSink{k}
	}
	if p.screen != nil {
		k.screener = &screener{Screen: vectors.Screen{Norm: p.screen.Norm}}
	}
	return k
}

// inherit takes over the memory of a kernel that has finished, if there is one.
func (k *kernel) inherit(finished *kernel) {
	if finished != nil {
		k.walk.Scratch, k.promises = finished.walk.Scratch, finished.promises
	}
}

// Load reads a page, with what its joins will need.
func (k *kernel) Load(side engine.Side, index int, p *page) error {
	if err := k.readPage(side, index, p); err != nil {
		return err
	}
	if k.candidates != nil {
		return k.candidates.load(p)
	}
	if k.screen != nil {
		k.project(p)
	} else if k.grid == 0 {
		return k.layStretches(p)
	}
	return nil
}

// Join finds the pairs whose windows the two pages own.
func (k *kernel) Join(ctx context.Context, a, b *page) error {
	k.pair = [2]*page{a, b}
	if k.sequels != nil {
		k.seedQueries(a, b)
	}
	switch {
	case k.candidates != nil:
		for _, c := range a.candidatesWith(b) {
			k.Propose(int(c.a), int(c.b))
		}
	case k.screen != nil:
		k.screenPages(a, b)
	case k.grid > 0:
		for i := 0; i < a.windows && ctx.Err() == nil; i += k.grid {
			for j := 0; j < b.windows && k.share.owns(a.start+int64(i)); j += k.grid {
				k.Propose(i, j)
			}
		}
	default:
		k.walkPages(ctx)
	}
	return cmp.Or(context.Cause(ctx), k.Err())
}

// decideAlone reads the windows at two positions, without their pages, and decides them.
func (k *kernel) decideAlone(a, b int64) error {
	if k.held[engine.A] != nil {
		k.pair = k.held
		k.Propose(int(a), int(b))
		return k.Err()
	}
	if k.excludes(a, b) || k.Limit(a, b) < 0 {
		return nil
	}
	for side, start := range [...]int64{engine.A: a, engine.B: b} {
		if p := &k.alone[side]; p.windows == 0 || p.start != start {
			if err := k.readWindows(engine.Side(side), start, 1, p); err != nil {
				return err
			}
		}
	}
	k.pair = [2]*page{&k.alone[engine.A], &k.alone[engine.B]}
	k.Propose(0, 0)
	return k.Err()
}

// Propose measures window i of the one page and j of the other, and collects them if they are a pair.
func (k *kernel) Propose(i, j int) {
	a, b := k.pair[engine.A], k.pair[engine.B]
	pair := Pair{A: a.start + int64(i), B: b.start + int64(j)}
	if k.excludes(pair.A, pair.B) || a.IsBarred(i) || b.IsBarred(j) || !k.inTime(a, i, b, j) {
		return
	}
	limit := k.Limit(pair.A, pair.B)
	if limit < 0 {
		return
	}
	pair.Distance = k.Metric.Distance(&a.Windows, i, &b.Windows, j, limit)
	// A distance of NaN fails the comparison, as it should.
	if pair.Distance <= limit && (k.owner == nil || k.owner.ownsPair(&a.Windows, i, &b.Windows, j, k.self)) {
		k.Add(pair)
	}
}

// inTime reports whether the times of window i of a and window j of b let them be a pair.
func (k *kernel) inTime(a *page, i int, b *page, j int) bool {
	if k.sequels != nil {
		return k.sequels.allows((a.start+int64(i))/int64(k.Window+1), b, j)
	}
	return !k.Lag.Set || k.Lag.allows(a.times[i], b.times[j]) && (k.minLead == 0 || a.ranks[i]-b.ranks[j] >= k.minLead)
}

// excludes reports whether the places of the windows at a and b, in that order, keep them from being a pair.
func (j *Joiner) excludes(a, b int64) bool {
	if j.inWrongSeries(a, b) {
		return true
	}
	if !j.halved && b < a {
		a, b = b, a
	}
	if !j.self || b-a > int64(j.Exclude) {
		return false
	}
	// Windows of different series start more than a window apart.
	return b-a <= int64(j.Window) || j.sides[engine.A].Find(a) == j.sides[engine.A].Find(b)
}
