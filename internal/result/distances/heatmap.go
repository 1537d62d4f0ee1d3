package distances

import (
	"context"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/result/summary"
)

const (
	// maxCells on a side is about the number of pixels there. With more names, a cell is the mean of a block of pairs.
	maxCells = 1250
	// Up to maxCellsWithText on a side, a cell carries its value. That makes 200 kB of a page.
	maxCellsWithText = 160
	// From namesAtFullSize on, a still picture no longer grows.
	namesAtFullSize = 116
	// treeShare is the width of the tree over that of the map.
	treeShare = 0.25

	meanNote = "A cell is the mean of several pairs."
)

// HeatMap draws the table in the order of its tree, with the tree on the right. The caller gives the scene its title.
func (t *Table) HeatMap(ctx context.Context, tree *Tree) (*scene.Scene, error) {
	s, n := new(scene.Scene), len(t.names)
	if t.count == 0 {
		s.Notes = []string{"No pair has a value, so there is nothing to draw."}
		return s, nil
	}
	drawn := drawTree(tree)
	if t.meaning.Across {
		return t.heatMapAcross(ctx, drawn.order)
	}
	panel, err := t.panel(ctx, drawn.order, drawn.order)
	panel.X.Max, panel.Aspect = panel.X.Max*(1+treeShare), 1/(1+treeShare)
	panel.Layers = []scene.Layer{drawn.guides, drawn.branches}
	s.Panels = []scene.Panel{panel}
	s.Notes = []string{fmt.Sprintf("The %d %s stand in the order of their neighbour-joining tree, across as well as down. "+
		"Its longest path is %.4g.", n, t.meaning.Nouns, 2*drawn.depth)}
	if _, missing := t.Pairs(); missing > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("White marks no value (%s). The tree takes a distance of %.4g there.",
			summary.Count(missing, "pair"), t.StandIn()))
	}
	if n > maxCells {
		s.Notes = append(s.Notes, meanNote)
	}
	return s, err
}

// heatMapAcross has a row for each name of the first set that is in a pair, and a column for each of the second.
// It leaves out the tree, whose branches would stand for distances within a set, which are not known.
func (t *Table) heatMapAcross(ctx context.Context, order []int) (*scene.Scene, error) {
	isRow, isColumn := make([]bool, len(order)), make([]bool, len(order))
	err := t.scan(ctx, func(pairs []pair) {
		for _, p := range pairs {
			isRow[p.b], isColumn[p.a] = true, true
		}
	})
	if err != nil {
		return nil, err
	}
	rows := slices.DeleteFunc(slices.Clone(order), func(name int) bool { return !isRow[name] })
	columns := slices.DeleteFunc(order, func(name int) bool { return !isColumn[name] })
	panel, err := t.panel(ctx, rows, columns)
	s := &scene.Scene{Panels: []scene.Panel{panel}, Notes: []string{fmt.Sprintf(
		"The rows are %d %s of the first set, and the columns %d of the second: those that are in a pair. White marks no value.",
		len(rows), t.meaning.Nouns, len(columns))}}
	if max(len(rows), len(columns)) > maxCells {
		s.Notes = append(s.Notes, meanNote)
	}
	return s, err
}

// panel draws the cells of some names against some names, as a square.
func (t *Table) panel(ctx context.Context, rows, columns []int) (scene.Panel, error) {
	span := float64(len(rows))
	axis := func(names []int) (a scene.Axis, places []int) {
		a, places = scene.Axis{Unit: scene.Names, Max: span}, slices.Repeat([]int{-1}, len(t.names))
		at := func(place int) float64 { return float64(place) * span / float64(len(names)) }
		for place, name := range names {
			places[name] = place
			a.Bands = append(a.Bands, scene.Band{Name: plot.Label(t.names[name]), Start: at(place), End: at(place + 1)})
		}
		return a, places
	}
	y, rowOf := axis(rows)
	x, columnOf := axis(columns)
	y.Downwards = true
	g := &scene.Grid{Rows: min(len(rows), maxCells), Columns: min(len(columns), maxCells), Span: span, Measure: t.meaning.Value}
	err := t.shade(ctx, g, func(a, b int32) int {
		if rowOf[a] < 0 || columnOf[b] < 0 {
			return -1
		}
		return rowOf[a]*g.Rows/len(rows)*g.Columns + columnOf[b]*g.Columns/len(columns)
	})
	return scene.Panel{X: x, Y: y, Grid: g, Aspect: 1}, err
}

