package samples

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/seqio"
)

func oneOf[T comparable](random *rand.Rand, choices ...T) T {
	return choices[random.IntN(len(choices))]
}

// A localRow has its time in the zone of its market.
type localRow struct {
	at    time.Time
	value float64
}

// A clockCase is one side: a table of tickers whose rows cross a change of daylight saving.
type clockCase struct {
	zone   *time.Location
	series [][]localRow
	daily  bool
	text   string
	read   seqio.SeriesOptions
}

// changes are days on which some of the zones below set their clocks.
var changes = []time.Time{
	time.Date(2023, 11, 5, 0, 0, 0, 0, time.UTC), time.Date(2024, 3, 31, 0, 0, 0, 0, time.UTC),
	time.Date(2024, 4, 7, 0, 0, 0, 0, time.UTC), time.Date(2024, 3, 10, 0, 0, 0, 0, time.UTC),
}

func randomClockCase(random *rand.Rand, around time.Time, daily bool) *clockCase {
	c := &clockCase{daily: daily, series: make([][]localRow, 1+random.IntN(3))}
	c.zone, _ = time.LoadLocation(oneOf(random, "America/New_York", "Europe/London", "Australia/Sydney", "Asia/Kolkata"))
	style := random.IntN(4)
	if style >= 2 {
		c.read.Zone = c.zone.String()
	}
	var lines []string
	for i := range c.series {
		at := around.Add(-time.Duration(20+random.IntN(20)) * time.Hour).In(c.zone)
		if daily {
			at = time.Date(around.Year(), around.Month(), around.Day()-10-random.IntN(9), 0, 0, 0, 0, c.zone)
		}
		for n := range 4 + random.IntN(60) {
			_, before := at.Add(-8 * time.Hour).Zone()
			_, after := at.Add(8 * time.Hour).Zone()
			switch {
			case daily:
				at = at.AddDate(0, 0, oneOf(random, 1, 1, 1, 3))
			case before != after || n < 4: // only the order of close rows tells the two passes of an hour apart
				at = at.Add(30 * time.Minute)
			default:
				at = at.Add(oneOf(random, 30*time.Minute, time.Hour, time.Hour, 2*time.Hour, 7*time.Hour))
			}
			r := localRow{at, float64(1 + random.IntN(9))}
			if n != 1 && random.IntN(8) == 0 {
				r.value = math.NaN()
			}
			c.series[i] = append(c.series[i], r)
			written := []string{
				at.Format(time.RFC3339), at.Format("20060102 15:04:05 ") + c.zone.String(), at.Format(time.DateTime),
				fmt.Sprint(at.Unix()),
			}
			lines = append(lines, fmt.Sprintf("%s,T%d,%v\n", written[style], i, r.value))
		}
		if last := at.Add(-2 * time.Hour); !daily &&
			at.Add(2*time.Hour).Sub(last) != wallOf(at.Add(2*time.Hour)).Sub(wallOf(last)) {
			return randomClockCase(random, around, daily) // a series that ends within that hour cannot be read newest first
		}
	}
	if random.IntN(2) == 0 {
		slices.Reverse(lines)
		slices.Reverse(c.series)
	}
	c.text = "date,ticker,x\n" + strings.Join(lines, "")
	return c
}

func wallOf(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, time.UTC)
}

// load reads the table itself, or an index of it.
func (c *clockCase) load(t *rapid.T, job *engine.Job, indexed bool) *Set {
	source := archive.Source{Name: "in", Data: strings.NewReader(c.text)}
	if indexed {
		var stored bytes.Buffer
		w := archive.NewWriter(&stored, archive.Index, Kind)
		err := WriteIndex(t.Context(), job, c.read, false, source, w)
		if err := cmp.Or(err, w.Close()); err != nil {
			t.Fatal(err)
		}
		source, _ = archive.Recognise(t.Context(), job.Dir, archive.Source{Name: "in", Data: &stored})
	}
	set, err := Load(t.Context(), job, c.read, source)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

// periodOf returns the time under which a row is kept.
func (c *clockCase) periodOf(at time.Time, s Shape) time.Time {
	date := wallOf(at).Truncate(24 * time.Hour)
	switch {
	case s.Every == "1d":
		return date
	case s.Every == "1w" || s.Every == "1mo":
		return naivePeriods[s.Every](date)
	case c.daily && (s.linesUp() || c.read.Zone != ""):
		return date
	case s.Every == "3h":
		return at.UTC().Truncate(3 * time.Hour)
	}
	return at.UTC()
}

func naiveTake(values []float64, take string) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	var sum float64
	for _, value := range values {
		sum += value
	}
	return map[string]float64{
		"": values[len(values)-1], "first": values[0], "sum": sum, "mean": sum / float64(len(values)),
		"min": slices.Min(values), "max": slices.Max(values),
	}[take]
}

func (c *clockCase) resampled(rows []localRow, s Shape) naiveSeries {
	values, out := map[time.Time][]float64{}, naiveSeries{}
	for _, r := range rows {
		if date := r.at.Format(time.DateOnly); date >= s.From && (s.To == "" || date <= s.To) {
			start := c.periodOf(r.at, s)
			values[start] = slices.DeleteFunc(append(values[start], r.value), math.IsNaN)
			out[start] = []float64{naiveTake(values[start], s.Take)}
		}
	}
	times := out.times()
	for i := 1; i < len(times) && s.Empty != ""; i++ {
		for at := times[i-1]; at.Before(times[i]); at = at.Add(3 * time.Hour) {
			if start := (&clockCase{}).periodOf(at, s); out[start] == nil {
				out[start] = out.last(1, func(other time.Time) bool { return s.Empty == "fill" && other.Before(start) })
			}
		}
	}
	return out
}

