package samples

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/seqio"
)

// A naiveSeries has the values of its variables at each time.
type naiveSeries map[time.Time][]float64

func (s naiveSeries) times() []time.Time { return slices.SortedFunc(maps.Keys(s), time.Time.Compare) }

func (s naiveSeries) valued() []time.Time {
	return slices.DeleteFunc(s.times(), func(at time.Time) bool { return !row{values: s[at]}.hasValue() })
}

// last returns each variable's last value at the given times.
func (s naiveSeries) last(width int, counts func(time.Time) bool) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, width)
	for _, at := range s.times() {
		for v, value := range s[at] {
			if counts(at) && !math.IsNaN(value) {
				values[v] = value
			}
		}
	}
	return values
}

var naivePeriods = map[string]func(time.Time) time.Time{
	"":    func(at time.Time) time.Time { return at },
	"2d":  func(at time.Time) time.Time { return at.AddDate(0, 0, -int(at.Unix()/86400&1)) },
	"1w":  func(at time.Time) time.Time { return at.AddDate(0, 0, -(int(at.Weekday())+6)%7) },
	"1mo": func(at time.Time) time.Time { return at.AddDate(0, 0, 1-at.Day()) },
}

// randomMarket returns a table of tickers with days off and gaps, at midnight in some zone, and its series by their dates.
func randomMarket(random *rand.Rand, width int, drop bool) (string, []naiveSeries) {
	text, market := "date,ticker"+",x,y"[:2*width]+"\n", make([]naiveSeries, 1+random.IntN(3))
	zone := time.FixedZone("", 3600*(random.IntN(26)-11))
	for i := range market {
		market[i] = naiveSeries{}
		day := random.IntN(20)
		for n := range 2 + random.IntN(20) {
			day += 1 + random.IntN(3)
			text += fmt.Sprintf("%s,T%d", time.Date(1969, 12, day, 0, 0, 0, 0, zone).Format(time.RFC3339), i)
			values := make([]float64, width)
			for v := range values {
				values[v] = float64(1 + random.IntN(99))
				if n != 1 && random.IntN(4) == 0 {
					values[v] = math.NaN()
				}
				text += fmt.Sprint(",", values[v])
			}
			text += "\n"
			if !drop || !slices.ContainsFunc(values, math.IsNaN) {
				market[i][time.Date(1969, 12, day, 0, 0, 0, 0, time.UTC)] = values
			}
		}
	}
	return text, market
}

func TestCalendarsEqualNaive(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		every, width := []string{"", "", "2d", "1w", "1mo"}[random.IntN(5)], 1+random.IntN(2)
		shape := Shape{Together: width > 1, DropMissing: random.IntN(4) == 0, Calendar: []string{Common, Fill}[random.IntN(2)]}
		shape.Every = every
		job := newJob(outer, new([]string))
		defer job.Dir.Close()
		var sets []*Set
		var sides [][]naiveSeries
		sidesAt := map[time.Time]int{}
		for side := range 1 + random.IntN(2) {
			text, market := randomMarket(random, width, shape.DropMissing)
			set, err := Read(t.Context(), job, seqio.SeriesOptions{}, archive.Source{Name: "in", Data: strings.NewReader(text)})
			if err != nil {
				t.Fatal(err)
			}
			for i, raw := range market {
				market[i] = naiveSeries{}
				for at := range raw {
					start := naivePeriods[every](at)
					market[i][start] = raw.last(width, func(other time.Time) bool {
						return naivePeriods[every](other).Equal(start)
					})
				}
				for _, at := range market[i].valued() {
					sidesAt[at] |= 1 << side
				}
			}
			sets, sides = append(sets, set), append(sides, market)
		}
		if err := shape.Apply(t.Context(), job, sets...); err != nil {
			t.Fatal(err)
		}
		for side, market := range sides {
			for i, s := range market {
				want, valued := naiveSeries{}, s.valued()
				for at, present := range sidesAt {
					if !at.Before(valued[0]) && !at.After(valued[len(valued)-1]) &&
						(shape.Calendar == Fill || present == 1<<len(sides)-1) {
						want[at] = s.last(width, func(other time.Time) bool {
							return other.Equal(at) || shape.Calendar == Fill && other.Before(at)
						})
					}
				}
				checkSeries(t, sets[side], i, want)
			}
		}
	})
}

func checkSeries(t *rapid.T, set *Set, i int, want naiveSeries) {
	got := set.Series[i]
	if got.Name != fmt.Sprint("T", i) || got.Len != int64(len(want)) || got.Clock {
		t.Fatalf("got %+v, want %v", got, want)
	}
	values, times := content(t, set, got.Start, got.Len)
	for v := range set.Width() {
		if err := set.Variable(v, values, got.Start); err != nil {
			t.Fatal(err)
		}
		for n, at := range want.times() {
			if times[n] != at.UnixMicro() || !same(values[n], want[at][v]) {
				t.Fatalf("variable %d is %v at %v, want %v", v, values, times, want)
			}
		}
	}
}

func TestTogetherGroupsByFileAndTicker(t *testing.T) {
	inFolder(t, map[string]string{
		"in/a.csv": "x,y\n1,2\n3,4\n", "in/b.csv": "Y,X\n5,6\n7,8\n", "in/c.csv": "x,z\n1,2\n3,4\n",
		"in/d.csv": "ticker,x,y\nA:B,1,2\nC,3,4\n", "odd/a.csv": "x,y\n1,2\n3,4\n", "odd/b.csv": "x\n1\n2\n",
	})
	load := func(name string) (*Set, error) {
		job := newJob(t, new([]string))
		set, err := Read(t.Context(), job, seqio.SeriesOptions{}, archive.Source{Name: name})
		if err != nil {
			t.Fatal(err)
		}
		return set, Shape{Together: true}.Apply(t.Context(), job, set)
	}
	set, err := load("in")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range set.Series {
		first, _ := content(t, set, s.Start, 1)
		got = append(got, fmt.Sprint(s.Name, first))
	}
	if want := "a[1] b[6] c[1] A:B[1] C[3]"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
	if _, err := load("odd"); err == nil || !strings.Contains(err.Error(), "b has 1 variable, but a in") {
		t.Errorf("got %v, want a refusal of unequal numbers of variables", err)
	}
}
