package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/result/table"
)

const (
	// An input is drawn with one vertex for each vertexBytes of the budget, up to maxVertices.
	vertexBytes, maxVertices = 128, 400_000
	// maxPartVertices keeps one coastline from slowing all else.
	maxPartVertices = 2000
)

// A place is a row of an input that the result names.
type place struct {
	row   int // the first in the result
	found int // rows of the input that go by its name
	at    []float64
}

func (d *drawing) spatial() error {
	sides := 2
	if d.layout.noun == "triple" {
		sides = 3
	}
	if len(d.Indexes) == 0 {
		d.rowAgainstRow()
		return nil
	}
	if (len(d.Indexes) == 3) != (sides == 3) {
		return fmt.Errorf("a result of %ss does not come from %s; give the inputs of the join", d.layout.noun,
			count(int64(len(d.Indexes)), "input"))
	}
	places := make([]map[string]*place, len(d.Indexes))
	for i := range places {
		places[i] = map[string]*place{}
	}
	for i, r := range d.rows {
		for side, name := range r.cells[:sides] {
			if named := places[min(side, len(places)-1)]; named[name] == nil {
				named[name] = &place{row: i}
			}
		}
	}
	panel := scene.Panel{EqualScales: true, X: scene.Axis{Label: "x"}, Y: scene.Axis{Label: "y"}}
	var matched []scene.Layer
	for side := range d.Indexes {
		layers, err := d.mapInput(&panel, side, places[side])
		if err != nil {
			return fmt.Errorf("%s: %w", d.Names[side], err)
		}
		panel.Layers, matched = append(panel.Layers, layers[:2]...), append(matched, layers[2:]...)
	}
	links, err := d.links(places, sides)
	if d.layout.kind == "points" {
		panel.Layers = append(panel.Layers, links)
	}
	panel.Layers = append(panel.Layers, matched...)
	near := scene.Panel{Layers: matched}
	fit(&near)
	d.addMap(&panel)
	if len(near.Layers) > 0 && extent(near) < extent(panel)/2 {
		d.addMap(closeUp(panel, near))
	}
	return err
}

func extent(p scene.Panel) float64 { return max(p.X.Max-p.X.Min, p.Y.Max-p.Y.Min) }

func (d *drawing) addMap(p *scene.Panel) {
	fit(p)
	p.Aspect = min(max((p.Y.Max-p.Y.Min)/(p.X.Max-p.X.Min)+0.08, 0.45), 1)
	d.add(*p)
}

// closeUp returns whole without the marks that reach beyond the axes of near.
func closeUp(whole, near scene.Panel) *scene.Panel {
	whole.Title, whole.Layers = "Around the matches", slices.Clone(whole.Layers)
	for k, layer := range whole.Layers {
		part := &whole.Layers[k]
		part.Name, part.Coords, part.Ends, part.Rows = "", nil, nil, nil
		for i := range layer.Len() {
			b := feature.Bound(layer.Mark(i))
			if b.MinX >= near.X.Min && b.MaxX <= near.X.Max && b.MinY >= near.Y.Min && b.MaxY <= near.Y.Max {
				part.Add(layer.Rows[i], layer.Mark(i)...)
			}
		}
	}
	return &whole
}

// links joins the two ends of each match, and sees that every name was found.
func (d *drawing) links(places []map[string]*place, sides int) (scene.Layer, error) {
	links, ambiguous := scene.Layer{Name: "pair", Color: ink, Size: 0.6}, int64(0)
	for i, r := range d.rows {
		var ends []float64
		unique := true
		for side, name := range r.cells[:sides] {
			p := places[min(side, len(places)-1)][name]
			if p.found == 0 {
				return links, d.mismatch(side, fmt.Sprintf("row %q", shorten(name)))
			}
			ends, unique = append(ends, p.at...), unique && p.found == 1
		}
		if !unique {
			ambiguous++
		} else if len(ends) == 4 && !(d.onSphere && math.Abs(ends[0]-ends[2]) > 180) { // a line must not go round the world
			links.Add(i, ends...)
		}
	}
	if ambiguous > 0 {
		d.note("In %s, several rows share a name: all are marked, and none linked. Leave out --id to tell them apart.",
			count(ambiguous, d.layout.noun))
	}
	return links, nil
}

