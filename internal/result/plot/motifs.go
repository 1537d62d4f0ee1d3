package plot

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// A picture of motifs shows one for each colour, lays maxOverlaid occurrences of each over its centre, and marks them in
// their series if those are at most maxMarkedSeries.
const maxOverlaid, maxMarkedSeries = 50, 2

func (d *drawing) motifs() error {
	var motifs [][]int // the rows of each
	for row := range d.rows {
		if row == 0 || d.cell(row, "motif") != d.cell(row-1, "motif") || d.cell(row, "window") != d.cell(row-1, "window") {
			motifs = append(motifs, nil)
		}
		motifs[len(motifs)-1] = append(motifs[len(motifs)-1], row)
	}
	if len(motifs) > len(palette) {
		motifs = motifs[:len(palette)]
		d.note("Only the first %d motifs are drawn.", len(palette))
	}
	sets, err := d.seriesSets()
	if len(sets) == 0 {
		d.note("Name the input after the result to see the occurrences laid over each other.")
	} else {
		err = cmp.Or(d.motifCurves(sets[0], motifs), d.motifsInSeries(sets[0], motifs))
	}
	if errors.Is(err, errAmbiguous) {
		d.note("Some curves are missing, since several series share a name.")
		err = nil
	}
	d.add(d.motifTimeline(motifs))
	return err
}

func (d *drawing) occurrence(row int) span {
	start := int64(d.value(row, "start"))
	return span{d.cell(row, "series"), start, start + max(int64(d.value(row, "window")), 1)}
}

func (d *drawing) motifName(rows []int) string {
	return fmt.Sprintf("Motif %s, w = %s", d.cell(rows[0], "motif"), d.cell(rows[0], "window"))
}

// motifCurves adds a panel for each motif, with its occurrences under its centre.
func (d *drawing) motifCurves(set iter.Seq[Series], motifs [][]int) error {
	normalise := d.Normalised || d.cell(0, "correlation") != ""
	lines := (len(motifs) + 2) / 3
	columns := (len(motifs) + lines - 1) / lines
	for number, rows := range motifs {
		panel := scene.Panel{
			Title: fmt.Sprintf("%s: %d times", d.motifName(rows), len(rows)), Columns: columns,
			Aspect: 0.2 * float64(columns+1), X: scene.Axis{Label: "steps", Unit: scene.Count},
		}
		for rank, row := range rows[:min(len(rows), maxOverlaid)] {
			s := d.occurrence(row)
			series, err := d.findSpan(set, s, d.timeOf(row, "start_time"), 0)
			if err != nil {
				return err
			}
			curve := scene.Layer{Color: palette[number], Shape: scene.Polylines}
			if rank == 0 {
				curve.Color, curve.Size, curve.Level = ink, 2, 1
			}
			series.Timed = false
			if err := trace(&curve, row, series, s.start, s.end); err != nil {
				return err
			}
			align(curve.Coords, float64(s.start), normalise)
			panel.Layers, panel.Y.Label = append(panel.Layers, curve), d.valueLabel(series, 0)
		}
		if normalise {
			panel.Y.Label = "z-score"
		}
		d.add(panel)
	}
	d.note("The dark curve is a motif's centre. Up to %d of its occurrences are laid over each other.", maxOverlaid)
	return nil
}

// motifsInSeries draws each series with its occurrences in their motifs' colours, if they lie in few series.
func (d *drawing) motifsInSeries(set iter.Seq[Series], motifs [][]int) error {
	var firstRows []int // of each series
	for _, row := range slices.Concat(motifs...) {
		if !slices.ContainsFunc(firstRows, func(other int) bool { return d.cell(other, "series") == d.cell(row, "series") }) {
			firstRows = append(firstRows, row)
		}
		if len(firstRows) > maxMarkedSeries {
			return nil
		}
	}
	for _, first := range firstRows {
		name := d.cell(first, "series")
		series, err := d.findSpan(set, d.occurrence(first), d.timeOf(first, "start_time"), 0)
		if err != nil {
			return err
		}
		panel := scene.Panel{Title: shorten(name), Aspect: 0.24, X: axisOf(series.Timed),
			Y: scene.Axis{Label: d.valueLabel(series, 0)}}
		panel.Layers = []scene.Layer{{Color: pale(ink), Shape: scene.Polylines}}
		err = trace(&panel.Layers[0], -1, series, 0, series.Len)
		for number, rows := range motifs {
			marked := scene.Layer{Color: palette[number], Shape: scene.Polylines, Size: 1.5}
			for _, row := range rows[:min(len(rows), traceBuckets)] {
				if s := d.occurrence(row); s.series == name {
					err = cmp.Or(err, trace(&marked, row, series, s.start, min(s.end, series.Len)))
				}
			}
			panel.Layers = append(panel.Layers, marked)
		}
		if err != nil {
			return err
		}
		d.add(panel)
	}
	return nil
}

func axisOf(timed bool) scene.Axis {
	if timed {
		return scene.Axis{Label: "time", Unit: scene.Dates}
	}
	return scene.Axis{Label: "position", Unit: scene.Count}
}

// motifTimeline gives each motif a line, with a dot where each occurrence starts. Among several series, a dot names its own.
func (d *drawing) motifTimeline(motifs [][]int) scene.Panel {
	dated := !slices.ContainsFunc(slices.Concat(motifs...), func(row int) bool { return math.IsNaN(d.timeOf(row, "start_time")) })
	several := slices.ContainsFunc(slices.Concat(motifs...),
		func(row int) bool { return d.cell(row, "series") != d.cell(0, "series") })
	column := map[bool]string{false: "start", true: "start_time"}[dated]
	panel := scene.Panel{
		Title: "Where the occurrences start", Aspect: 0.12 + 0.03*float64(len(motifs)), X: axisOf(dated),
		Y: scene.Axis{Unit: scene.Names, Downwards: true},
	}
	for number, rows := range motifs {
		y, dots := float64(number), scene.Layer{Color: palette[number], Shape: scene.Dots, Size: dotSize(len(rows)) + 2}
		for _, row := range rows {
			dots.Add(row, d.value(row, column), y+0.5)
			if several {
				dots.Labels = append(dots.Labels, shorten(d.cell(row, "series")))
			}
		}
		panel.Y.Bands = append(panel.Y.Bands, scene.Band{Name: d.motifName(rows), Start: y, End: y + 1})
		panel.Layers = append(panel.Layers, dots)
	}
	return panel
}
