// Package still draws a scene as PNG or SVG, on the canvases of gonum/plot.
//
// It leaves out the root package of gonum/plot, which parses twelve fonts when a program starts.
package still

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// Lengths are in points, from the top left.
const (
	width, margin                  = 900.0, 16.0
	titleSize, textSize, smallSize = 18.0, 13.0, 11.0
	lineHeight                     = 18.0
	dotsPerInch                    = 84
)

var (
	ink     = color.Gray{Y: 30}
	faint   = color.Gray{Y: 95}
	rule    = color.Gray{Y: 175}
	grid    = color.Gray{Y: 236}
	backing = color.NRGBA{R: 255, G: 255, B: 255, A: 215}
)

// PNG writes s as a PNG image.
func PNG(w io.Writer, s *scene.Scene) error {
	p, err := newPainter(s, true)
	if err != nil {
		return err
	}
	// Left to itself, the canvas would make an image and then draw on a copy of it.
	dots := func(points float64) int { return int(points/float64(vg.Inch)*dotsPerInch + 0.5) }
	pixels := image.NewRGBA(image.Rect(0, 0, dots(p.width), dots(p.height)))
	context := gg.NewContextForRGBA(pixels)
	context.SetLineCapButt()
	context.InvertY()
	canvas := vgimg.NewWith(vgimg.UseImageWithContext(pixels, context), vgimg.UseDPI(dotsPerInch))
	p.paint(canvas, s)
	_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// SVG writes s as an SVG image, whose text stays text.
func SVG(w io.Writer, s *scene.Scene) error {
	p, err := newPainter(s, false)
	if err != nil {
		return err
	}
	canvas := vgsvg.New(vg.Length(p.width), vg.Length(p.height))
	p.paint(canvas, s)
	var text bytes.Buffer
	if _, err := canvas.WriteTo(&text); err != nil {
		return err
	}
	// Not every viewer has the font. No name can hold this text, since its quote would be escaped.
	const family = `style="font-family:Liberation Sans`
	// The canvas calls its PNG images JPEG, and viewers would blur their cells.
	const image, sharpImage = `xlink:href="data:image/jpg`, `image-rendering="optimizeSpeed" xlink:href="data:image/png`
	_, err = strings.NewReplacer(family, family+",Arial,sans-serif", image, sharpImage).WriteString(w, text.String())
	return err
}

type box struct{ left, top, right, bottom float64 }

func (b box) overlaps(c box) bool {
	return c.left < b.right && b.left < c.right && c.top < b.bottom && b.top < c.bottom
}

type painter struct {
	canvas vg.Canvas
	font   *opentype.Font
	// escape is set where no viewer will supply the glyphs that the font lacks.
	escape bool
	// The picture is wider than usual only for a large heat map.
	width, height float64
	notes         []string
	places        []box // by panel
}

// newPainter lays out s.
func newPainter(s *scene.Scene, escape bool) (*painter, error) {
	parsed, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		return nil, err
	}
	p := &painter{font: parsed, escape: escape, width: width}
	for _, panel := range s.Panels {
		if panel.Grid != nil {
			p.width = math.Ceil(max(p.width, p.layOutGrid(panel).width()+2*margin))
		}
	}
	for _, note := range s.Notes {
		p.notes = append(p.notes, p.wrap(note)...)
	}
	left, top := margin, margin+titleSize+10+lineHeight*float64(len(p.notes))
	p.height = top
	for _, panel := range s.Panels {
		across := (p.width - 2*margin) / float64(max(panel.Columns, 1))
		if left+across > p.width-margin+1 {
			left, top = margin, p.height
		}
		place := box{left, top, left + across, top + across*cmp.Or(panel.Aspect, 1)}
		if panel.Grid != nil {
			place.bottom = top + p.layOutGrid(panel).height()
		}
		p.places, left, p.height = append(p.places, place), place.right, max(p.height, place.bottom)
	}
	p.height = math.Ceil(max(p.height+margin/2, 160))
	return p, nil
}

func (p *painter) paint(canvas vg.Canvas, s *scene.Scene) {
	p.canvas = canvas
	canvas.SetColor(color.White)
	canvas.Fill(p.rectangle(nil, box{0, 0, p.width, p.height}))
	p.text(p.clip(s.Title, titleSize, p.width-2*margin), margin, margin+titleSize/2, titleSize, 0, ink)
	for i, note := range p.notes {
		p.text(note, margin, margin+titleSize+lineHeight*(float64(i)+0.8), textSize, 0, faint)
	}
	for i, panel := range s.Panels {
		if panel.Grid != nil {
			p.gridPanel(panel, p.places[i])
		} else {
			p.panel(panel, p.places[i])
		}
	}
}

func (p *painter) point(x, y float64) vg.Point {
	return vg.Point{X: vg.Length(x), Y: vg.Length(p.height - y)}
}

// trace appends a line through the given x and y.
func (p *painter) trace(path vg.Path, xy ...float64) vg.Path {
	path.Move(p.point(xy[0], xy[1]))
	for i := 2; i < len(xy); i += 2 {
		path.Line(p.point(xy[i], xy[i+1]))
	}
	return path
}

func (p *painter) rectangle(path vg.Path, b box) vg.Path {
	path = p.trace(path, b.left, b.top, b.right, b.top, b.right, b.bottom, b.left, b.bottom)
	path.Close()
	return path
}

func (p *painter) stroke(path vg.Path, thickness float64, colour color.Color) {
	p.canvas.SetColor(colour)
	p.canvas.SetLineWidth(vg.Length(thickness))
	p.canvas.Stroke(path)
}

func (p *painter) face(size float64) *font.Face {
	return &font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Length(size)}, Face: p.font}
}

// legible writes what the font lacks as \u escapes, so that different names stay different.
func (p *painter) legible(text string) string {
	var out strings.Builder
	for _, r := range text {
		if glyph, err := p.font.GlyphIndex(nil, r); p.escape && (err != nil || glyph == 0) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func (p *painter) measure(text string, size float64) float64 {
	return float64(p.face(size).Width(p.legible(text)))
}

// clip shortens text to fit into room, or returns "".
func (p *painter) clip(text string, size, room float64) string {
	const minRunes = 3
	for runes := []rune(text); p.measure(text, size) > room; text = string(runes) + "…" {
		runes = runes[:max(len(runes)-1, 0)]
		if len(runes) < minRunes {
			return ""
		}
	}
	return text
}

func (p *painter) wrap(text string) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && p.measure(lines[last]+" "+word, textSize) <= p.width-2*margin {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// text writes a line whose middle is at y. The share anchor of it lies left of x.
func (p *painter) text(text string, x, y, size, anchor float64, colour color.Color) {
	if text != "" {
		p.canvas.SetColor(colour)
		p.canvas.FillString(*p.face(size), p.point(x-anchor*p.measure(text, size), y+0.35*size), p.legible(text))
	}
}

// upright writes a line upwards, centred on x and y.
func (p *painter) upright(text string, x, y, size float64, colour color.Color) {
	p.canvas.Push()
	p.canvas.Translate(p.point(x, y))
	p.canvas.Rotate(math.Pi / 2)
	p.text(text, 0, p.height, size, 0.5, colour)
	p.canvas.Pop()
}
