package seqjoin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// A composer makes series out of pieces, some of them copies of earlier ones.
type composer struct {
	*rand.Rand
	window  int
	history []float64
}

func (c *composer) piece() []float64 {
	piece := make([]float64, 1+c.IntN(2*c.window+10))
	kind, level, period := c.IntN(12), float64(c.IntN(10)), 2+c.IntN(c.window+5)
	from, noise := c.IntN(len(c.history)+1), pick(c.Rand, 0, 0, 0.01, 0.3)
	gain, shift := pick(c.Rand, 1, 1, 1, 2, -1.0), pick(c.Rand, 0, 0, 3.0)
	for i := range piece {
		switch {
		case kind == 0 && len(c.history) > 0:
			return slices.Repeat([]float64{math.NaN()}, 1+c.IntN(2))
		case kind == 1:
			piece[i] = level
		case kind == 2:
			piece[i] = level + float64(i%period)
		case kind == 3:
			piece[i] = level + 3*math.Sin(2*math.Pi*float64(i)/float64(period)) + noise*c.NormFloat64()
		case kind < 6:
			piece[i] = level + c.NormFloat64()
		case kind < 9 && from+i < len(c.history):
			piece[i] = gain*c.history[from+i] + shift + noise*c.NormFloat64()
		default:
			level += c.NormFloat64()
			piece[i] = level
		}
	}
	return piece
}

// values begins with a number, so that a file is never all gaps.
func (c *composer) values(n int) []float64 {
	start := len(c.history)
	c.history = append(c.history, 1)
	for len(c.history) < start+n {
		c.history = append(c.history, c.piece()...)
	}
	return slices.Clone(c.history[start : start+n])
}

// randomTimes skips a step now and then, so that rows and times do not keep pace.
func randomTimes(random *rand.Rand, n int, step time.Duration) []time.Time {
	times, now := make([]time.Time, n), time.Date(pick(random, 1969, 1970), 1, 1, 0, 0, 0, 0, time.UTC)
	if random.IntN(8) > 0 {
		now = time.Date(1969, 12, 20, 0, 0, 0, 0, time.UTC)
	}
	for i := range times {
		now = now.Add(pick(random, step, step, step, 3*step))
		times[i] = now
	}
	return times
}

// randomSeriesCase has about the given number of rows on each side.
func randomSeriesCase(random *rand.Rand, metric string, window, rows int) *seriesCase {
	return randomVariables(random, metric, window, rows, 1)
}

var seriesMetrics = []string{"znorm", "znorm", "l2", "l1", "linf", "dtw", "dtw-raw"}

// anySeriesCase has any metric, and now and then several variables, a spike, or a side that is only a pattern.
func anySeriesCase(random *rand.Rand, maxWindow, maxRows int) *seriesCase {
	metric := pick(random, seriesMetrics...)
	if strings.HasPrefix(metric, "dtw") {
		maxWindow, maxRows = maxWindow/2, maxRows/2
	}
	window := 2 + random.IntN(pick(random, 3, 20, maxWindow))
	c := randomVariables(random, metric, window, window+10+random.IntN(maxRows), pick(random, 1, 1, 1, 2, 3))
	if x := pick(random, pick(random, c.sides[0]...).variables()...); random.IntN(8) == 0 && !c.returns {
		x[random.IntN(len(x))] = 1e12 * x[0]
	}
	c.varyClocks(random)
	return c
}

// varyClocks now and then counts the lag in rows, or puts some outages into the series and breaks there.
func (c *seriesCase) varyClocks(random *rand.Rand) {
	all := slices.Concat(c.sides...)
	if slices.ContainsFunc(all, func(s timeSeries) bool { return s.times == nil }) {
		return
	}
	if rows := random.IntN(20); c.lag != nil && random.IntN(2) == 0 {
		c.lag, c.lagInRows, c.lagText = &rows, true, fmt.Sprint(rows, "rows")
	}
	if random.IntN(2) == 0 {
		return
	}
	c.maxStep = 3 * 24 * time.Hour
	for _, s := range all {
		for range random.IntN(4) {
			for i := random.IntN(len(s.times)); i < len(s.times); i++ {
				s.times[i] = s.times[i].Add(c.maxStep)
			}
		}
	}
}

