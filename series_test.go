package seqjoin_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/table"
)

// echoingWalk returns a walk whose values from 900 on are a noisy copy of those from 100 on.
// They are multiples of 1/1024, so that a shift by 1e9 rounds none.
func echoingWalk(random *rand.Rand) []float64 {
	values := make([]float64, 1200)
	for i := 1; i < len(values); i++ {
		x := values[i-1] + random.NormFloat64()
		if i >= 900 {
			x = values[i-800] + 0.05*random.NormFloat64()
		}
		values[i] = math.Round(1024*x) / 1024
	}
	return values
}

func selfJoin(t *testing.T, metric string, window int, values []float64) *seriesCase {
	c := &seriesCase{seriesRule: seriesRule{window: window, metric: metric}, sides: [][]timeSeries{{{values: values}}}}
	return c.write(t, t.TempDir())
}

func TestSpikesShiftsAndScalesKeepTheOtherMatches(t *testing.T) {
	t.Parallel()
	const window, spikeAt = 32, 150
	places := func(pairs []windowPair) (kept [][2]place) {
		for _, p := range pairs {
			if holds := func(w place) bool { return w.start <= spikeAt && spikeAt < w.start+window }; !holds(p.a) && !holds(p.b) {
				kept = append(kept, [2]place{p.a, p.b})
			}
		}
		return kept
	}
	for metric, eps := range map[string]float64{"znorm": 0.7, "l2": 0.3, "l1": 1.3, "linf": 0.12} {
		random := rand.New(rand.NewPCG(1, 2))
		clean := echoingWalk(random)
		want := places(selfJoin(t, metric, window, clean).pairs(t, &eps, nil))
		if len(want) < 50 {
			t.Fatalf("%s: only %d pairs in the clean series", metric, len(want))
		}
		for _, change := range []struct{ spike, shift, scale float64 }{{1e12, 0, 1}, {0, 1e9, 1}, {0, 0, 1e-9}} {
			values, limit := slices.Clone(clean), eps
			values[spikeAt] += change.spike
			for i := range values {
				values[i] = values[i]*change.scale + change.shift
			}
			if metric != "znorm" {
				limit *= change.scale
			}
			c := selfJoin(t, metric, window, values)
			requireSame(t, fmt.Sprintf("%s, %+v", metric, change), places(c.checkThreshold(t, random, &limit, nil)), want)
			c.checkTop(t, random, 5)
		}
	}
}

func TestNegativeCorrelationsAndTinyWindows(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 4))
	values := echoingWalk(random)[:90]
	for _, window := range []int{2, 3, 20} {
		for _, corr := range []float64{-1, -0.5, 0, 0.9} {
			if len(selfJoin(t, "znorm", window, values).checkThreshold(t, random, nil, &corr)) == 0 {
				t.Errorf("no pair of windows of %d with a correlation of %v", window, corr)
			}
		}
	}
}

func TestTheLargestLimitsOverflowNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	values := echoingWalk(random)[:50]
	for _, metric := range []string{"znorm", "l2", "l1", "linf"} {
		c := selfJoin(t, metric, 8, values)
		c.lagText = "99999999999999999999999"
		c.checkThreshold(t, random, new(math.MaxFloat64), nil)
		c.exclude = new(math.MaxInt)
		requireSame(t, "all excluded", c.top(t, math.MaxInt), nil)
	}
}

func TestPrintedThresholdsKeepTheirPair(t *testing.T) {
	for _, metric := range []string{"znorm", "l2", "l1", "linf"} {
		c := selfJoin(t, metric, 24, echoingWalk(rand.New(rand.NewPCG(7, 8)))[:300])
		for _, pair := range collect(t, seqjoin.SeriesTop(context.Background(), c.options(nil, nil), 8, c.inputs...)) {
			column := result.Float("x", func(x *float64) float64 { return *x })
			cells := []string{
				string(table.AppendCell(nil, table.TSV, &column, &pair.Distance)),
				string(table.AppendCell(nil, table.TSV, &column, &pair.Correlation)),
			}
			number := func(i int) *float64 {
				x, err := strconv.ParseFloat(cells[i], 64)
				if err != nil {
					t.Fatal(err)
				}
				return &x
			}
			keeps := func(eps, corr *float64) bool { return slices.Contains(c.pairs(t, eps, corr), c.pairOf(t, pair)) }
			if !keeps(number(0), nil) || keeps(new(math.Nextafter(*number(0), 0)), nil) {
				t.Errorf("%s: the distance of %v is not the least eps that keeps it", metric, cells)
			}
			if metric == "znorm" && !keeps(nil, number(1)) {
				t.Errorf("the correlation of %v does not keep it", cells)
			}
		}
	}
}
