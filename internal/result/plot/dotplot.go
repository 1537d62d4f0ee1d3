package plot

import (
	"fmt"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

const lineWidth = 2.2

// An interval is a part of a record.
type interval struct {
	*record
	start, end float64
}

// A match is a row of the result: a span of the target, and one of a query.
type match struct {
	spans   [2]interval
	reverse bool
}

// point returns the place in the plot that lies so many letters of the target and of the query into the match.
func (m *match) point(target, query float64) (x, y float64) {
	t, q := m.spans[0], m.spans[1]
	if m.reverse {
		return t.at(t.start + target), q.at(q.end - query)
	}
	return t.at(t.start + target), q.at(q.start + query)
}

// A spanReader returns the span that a row has on a side, and how long its record is at least.
type spanReader func(r row, side int) (id recordID, start, end, length float64)

func (d *drawing) regions() error {
	return d.dotPlot(scene.Segments, func(r row, side int) (id recordID, start, end, length float64) {
		name := [2]int{5, 0}[side]
		id.name, length, start, end = r.cells[name], r.values[name+1], r.values[name+2], r.values[name+3]
		if side == 1 && r.trace != nil {
			id.file = r.trace.QueryFile
		}
		return id, start, end, max(length, start, end)
	})
}

func (d *drawing) windowPairs() error {
	if len(d.Indexes) == 0 {
		d.note("Each record ends at its last pair. Name the inputs after the result to see whole records.")
	}
	return d.dotPlot(scene.Dots, func(r row, side int) (id recordID, start, end, length float64) {
		start = r.values[2*side+1]
		return recordID{name: r.cells[2*side]}, start, start, start + 1
	})
}

// dotPlot draws the target along X and the query along Y.
func (d *drawing) dotPlot(shape scene.Shape, readSpan spanReader) error {
	g, err := d.newGrid()
	if err != nil {
		return err
	}
	matches := make([]match, len(d.rows))
	for i, r := range d.rows {
		matches[i].reverse = r.cells[4] == "-"
		for side, list := range g {
			id, start, end, length := readSpan(r, side)
			found := list.include(id, length)
			if found == nil {
				return d.mismatch(side+id.file, fmt.Sprintf("record %q of %.0f letters", shorten(id.name), length))
			}
			matches[i].spans[side] = interval{found, start, end}
		}
	}
	labels := [2]string{d.name(0, "target"), d.name(1, "query")}
	if len(d.Names) > 2 {
		labels[1] = fmt.Sprint(len(d.Names)-1, " queries")
	}
	for side, changed := range g.arrange(matches) {
		if changed {
			d.noteArrangement(g[side], side)
		}
	}
	panel := scene.Panel{X: g[0].layOut(labels[0]), Y: g[1].layOut(labels[1]), Aspect: 0.9}
	if d.rows[0].trace != nil {
		panel.Layers = append(d.byIdentity(matches), d.variantLayers(g)...)
	} else {
		panel.Layers = byStrand(matches, shape)
	}
	if d.Protein {
		panel.X.Unit, panel.Y.Unit, panel.Layers[0].Name = scene.Count, scene.Count, ""
	}
	panel.X.Label += g[0].extent()
	panel.Y.Label += g[1].extent()
	d.add(panel)
	return nil
}

func (d *drawing) noteArrangement(list *recordList, side int) {
	var turned int64
	for _, r := range list.records {
		if r.turned {
			turned++
		}
	}
	d.note("The records along %c are ordered to follow those along %c.", "xy"[side], "yx"[side])
	if turned > 0 {
		d.note("A bar on the axis and %sbefore the name mark %s, whose positions count backwards.",
			turnedPrefix, count(turned, "turned record"))
	}
}

func byStrand(matches []match, shape scene.Shape) []scene.Layer {
	forward := scene.Layer{Name: "same strand (+)", Color: blue, Shape: shape, Size: lineWidth}
	reverse := scene.Layer{Name: "opposite strand (−)", Color: vermilion, Shape: shape, Size: lineWidth}
	for i, m := range matches {
		layer := &forward
		if m.reverse {
			layer = &reverse
		}
		x, y := m.point(0, 0)
		if shape == scene.Dots {
			layer.Add(i, x, y)
			continue
		}
		endX, endY := m.point(m.spans[0].end-m.spans[0].start, m.spans[1].end-m.spans[1].start)
		layer.Add(i, x, y, endX, endY)
	}
	return []scene.Layer{forward, reverse}
}
