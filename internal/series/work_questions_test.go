package series

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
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
		{name: "many queries", inputs: stocks, question: askAnalogs, predictor: "sorted", limit: work{measured: 9000}},
		{name: "few queries", inputs: []string{randomWalks(1, 6000, 4)}, question: askAnalogs, predictor: "mr",
			limit: work{prepared: 250}},
		{name: "many queries of noise", inputs: []string{noise(300, 40)}, question: askAnalogs, predictor: "mr",
			limit: work{measured: 3000}},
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

// In a slow trend, many windows beside each analog are nearly as close, so the first stripes have too little room.
func TestAnalogsDoNotDependOnTheirRoom(t *testing.T) {
	var trends strings.Builder
	for row := range 400 {
		for column := range 30 {
			fmt.Fprint(&trends, row+1000*column, " ")
		}
		trends.WriteByte('\n')
	}
	var answers [2][]Pair
	for i, memory := range []int64{1, 256 << 20} {
		c := workCase{inputs: []string{trends.String()}, metric: "l2", job: engine.Job{Memory: memory}}
		c.Params = Params{Window: 30, Eps: math.Inf(1)}
		c.question = func(ctx context.Context, j *Joiner, visit func(Pair) error) error {
			return askAnalogs(ctx, j, func(p Pair) error {
				answers[i] = append(answers[i], p)
				return visit(p)
			})
		}
		c.run(t)
	}
	if len(answers[0]) != 90 || !slices.Equal(answers[0], answers[1]) {
		t.Errorf("got %v with little memory, and %v with much", answers[0], answers[1])
	}
}
