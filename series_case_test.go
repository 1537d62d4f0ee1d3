package seqjoin_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/seqjoin/seqjoin"
)

// A seriesCase is a join whose sides are folders with a file for each series.
type seriesCase struct {
	seriesRule
	sides     [][]timeSeries
	lagText   string
	settings  seqjoin.Options
	predictor string

	inputs   []seqjoin.Input
	prepared [][]timeSeries // the sides as they are compared
	exact    bool           // whether no order of additions can change a distance
}

func (c *seriesCase) String() string {
	text := fmt.Sprintf("-w %d --metric %s --returns=%t drop=%t --max-lag %q --predictor %q %+v",
		c.window, c.metric, c.returns, c.drop, c.lagText, c.predictor, c.settings)
	text += fmt.Sprintf(" --break %v --band %d, %d variables", c.maxStep, c.band, c.variables())
	if c.exclude != nil {
		text += fmt.Sprint(" --exclude ", *c.exclude)
	}
	for _, side := range c.sides {
		text += "\nside:"
		for _, s := range side {
			text += fmt.Sprintf(" %d values from %v", len(s.values), s.values[:min(len(s.values), 12)])
		}
	}
	return text
}

func (c *seriesCase) variables() int { return 1 + len(c.sides[0][0].more) }

// write makes the inputs in a new folder under dir. Every other timed file has its newest row first.
func (c *seriesCase) write(t fataler, dir string) *seriesCase {
	c.exact = !c.normalises() && !c.returns && (c.variables() == 1 || c.metric == "l1" || c.metric == "linf")
	for _, side := range c.sides {
		folder, err := os.MkdirTemp(dir, "side")
		if err != nil {
			t.Fatalf("%v", err)
		}
		var prepared []timeSeries
		for number, s := range side {
			if err := os.WriteFile(filepath.Join(folder, fmt.Sprintf("s%d.csv", number)),
				[]byte(s.text(number%2 == 1)), 0o600); err != nil {
				t.Fatalf("%v", err)
			}
			rounds := func(x float64) bool { return math.Abs(x) > 1e6 || math.Abs(x-math.Round(x)) > 0 }
			c.exact = c.exact && (c.metric == "linf" || !slices.ContainsFunc(slices.Concat(s.variables()...), rounds))
			prepared = append(prepared, c.compared(s))
		}
		c.inputs, c.prepared = append(c.inputs, seqjoin.File(folder)), append(c.prepared, prepared)
	}
	return c
}

func (s timeSeries) text(newestFirst bool) string {
	rows, header := make([]string, len(s.values)), strings.Join([]string{"value", "heat", "flow"}[:1+len(s.more)], ",")+"\n"
	for i := range rows {
		var cells []string
		if s.times != nil {
			cells = append(cells, s.times[i].Format(time.RFC3339))
		}
		for _, x := range s.variables() {
			cells = append(cells, strconv.FormatFloat(x[i], 'g', -1, 64))
		}
		rows[i] = strings.Join(cells, ",") + "\n"
	}
	switch {
	case s.times == nil && len(s.more) == 0:
		header = ""
	case s.times != nil:
		header = "time," + header
	}
	if newestFirst && s.times != nil {
		slices.Reverse(rows)
	}
	return header + strings.Join(rows, "")
}

func (c *seriesCase) options(eps, corr *float64) seqjoin.SeriesOptions {
	var band *int
	if strings.HasPrefix(c.metric, "dtw") {
		band = &c.band
	}
	var maxStep string
	if c.maxStep > 0 {
		maxStep = fmt.Sprint(c.maxStep.Seconds(), "s")
	}
	return seqjoin.SeriesOptions{
		Break:   maxStep,
		Options: c.settings, Predictor: c.predictor, Window: c.window, Metric: c.metric, Eps: eps, Corr: corr,
		Exclude: c.exclude, MaxLag: c.lagText, Returns: c.returns, DropMissing: c.drop, Band: band, Together: c.variables() > 1,
	}
}

// placeOf checks the times of a span on side 0 or 1.
func (c *seriesCase) placeOf(t fataler, side int, s seqjoin.SeriesSpan) place {
	p := place{int(s.Series.Name[1] - '0'), int(s.Start)}
	own := c.prepared[side%len(c.prepared)][p.series]
	var first, last time.Time
	if own.times != nil {
		first, last = own.times[s.Start], own.times[s.End-1]
	}
	if !s.StartTime.Equal(first) || !s.EndTime.Equal(last) || s.Series.Length != int64(len(own.values)) {
		t.Fatalf("%+v of %+v: want %v to %v, of %d values\n%v", s, *s.Series, first, last, len(own.values), c)
	}
	return p
}

func (c *seriesCase) pairOf(t fataler, p seqjoin.SeriesPair) windowPair {
	var correlation float64
	w := int64(c.window)
	if c.metric == "znorm" {
		correlation = 1 - p.Distance*p.Distance/float64(2*c.window*c.variables())
	}
	if !(math.Abs(p.Correlation-correlation) < 1e-12) || p.A.End-p.A.Start != w || p.B.End-p.B.Start != w {
		t.Fatalf("%+v: want windows of %d and correlation %v\n%v", p, w, correlation, c)
	}
	return windowPair{c.placeOf(t, 0, p.A), c.placeOf(t, 1, p.B), p.Distance}
}

