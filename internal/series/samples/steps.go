package samples

import (
	"context"
	"fmt"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/engine"
)

const (
	// Among regular rows, a step of over regularFactor usual ones is long: a night between bars of four hours is five, and
	// one or two missing rows change little. Random arrivals wait irregularFactor medians once in 10^9 steps.
	regularFactor, irregularFactor = 3, 30
	// Daily markets close for up to 11 days, at Golden Week and the Lunar New Year, and that is no outage.
	maxHoliday = 11*clock.Day + clock.Hour
	// sampledBlocks is how many blocks of a series, spread evenly, tell its usual step.
	sampledBlocks = 8
)

// A StepWarning is given once, if a window that is reported holds a rare long step, such as a night or an outage.
type StepWarning struct {
	job   *engine.Job
	given bool
}

// NewStepWarning returns one that has not been given.
func NewStepWarning(job *engine.Job) *StepWarning { return &StepWarning{job: job} }

// A stepWatch looks at the windows of one side.
type stepWatch struct {
	*StepWarning
	times  *TimeCache
	series map[int]*longSteps // those surveyed so far
}

// longSteps are those of one series. They are longer than limit, and blocks says in which blocks of rows they begin.
type longSteps struct {
	usual, limit int64
	blocks       []bool // nil if there is none
}

// Watch returns a function to call with the rows of each reported window of a side. It leaves a failure to read in the cache.
func (warning *StepWarning) Watch(ctx context.Context, times *TimeCache) func(series int, start, end int64) {
	w := &stepWatch{warning, times, map[int]*longSteps{}}
	return func(series int, start, end int64) { w.check(ctx, series, start, end) }
}

func (w *stepWatch) check(ctx context.Context, number int, start, end int64) {
	s := &w.times.set.Series[number]
	if w.given || !s.Timed || w.times.set.MaxStep > 0 {
		return
	}
	steps := w.series[number]
	if steps == nil {
		steps = w.survey(ctx, s)
		w.series[number] = steps
	}
	for row := start; steps.blocks != nil && row+1 < end; row++ {
		if !steps.blocks[row/timesPerBlock] {
			row += timesPerBlock - 1 - row%timesPerBlock
		} else if step := w.step(s, row); step > steps.limit {
			w.given = true
			w.job.Warn(fmt.Sprintf("a reported window of %s joins rows that are %s apart, after %s, where the usual step is %s; "+
				"--break %s ends windows at such jumps", s.Name, clock.FormatDuration(step),
				clock.Format(w.times.micros(s.Start+row)),
				clock.FormatDuration(steps.usual), clock.FormatDuration(steps.limit)))
			return
		}
	}
}

func (w *stepWatch) step(s *Series, row int64) int64 {
	from := w.times.micros(s.Start + row)
	return w.times.micros(s.Start+row+1) - from
}

func (w *stepWatch) survey(ctx context.Context, s *Series) *longSteps {
	var sample []int64
	for from := int64(0); from < s.Len-1; from += max(timesPerBlock, s.Len/sampledBlocks) {
		for row := from; row < min(from+timesPerBlock, s.Len-1); row++ {
			sample = append(sample, w.step(s, row))
		}
	}
	steps := new(longSteps)
	steps.usual, steps.limit = usualStep(sample)
	for row := int64(0); row < s.Len-1 && (row%batch > 0 || ctx.Err() == nil); row++ {
		if w.step(s, row) <= steps.limit {
			continue
		}
		if steps.blocks == nil {
			steps.blocks = make([]bool, s.Len/timesPerBlock+1)
		}
		steps.blocks[row/timesPerBlock] = true
	}
	return steps
}

// usualStep returns the median of some steps, and the greatest step that is not long beside it. It reorders them.
func usualStep(steps []int64) (usual, limit int64) {
	steps = slices.DeleteFunc(steps, func(step int64) bool { return step <= 0 })
	if len(steps) == 0 {
		return 0, clock.Forever
	}
	slices.Sort(steps)
	usual, factor := steps[(len(steps)-1)/2], int64(irregularFactor)
	if steps[len(steps)/4] >= usual-usual/8 { // months differ by a tenth
		factor = regularFactor
	}
	limit = factor * min(usual, clock.Forever/factor)
	if usual >= minDay {
		limit = max(limit, maxHoliday)
	}
	return usual, limit
}

// MarkBreaks sets marks[i] if a break lies inside the window of so many values at start+i. Times is scratch space.
func (s *Set) MarkBreaks(marks []bool, start int64, window int, times []int64) ([]int64, error) {
	steps := window - 1
	if s.Returns { // the last return reaches to the next row
		steps++
	}
	times = slices.Grow(times[:0], len(marks)+steps)[:len(marks)+steps]
	if err := s.Times(times, start); err != nil {
		return times, err
	}
	marked := 0
	for t := 0; t+1 < len(times); t++ {
		// The time of a spacer is 0, which before 1970 looks like a step forward.
		if times[t+1]-times[t] <= s.MaxStep || !s.Holds(start+int64(t), 2) {
			continue
		}
		for marked = max(marked, t-steps+1); marked <= t && marked < len(marks); marked++ {
			marks[marked] = true
		}
	}
	return times, nil
}
