package still

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

const (
	// Ticks are at least so far apart along X and Y.
	xSpacing, ySpacing = 62.0, 34.0
	// strokeTogether bounds a path, since the rasteriser slows down on large ones.
	strokeTogether = 400
	// These are the widths of a hollow dot's outline, and of the bar beside a reversed band.
	ringWidth, barWidth = 1.3, 3.5
)

// A scale maps an axis onto the picture.
type scale struct {
	scene.Axis
	from, to float64
}

func (s scale) at(x float64) float64 { return s.from + (x-s.Min)/(s.Max-s.Min)*(s.to-s.from) }

func (s scale) length() float64 { return math.Abs(s.to - s.from) }

func (s *scale) widen(unitsPerPoint float64) {
	extra := (unitsPerPoint*s.length() - (s.Max - s.Min)) / 2
	s.Min, s.Max = s.Min-extra, s.Max+extra
}

func (p *painter) panel(panel scene.Panel, place box) {
	frame := p.frame(panel, place)
	x, y := scale{panel.X, frame.left, frame.right}, scale{panel.Y, frame.bottom, frame.top}
	if y.Downwards {
		y.from, y.to = y.to, y.from
	}
	if panel.EqualScales {
		unitsPerPoint := max((x.Max-x.Min)/x.length(), (y.Max-y.Min)/y.length())
		x.widen(unitsPerPoint)
		y.widen(unitsPerPoint)
	}
	p.text(p.clip(panel.Title, textSize, place.right-place.left-24), place.left+20, place.top+14, textSize, 0, ink)
	p.legend(panel.Layers, frame, place)
	p.axes(x, y, frame, place)
	p.reversedBars(x, y, frame)
	byLevel := func(a, b scene.Layer) int { return cmp.Compare(a.Level, b.Level) }
	for _, l := range slices.SortedStableFunc(slices.Values(panel.Layers), byLevel) {
		p.layer(&l, x, y)
	}
	p.stroke(p.rectangle(nil, frame), 0.8, faint)
	for i := range panel.Layers {
		p.labels(&panel.Layers[i], x, y, frame)
	}
}

// frame leaves room around the marks for all that is written beside them.
func (p *painter) frame(panel scene.Panel, place box) box {
	frame := box{place.left + lineHeight + 8, place.top + 8, place.right - 14, place.bottom - 2*lineHeight - 4}
	if panel.Title != "" {
		frame.top += lineHeight
	}
	frame.top += lineHeight * float64(len(p.legendRows(panel.Layers, place)))
	if len(panel.X.Bands) > 0 {
		frame.bottom -= lineHeight
	}
	widest := 24.0
	for _, t := range ticks(panel.Y, (frame.bottom-frame.top)/ySpacing) {
		widest = max(widest, p.measure(t.label, smallSize))
	}
	if panel.Y.Unit == scene.Names {
		for _, band := range panel.Y.Bands {
			widest = max(widest, p.measure(band.Name, smallSize)+1)
		}
	} else if len(panel.Y.Bands) > 0 {
		widest += lineHeight
	}
	frame.left += min(widest, (place.right-place.left)*0.4)
	return frame
}

// legendRows breaks a legend of many entries into rows. One of two long names is clipped instead.
func (p *painter) legendRows(layers []scene.Layer, place box) (rows [][]scene.Layer) {
	room := 0.0
	for i, l := range layers {
		isListed := slices.ContainsFunc(layers[:i], func(e scene.Layer) bool { return e.Name == l.Name && e.Color == l.Color })
		if l.Name == "" || isListed {
			continue
		}
		needed := p.measure(l.Name, smallSize) + 32
		if len(rows) == 0 || needed > room && len(rows[len(rows)-1]) > 2 {
			rows, room = append(rows, nil), 0.8*(place.right-place.left)
		}
		rows[len(rows)-1], room = append(rows[len(rows)-1], l), room-needed
	}
	return rows
}

func (p *painter) legend(layers []scene.Layer, frame, place box) {
	rows := p.legendRows(layers, place)
	for i, row := range rows {
		p.legendRow(row, frame, frame.top-10-lineHeight*float64(len(rows)-1-i))
	}
}

