package correlate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

const (
	// maxPageSeries keeps a thread's sums, 100 bytes for each pair of two pages, within engine.ThreadBytes.
	// Smaller pages spend more of their time on preparing series, which is done again for each other page.
	maxPageSeries = 192
	// maxUnit bounds the squares that shards own, and is part of the stored format.
	maxUnit = 192
	// A stretch is the whole blocks within stretchWindows, and at least one. That of a group then fits into the first cache.
	stretchWindows = 64
	// These are the bytes that a thread holds for each window of a stretch: for each series of A, and for the group of B.
	rowBytes, groupBytes = 32, 432
	// cellNanoseconds is about what two windows take to correlate. It serves only to warn of a long run.
	cellNanoseconds = 0.5
)

// A Joiner correlates the series of two sides, or those of one with each other.
type Joiner struct {
	Params
	job       *engine.Job
	sides     [2]*side
	observer  *Observer
	collector *collector

	times, maxLag, minOverlap int64
	stretch, pageSeries       int
	frameBytes                int64
	// A shard owns squares of unit by unit series.
	unit int
}

// Run passes the wanted pairs to emit, best first. The one or two sets are on one calendar, or have no times.
func Run(ctx context.Context, job *engine.Job, p Params, sets []*samples.Set, emit func(Pair) error) error {
	j := &Joiner{Params: p, job: job, observer: observerOf(ctx)}
	sides, times, err := placeOnCalendar(sets)
	if err != nil {
		return err
	}
	j.sides, j.times = [2]*side{sides[0], sides[len(sides)-1]}, times
	j.minOverlap = p.MinOverlap.of(j.windows())
	j.maxLag = max(min(int64(p.Lags), j.windows()-j.minOverlap), 0) // a greater lag leaves too little overlap
	j.warnOfLengths()
	if err := j.observer.start(sets); err != nil {
		return err
	}
	pairs, err := j.collect(ctx)
	if err != nil {
		return err
	}
	j.warnOfUnpaired()
	return j.drain(ctx, pairs, emit)
}

func (j *Joiner) drain(ctx context.Context, pairs *spill.Sorter[Pair], emit func(Pair) error) error {
	rank, checkSteps := 0, j.watchSteps(ctx)
	err := pairs.Drain(ctx, func(pair Pair) error {
		if rank == j.Top {
			return errEnough
		}
		rank++
		if err := cmp.Or(checkSteps(pair), j.trace(ctx, pair, rank)); err != nil {
			return err
		}
		return emit(pair)
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

var errEnough = errors.New("enough pairs")

func (j *Joiner) isSelfJoin() bool { return j.sides[0] == j.sides[1] }

// overhang is how many values a window has after its first.
func (j *Joiner) overhang() int { return max(j.Window-1, 0) }

// windows returns how many the calendar has, or its times if there is only one window.
func (j *Joiner) windows() int64 { return max(j.times-int64(j.overhang()), 0) }

// owns reports whether the pair of two series is one that this shard measures.
func (j *Joiner) owns(a, b int) bool {
	return (a < b || !j.isSelfJoin()) && j.job.Shard.Owns(uint64(a/j.unit+b/j.unit))
}

// ownsAny is owns for two ranges of series. It tries the first of A and the last of B in each unit.
func (j *Joiner) ownsAny(firstA, endA, firstB, endB int) bool {
	for a := firstA; a < endA; a += j.unit - a%j.unit {
		for b := endB - 1; b >= firstB; b -= b%j.unit + 1 {
			if j.owns(a, b) {
				return true
			}
		}
	}
	return false
}

// join runs the kernel on all pairs of pages that hold a pair of this shard.
func (j *Joiner) join(ctx context.Context) error {
	if j.windows() < j.minOverlap || min(j.sides[0].MaxLen, j.sides[1].MaxLen) < int64(j.Window) {
		return nil
	}
	if err := j.layOutPages(); err != nil {
		return err
	}
	na, nb, size := len(j.sides[0].Series), len(j.sides[1].Series), j.pageSeries
	shape := engine.Shape{Rows: (na + size - 1) / size, Cols: (nb + size - 1) / size, Self: j.isSelfJoin()}
	marks, pairs := shape.NewBuilder(), float64(na)*float64(nb)
	for row := range shape.Rows {
		for col := range shape.Cols {
			if j.ownsAny(row*size, min((row+1)*size, na), col*size, min((col+1)*size, nb)) {
				marks.Mark(row, col)
			}
		}
	}
	if shape.Self {
		pairs /= 2
	}
	j.job.WarnIfSlow(pairs*float64(j.windows())*float64(2*j.maxLag+1)*cellNanoseconds/float64(max(j.job.Shard.Count, 1)),
		"every two series are compared at every time and lag; try fewer --lags, a coarser --every, or --shard")
	return engine.Join(ctx, j.job, marks.Matrix(), engine.PageJoin[*page]{
		FrameBytes: j.frameBytes, NewFrame: func() *page { return new(page) }, NewWorker: j.newWorker,
	})
}

// layOutPages chooses the stretch, the series of a page, and the unit of shards.
func (j *Joiner) layOutPages() error {
	job, block := j.job, max(j.Window, 1)
	n, seriesBytes := max(len(j.sides[0].Series), len(j.sides[1].Series)), 8*(max(j.sides[0].MaxLen, j.sides[1].MaxLen)+1)
	j.stretch = max(stretchWindows/block, 1) * block
	// The unit follows from the data and the number of shards alone. It gives each shard two squares of a row, if it can.
	j.unit = min(wholeGroups(n/(2*max(job.Shard.Count, 1))), maxUnit)

	// The threads share one budget for their stretches. For a long window, fewer of them work.
	stretchBytes := int64(j.stretch) * (groupBytes + rowBytes)
	for job.Threads > 1 && stretchBytes > job.Budget() { // their scratch comes out of the budget
		job.Threads--
	}
	if stretchBytes > job.Budget() {
		return fmt.Errorf("a window of %d values does not fit into --memory; %dM will do",
			j.Window, (4*stretchBytes+engine.MinMemory(job.Threads))>>20+1)
	}
	job.Threads = int(min(int64(job.Threads), job.Budget()/stretchBytes))
	maxSeries := min((job.Budget()/int64(job.Threads*j.stretch)-groupBytes)/rowBytes, maxPageSeries)

	// Pages are small enough for four in the buffer, and for a few pairs of them on each thread.
	pageBytes := job.Budget() / 4
	size := min(wholeGroups(int(pageBytes/seriesBytes)), wholeGroups(n/int(math.Sqrt(float64(4*job.Threads)))))
	if job.Shard.Count > 1 {
		size = min(size, j.unit)
	}
	if job.PageSize > 0 {
		pageBytes = max(int64(job.PageSize), min(seriesBytes, pageBytes))
		size = int(pageBytes / seriesBytes)
	}
	j.pageSeries = int(max(min(max(int64(size), int64(n)/job.MaxPages()+1), maxSeries), 1))
	j.frameBytes = min(int64(j.pageSeries)*seriesBytes, pageBytes)
	return nil
}

// wholeGroups rounds a number of series down to whole groups, and at least one.
func wholeGroups(series int) int { return max(series/lanes, 1) * lanes }
