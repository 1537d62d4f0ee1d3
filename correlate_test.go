package seqjoin_test

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
)

// correlateDays is enough for two stretches of the kernel and part of a third.
const correlateDays = 150

// drawDated makes a series with a late start or an early end, gaps, flat runs and ties, and perhaps a spike or a huge level.
func drawDated(random *rand.Rand, days int, timed bool, closed func(day int) bool) dated {
	s, level, unit := dated{}, pick(random, 100.0, 100, 1e9), pick(random, 1, 1, 1e-9)
	first, end, period := pick(random, 0, 0, random.IntN(days/2)), days-pick(random, 0, 0, random.IntN(days/3)), random.IntN(12)
	value, gaps := 0.0, pick(random, 0, 0, 0.03)
	if !timed {
		first = 0
	}
	for day := first; day < end; day++ {
		switch {
		case period == 2 || period == 4: // its lags tie
			value = float64(day % period)
		case day/8%5 != period:
			value = math.Round(random.NormFloat64()*1000) / 100
		}
		s[day] = (level + value) * unit
		if random.IntN(300) == 0 {
			s[day] = 1e12
		}
		if isGap := day != first && day != end-1 && (closed(day) || random.Float64() < gaps); isGap && timed {
			delete(s, day)
		} else if isGap {
			s[day] = math.NaN()
		}
	}
	return s
}

// correlateTable has a column for each series with times. Without times it has a row for each.
// The times are dates, or with a zone its midnights, whose offset changes with daylight saving.
func correlateTable(side []dated, timed bool, zone *time.Location) string {
	var text strings.Builder
	if timed {
		text.WriteString("date,ticker,value\n")
	}
	for number, s := range side {
		row := fmt.Sprint("s", number)
		for day := range correlateDays {
			if value, found := s[day]; found && timed {
				date := time.Date(2024, 3, 1+day, 0, 0, 0, 0, zone).Format(time.RFC3339)
				if zone == time.UTC {
					date = date[:len(time.DateOnly)]
				}
				fmt.Fprintf(&text, "%s,s%d,%v\n", date, number, value)
			} else if found {
				row += fmt.Sprint(",", value)
			}
		}
		if !timed {
			text.WriteString(row + "\n")
		}
	}
	return text.String()
}

// drawCorrelate returns a rule, its data, and the same as options and tables.
func drawCorrelate(random *rand.Rand) (r correlateRule, sides [][]dated, o seqjoin.CorrelateOptions, tables []string) {
	r = correlateRule{
		window: pick(random, 0, 0, 2, 3, 7, 20, 70), lags: pick(random, 0, 1, 3),
		sign:     pick(random, "positive", "negative", "both"),
		calendar: pick(random, "", "common", "common", "fill", "shared"),
		overlap:  pick(random, 0, 10, 50), isShare: random.IntN(2) == 0,
	}
	timed, days := r.calendar != "", pick(random, 12, 40, correlateDays)
	r.returns = random.IntN(3) == 0
	if timed {
		r.maxStep = pick(random, 0, 0, 1, 2)
	}
	for range 1 + random.IntN(2) {
		var side []dated
		holiday := pick(random, 11, 29, 1000)
		for range pick(random, 2, 3, 5, 11) {
			s := drawDated(random, days, timed, func(day int) bool { return day%holiday > holiday-3 })
			for r.returns && s[0]+s[days/2]+s[days/2+1] > 1e8 { // such returns would be all rounding
				s = drawDated(random, days, timed, func(int) bool { return false })
			}
			side = append(side, s)
		}
		zone, _ := time.LoadLocation(pick(random, "UTC", "America/New_York", "Europe/London", "Australia/Sydney"))
		sides, tables = append(sides, side), append(tables, correlateTable(side, timed, zone))
	}
	o = seqjoin.CorrelateOptions{Sign: r.sign, Lags: r.lags, MinOverlap: strconv.Itoa(r.overlap), All: true}
	o.Window, o.Returns, o.Read.Rows = r.window, r.returns, !timed
	if r.calendar != "common" {
		o.Calendar = r.calendar
	}
	if r.isShare {
		o.MinOverlap += "%"
	}
	if r.maxStep > 0 {
		o.Break = fmt.Sprint(r.maxStep, "d")
	}
	return r, sides, o, tables
}

func correlations(t *rapid.T, o seqjoin.CorrelateOptions, inputs ...seqjoin.Input) (pairs []correlated) {
	number := func(s *seqjoin.SeriesInfo) int { n, _ := strconv.Atoi(s.Name[1:]); return n }
	for _, c := range collect(t, seqjoin.Correlate(t.Context(), o, inputs...)) {
		pairs = append(pairs, correlated{number(c.A), number(c.B), c.Lag, int(c.Windows), c.Mean, c.Min, c.Max, c.Last})
	}
	return pairs
}

