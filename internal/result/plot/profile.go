package plot

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// A profile's picture marks markedDiscords, unless it holds only discords, and shows profiledSeries at most.
const markedDiscords, profiledSeries = 3, 3

// TakeAsProfile says that pairs of windows, which are yet to come, are each window's nearest neighbours.
func (r *Result) TakeAsProfile() { r.isProfile = true }

// profile draws the series that hold the furthest discord, the motif and the next discords, each above its profile.
func (d *drawing) profile() error {
	if len(d.Indexes) == 0 {
		d.note("Name the inputs after the result to see the series above their profiles.")
	}
	var nearest []int // the first row of each window
	for row := range d.rows {
		if row == 0 || d.span(row, 0) != d.span(row-1, 0) {
			nearest = append(nearest, row)
		}
	}
	furthest := slices.Clone(nearest)
	slices.SortStableFunc(furthest, func(i, j int) int { return cmp.Compare(d.value(j, "distance"), d.value(i, "distance")) })
	motif, discords := furthest[len(furthest)-1], d.apart(furthest[:max(len(furthest)-1, 1)], markedDiscords)
	if d.Discords {
		motif, discords = -1, d.apart(furthest, listed)
	}
	var shown []string
	for _, row := range slices.Insert(slices.Clone(discords), 1, motif) {
		if row < 0 || slices.Contains(shown, d.cell(row, "a")) {
			continue
		}
		if len(shown) == profiledSeries {
			d.note("Only the series of the first %d marks are drawn.", profiledSeries)
			break
		}
		shown = append(shown, d.cell(row, "a"))
		if err := d.profileOf(row, nearest, motif, discords); errors.Is(err, errAmbiguous) {
			d.note("Several series are named %s, so none of them is drawn.", shorten(d.cell(row, "a")))
		} else if err != nil {
			return err
		}
	}
	if !d.Discords {
		return nil
	}
	return d.closeUps(discords)
}

// apart takes the first n rows whose windows of A do not overlap.
func (d *drawing) apart(rows []int, n int) (taken []int) {
	for _, row := range rows {
		if len(taken) < n &&
			!slices.ContainsFunc(taken, func(other int) bool { return d.span(other, 0).overlaps(d.span(row, 0)) }) {
			taken = append(taken, row)
		}
	}
	return taken
}

// profileOf adds the two panels of the series of one row.
func (d *drawing) profileOf(own int, nearest []int, motif int, discords []int) error {
	name, along := d.cell(own, "a"), scene.Axis{Label: "position", Unit: scene.Count}
	place := func(row int) float64 { return d.value(row, "a_start") }
	if !math.IsNaN(d.timeOf(own, "a_start_time")) {
		along, place = scene.Axis{Label: "time", Unit: scene.Dates}, func(row int) float64 { return d.value(row, "a_start_time") }
	}
	distances := scene.Layer{Color: ink, Shape: scene.Dots, Size: 2}
	marks := [2]scene.Layer{
		{Name: "motif", Color: blue, Shape: scene.Dots, Size: 8}, {Name: "discord", Color: vermilion, Shape: scene.Dots, Size: 8},
	}
	var windows [2][]markedWindow
	for _, row := range nearest {
		if d.cell(row, "a") != name {
			continue
		}
		distances.Add(row, place(row), d.value(row, "distance"))
		if rank := slices.Index(discords, row); rank >= 0 {
			marks[1].Add(row, place(row), d.value(row, "distance"))
			marks[1].Labels = append(marks[1].Labels, strconv.Itoa(rank+1))
			windows[1] = append(windows[1], markedWindow{row, d.span(row, 0)})
		} else if row == motif {
			marks[0].Add(row, place(row), d.value(row, "distance"))
			windows[0] = append(windows[0], markedWindow{row, d.span(row, 0)})
			if len(d.Names) < 2 && d.cell(row, "b") == name {
				windows[0] = append(windows[0], markedWindow{row, d.span(row, 1)})
			}
		}
	}
	// The line at distance 0 gives both panels one extent.
	floor := scene.Layer{Color: grey}
	if len(d.Indexes) > 0 {
		above, whole, err := d.markedSeries(own, windows)
		if err != nil {
			return err
		}
		above.X = along
		d.add(above)
		if d.Discords { // there is no profile to draw
			return nil
		}
		floor.Add(-1, whole.Coords[0], 0, whole.Coords[len(whole.Coords)-2], 0)
	}
	d.add(scene.Panel{
		Title: "Distance of each window of " + shorten(name) + " to its nearest neighbour", Aspect: 0.24, X: along,
		Y:      scene.Axis{Label: "distance"},
		Layers: []scene.Layer{floor, distances, marks[0], marks[1]},
	})
	return nil
}

type markedWindow struct {
	row int
	span
}

// markedSeries draws the series of a row, with the windows of the motif and of the discords. Whole is its curve.
func (d *drawing) markedSeries(own int, windows [2][]markedWindow) (panel scene.Panel, whole scene.Layer, err error) {
	set, err := d.Indexes[0].Series()
	if err != nil {
		return panel, whole, err
	}
	series, err := d.find(set, own, 0)
	if err != nil {
		return panel, whole, err
	}
	whole = scene.Layer{Color: grey, Shape: scene.Polylines}
	if err := trace(&whole, -1, series, 0, series.Len); err != nil || whole.Len() == 0 {
		return panel, whole, cmp.Or(err, d.mismatch(0, "values in the series "+strconv.Quote(shorten(series.Name))))
	}
	panel = scene.Panel{
		Title: shorten(d.cell(own, "a")), Aspect: 0.24, Y: scene.Axis{Label: d.valueLabel(series, 0)},
		Layers: []scene.Layer{whole},
	}
	for kind, some := range windows {
		for _, w := range some {
			match := scene.Layer{Color: palette[kind], Shape: scene.Polylines, Size: 2}
			if d.Discords {
				match.Name = "discord"
			}
			err = cmp.Or(err, trace(&match, w.row, series, w.start, min(w.end, series.Len)))
			panel.Layers = slices.Concat([]scene.Layer{highlight(whole, match)}, panel.Layers, []scene.Layer{match})
		}
	}
	return panel, whole, err
}
