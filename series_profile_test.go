package seqjoin_test

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
)

// randomProfile asks for the past only if all series have times, or none has.
func (c *seriesCase) randomProfile(random *rand.Rand) (options seqjoin.ProfileOptions) {
	all := slices.Concat(c.sides...)
	mixed := slices.ContainsFunc(all, func(s timeSeries) bool { return (s.times == nil) != (all[0].times == nil) })
	options.Past = !mixed && random.IntN(4) == 0
	if random.IntN(2) == 0 {
		options.Discords = pick(random, 1, 1, 2, 3, 50)
	} else {
		options.KNN = pick(random, 0, 1, 2, 5, 1000)
	}
	c.narrowProfile(random, &options)
	return options
}

func (c *seriesCase) placed(t fataler, results iter.Seq2[seqjoin.SeriesPair, error]) (pairs []windowPair) {
	for _, p := range collect(t, results) {
		pairs = append(pairs, c.pairOf(t, p))
	}
	return pairs
}

// allPairs are judged, and then chosen from by the naive rules, since the last bit of a distance decides their order.
func (c *seriesCase) allPairs(t fataler) []windowPair {
	pairs := c.pairs(t, new(1e100), nil)
	c.judge(t, pairs, 1e100)
	return pairs
}

func (c *seriesCase) checkProfile(t fataler, random *rand.Rand, pairs []windowPair, options seqjoin.ProfileOptions) {
	more := neighbourRule{within: options.Within, warmUp: options.WarmUp, minDeviation: options.MinDeviation}
	if options.Past && len(c.sides) == 2 && c.sides[0][0].times != nil {
		more.lead = c.exclude
	}
	want := c.naiveProfile(c.sides, pairs, max(options.KNN, 1), options.Past, more)
	if options.Discords > 0 {
		want = c.naiveDiscords(want, options.Discords)
	}
	for _, predictor := range seriesPredictors {
		label := c.shuffle(random, predictor,
			fmt.Sprintf("--knn %d --past=%t --discords %d", options.KNN, options.Past, options.Discords))
		options.SeriesOptions = c.options(nil, nil)
		requireSame(t, label, c.placed(t, seqjoin.Profile(context.Background(), options, c.inputs...)), want)
	}
}

func (c *seriesCase) checkPerPair(t fataler, random *rand.Rand, pairs []windowPair) {
	want := naivePerPair(pairs, len(c.sides) == 1)
	n, eps := pick(random, 1, 3, 30), (*float64)(nil)
	if len(want) > 0 && random.IntN(2) == 0 {
		n, eps = 0, new(pick(random, want...).distance)
		want = slices.DeleteFunc(want, func(p windowPair) bool { return p.distance > *eps })
	} else {
		want = want[:min(n, len(want))]
	}
	label := c.shuffle(random, pick(random, seriesPredictors...), fmt.Sprint("per pair ", n))
	requireSame(t, label, c.placed(t, seqjoin.SeriesPerPair(context.Background(), c.options(eps, nil), n, c.inputs...)), want)
}

func TestProfilesAndPerPairEqualTheNaiveOnes(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := anySeriesCase(random, 40, 150).write(t, dir)
		pairs := c.allPairs(t)
		c.checkProfile(t, random, pairs, c.randomProfile(random))
		c.checkPerPair(t, random, pairs)
	})
}

// These are long enough for the first bounds to leave work, and for a floor to drop windows.
func TestLongProfilesEqualTheNaiveOnes(t *testing.T) {
	t.Parallel()
	for i, metric := range []string{"znorm", "l2", "dtw"} {
		t.Run(metric, func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(uint64(i), 2))
			c := randomSeriesCase(random, metric, 10, 600)
			c.lag, c.lagText, c.band = nil, "", 2
			pairs := c.write(t, t.TempDir()).allPairs(t)
			c.checkProfile(t, random, pairs, seqjoin.ProfileOptions{KNN: 1 + i})
			c.checkProfile(t, random, pairs, seqjoin.ProfileOptions{Discords: 4})
		})
	}
}

