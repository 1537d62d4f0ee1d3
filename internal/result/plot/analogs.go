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

// A picture of analogs shows maxQueries at most, with maxAnalogs each. The nearest namedAnalogs have a colour of their own.
const maxQueries, maxAnalogs, namedAnalogs = 2, 20, 5

// HoldsAnalogs tells pairs of windows that are analogs by a column that no others have.
func (r *Result) HoldsAnalogs() bool {
	return r.Kind() == "series" && slices.Contains(r.columns, "b_after")
}

func (d *drawing) analogs() error {
	sets, err := d.seriesSets()
	if err != nil {
		return err
	}
	if len(sets) == 0 || d.Window == 0 {
		sets = nil
		d.note("Name the inputs after the result, with the join's --window, --horizon and --as-of, to see the curves.")
	}
	for row, shown := 0, 0; row < len(d.rows); shown++ {
		if shown == maxQueries {
			d.note("Only the first %d queries are drawn.", maxQueries)
			break
		}
		var rows []int
		for query := d.span(row, 0); row < len(d.rows) && d.span(row, 0) == query; row++ {
			rows = append(rows, row)
		}
		if len(rows) > maxAnalogs {
			rows = rows[:maxAnalogs]
			d.note("Only the nearest %d analogs of %s are drawn.", maxAnalogs, shorten(d.cell(rows[0], "a")))
		}
		if err := d.analogsOf(sets, rows); errors.Is(err, errAmbiguous) {
			d.note("The analogs of %s have no curves, since several series share a name.", shorten(d.cell(rows[0], "a")))
		} else if err != nil {
			return err
		}
		d.add(d.changeBars(rows))
	}
	return nil
}

// analogsOf lays the analogs of one query over it, and then shows their sequels as changes. Step 0 is each window's last value.
func (d *drawing) analogsOf(sets []iter.Seq[Series], rows []int) error {
	if sets == nil {
		return nil
	}
	steps := scene.Axis{Label: "rows after the window's last", Unit: scene.Count}
	over := scene.Panel{Title: d.placeName(rows[0], 0) + ", its analogs and their sequels", Aspect: 0.42, X: steps}
	after := scene.Panel{Title: "What followed", Columns: 2, Aspect: 0.75, X: steps, Y: scene.Axis{Label: "change, %"}}
	scaled := d.Normalised || d.Returns || d.cell(rows[0], "correlation") != ""
	over.Y.Label = map[bool]string{false: "value", true: "z-score within the window"}[scaled]
	for rank, row := range rows {
		curve, err := d.levels(sets[len(sets)-1], row, 1, d.Horizon)
		if err != nil {
			return err
		}
		curve.Color, curve.Size, curve.Name = grey, 1, "further analogs"
		if rank < namedAnalogs {
			curve.Color, curve.Size, curve.Name, curve.Level = palette[rank], 1.5, d.placeName(row, 1), 1
		}
		after.Layers = append(after.Layers, changesOf(curve, d.value(row, "b_last")))
		over.Layers = append(over.Layers, scaledBefore(curve, scaled))
	}
	query, err := d.levels(sets[0], rows[0], 0, 0)
	if err != nil {
		return err
	}
	query.Color, query.Size, query.Name, query.Level = ink, 3, "query", 2
	over.Layers = slices.Insert(over.Layers, 0, scaledBefore(query, scaled))
	over.Layers = append(over.Layers, lastStepRule(over.Layers))
	zero := scene.Layer{Color: ink}
	zero.Add(-1, 0, 0, float64(d.Horizon), 0)
	after.Layers = append(after.Layers, zero)
	d.add(over)
	d.add(after)
	return nil
}

