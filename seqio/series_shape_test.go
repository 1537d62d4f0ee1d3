package seqio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

func dayOf(i int) string { return time.Date(2020, 1, 1+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly) }

// Whatever the order of columns and rows, a table without known names gives what the named one does.
func TestPricesAreKnownByTheirShape(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		names := []string{"Open", "High", "Low", "Close", "Volume", "Adj Close"}[:5+seed%2]
		order, price := random.Perm(len(names)), 100.0
		var rows []string
		for i := range 60 {
			opening := price * (1 + 0.005*random.NormFloat64())
			price = opening * (1 + 0.015*random.NormFloat64())
			values := []float64{
				opening, max(opening, price) + random.Float64(),
				min(opening, price) - random.Float64(), price, 1e6 * random.Float64(), price * 0.8,
			}
			row := dayOf(i)
			for _, c := range order {
				row += fmt.Sprintf(",%.2f", values[c])
			}
			rows = append(rows, row)
		}
		if seed%3 == 0 {
			slices.Reverse(rows)
		}
		header := "Date"
		for _, c := range order {
			header += "," + names[c]
		}
		want, _, _ := showSeries(strings.NewReader(header+"\n"+strings.Join(rows, "\n")), SeriesOptions{}, 64)
		got, warnings, err := showSeries(strings.NewReader(strings.Join(rows, "\n")), SeriesOptions{}, 64)
		_, want, _ = strings.Cut(want, "]")
		_, got, _ = strings.Cut(got, "]")
		if err != nil || got != want || !strings.Contains(warnings, "look like prices") {
			t.Fatalf("%s: got %.60q, warnings %q, error %v; want %.60q", header, got, warnings, err, want)
		}
	}
}

func TestSeriesAboveEachOtherAreNoPrices(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 2))
		levels, text := []float64{100, 101, 100 + float64(seed%40), 100 - float64(seed%40), 50}, "d,a,b,c,e,f\n"
		for i := range 60 {
			text += dayOf(i)
			for c := range levels {
				levels[c] += random.NormFloat64()
				text += fmt.Sprintf(",%.2f", levels[c])
			}
			text += "\n"
		}
		got, _, err := showSeries(strings.NewReader(text), SeriesOptions{}, 64)
		if err != nil || strings.Count(got, ";") != len(levels)-1 {
			t.Fatalf("seed %d: got %.60q, %v", seed, got, err)
		}
	}
}

// The first series may be longer than any look ahead.
func TestKeyOfLongBlocks(t *testing.T) {
	for _, length := range []int{30, 300, 30000} {
		var text strings.Builder
		for _, site := range []string{"north", "south", "east"} {
			for i := range length {
				fmt.Fprintf(&text, "%s,%s,%.2f\n", dayOf(i), site, math.Sin(float64(i+len(site))))
			}
		}
		want, _, _ := showSeries(strings.NewReader("d,ticker,v\n"+text.String()), SeriesOptions{}, 64)
		got, _, err := showSeries(strings.NewReader("d,site,v\n"+text.String()), SeriesOptions{}, 64)
		if err != nil || got != want || strings.Count(got, ";") != 2 {
			t.Errorf("blocks of %d: got %.60q, %v", length, got, err)
		}
	}
}

func TestTradesStayOneSeries(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	text, at := "time,side,size,price\n", 1700000000
	for range 500 {
		at += random.IntN(2)
		text += fmt.Sprintf("%d,%s,%d,%.2f\n", at, []string{"buy", "sell"}[random.IntN(2)], random.IntN(5000), random.Float64())
	}
	got, _, err := showSeries(strings.NewReader(text), SeriesOptions{Columns: []string{"price"}}, 64)
	if err != nil || strings.Contains(got, ";") {
		t.Errorf("got %.60q, %v", got, err)
	}
}

func TestInfinityIsRefusedOnRequest(t *testing.T) {
	for text, o := range map[string]SeriesOptions{
		"1\n2\n-inf\n": {Finite: true}, "1,2\n3,4\n5,1e999\n": {Finite: true, Rows: true},
	} {
		if _, _, err := showSeries(strings.NewReader(text), o, 64); err == nil || !strings.HasPrefix(err.Error(), "line 3:") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