func (c *seriesCase) pairs(t fataler, eps, corr *float64) (pairs []windowPair) {
	for _, p := range collect(t, seqjoin.SeriesPairs(context.Background(), c.options(eps, corr), c.inputs...)) {
		pairs = append(pairs, c.pairOf(t, p))
	}
	return pairs
}

func (c *seriesCase) top(t fataler, n int) (pairs []windowPair) {
	for _, p := range collect(t, seqjoin.SeriesTop(context.Background(), c.options(nil, nil), n, c.inputs...)) {
		pairs = append(pairs, c.pairOf(t, p))
	}
	return pairs
}

func (c *seriesCase) regions(t fataler, eps, corr *float64) (regions []windowRegion) {
	for _, r := range collect(t, seqjoin.Series(context.Background(), c.options(eps, corr), c.inputs...)) {
		regions = append(regions, windowRegion{
			a: c.placeOf(t, 0, r.A), b: c.placeOf(t, 1, r.B), aEnd: int(r.A.End),
			bEnd: int(r.B.End), best: c.pairOf(t, r.Best), pairs: int(r.Pairs),
		})
	}
	return regions
}

// slack is how far two right computations of a distance may differ.
func (c *seriesCase) slack(distance float64) float64 {
	switch {
	case c.exact:
		return 0
	case c.normalises(): // values of about 1 cancel, whatever the scale of the data
		return 1e-9*distance + 1e-12
	case c.returns: // two right logarithms differ in their last bit, however close the windows
		return 1e-9*distance + 1e-12
	}
	return 1e-9 * distance
}

// judge requires the pairs within eps. Only those within the slack of eps may go either way.
func (c *seriesCase) judge(t fataler, got []windowPair, eps float64) {
	t.Helper()
	for _, want := range c.naivePairs(c.sides, min(eps+c.slack(eps), math.MaxFloat64)) {
		switch {
		case len(got) > 0 && got[0].byPlace(want) == 0:
			if !(math.Abs(got[0].distance-want.distance) <= c.slack(want.distance)) || got[0].distance > eps {
				t.Fatalf("eps %v: got %+v, want %+v\n%v", eps, got[0], want, c)
			}
			got = got[1:]
		case len(got) > 0 && got[0].byPlace(want) < 0:
			t.Fatalf("eps %v: %+v is invented, repeated or out of order\n%v", eps, got[0], c)
		case want.distance <= eps-c.slack(eps):
			t.Fatalf("eps %v: %+v is missed\n%v", eps, want, c)
		}
	}
	if len(got) > 0 {
		t.Fatalf("eps %v: %+v is invented\n%v", eps, got[0], c)
	}
}

// shuffle changes the settings, and returns a label for a comparison under them.
func (c *seriesCase) shuffle(random *rand.Rand, predictor, what string) string {
	rows := 0
	for _, s := range slices.Concat(c.sides...) {
		rows += len(s.values)
	}
	c.settings, c.predictor = randomOptions(random, 8+rows/3), predictor
	return fmt.Sprint(c, "\n", what)
}

var seriesPredictors = []string{"auto", "mr", "sorted"}

// checkThreshold judges the pairs under the default settings. Random ones must then give the same bits.
func (c *seriesCase) checkThreshold(t fataler, random *rand.Rand, eps, corr *float64) []windowPair {
	c.settings, c.predictor = seqjoin.Options{}, ""
	pairs, limit := c.pairs(t, eps, corr), eps
	if corr != nil {
		limit = new(math.Sqrt(2 * float64(c.window*c.variables()) * (1 - *corr)))
	}
	c.judge(t, pairs, *limit)
	regions := c.naiveRegions(pairs)
	for _, predictor := range seriesPredictors {
		label := c.shuffle(random, predictor, fmt.Sprint("within ", *limit))
		requireSame(t, label+": pairs", c.pairs(t, eps, corr), pairs)
		requireSame(t, label+": regions", c.regions(t, eps, corr), regions)
	}
	if len(pairs) > 0 {
		edge := pick(random, pairs...).distance
		for _, near := range []float64{edge, math.Nextafter(edge, 0)} {
			label := c.shuffle(random, pick(random, seriesPredictors...), fmt.Sprint("pairs within ", near))
			want := slices.DeleteFunc(slices.Clone(pairs), func(p windowPair) bool { return p.distance > near })
			requireSame(t, label, c.pairs(t, &near, nil), want)
		}
	}
	return pairs
}

// checkTop applies the greedy rule to judged pairs, since the last bit of a distance decides the order.
func (c *seriesCase) checkTop(t fataler, random *rand.Rand, n int) {
	c.settings, c.predictor = seqjoin.Options{}, ""
	top, eps := c.top(t, n), 1e100
	if len(top) == n {
		eps = top[n-1].distance
	}
	pairs := c.pairs(t, &eps, nil)
	c.judge(t, pairs, eps)
	requireSame(t, fmt.Sprint(c, "\ntop ", n), top, c.naiveTop(pairs, n))
	for _, predictor := range seriesPredictors {
		label := c.shuffle(random, predictor, fmt.Sprint("top ", n))
		requireSame(t, label, c.top(t, n), top)
	}
}