// beats returns a wave with bursts and noise, and then a ramp and a repeated stretch, whose windows are copies or nearly so.
func beats(random *rand.Rand, n int) (values []float64) {
	gain, period := 1.0, 3+5*random.Float64()
	for i := range n {
		if random.IntN(150) == 0 {
			gain = pick(random, 1, 3, 1e4)
		}
		values = append(values, gain*(math.Sin(float64(i)/period)+0.2*random.NormFloat64()))
	}
	for i := range random.IntN(200) {
		values = append(values, 100+float64(i)/10)
	}
	return append(values, slices.Repeat(values[:2+random.IntN(20)], 70)[:140]...)
}

// From 48 values on, pairs lower the bounds before they are measured. Copies are hidden from the search.
func TestProfilesByCoresEqualTheNaiveOnes(t *testing.T) {
	t.Parallel()
	for seed := range uint64(7) {
		random := rand.New(rand.NewPCG(seed, 4))
		c := &seriesCase{seriesRule: seriesRule{window: 48 + random.IntN(10), metric: "znorm"}}
		if seed >= 4 {
			c.metric = []string{"l2", "l1"}[seed%2]
		}
		c.sides, c.exclude = [][]timeSeries{{{values: beats(random, 500)}}}, pick(random, nil, nil, new(0), new(70))
		for i := range c.sides[0][0].values { // distances beyond the range of float32
			c.sides[0][0].values[i] *= []float64{1, 1, 1e60}[seed%3]
		}
		pairs := c.write(t, t.TempDir()).allPairs(t)
		for _, options := range []seqjoin.ProfileOptions{{}, {KNN: 3}, {Discords: 1}, {Discords: 3}, {MinDeviation: 0.7513}} {
			// All windows are held, in many pages.
			c.settings, c.predictor = seqjoin.Options{PageSize: 512}, ""
			options.SeriesOptions = c.options(nil, nil)
			want := c.naiveProfile(c.sides, pairs, max(options.KNN, 1), false, neighbourRule{minDeviation: options.MinDeviation})
			if options.Discords > 0 {
				want = c.naiveDiscords(want, options.Discords)
			}
			requireSame(t, c.String(), c.placed(t, seqjoin.Profile(t.Context(), options, c.inputs...)), want)
		}
	}
}

// A long pattern is slid by Fourier transforms, over windows whose moments are running sums.
func TestLongPatternsEqualTheNaiveJoin(t *testing.T) {
	t.Parallel()
	for i, metric := range []string{"znorm", "znorm", "l2"} {
		random := rand.New(rand.NewPCG(uint64(i), 3))
		const window = 1500
		long := make([]float64, 14_000)
		for at := 1; at < len(long); at++ {
			long[at] = long[at-1] + random.NormFloat64()
		}
		copy(long[9000:], long[500:][:window+1])
		for at := range long {
			long[at] += 1e6
		}
		long[12_000] = 1e12
		c := &seriesCase{seriesRule: seriesRule{window: window, metric: metric}}
		c.sides = [][]timeSeries{{{values: long[500:][:window+i%2]}}, {{values: long}}}
		if i == 1 {
			slices.Reverse(c.sides)
		}
		c.write(t, t.TempDir())
		for _, eps := range []float64{0, c.threshold(random, 0.01)} {
			c.judge(t, c.pairs(t, &eps, nil), eps)
		}
	}
}

// narrowProfile now and then adds the options that leave out windows or neighbours.
func (c *seriesCase) narrowProfile(random *rand.Rand, options *seqjoin.ProfileOptions) {
	options.Within, options.WarmUp = pick(random, "", "", "same", "other"), pick(random, 0, 0, 0, 1, 20)
	if x := c.compared(c.sides[0][0]).values; len(x) >= c.window && random.IntN(4) == 0 {
		// The factor keeps the limit off any window's own deviation, where rounding would decide.
		options.MinDeviation = 0.9371 * deviation(slices.DeleteFunc(slices.Clone(x[:c.window]), math.IsNaN))
	}
	if !(options.MinDeviation > 0) {
		options.MinDeviation = 0
	}
}