func randomVariables(random *rand.Rand, metric string, window, rows, variables int) *seriesCase {
	c := &seriesCase{seriesRule: seriesRule{
		window: window, metric: metric, returns: random.IntN(5) == 0, drop: random.IntN(4) == 0,
		exclude: pick(random, nil, nil, new(0), new(random.IntN(3*window))),
		band:    pick(random, 0, 1, 2, window/5, window/5, window+3),
	}}
	step := pick(random, 0, 0, time.Minute, 24*time.Hour)
	if steps := pick(random, 0, 1, random.IntN(rows)); random.IntN(4) == 0 {
		c.lag, c.lagText = &steps, fmt.Sprint(steps)
		if step > 0 && steps > 0 {
			c.lag, c.lagText = new(steps*int(step.Seconds())), fmt.Sprint(steps*int(step.Minutes()), "m")
		}
	}
	maker := composer{Rand: random, window: window}
	whole, offset, scale := random.IntN(3) == 0, pick(random, 0, 0, 50, 50, 1e9), pick(random, 1, 1, 1, 1e-9, 1e20)
	for range 1 + random.IntN(2) {
		side := make([]timeSeries, pick(random, 1, 1, 2, 5))
		for i := range side {
			s := &side[i]
			length := pick(random, rows/len(side), 1+random.IntN(2*rows/len(side)), rows/len(side)+window)
			if rows < 1000 && random.IntN(6) == 0 {
				length = window + random.IntN(3)
			}
			for range variables {
				values := maker.values(length)
				for j, x := range values {
					if whole {
						x = math.Round(x)
					}
					values[j] = (x + offset) * scale
				}
				s.more = append(s.more, values)
			}
			s.values, s.more = s.more[0], s.more[1:]
			if step > 0 && (c.lag != nil || random.IntN(8) > 0) {
				s.times = randomTimes(random, len(s.values), step)
			}
		}
		c.sides = append(c.sides, side)
	}
	return c
}

// threshold returns the distance of some pair, with about the given share of all pairs below it.
func (c *seriesCase) threshold(random *rand.Rand, share float64) float64 {
	a, b := c.windows(c.sides[0]), c.windows(c.sides[len(c.sides)-1])
	if len(a) == 0 || len(b) == 0 {
		return 1
	}
	var distances []float64
	for range 2000 {
		if x, y := pick(random, a...), pick(random, b...); x.place != y.place || len(distances) == 0 {
			distances = append(distances, c.distance(x.values, y.values))
		}
	}
	slices.Sort(distances)
	return distances[int(share*float64(len(distances)-1))]
}

func (c *seriesCase) checkAgainstNaive(t fataler, random *rand.Rand, share float64, top int) {
	eps := c.threshold(random, share)
	if c.metric == "znorm" && random.IntN(2) == 0 {
		c.checkThreshold(t, random, nil, new(max(1-eps*eps/float64(2*c.window*c.variables()), -1)))
	} else {
		c.checkThreshold(t, random, &eps, nil)
	}
	c.checkTop(t, random, top)
}

func TestSeriesJoinsEqualTheNaiveJoin(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := anySeriesCase(random, 80, 150)
		c.write(t, dir).checkAgainstNaive(t, random, pick(random, 0, 0.002, 0.02, 0.02, 0.2, 1), pick(random, 1, 3, 10, 200))
	})
}

// From 48 values on, znorm screens the cores of groups of windows.
func TestLongWindowsEqualTheNaiveJoinAndProfile(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		random := rand.New(rand.NewPCG(seed, 4))
		window := 48 + random.IntN(pick(random, 20, 20, 120))
		c := randomSeriesCase(random, "znorm", window, 2*window+200)
		if x := c.sides[0][0].values; seed%4 == 0 && !c.returns {
			x[random.IntN(len(x))] = 1e12 * x[0]
		}
		c.varyClocks(random)
		c.write(t, t.TempDir()).checkAgainstNaive(t, random, 0.005, 5)
		c.checkProfile(t, random, c.allPairs(t), c.randomProfile(random))
	}
}

func TestLongSeriesEqualTheNaiveJoin(t *testing.T) {
	t.Parallel()
	for i, shape := range []struct {
		metric       string
		window, rows int
	}{{"znorm", 16, 5000}, {"l2", 40, 3000}, {"l1", 24, 4000}, {"linf", 12, 3000}, {"znorm", 60, 3000}, {"znorm", 260, 2000}} {
		t.Run(fmt.Sprint(shape.metric, "-", shape.window), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(uint64(i), 1))
			c := randomSeriesCase(random, shape.metric, shape.window, shape.rows)
			c.write(t, t.TempDir()).checkAgainstNaive(t, random, 0.002, 10)
		})
	}
}