// mapInput returns an input's other lines and dots, then its matched ones.
func (d *drawing) mapInput(panel *scene.Panel, side int, places map[string]*place) ([]scene.Layer, error) {
	name, colour := d.name(side, ""), palette[side]
	rows, nameOf, err := d.Indexes[side].Rows(d.layout.kind)
	if err != nil {
		return nil, err
	}
	vertices := int64(0)
	countVertices := func(_ int64, shape feature.Shape) error {
		vertices += int64(len(shape.XY) / 2)
		return nil
	}
	if err := d.scan(panel, side, countVertices); err != nil {
		return nil, err
	}
	limit := min(d.budget/vertexBytes, maxVertices) + 1
	stride, rowStride := int(vertices/limit+1), rows/limit+1
	if stride > 1 {
		d.note("Thinned: %s is drawn with about one point in %d.", name, stride)
	}
	layers := []scene.Layer{
		{Color: pale(colour), Shape: scene.Polylines, Size: 0.8},
		{Color: pale(colour), Shape: scene.Dots, Size: dotSize(int(rows))},
		{Color: colour, Shape: scene.Polylines},
		{Color: colour, Shape: scene.Dots, Size: dotSize(len(places)) + 1.5*float64(len(d.Indexes)-1-side)},
	}
	err = d.scan(panel, side, func(row int64, shape feature.Shape) error {
		key, err := nameOf(row)
		p := places[clean(table.InTSV(key))]
		if p != nil && len(shape.XY) > 0 {
			p.found, p.at = p.found+1, slices.Clone(shape.XY[:2])
		}
		if p != nil && (p.found == 1 || row%rowStride == 0) {
			outline(layers[2:], p.row, shape, stride)
		} else if row%rowStride == 0 {
			outline(layers[:2], -1, shape, stride)
		}
		return err
	})
	for i, label := range []string{name, name + ", matched"} {
		if lines, dots := &layers[2*i], &layers[2*i+1]; lines.Len() > 0 {
			lines.Name = label
		} else {
			dots.Name = label
		}
	}
	return layers, err
}

// scan passes on the rows of an input as shapes, and labels the axes after its columns.
func (d *drawing) scan(panel *scene.Panel, side int, visit func(int64, feature.Shape) error) error {
	index := d.Indexes[side]
	if d.layout.kind == "shapes" {
		return index.Shapes(d.ctx, visit)
	}
	point := feature.Shape{XY: make([]float64, 2), Parts: []feature.Part{{Type: feature.Points, End: 1}}}
	columns, lonLat, err := index.Points(d.ctx, func(row int64, coordinates []float64) error {
		if slices.ContainsFunc(coordinates, math.IsNaN) {
			return nil
		}
		point.XY[1] = float64(side) // on a line, the inputs lie side by side
		copy(point.XY, coordinates)
		return visit(row, point)
	})
	if side == 0 && len(columns) > 0 {
		d.onSphere, panel.EqualScales = lonLat, len(columns) > 1
		panel.X.Label, panel.Y.Label = cmp.Or(shorten(clean(columns[0])), "x"), "input, from 0"
		if len(columns) > 1 {
			panel.Y.Label = cmp.Or(shorten(clean(columns[1])), "y")
		}
		if len(columns) > 2 {
			panel.Title = fmt.Sprintf("The first two of %d coordinates", len(columns))
		}
	}
	return err
}

// outline adds every stride-th vertex of a shape to a layer of lines and one of dots. A ring keeps some corners.
func outline(layers []scene.Layer, row int, shape feature.Shape, stride int) {
	const fewest = 4
	start := 0
	var line []float64
	for number, part := range shape.Parts {
		xy, n := shape.XY[2*start:2*part.End], part.End-start
		start, line = part.End, line[:0]
		if n == 0 || n < stride && number%stride != 0 {
			continue
		}
		for i, step := 0, max(min(stride, n/fewest), n/maxPartVertices+1); i < n; i += step {
			line = append(line, xy[2*i], xy[2*i+1])
			if part.Type == feature.Points {
				layers[1].Add(row, xy[2*i], xy[2*i+1])
			}
		}
		if last := xy[2*n-2:]; !slices.Equal(line[len(line)-2:], last) {
			line = append(line, last...)
		}
		if part.Type != feature.Points {
			layers[0].Add(row, line...)
		}
	}
}

// rowAgainstRow draws what a result allows without its inputs.
func (d *drawing) rowAgainstRow() {
	d.note("Name the inputs after the result to see the matches on a map.")
	panel := scene.Panel{Aspect: 0.8, Layers: []scene.Layer{{Color: blue, Shape: scene.Dots, Size: dotSize(len(d.rows))}}}
	seen := [2]map[string]int{{}, {}}
	for i, r := range d.rows {
		var at [2]float64
		for side, name := range r.cells[:2] {
			if d.out.Table.Columns[side].Numeric {
				at[side] = number(name)
				continue
			}
			if seen[side][name] == 0 {
				seen[side][name] = len(seen[side]) + 1
			}
			at[side] = float64(seen[side][name])
		}
		panel.Layers[0].Add(i, at[:]...)
	}
	for side, axis := range []*scene.Axis{&panel.X, &panel.Y} {
		axis.Label, axis.Unit = sideColumns[side], scene.Count
		if len(seen[side]) > 0 {
			axis.Label += ", numbered as the result first names them"
		}
	}
	d.add(panel)
}
