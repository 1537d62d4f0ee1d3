package series

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
)

func noise(rows, columns int) string {
	random := rand.New(rand.NewPCG(1, 0))
	var table strings.Builder
	for range rows {
		for range columns {
			fmt.Fprintf(&table, "%.3f ", random.NormFloat64())
		}
		table.WriteByte('\n')
	}
	return table.String()
}

func askAnalogs(ctx context.Context, j *Joiner, visit func(Pair) error) error {
	return j.Analogs(ctx, 3, 20, visit)
}

// askAfterShorter counts only the work of the second of two lengths.
func askAfterShorter(ctx context.Context, j *Joiner, visit func(Pair) error) error {
	params := j.Params
	params.Window -= 4
	params.Metric = metric.Find("").New(metric.Shape{Window: params.Window, Variables: 1})
	return Lengths{j.Like(params), j}.Discords(ctx, 3, func(_ int, p Pair) error { return visit(p) })
}

func askWithinSame(ctx context.Context, j *Joiner, visit func(Pair) error) error {
	j.OnlyWithin(Same)
	return j.Profile(ctx, 1, visit)
}

func TestQuestionsTakeLittleWork(t *testing.T) {
	stocks, params := []string{randomWalks(1, 600, 40)}, Params{Window: 60, Eps: math.Inf(1)}
	for _, c := range []workCase{
		{name: "many queries", inputs: stocks, question: askAnalogs, predictor: "sorted", limit: work{measured: 28_000}},
		{name: "few queries", inputs: []string{randomWalks(1, 6000, 4)}, question: askAnalogs, predictor: "mr",
			limit: work{prepared: 250}},
		{name: "many queries of noise", inputs: []string{noise(300, 40)}, question: askAnalogs, predictor: "mr",
			limit: work{measured: 16_000}},
		{
			name: "the next length", inputs: []string{heartbeats(20_000)}, job: engine.Job{PageSize: 8 << 10},
			question: askAfterShorter, predictor: "mr", limit: work{prepared: 21_000, walked: 1_700_000, measured: 22_000},
		},
		{name: "own series", inputs: stocks, question: askWithinSame, predictor: "mr",
			limit: work{walked: 11_000_000, marked: 14}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			c.Params = params
			got, predictor := c.run(t)
			if got.exceeds(c.limit) || predictor != c.predictor {
				t.Errorf("%s took %+v, want %s within %+v", predictor, got, c.predictor, c.limit)
			}
		})
	}
}
