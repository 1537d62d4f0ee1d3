package seqjoin_test

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
)

// forecastOf returns the first warning of a join, which ends there or at its first result.
func forecastOf[Result comparable](
	t *testing.T, join func(context.Context, seqjoin.Options) iter.Seq2[Result, error],
) (warning string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, err := range join(ctx, seqjoin.Options{Threads: 1, Warn: func(message string) {
		if warning == "" {
			warning = message
		}
		cancel()
	}}) {
		if err != nil && warning == "" {
			t.Fatal(err)
		}
		break
	}
	return warning
}

func TestForecasts(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var letters, values, rows strings.Builder
	for range 2_000_000 {
		letters.WriteByte("ACGT"[random.IntN(4)])
	}
	for range 30_000 {
		fmt.Fprintf(&values, "%.4f\n", random.Float64())
		fmt.Fprintf(&rows, "%.4f,%.4f\n", random.Float64(), random.Float64())
	}
	text := func(s string) seqjoin.Input { return seqjoin.Stream("input", strings.NewReader(s)) }
	dna := func(length, window, edits, pageSize int) string {
		return forecastOf(t, func(ctx context.Context, o seqjoin.Options) iter.Seq2[seqjoin.Region, error] {
			o.PageSize = pageSize
			return seqjoin.DNA(ctx, seqjoin.SequenceOptions{Options: o, Window: window, Edits: edits},
				text(">r\n"+letters.String()[:length]+"\n"))
		})
	}
	// Copies of one unit, each with 1% of its letters changed.
	array := func(length int) string {
		copies := []byte(strings.Repeat(letters.String()[:2000], length/2000))
		for range length / 100 {
			copies[random.IntN(length)] = "ACGT"[random.IntN(4)]
		}
		return forecastOf(t, func(ctx context.Context, o seqjoin.Options) iter.Seq2[seqjoin.Region, error] {
			return seqjoin.DNA(ctx, seqjoin.SequenceOptions{Options: o, Window: 500, Edits: 5}, text(">r\n"+string(copies)+"\n"))
		})
	}
	series := func(eps float64) string {
		return forecastOf(t, func(ctx context.Context, o seqjoin.Options) iter.Seq2[seqjoin.SeriesPair, error] {
			return seqjoin.SeriesPairs(ctx, seqjoin.SeriesOptions{Options: o, Window: 16, Eps: &eps}, text(values.String()))
		})
	}
	points := func(eps *float64, knn int) string {
		return forecastOf(t, func(ctx context.Context, o seqjoin.Options) iter.Seq2[seqjoin.PointPair, error] {
			return seqjoin.Points(ctx, seqjoin.PointOptions{Options: o, Eps: eps, KNN: knn}, text("x,y\n"+rows.String()))
		})
	}
	for _, c := range []struct{ name, got, want string }{
		{"usual DNA", dna(2e6, 500, 5, 0), ""},
		{"short pieces", dna(2e6, 100, 19, 0), "often meet by chance"},
		{"no seeds", dna(2e6, 100, 40, 0), "compared with every other"},
		{"short windows", dna(2e5, 4, 0, 0), "expect about 160 million pairs"},
		{"tiny pages", dna(2e6, 32, 3, 32), "raise --page-size"},
		{"a short array", array(2e5), ""},
		{"a long array", array(2e7), "as repeats are"},
		{"tight series", series(1), ""},
		{"loose series", series(100), "million pairs: the threshold is loose"},
		{"close points", points(new(0.001), 0), ""},
		{"all points", points(new(2.0), 0), "expect about 450 million pairs"},
		{"many neighbours", points(nil, 10_000), "expect about 300 million pairs"},
	} {
		if !strings.Contains(c.got, c.want) || c.want == "" && c.got != "" {
			t.Errorf("%s: warned %q, want %q", c.name, c.got, c.want)
		}
	}
}
