package still

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

const (
	// A heat map's side grows with its names, by minNameSize and a little for each, between these lengths.
	minGridSide, maxGridSide = 560.0, 1100.0
	// minNameSize is the smallest type that stays legible in a PNG.
	minNameSize = 8.5
	// Where rows are lower than the type, their names are staggered over up to maxLanes columns. The eye cannot follow more.
	maxLanes = 5
	// All lanes together take maxNamesRoom at most. Staggered names are repeated under the map only within maxRoomBelow.
	maxNamesRoom, maxRoomBelow = 640.0, 220.0
	laneGap, scaleRoom         = 5.0, 46.0
)

// A gridLayout places a heat map, with its names on the left and below, and its scale above.
type gridLayout struct {
	side, across  float64 // of the map, and of the whole X axis
	rows, columns nameLayout
}

// A nameLayout writes every step-th name of an axis, each in the next of its lanes.
type nameLayout struct {
	size, laneWidth float64
	step, lanes     int
}

func (n nameLayout) room() float64   { return n.laneWidth * float64(n.lanes) }
func (g gridLayout) width() float64  { return g.rows.room() + g.across }
func (g gridLayout) height() float64 { return scaleRoom + g.side + g.columns.room() + margin }

func (p *painter) layOutGrid(panel scene.Panel) gridLayout {
	rows, columns := panel.Y.Bands, panel.X.Bands
	g := gridLayout{side: min(max(float64(max(len(rows), len(columns)))*(minNameSize+1), minGridSide), maxGridSide)}
	g.across = g.side * panel.X.Max / panel.Grid.Span
	g.rows, g.columns = p.layOutNames(rows, g.side), p.layOutNames(columns, g.side)
	if g.columns.lanes > 1 && g.columns.room() > maxRoomBelow && slices.Equal(rows, columns) {
		g.columns.lanes = 0
	}
	return g
}

func (p *painter) layOutNames(names []scene.Band, side float64) nameLayout {
	pitch := side / float64(len(names))
	n := nameLayout{size: min(max(pitch-1, minNameSize), smallSize), step: 1}
	n.lanes = int(math.Ceil(n.size / pitch))
	if n.lanes > maxLanes {
		n.step, n.lanes = n.lanes+1, 1
	}
	for i := 0; i < len(names); i += n.step {
		n.laneWidth = max(n.laneWidth, p.measure(names[i].Name, n.size)+laneGap+1)
	}
	n.laneWidth = min(n.laneWidth, maxNamesRoom/float64(n.lanes))
	return n
}

// eachName passes on the names that are written, with their places along the axis and away from it.
func (p *painter) eachName(names []scene.Band, n nameLayout, write func(name string, along, away float64)) {
	for i := 0; i < len(names) && n.lanes > 0; i += n.step {
		away := laneGap + n.laneWidth*float64(n.lanes-1-i%n.lanes)
		write(p.clipMiddle(names[i].Name, n.size, n.laneWidth-laneGap), (names[i].Start+names[i].End)/2, away)
	}
}

func (p *painter) gridPanel(panel scene.Panel, place box) {
	g := p.layOutGrid(panel)
	left, top := place.left+g.rows.room(), place.top+scaleRoom
	frame := box{left, top, left + g.side, top + g.side}
	x, y := scale{panel.X, left, left + g.across}, scale{panel.Y, frame.top, frame.bottom}
	p.cells(panel.Grid, frame)
	p.cellTexts(panel.Grid, frame)
	for _, l := range panel.Layers {
		l.Size = min(max(g.side/panel.Grid.Span/3, 0.4), 1) // thin enough to keep neighbours apart, but never faint
		p.layer(&l, x, y)
	}
	p.stroke(p.rectangle(nil, frame), 0.8, faint)
	p.shadeScale(panel.Grid, box{left, place.top + 8, left + minGridSide/2, place.top + 20})
	p.eachName(panel.Y.Bands, g.rows, func(name string, along, away float64) {
		p.text(name, frame.left-away, y.at(along), g.rows.size, 1, ink)
	})
	p.eachName(panel.X.Bands, g.columns, func(name string, along, away float64) {
		p.upright(name, x.at(along), frame.bottom+away+p.measure(name, g.columns.size)/2, g.columns.size, ink)
	})
	if max(g.rows.step, g.columns.step) > 1 {
		p.text("Only some rows are named. An HTML picture names each.", frame.right, place.top+14, smallSize, 1, faint)
	}
}

// clipMiddle keeps both ends of a name, since the names of samples often differ only in their last letters.
func (p *painter) clipMiddle(text string, size, room float64) string {
	for runes := []rune(text); len(runes) > 0 && p.measure(text, size) > room; {
		runes = slices.Delete(runes, len(runes)/2, len(runes)/2+1)
		text = string(runes[:(len(runes)+1)/2]) + "…" + string(runes[(len(runes)+1)/2:])
	}
	return text
}

// cells draws the map as an image of about one pixel a dot, since the canvas would blur a smaller one.
func (p *painter) cells(g *scene.Grid, frame box) {
	palette := slices.Repeat(color.Palette{color.White}, scene.NoShade+1)
	for i, shade := range g.Scale {
		palette[i] = shade.Color
	}
	dots := max(g.Rows, g.Columns, int((frame.right-frame.left)*dotsPerInch/float64(vg.Inch)))
	pixels := image.NewPaletted(image.Rect(0, 0, dots, dots), palette)
	for i := range pixels.Pix {
		pixels.Pix[i] = g.Shades[i/dots*g.Rows/dots*g.Columns+i%dots*g.Columns/dots]
	}
	p.canvas.DrawImage(vg.Rectangle{Min: p.point(frame.left, frame.bottom), Max: p.point(frame.right, frame.top)}, pixels)
}

// cellTexts writes the values into the cells, if all of them fit.
func (p *painter) cellTexts(g *scene.Grid, frame box) {
	width, height := (frame.right-frame.left)/float64(g.Columns), (frame.bottom-frame.top)/float64(g.Rows)
	size := min(max(min(width, height)/3, minNameSize), textSize)
	if height < 2*size || slices.ContainsFunc(g.Texts, func(text string) bool { return p.measure(text, size) > width-1 }) {
		return
	}
	for i, text := range g.Texts {
		colour := ink
		if text != "" && color.GrayModel.Convert(g.Scale[g.Shades[i]].Color).(color.Gray).Y < 128 {
			colour = color.Gray{Y: 255}
		}
		row, column := float64(i/g.Columns)+0.5, float64(i%g.Columns)+0.5
		p.text(text, frame.left+column*width, frame.top+row*height, size, 0.5, colour)
	}
}

// shadeScale draws the shades as a bar, with five of their values under it.
func (p *painter) shadeScale(g *scene.Grid, bar box) {
	step := (bar.right - bar.left) / float64(len(g.Scale))
	for i, shade := range g.Scale {
		p.canvas.SetColor(shade.Color)
		p.canvas.Fill(p.rectangle(nil, box{bar.left + float64(i)*step, bar.top, bar.right, bar.bottom}))
	}
	for quarter := range 5 {
		i := quarter * (len(g.Scale) - 1) / 4
		p.text(g.Scale[i].Text, bar.left+(float64(i)+0.5)*step, bar.bottom+9, smallSize, 0.5, faint)
	}
	p.text(g.Measure, bar.right+10, (bar.top+bar.bottom)/2, textSize, 0, ink)
}
