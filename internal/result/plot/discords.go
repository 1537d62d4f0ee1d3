package plot

import (
	"cmp"
	"errors"
	"fmt"
	"iter"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// closeUps adds a row of two panels for each of the furthest discords: the window in its surroundings, and over its neighbour.
func (d *drawing) closeUps(discords []int) error {
	sets, err := d.seriesSets()
	for rank := 0; err == nil && len(sets) > 0 && d.Window > 0 && rank < min(len(discords), markedDiscords); rank++ {
		err = d.closeUp(sets, rank, discords[rank])
		if errors.Is(err, errAmbiguous) {
			d.note("Discord %d has no close-up, since several series share its name.", rank+1)
			err = nil
		}
	}
	return err
}

func (d *drawing) closeUp(sets []iter.Seq[Series], rank, row int) error {
	own, errOwn := d.find(sets[0], row, 0)
	other, errOther := d.find(sets[len(sets)-1], row, 1)
	if err := cmp.Or(errOwn, errOther); err != nil {
		return err
	}
	s, normalise := d.span(row, 0), d.Normalised || d.cell(row, "correlation") != ""
	around, discord := scene.Layer{Color: grey, Shape: scene.Polylines}, scene.Layer{Color: vermilion, Shape: scene.Polylines,
		Size: 2}
	margin := 2 * (s.end - s.start)
	err := cmp.Or(trace(&around, -1, own, max(s.start-margin, 0), min(s.end+margin, own.Len)),
		trace(&discord, row, own, s.start, s.end))
	d.add(scene.Panel{
		Title: fmt.Sprintf("Discord %d: %s", rank+1, d.placeName(row, 0)), Columns: 2, Aspect: 0.5, X: axisOf(own.Timed),
		Y: scene.Axis{Label: d.valueLabel(own, 0)}, Layers: []scene.Layer{highlight(around, discord), around, discord},
	})
	both := scene.Panel{
		Title: fmt.Sprintf("Over its nearest neighbour, at distance %.3g", d.value(row, "distance")), Columns: 2, Aspect: 0.5,
		X: scene.Axis{Label: "steps", Unit: scene.Count}, Y: scene.Axis{Label: d.valueLabel(own, 0)},
		Layers: []scene.Layer{{Color: vermilion, Size: 2, Level: 1}, {Name: d.placeName(row, 1), Color: blue, Size: 1.5}},
	}
	if normalise {
		both.Y.Label = "z-score"
	}
	for side, series := range []Series{own, other} {
		curve, window := &both.Layers[side], d.span(row, side)
		curve.Shape, series.Timed = scene.Polylines, false
		err = cmp.Or(err, trace(curve, row, series, window.start, window.end))
		align(curve.Coords, float64(window.start), normalise)
	}
	d.add(both)
	return err
}