// shade fills the cells, from the smallest distance to the greatest. CellOf returns that of two names, or -1.
func (t *Table) shade(ctx context.Context, g *scene.Grid, cellOf func(a, b int32) int) error {
	// Whole numbers make the mean of a block independent of the order of its pairs.
	type block struct{ shades, pairs uint32 }
	blocks, span := make([]block, g.Rows*g.Columns), t.max-t.min
	if max(g.Rows, g.Columns) <= maxCellsWithText {
		g.Texts = make([]string, len(blocks))
	}
	add := func(cell int, distance float64) {
		if cell < 0 {
			return
		}
		blocks[cell].pairs++
		if span > 0 {
			blocks[cell].shades += uint32(math.Round((distance - t.min) / span * (scene.NoShade - 1)))
		}
		if g.Texts != nil {
			g.Texts[cell] = t.spell(distance)
		}
	}
	err := t.scan(ctx, func(pairs []pair) {
		for _, p := range pairs {
			add(cellOf(p.a, p.b), p.distance)
			add(cellOf(p.b, p.a), p.distance)
		}
	})
	g.Shades = slices.Repeat([]byte{scene.NoShade}, len(blocks))
	for name := range int32(len(t.names)) {
		if itself := cellOf(name, name); itself >= 0 {
			g.Shades[itself] = 0
		}
	}
	for i, b := range blocks {
		if b.pairs > 0 {
			g.Shades[i] = byte((b.shades + b.pairs/2) / b.pairs)
		}
	}
	for shade := range scene.NoShade {
		share := float64(shade) / (scene.NoShade - 1)
		g.Scale = append(g.Scale, scene.Shade{Color: shadeAt(share), Text: t.spell(t.min + float64(share*span))})
	}
	return err
}

// spell gives the value of a distance briefly: with two decimals, or none for a large one.
func (t *Table) spell(distance float64) string {
	value, decimals := t.meaning.value(distance), 2
	if span := math.Abs(t.meaning.value(t.max) - t.meaning.value(t.min)); span >= 200 || value == math.Trunc(value) {
		decimals = 0
	} else if span < 0.1 { // two decimals would give few different texts
		decimals = 4
	}
	text := strconv.FormatFloat(value, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// shadeAt runs from dark for the closest pairs to light, in the hues of viridis, which colour-blind readers tell apart.
func shadeAt(share float64) color.NRGBA {
	stops := [][3]float64{{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}
	position := float64(share * float64(len(stops)-1))
	i := min(int(position), len(stops)-2)
	mix := func(k int) uint8 {
		return uint8(stops[i][k] + float64((stops[i+1][k]-stops[i][k])*(position-float64(i))))
	}
	return color.NRGBA{R: mix(0), G: mix(1), B: mix(2), A: 255}
}

// A treeDrawing has the root on the right, and the tips towards the map.
type treeDrawing struct {
	order []int // the names from the top down
	depth float64
	// guides lead from the rows of the map to their tips.
	branches, guides scene.Layer
}

func drawTree(tree *Tree) *treeDrawing {
	d := &treeDrawing{
		depth:    tree.root.height(),
		branches: scene.Layer{Shape: scene.Segments, Color: color.NRGBA{R: 40, G: 40, B: 40, A: 255}},
		guides:   scene.Layer{Shape: scene.Segments, Color: color.NRGBA{R: 225, G: 228, B: 232, A: 255}},
	}
	n := float64(len(tree.names))
	xAt := func(depth float64) float64 { // it keeps a twentieth of the tree's width free on each side
		return n * (1 + float64(treeShare*(0.95-0.9*depth/max(d.depth, math.SmallestNonzeroFloat64))))
	}
	var draw func(at *node, above float64) (y float64)
	draw = func(at *node, above float64) (y float64) {
		depth := above + at.length
		if at.children == nil {
			y, d.order = float64(len(d.order))+0.5, append(d.order, at.first)
			d.guides.Add(-1, n, y, xAt(depth), y)
		} else {
			top, bottom := draw(at.children[0], depth), draw(at.children[1], depth)
			y = half(top + bottom)
			d.branches.Add(-1, xAt(depth), top, xAt(depth), bottom)
		}
		if at.length > 0 {
			d.branches.Add(-1, xAt(above), y, xAt(depth), y)
		}
		return y
	}
	draw(tree.root, 0)
	return d
}

// height is the longest way from the top of n's branch to a tip.
func (n *node) height() (height float64) {
	for _, child := range n.children {
		height = max(height, child.height())
	}
	return height + n.length
}