func correlateSettings(random *rand.Rand) seqjoin.Options {
	settings := randomOptions(random, 200)
	settings.Memory = pick[int64](random, 0, 1<<20, 1<<24)
	return settings
}

func TestCorrelateEqualsItsDefinition(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		rule, sides, o, tables := drawCorrelate(random)
		o.Options = correlateSettings(random)
		got, want := correlations(t, o, streams(tables...)...), rule.all(sides)
		bySeries := func(x, y correlated) int { return cmp.Or(x.a-y.a, x.b-y.b) }
		if !slices.IsSortedFunc(got, func(x, y correlated) int {
			return cmp.Or(cmp.Compare(rule.value(y), rule.value(x)), bySeries(x, y))
		}) {
			t.Fatalf("%+v: not best first: %v", rule, got)
		}
		slices.SortFunc(got, bySeries)
		if len(got) != len(want) {
			t.Fatalf("%+v: got %d pairs, want %d", rule, len(got), len(want))
		}
		for i, c := range got {
			if !rule.admits(c, want[i]) {
				t.Fatalf("%+v: got %+v, want the best of %+v", rule, c, want[i])
			}
		}
	})
}

// The best pairs are the same bits under any settings, from indexes, and from shards.
func TestCorrelateChoosesTheSamePairsEverywhere(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		rule, _, o, tables := drawCorrelate(random)
		want := correlations(t, o, streams(tables...)...)
		if len(want) > 0 && random.IntN(2) == 0 {
			o.All, o.Corr = false, new(rule.value(pick(random, want...)))
			want = slices.DeleteFunc(want, func(c correlated) bool { return rule.value(c) < *o.Corr })
		} else {
			o.All, o.Top = false, random.IntN(8)
			want = want[:min(len(want), cmp.Or(o.Top, 10))]
		}
		inputs := func() []seqjoin.Input { return streams(tables...) }
		if random.IntN(2) == 0 {
			inputs = seriesIndexes(t, seqjoin.IndexOptions{Kind: "series", Series: o.Read}, inputs()...)
		}
		o.Options = correlateSettings(random)
		requireSame(t, "one run", correlations(t, o, inputs()...), want)
		parts := shardParts(t, 1+random.IntN(3), func(shard *seqjoin.Split) error {
			o.Options = correlateSettings(random)
			o.Split = shard
			return shardFailure(seqjoin.Correlate(t.Context(), o, inputs()...))
		})
		o.Split = seqjoin.Merge(parts...)
		requireSame(t, "merged", correlations(t, o), want)
	})
}

func TestCorrelateShardsShareThePages(t *testing.T) {
	t.Parallel()
	var names []string
	for i := range 64 {
		names = append(names, fmt.Sprint("s", i))
	}
	table := walkTable(rand.New(rand.NewPCG(1, 2)), 20, names...)
	for number := 1; number <= 4; number++ {
		var o seqjoin.CorrelateOptions
		o.Stats, o.Split = new(seqjoin.Stats), seqjoin.Shard(number, 4, io.Discard)
		err := shardFailure(seqjoin.Correlate(t.Context(), o, streams(table)...))
		if all := o.Stats.PagesA * (o.Stats.PagesA + 1) / 2; err != nil || o.Stats.Marked == 0 || o.Stats.Marked > all/3 {
			t.Errorf("shard %d joins %d of %d pairs of pages: %v", number, o.Stats.Marked, all, err)
		}
	}
}

func TestCorrelateRefusesWrongOptions(t *testing.T) {
	t.Parallel()
	type series = seqjoin.SeriesOptions
	for _, o := range []seqjoin.CorrelateOptions{
		{Sign: "up"}, {Lags: -1}, {Top: -1}, {Top: 1, All: true}, {MinOverlap: "101%"}, {MinOverlap: "0.5"}, {MinOverlap: "-1"},
		{SeriesOptions: series{Window: 1}}, {SeriesOptions: series{Corr: new(math.NaN())}},
		{SeriesOptions: series{Together: true}},
		{SeriesOptions: series{Metric: "l2"}}, {SeriesOptions: series{Corr: new(0.5)}, All: true},
	} {
		err := failure(seqjoin.Correlate(t.Context(), o, streams("1,2\n2,1\n")...))
		if !errors.Is(err, seqjoin.ErrInvalidOption) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}
