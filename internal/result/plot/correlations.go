package plot

import (
	"fmt"
	"math"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// MaxCorrelations is how many pairs a picture follows through time: two rows of three.
const MaxCorrelations = 6

// A Correlation is that of two series through time.
type Correlation struct {
	A, B   string
	Lag    int64
	Mean   float64
	Window int
	Timed  bool
	// Lines has x and the correlation for each point. X is a time in seconds since 1970 if Timed is set, and else a row.
	Lines [][]float64
}

// AddCorrelations adds a panel for each pair. All have the same axes, so that they can be compared.
func AddCorrelations(s *scene.Scene, pairs []Correlation) {
	var all scene.Panel
	for _, pair := range pairs {
		curve := scene.Layer{Shape: scene.Polylines, Color: blue, Size: 1.3}
		for _, line := range pair.Lines {
			curve.Add(-1, line...)
		}
		all.Layers = append(all.Layers, curve)
	}
	curves := append([]scene.Layer(nil), all.Layers...)
	fit(&all)
	all.X.Unit, all.X.Label, all.Y.Label = scene.Count, "last row of the window", "correlation"
	if len(pairs) > 0 && pairs[0].Timed {
		all.X.Unit, all.X.Label = scene.Dates, ""
	}
	all.Y.Min, all.Y.Max = min(all.Y.Min, -0.05), max(all.Y.Max, 0.05) // 0 stays in sight, to show the sign
	columns := min(len(pairs), MaxCorrelations/2)
	for i, pair := range pairs {
		zero := scene.Layer{Shape: scene.Segments, Color: grey}
		zero.Add(-1, all.X.Min, 0, all.X.Max, 0)
		s.Panels = append(s.Panels, scene.Panel{
			Title: fmt.Sprintf("%s: %.2f", namePair(pair.A, pair.B, pair.Lag), pair.Mean), X: all.X, Y: all.Y,
			Layers: []scene.Layer{zero, curves[i]}, Columns: columns, Aspect: 0.22 * float64(columns),
		})
	}
	if len(pairs) > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("Under the map are the best pairs through time, in windows of %d values. "+
			"Each point stands at its window's end.", pairs[0].Window))
	}
}

func namePair(a, b string, lag int64) string {
	switch a, b := Label(a), Label(b); {
	case lag > 0:
		return fmt.Sprintf("%s leads %s by %d", a, b, lag)
	case lag < 0:
		return fmt.Sprintf("%s leads %s by %d", b, a, -lag)
	default:
		return a + " and " + b
	}
}

// correlationRanges draws a saved result of correlate: a line for each of the first pairs, from its min to its max.
func (d *drawing) correlationRanges() error {
	const maxPairs = 40 // which fill a square picture
	shown := min(len(d.rows), maxPairs)
	panel := scene.Panel{
		Aspect: 0.15 + 0.02*float64(shown),
		X:      scene.Axis{Label: "correlation"}, Y: scene.Axis{Unit: scene.Names, Downwards: true},
	}
	ranges := scene.Layer{Name: "min to max", Color: grey, Shape: scene.Segments, Size: 2}
	means := scene.Layer{Name: "mean", Color: blue, Shape: scene.Dots, Size: 8}
	lasts := scene.Layer{Name: "last", Color: vermilion, Shape: scene.Dots, Size: 8, Hollow: true}
	for row := range shown {
		y, name := float64(row), namePair(d.cell(row, "a"), d.cell(row, "b"), int64(d.value(row, "lag")))
		panel.Y.Bands = append(panel.Y.Bands, scene.Band{Name: name, Start: y, End: y + 1})
		ranges.Add(row, d.value(row, "min"), y+0.5, d.value(row, "max"), y+0.5)
		means.Add(row, d.value(row, "mean"), y+0.5)
		lasts.Add(row, d.value(row, "last"), y+0.5)
	}
	panel.Layers = []scene.Layer{ranges, means, lasts}
	if shown < len(d.rows) {
		d.note("Only the first %d pairs are drawn.", shown)
	}
	d.note("For the heat map and the curves through time, give --plot to seqjoin correlate.")
	d.add(panel)
	return nil
}

func correlation(name string) column {
	return column{name, true, func(cell string) bool {
		r, err := strconv.ParseFloat(cell, 64)
		return err == nil && math.Abs(r) <= 1
	}}
}

func isLag(cell string) bool {
	_, err := strconv.ParseInt(cell, 10, 32)
	return err == nil
}
