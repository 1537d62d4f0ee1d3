package seqjoin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
)

// A pointCase is one or two tables of points, whose first column is an id.
type pointCase struct {
	columns []string
	sides   [][][]float64
}

func randomPointCase(random *rand.Rand, columns []string, coordinate func(axis int) float64) pointCase {
	c := pointCase{columns: columns, sides: make([][][]float64, 1+random.IntN(2))}
	var seen [][]float64
	for side := range c.sides {
		for range pick(random, 0, 1, 3, 20, 40, 40, 60, 90) {
			point := make([]float64, len(columns))
			for axis := range point {
				point[axis] = coordinate(axis)
			}
			switch kind := random.IntN(12); {
			case kind < 2 && len(seen) > 0:
				point = pick(random, seen...)
			case kind == 2:
				point[random.IntN(len(point))] = math.NaN()
			}
			c.sides[side], seen = append(c.sides[side], point), append(seen, point)
		}
	}
	return c
}

func rowID(side int, row int64) string { return fmt.Sprintf("0%d%03d", side, row) }

func (c pointCase) text(side int) string {
	var text strings.Builder
	text.WriteString("id," + strings.Join(c.columns, ",") + "\n")
	for row, point := range c.sides[side] {
		text.WriteString(rowID(side, int64(row)))
		for _, x := range point {
			text.WriteString("," + strings.TrimPrefix(strconv.FormatFloat(x, 'f', -1, 64), "NaN"))
		}
		text.WriteString("\n")
	}
	return text.String()
}

// check chooses a question whose threshold is a tie, and requires the naive answer from several methods.
func (c pointCase) check(t *rapid.T, random *rand.Rand, options seqjoin.PointOptions, all []seqjoin.PointPair) {
	last := len(c.sides) - 1
	want := naiveNearest(all, options.KNN, last == 0)
	if options.KNN == 0 {
		options.Eps = new(1.0)
		if len(all) > 0 {
			options.Eps = new(min(pick(random, all...).Distance, pick(random, all...).Distance, pick(random, all...).Distance))
		}
		want = naiveWithin(all, *options.Eps, last == 0)
	}
	options.ID = "id"
	for i, p := range want {
		want[i].AID, want[i].BID = rowID(0, p.A), rowID(last, p.B)
	}
	for _, method := range randomMethods(random) {
		if options.KNN == 0 {
			options.Method = method
		}
		options.Options = randomOptions(random, 32*(len(c.columns)+2))
		t.Logf("%+v", options)
		inputs := streams(c.text(0), c.text(last))[:last+1]
		requireSame(t, "pairs", collect(t, seqjoin.Points(t.Context(), options, inputs...)), want)
	}
}

func TestPointsEqualNaive(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		columns := make([]string, pick(random, 1, 2, 2, 2, 3, 5, 17, 70))
		for i := range columns {
			columns[i] = fmt.Sprint("c", i)
		}
		// On a grid every sum is exact in float64, and ties are common. Far from 0 it is not exact in float32.
		origin, step, cells := pick(random, 0, -3, 1e9), pick(random, 1, 0.25, 0x1p-12), pick(random, 2, 8, 1000)
		c := randomPointCase(random, columns, func(int) float64 { return origin + step*float64(random.IntN(cells)) })
		options := seqjoin.PointOptions{
			Metric: pick(random, "", "l2", "l1", "linf"),
			KNN:    pick(random, 0, 0, 0, 0, 1, 3, 100), Columns: strings.Join(columns, ","),
		}
		c.check(t, random, options, naiveAllPairs(c.sides[0], c.sides[len(c.sides)-1], func(p, q []float64) float64 {
			return naiveNorm(options.Metric, p, q)
		}))
	})
}

// randomPlaces returns coordinates that crowd around a pole, the date line or a town, or that cover the globe.
func randomPlaces(random *rand.Rand) func(axis int) float64 {
	centre := pick(random, [2]float64{0, 90}, [2]float64{30, -90}, [2]float64{180, 0}, [2]float64{9, 48})
	step := pick(random, 1e-6, 0.01, 1, 15)
	return func(axis int) float64 {
		x := centre[axis] + step*float64(random.IntN(25)-12)
		if axis == 0 {
			return math.Remainder(x, 360)
		}
		return max(-90, min(x, 90))
	}
}

var unitMetres = map[string]float64{"m": 1, "km": 1000, "mi": 1609.344, "ft": 0.3048, "nmi": 1852}

func TestGreatCircleEqualsNaive(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := randomPointCase(random, []string{"lon", "lat"}, randomPlaces(random))
		last, unit := len(c.sides)-1, pick(random, "m", "km", "mi", "ft", "nmi")
		options := seqjoin.PointOptions{Unit: unit}
		if random.IntN(3) == 0 {
			options, unit = seqjoin.PointOptions{KNN: pick(random, 1, 3, 100)}, "m"
		}
		// Two formulas round apart, so ties are judged on the join's own distances, once all of them are found right.
		all := collect(t,
			seqjoin.Points(t.Context(), seqjoin.PointOptions{Eps: new(1e9), Unit: unit}, streams(c.text(0), c.text(last))...))
		want := naiveAllPairs(c.sides[0], c.sides[last], naiveMetres)
		if !slices.EqualFunc(all, want, func(p, q seqjoin.PointPair) bool {
			return p.A == q.A && p.B == q.B && math.Abs(p.Distance*unitMetres[unit]-q.Distance) <= 1e-6
		}) {
			t.Fatalf("all distances in %s are %v, want in metres %v", unit, all, want)
		}
		c.check(t, random, options, all)
	})
}

// pointsOnly is the one method that refuses shapes.
const pointsOnly = "ego"

// randomMethods returns the default and two others. Over the cases of a test, every method is drawn several times.
func randomMethods(random *rand.Rand) []string {
	return []string{"", pick(random, methods.Names()...), pick(random, methods.Names()...)}
}
