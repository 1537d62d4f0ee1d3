package metric

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// randomWalks returns n values of each variable.
func randomWalks(seed uint64, n, variables int) *Windows {
	random, w := rand.New(rand.NewPCG(seed, 0)), &Windows{More: make([]Windows, variables-1)}
	for v := range variables {
		values := make([]float64, n)
		for t := 1; t < n; t++ {
			values[t] = values[t-1] + random.NormFloat64()
		}
		w.Variable(v).Values = values
	}
	return w
}

// forEachMetric runs test on every metric, with one variable and with two.
func forEachMetric(t *testing.T, test func(t *testing.T, d Definition, shape Shape)) {
	for _, d := range Definitions {
		for variables, suffix := range []string{"", " together"} {
			shape := Shape{Window: 24, Variables: variables + 1}
			if d.Warps {
				shape.Band = 2
			}
			t.Run(d.Name+suffix, func(t *testing.T) { test(t, d, shape) })
		}
	}
}

func naiveWindow(d Definition, shape Shape, w *Windows, i int) (variables [][]float64) {
	for v := range shape.Variables {
		x := slices.Clone(w.Variable(v).Values[i:][:shape.Window])
		if d.Normalises {
			mean, deviation := stat.PopMeanStdDev(x, nil)
			floats.AddConst(-mean, x)
			floats.Scale(1/deviation, x)
		}
		variables = append(variables, x)
	}
	return variables
}

func naiveDistance(d Definition, shape Shape, a *Windows, i int, b *Windows, j int) float64 {
	x, y := naiveWindow(d, shape, a, i), naiveWindow(d, shape, b, j)
	switch d.Name {
	case "l1":
		return floats.Distance(slices.Concat(x...), slices.Concat(y...), 1)
	case "linf":
		return floats.Distance(slices.Concat(x...), slices.Concat(y...), math.Inf(1))
	}
	// With a band of 0, this is the Euclidean distance.
	above := fill(make([]float64, shape.Window+1), math.Inf(1))
	above[0] = 0
	for r := range shape.Window {
		row := fill(make([]float64, shape.Window+1), math.Inf(1))
		for c := max(r-shape.Band, 0); c < min(r+shape.Band+1, shape.Window); c++ {
			row[c+1] = min(row[c], above[c], above[c+1])
			for v := range x {
				row[c+1] += (x[v][r] - y[v][c]) * (x[v][r] - y[v][c])
			}
		}
		above = row
	}
	return math.Sqrt(above[shape.Window])
}

func TestDistancesEqualTheirDefinitions(t *testing.T) {
	forEachMetric(t, func(t *testing.T, d Definition, shape Shape) {
		m, w := d.New(shape), randomWalks(1, 80, shape.Variables)
		m.Prepare(w)
		for i := range w.Matching(shape.Window) {
			j := i * 7 % 50
			got, want := m.Distance(w, i, w, j, math.Inf(1)), naiveDistance(d, shape, w, i, w, j)
			if math.Abs(got-want) > 1e-9 || got != m.Distance(w, j, w, i, math.Inf(1)) {
				t.Fatalf("windows %d and %d are %v apart, want %v in both orders", i, j, got, want)
			}
		}
	})
}

func TestDistancesStopEarlyAboveTheLimit(t *testing.T) {
	forEachMetric(t, func(t *testing.T, d Definition, shape Shape) {
		if d.Name == "znorm" && shape.Variables == 1 {
			return // its one SIMD loop has no exit
		}
		m, a, b := d.New(shape), randomWalks(2, 24, shape.Variables), randomWalks(3, 24, shape.Variables)
		b.Values[23] += 100
		m.Prepare(a)
		m.Prepare(b)
		whole := m.Distance(a, 0, b, 0, math.Inf(1))
		if early := m.Distance(a, 0, b, 0, 0.01); early <= 0.01 || early >= whole {
			t.Errorf("got %v under a limit of 0.01; the distance is %v", early, whole)
		}
	})
}

func TestFeaturesAreNoFurtherApartThanWindows(t *testing.T) {
	forEachMetric(t, func(t *testing.T, d Definition, shape Shape) {
		m, w := d.New(shape), randomWalks(4, 120, shape.Variables)
		m.Prepare(w)
		f := m.Features(len(Sketch{}), 1, -100, 100)
		var sketches []Sketch
		for i, vector := range new(Projector).Project(f, w) {
			sketch := f.Sketch(w, i)
			if !floats.EqualApprox(vector, sketch[:f.Dims], 1e-9) {
				t.Fatalf("window %d has the features %v with SIMD, and %v without", i, vector, sketch)
			}
			sketches = append(sketches, sketch)
		}
		var tightest float64
		for i := range sketches {
			for j := range i {
				tightest = max(tightest, f.Apart(&sketches[i], &sketches[j])/f.Radius(m.Distance(w, i, w, j, math.Inf(1))))
			}
		}
		if tightest > 1 || tightest < 0.4 {
			t.Errorf("features are up to %v of the distance apart, want nearly 1 and no more", tightest)
		}
	})
}

func TestFlatWindowsAndGapsMatchNothing(t *testing.T) {
	w := &Windows{Values: []float64{1, 2, 2, 2, 5, math.NaN(), 1, 3, 4, math.NaN(), 7, 8}}
	Find("znorm").New(Shape{Window: 3, Variables: 1}).Prepare(w)
	if got, want := slices.Collect(w.Matching(3)), []int{0, 2, 6}; !slices.Equal(got, want) {
		t.Errorf("got the windows %v, want %v", got, want)
	}
}

func TestRoughMomentsStayCloseAfterASpike(t *testing.T) {
	exact := randomWalks(5, 3000, 1)
	exact.Values[1000] = 1e12
	rough := &Windows{Values: exact.Values, Rough: true}
	exact.normalise(50)
	rough.normalise(50)
	for i, scale := range exact.scales {
		if math.Abs(rough.scales[i]/scale-1) > roughError || math.Abs(rough.means[i]-exact.means[i])*scale > roughError {
			t.Fatalf("window %d has %v and %v, want about %v and %v", i, rough.means[i], rough.scales[i], exact.means[i], scale)
		}
		if mean, cached := rough.moments(i); mean != exact.means[i] || cached != scale {
			t.Fatalf("window %d would be measured with %v and %v, want %v and %v", i, mean, cached, exact.means[i], scale)
		}
	}
}

func TestOnlyLongWindowsSlideByFourierTransforms(t *testing.T) {
	values := randomWalks(6, 8000, 1).Values
	for window, wantTransform := range map[int]bool{16: false, 2000: true} {
		centred := slices.Clone(values[:window])
		floats.AddConst(-stat.Mean(centred, nil), centred)
		var s slider
		products := make([]float64, len(values)-window+1)
		s.slide(products, values, centred)
		if (s.transform != nil) != wantTransform {
			t.Errorf("window %d: transformed is %v", window, !wantTransform)
		}
		for i, got := range products {
			if want := floats.Dot(centred, values[i:][:window]); math.Abs(got-want) > 1e-6 {
				t.Fatalf("window %d: product %d is %v, want %v", window, i, got, want)
			}
		}
	}
}
