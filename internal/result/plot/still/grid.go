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
	side, across float64 // of the map, and of the whole X axis
	nameSize     float64
	// Every step-th name is written, each in the next of the lanes.
	step, lanes            int
	laneWidth, left, below float64
}

func (g gridLayout) width() float64  { return g.left + g.across }
func (g gridLayout) height() float64 { return scaleRoom + g.side + g.below + margin }

func (p *painter) layOutGrid(panel scene.Panel) gridLayout {
	names := panel.Y.Bands
	g := gridLayout{side: min(max(float64(len(names))*(minNameSize+1), minGridSide), maxGridSide), step: 1}
	pitch := g.side / float64(len(names))
	g.across, g.nameSize = g.side*panel.X.Max/panel.Grid.Span, min(max(pitch-1, minNameSize), smallSize)
	g.lanes = int(math.Ceil(g.nameSize / pitch))
	if g.lanes > maxLanes {
		g.step, g.lanes = g.lanes+1, 1
	}
	for i := 0; i < len(names); i += g.step {
		g.laneWidth = max(g.laneWidth, p.measure(names[i].Name, g.nameSize)+laneGap+1)
	}
	g.laneWidth = min(g.laneWidth, maxNamesRoom/float64(g.lanes))
	g.left = g.laneWidth * float64(g.lanes)
	if g.lanes == 1 || g.left <= maxRoomBelow {
		g.below = g.left
	}
	return g
}

func (p *painter) gridPanel(panel scene.Panel, place box) {
	g := p.layOutGrid(panel)
	left, top := place.left+g.left, place.top+scaleRoom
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
	for i := 0; i < len(panel.Y.Bands); i += g.step {
		band, away := panel.Y.Bands[i], laneGap+g.laneWidth*float64(g.lanes-1-i%g.lanes)
		name, middle := p.clipMiddle(band.Name, g.nameSize, g.laneWidth-laneGap), (band.Start+band.End)/2
		p.text(name, frame.left-away, y.at(middle), g.nameSize, 1, ink)
		if g.below > 0 {
			p.upright(name, x.at(middle), frame.bottom+away+p.measure(name, g.nameSize)/2, g.nameSize, ink)
		}
	}
	if g.step > 1 {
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
	dots := max(g.Side, int((frame.right-frame.left)*dotsPerInch/float64(vg.Inch)))
	pixels := image.NewPaletted(image.Rect(0, 0, dots, dots), palette)
	for i := range pixels.Pix {
		pixels.Pix[i] = g.Shades[i/dots*g.Side/dots*g.Side+i%dots*g.Side/dots]
	}
	p.canvas.DrawImage(vg.Rectangle{Min: p.point(frame.left, frame.bottom), Max: p.point(frame.right, frame.top)}, pixels)
}

// cellTexts writes the values into the cells, if all of them fit.
func (p *painter) cellTexts(g *scene.Grid, frame box) {
	pitch := (frame.right - frame.left) / float64(g.Side)
	size := min(max(pitch/3, minNameSize), textSize)
	if pitch < 2*size || slices.ContainsFunc(g.Texts, func(text string) bool { return p.measure(text, size) > pitch-1 }) {
		return
	}
	for i, text := range g.Texts {
		colour := ink
		if text != "" && color.GrayModel.Convert(g.Scale[g.Shades[i]].Color).(color.Gray).Y < 128 {
			colour = color.Gray{Y: 255}
		}
		p.text(text, frame.left+(float64(i%g.Side)+0.5)*pitch, frame.top+(float64(i/g.Side)+0.5)*pitch, size, 0.5, colour)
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