func (p *painter) legendRow(layers []scene.Layer, frame box, y float64) {
	x := frame.left
	for i, l := range layers {
		switch {
		case l.Hollow && l.Shape == scene.Dots:
			p.stroke(p.dot(nil, x+8, y, 9), ringWidth, l.Color)
		case l.Hollow:
			p.stroke(p.rectangle(nil, box{x, y - 4, x + 12, y + 4}), 1, l.Color)
		case l.Shape == scene.Dots || l.Shape == scene.Rectangles:
			p.canvas.SetColor(l.Color)
			p.canvas.Fill(p.dot(nil, x+8, y, 7))
		default:
			p.stroke(p.trace(nil, x, y, x+12, y), 2.5, l.Color)
		}
		name := p.clip(l.Name, smallSize, (frame.right-x)/float64(min(len(layers)-i, 2))-17)
		p.text(name, x+17, y, smallSize, 0, ink)
		x += p.measure(name, smallSize) + 32
	}
}

func (p *painter) axes(x, y scale, frame, place box) {
	taken := math.Inf(-1)
	for _, t := range ticks(x.Axis, x.length()/xSpacing) {
		at, half := x.at(t.at), p.measure(t.label, smallSize)/2
		p.stroke(p.trace(nil, at, frame.top, at, frame.bottom), 0.8, grid)
		if at-half > taken+6 && at+half < p.width {
			p.text(t.label, at, frame.bottom+11, smallSize, 0.5, faint)
			taken = at + half
		}
	}
	taken = math.Inf(-1)
	for _, t := range ticks(y.Axis, y.length()/ySpacing) {
		at := y.at(t.at)
		p.stroke(p.trace(nil, frame.left, at, frame.right, at), 0.8, grid)
		if math.Abs(at-taken) > smallSize {
			p.text(t.label, frame.left-5, at, smallSize, 1, faint)
			taken = at
		}
	}
	eachBand(x, func(name string, start, end float64) {
		p.stroke(p.trace(nil, start, frame.top, start, frame.bottom), 0.6, rule)
		p.text(p.clip(name, smallSize, end-start-4), (start+end)/2, frame.bottom+11+lineHeight, smallSize, 0.5, ink)
	})
	eachBand(y, func(name string, start, end float64) {
		if y.Unit == scene.Names {
			p.stroke(p.trace(nil, frame.left, start, frame.right, start), 0.8, grid)
			p.text(p.clip(name, smallSize, frame.left-place.left-8), frame.left-5, (start+end)/2, smallSize, 1, ink)
			return
		}
		p.stroke(p.trace(nil, frame.left, start, frame.right, start), 0.6, rule)
		p.upright(p.clip(name, smallSize, math.Abs(end-start)-4), place.left+8+lineHeight, (start+end)/2, smallSize, ink)
	})
	p.text(p.clip(x.Label, textSize-1, x.length()), (frame.left+frame.right)/2, place.bottom-11, textSize-1, 0.5, ink)
	p.upright(p.clip(y.Label, textSize-1, y.length()), place.left+8, (frame.top+frame.bottom)/2, textSize-1, ink)
}

// reversedBars draws a bar just outside the frame along each reversed band.
func (p *painter) reversedBars(x, y scale, frame box) {
	p.canvas.SetColor(ink)
	for _, band := range x.Bands {
		if band.Reversed {
			p.canvas.Fill(p.rectangle(nil, box{x.at(band.Start), frame.bottom, x.at(band.End), frame.bottom + barWidth}))
		}
	}
	for _, band := range y.Bands {
		if band.Reversed {
			p.canvas.Fill(p.rectangle(nil, box{frame.left - barWidth, y.at(band.End), frame.left, y.at(band.Start)}))
		}
	}
}

// eachBand passes on the bands that are wide enough to be seen.
func eachBand(s scale, visit func(name string, start, end float64)) {
	const narrowest = 3
	before := 0.0
	for _, band := range s.Bands {
		start, end := s.at(band.Start), s.at(band.End)
		across := math.Abs(end - start)
		if max(across, before) >= narrowest {
			visit(band.Name, start, end)
		}
		before = across
	}
}