func (s naiveSeries) spans(at time.Time) bool {
	valued := s.valued()
	return len(valued) > 0 && !at.Before(valued[0]) && !at.After(valued[len(valued)-1])
}

// onShared keeps the times of s at which every series that has begun and not ended has a value.
func onShared(s naiveSeries, all []naiveSeries) naiveSeries {
	kept := naiveSeries{}
	for _, at := range s.valued() {
		if !slices.ContainsFunc(all, func(o naiveSeries) bool { return o.spans(at) && (o[at] == nil || math.IsNaN(o[at][0])) }) {
			kept[at] = s[at]
		}
	}
	return kept
}

func TestClocksEqualNaive(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		around, daily := oneOf(random, changes...), random.IntN(3) == 0
		shape := Shape{
			Every: oneOf(random, "", "3h", "1d", "1d", "1w", "1mo"), Calendar: oneOf(random, "", Shared),
			From: oneOf(random, "", around.AddDate(0, 0, -1).Format(time.DateOnly)),
			To:   oneOf(random, "", around.Format(time.DateOnly)),
		}
		if shape.Every != "" {
			shape.Take, shape.Empty = oneOf(random, "", "first", "mean", "sum", "min", "max"), oneOf(random, "", "gap", "fill")
		}
		job := newJob(outer, new([]string))
		defer job.Dir.Close()
		var sets []*Set
		var all []naiveSeries
		for range 1 + random.IntN(2) {
			c := randomClockCase(random, around, daily)
			sets = append(sets, c.load(t, job, random.IntN(2) == 0))
			for _, rows := range c.series {
				all = append(all, c.resampled(rows, shape))
			}
			t.Logf("%+v %s\n%s", shape, c.zone, c.text)
		}
		if err := shape.Apply(t.Context(), job, sets...); err != nil {
			t.Fatal(err)
		}
		wanted := all
		for _, set := range sets {
			for _, got := range set.Series {
				want := wanted[0]
				wanted = wanted[1:]
				if shape.Calendar == Shared {
					want = onShared(want, all)
				}
				values, times := content(t, set, got.Start, got.Len)
				if !slices.EqualFunc(times, want.times(), func(a int64, b time.Time) bool { return a == b.UnixMicro() }) ||
					!slices.EqualFunc(values, want.times(), func(a float64, at time.Time) bool { return same(a, want[at][0]) }) {
					t.Fatalf("%s is %v at %v, want %v", got.Name, values, times, want)
				}
			}
		}
	})
}

func TestLongStepsAreRareOnes(t *testing.T) {
	const hour, day = int64(3600e6), int64(86400e6)
	random := rand.New(rand.NewPCG(1, 1))
	var ticks []int64
	for range 2000 {
		ticks = append(ticks, int64(random.ExpFloat64()*1e6))
	}
	for name, c := range map[string]struct {
		steps []int64
		long  bool
	}{
		"a night":            {[]int64{hour, hour, hour, hour, hour, hour, 18 * hour}, true},
		"one among 4h bars":  {[]int64{4 * hour, 20 * hour, 4 * hour, 20 * hour, 4 * hour}, true},
		"two missing rows":   {[]int64{hour, hour, 3 * hour, hour}, false},
		"Golden Week":        {[]int64{day, day, day, 3 * day, 11 * day, day}, false},
		"a month's halt":     {[]int64{day, day, day, 3 * day, 30 * day, day}, true},
		"months":             {[]int64{28 * day, 31 * day, 31 * day, 30 * day}, false},
		"half a year lacks":  {[]int64{28 * day, 28 * day, 31 * day, 31 * day, 181 * day}, true},
		"random arrivals":    {ticks, false},
		"an outage of those": {append(slices.Clone(ticks), hour), true},
		"repeated times":     {[]int64{0, 0, 0, hour, 0, hour}, false},
	} {
		if _, limit := usualStep(slices.Clone(c.steps)); slices.Max(c.steps) > limit != c.long {
			t.Errorf("%s: the limit is %d", name, limit)
		}
	}
}

func TestDaysOfUTCAreDoubtedOnlyWithCause(t *testing.T) {
	for name, c := range map[string]struct {
		hours []float64 // of each day's rows
		want  string
	}{
		"Auckland's midnights":  {[]float64{11}, "day before"},
		"New York's midnights":  {[]float64{4}, ""},
		"a reading at any time": {[]float64{14.1}, ""},
		"Sydney's sessions":     {[]float64{0, 1, 2, 3, 4, 23}, "inside the sessions"},
		"London's sessions":     {[]float64{8, 9, 10, 11, 12, 13}, ""},
		"around the clock":      {[]float64{0, 3, 6, 9, 12, 15, 18, 21}, ""},
	} {
		var w dayWatch
		for day := range 10 {
			for _, hour := range c.hours {
				w.add(int64((float64(24*day) + hour) * 3600e6))
			}
		}
		if got := w.warning(zoned); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
