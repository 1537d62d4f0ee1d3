package distances

import (
	"context"
	"fmt"
	"image/color"
	"math"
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
)

// HeatMap draws the table in the order of its tree, with the tree on the right. The caller gives the scene its title.
func (t *Table) HeatMap(ctx context.Context, tree *Tree) (*scene.Scene, error) {
	s, n := new(scene.Scene), len(t.names)
	if t.count == 0 {
		s.Notes = []string{"No pair has a value, so there is nothing to draw."}
		return s, nil
	}
	drawn := drawTree(tree)
	places, bands := make([]int, n), make([]scene.Band, n)
	for place, name := range drawn.order {
		places[name] = place
		bands[place] = scene.Band{Name: plot.Label(t.names[name]), Start: float64(place), End: float64(place + 1)}
	}
	grid, err := t.grid(ctx, places)
	if err != nil {
		return nil, err
	}
	s.Panels = []scene.Panel{{
		X:    scene.Axis{Unit: scene.Names, Bands: bands, Max: float64(n) * (1 + treeShare)},
		Y:    scene.Axis{Unit: scene.Names, Bands: bands, Max: float64(n), Downwards: true},
		Grid: grid, Layers: []scene.Layer{drawn.guides, drawn.branches}, Aspect: 1 / (1 + treeShare),
	}}
	s.Notes = []string{fmt.Sprintf("The %d %s stand in the order of their neighbour-joining tree, across as well as down. "+
		"Its longest path is %.4g.", n, t.meaning.Nouns, 2*drawn.depth)}
	if _, missing := t.Pairs(); missing > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("White marks no value (%s). The tree takes a distance of %.4g there.",
			summary.Count(missing, "pair"), t.StandIn()))
	}
	if grid.Side < n {
		s.Notes = append(s.Notes, "A cell is the mean of several pairs.")
	}
	return s, nil
}

// grid shades the cells from the smallest distance to the greatest. Places has the row of each name.
func (t *Table) grid(ctx context.Context, places []int) (*scene.Grid, error) {
	n, side := len(places), min(len(places), maxCells)
	// Whole numbers make the mean of a block independent of the order of its pairs.
	type block struct{ shades, pairs uint32 }
	blocks, span := make([]block, side*(side+1)/2), t.max-t.min
	blockAt := func(row, column int) *block { return &blocks[max(row, column)*(max(row, column)+1)/2+min(row, column)] }
	g := &scene.Grid{Side: side, Span: float64(n), Shades: make([]byte, side*side), Measure: t.meaning.Value}
	if side <= maxCellsWithText {
		g.Texts = make([]string, side*side)
	}
	err := t.scan(ctx, func(pairs []pair) {
		for _, p := range pairs {
			row, column := places[p.a]*side/n, places[p.b]*side/n
			b := blockAt(row, column)
			b.pairs++
			if span > 0 {
				b.shades += uint32(math.Round((p.distance - t.min) / span * (scene.NoShade - 1)))
			}
			if g.Texts != nil {
				text := t.spell(p.distance)
				g.Texts[row*side+column], g.Texts[column*side+row] = text, text
			}
		}
	})
	for i := range g.Shades {
		if b := blockAt(i/side, i%side); b.pairs > 0 {
			g.Shades[i] = byte((b.shades + b.pairs/2) / b.pairs)
		} else if i/side != i%side {
			g.Shades[i] = scene.NoShade
		}
	}
	for shade := range scene.NoShade {
		share := float64(shade) / (scene.NoShade - 1)
		g.Scale = append(g.Scale, scene.Shade{Color: shadeAt(share), Text: t.spell(t.min + float64(share*span))})
	}
	return g, err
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