func (p *painter) dot(path vg.Path, x, y, diameter float64) vg.Path {
	r, s := diameter/2, diameter*0.21
	if diameter < 3 {
		return p.rectangle(path, box{x - 0.9*r, y - 0.9*r, x + 0.9*r, y + 0.9*r})
	}
	path = p.trace(path, x-s, y-r, x+s, y-r, x+r, y-s, x+r, y+s, x+s, y+r, x-s, y+r, x-r, y+s, x-r, y-s)
	path.Close()
	return path
}

// layer draws marks. One that is smaller than the pen becomes a dot, and of the dots on one point only the first is drawn.
func (p *painter) layer(l *scene.Layer, x, y scale) {
	size := cmp.Or(l.Size, 1)
	if l.Hollow && l.Shape == scene.Dots {
		for i := range l.Len() {
			p.stroke(p.dot(nil, x.at(l.Mark(i)[0]), y.at(l.Mark(i)[1]), size), ringWidth, l.Color)
		}
		return
	}
	var filled, stroked vg.Path
	var xy []float64
	inked := make([]bool, int(p.width)*int(p.height))
	for i := range l.Len() {
		xy = project(xy[:0], l.Mark(i), x, y)
		b := bound(xy)
		small := max(b.right-b.left, b.bottom-b.top) < size
		switch cell := int(xy[1])*int(p.width) + int(xy[0]); {
		case cell < 0 || cell >= len(inked) || small && inked[cell]:
		case small:
			inked[cell], filled = true, p.dot(filled, xy[0], xy[1], max(size, 1.5))
		case l.Shape != scene.Rectangles:
			stroked = p.trace(stroked, xy...)
		case l.Hollow:
			stroked = p.rectangle(stroked, b)
		default:
			filled = p.rectangle(filled, box{b.left, b.top, max(b.right, b.left+1), max(b.bottom, b.top+1)})
		}
		last := i == l.Len()-1
		if len(filled) > strokeTogether || last && len(filled) > 0 {
			p.canvas.SetColor(l.Color)
			p.canvas.Fill(filled)
			filled = filled[:0]
		}
		if len(stroked) > strokeTogether || last && len(stroked) > 0 {
			p.stroke(stroked, size, l.Color)
			stroked = stroked[:0]
		}
	}
}

// project appends a mark's vertices in the picture, without the inner ones that hardly move the pen.
func project(xy, mark []float64, x, y scale) []float64 {
	const minMove = 0.5
	for i := 0; i < len(mark); i += 2 {
		u, v, n := x.at(mark[i]), y.at(mark[i+1]), len(xy)
		if n == 0 || i+2 == len(mark) || math.Abs(u-xy[n-2])+math.Abs(v-xy[n-1]) >= minMove {
			xy = append(xy, u, v)
		}
	}
	return xy
}

func bound(xy []float64) box {
	b := box{xy[0], xy[1], xy[0], xy[1]}
	for i := 2; i < len(xy); i += 2 {
		b = box{min(b.left, xy[i]), min(b.top, xy[i+1]), max(b.right, xy[i]), max(b.bottom, xy[i+1])}
	}
	return b
}

// labels writes each beside its mark, unless it would cover an earlier one.
func (p *painter) labels(l *scene.Layer, x, y scale, frame box) {
	var taken []box
	for i, label := range l.Labels {
		u, v, across := x.at(l.Mark(i)[0])+3, y.at(l.Mark(i)[1]), p.measure(label, smallSize)+2
		if u+across > frame.right {
			u -= across + 6
		}
		b := box{u, v - smallSize/2, u + across, v + smallSize/2}
		if !slices.ContainsFunc(taken, b.overlaps) {
			p.canvas.SetColor(backing)
			p.canvas.Fill(p.rectangle(nil, b))
			p.text(label, u+1, v, smallSize, 0, ink)
			taken = append(taken, b)
		}
	}
}