// levels traces a window as it was read, with so many rows after it. Its last value stands at 0.
func (d *drawing) levels(set iter.Seq[Series], row, side, more int) (scene.Layer, error) {
	curve, s := scene.Layer{Shape: scene.Polylines}, d.span(row, side)
	series, err := d.find(set, row, side)
	if err != nil {
		return curve, err
	}
	if series.Levels != nil {
		series, s.end = *series.Levels, s.end+1
	}
	series.Timed = false
	err = trace(&curve, row, series, s.start, s.end+min(int64(more), series.Len-s.end))
	align(curve.Coords, float64(s.end-1), false)
	return curve, err
}

// scaledBefore turns a curve into z-scores by its part up to step 0, if asked.
func scaledBefore(curve scene.Layer, asked bool) scene.Layer {
	end := 0
	for end < len(curve.Coords) && curve.Coords[end] <= 0 {
		end += 2
	}
	mean, halfDeviation := moments(curve.Coords[:end])
	curve.Coords = slices.Clone(curve.Coords)
	for i := 1; asked && halfDeviation > 0 && i < len(curve.Coords); i += 2 {
		curve.Coords[i] = (curve.Coords[i]/2 - mean/2) / halfDeviation
	}
	return curve
}

// changesOf returns the part of a curve from step 0 on, in percent of its value there. It is empty unless that is positive.
func changesOf(curve scene.Layer, last float64) scene.Layer {
	changes := scene.Layer{Color: curve.Color, Size: curve.Size, Level: curve.Level, Shape: scene.Polylines}
	for mark := 0; last > 0 && mark < curve.Len(); mark++ {
		var line []float64
		for point := range slices.Chunk(curve.Mark(mark), 2) {
			if point[0] >= 0 {
				line = append(line, point[0], 100*(point[1]/last-1))
			}
		}
		if line != nil {
			changes.Add(curve.Rows[mark], line...)
		}
	}
	return changes
}

// lastStepRule parts the windows from their sequels.
func lastStepRule(layers []scene.Layer) scene.Layer {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, layer := range layers {
		for point := range slices.Chunk(layer.Coords, 2) {
			lo, hi = min(lo, point[1]), max(hi, point[1])
		}
	}
	rule := scene.Layer{Color: ink}
	rule.Add(-1, 0, lo, 0, hi)
	return rule
}

// placeName names a window by its series and its start.
func (d *drawing) placeName(row, side int) string {
	column := sideColumns[side]
	return shorten(d.cell(row, column)) + " from " + shorten(cmp.Or(d.cell(row, column+"_start_time"),
		d.cell(row, column+"_start")))
}

// changeBars lists the analogs of one query, each with the change that followed it.
func (d *drawing) changeBars(rows []int) scene.Panel {
	bars := scene.Panel{Columns: 2, Aspect: 0.75, X: scene.Axis{Label: "change, %"},
		Y: scene.Axis{Unit: scene.Names, Downwards: true}}
	bars.Layers = []scene.Layer{{Color: grey, Shape: scene.Rectangles}}
	rose, known := 0, 0
	for rank, row := range rows {
		y := float64(rank)
		bars.Y.Bands = append(bars.Y.Bands, scene.Band{Name: fmt.Sprintf("%d. %s", rank+1, d.placeName(row, 1)), Start: y,
			End: y + 1})
		change := 100 * d.value(row, "change")
		if d.cell(row, "change") == "" || math.IsNaN(change) {
			continue
		}
		known++
		if change > 0 {
			rose++
		}
		if rank < namedAnalogs {
			bars.Layers = append(bars.Layers, scene.Layer{Color: palette[rank], Shape: scene.Rectangles})
			bars.Layers[len(bars.Layers)-1].Add(row, min(change, 0), y+0.2, max(change, 0), y+0.8)
		} else {
			bars.Layers[0].Add(row, min(change, 0), y+0.2, max(change, 0), y+0.8)
		}
	}
	bars.Title = fmt.Sprintf("%d of %d analogs of %s rose", rose, known, shorten(d.cell(rows[0], "a")))
	if known == 0 {
		bars.Title = "No change is known, since it needs positive values"
	}
	return bars
}
