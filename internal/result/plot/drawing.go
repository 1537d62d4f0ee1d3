package plot

import (
	"cmp"
	"context"
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// The colours are those of Okabe and Ito, which colour-blind readers tell apart.
var (
	blue      = color.NRGBA{0, 114, 178, 255}
	vermilion = color.NRGBA{213, 94, 0, 255}
	green     = color.NRGBA{0, 158, 115, 255}
	ink       = color.NRGBA{40, 40, 40, 255}
	grey      = color.NRGBA{160, 166, 172, 255}
	palette   = []color.NRGBA{blue, vermilion, green, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}}
)

// A drawing is a scene in the making.
type drawing struct {
	*Result
	Inputs
	ctx context.Context //nolint:containedctx // a drawing lasts for one call
	out *scene.Scene
	// onSphere is set once a map is known to be of longitudes and latitudes.
	onSphere bool
}

// Scene lays out a complete Result.
func (r *Result) Scene(ctx context.Context, in Inputs) (*scene.Scene, error) {
	d := &drawing{Result: r, Inputs: in, ctx: ctx, out: new(scene.Scene)}
	if r.total == 0 {
		d.out.Title = d.subject() + ": no matches"
		d.note("The result is empty, so there is nothing to draw.")
		return d.out, nil
	}
	noun := r.layout.noun
	switch {
	case len(r.rows) > 0 && r.rows[0].trace != nil:
		noun = "alignment"
	case in.Discords:
		noun = "discord"
	case r.isProfile:
		noun = "neighbour"
	case r.HoldsAnalogs():
		noun = "analog"
	}
	d.out.Title = d.subject() + ": " + count(r.total, noun)
	if shown := int64(len(r.rows)); shown < r.total {
		d.note("Thinned: only %s are drawn, %s.", count(shown, noun), r.thinning().words)
	}
	d.tabulate()
	if err := r.layout.draw(d); err != nil {
		return nil, err
	}
	for i := range d.out.Panels {
		fit(&d.out.Panels[i])
	}
	return d.out, nil
}

func (d *drawing) note(format string, values ...any) {
	d.out.Notes = append(d.out.Notes, fmt.Sprintf(format, values...))
}

func (d *drawing) add(panel scene.Panel) { d.out.Panels = append(d.out.Panels, panel) }

// Subject names some inputs for a title.
func Subject(inputs []string) string { return (&drawing{Inputs: Inputs{Names: inputs}}).subject() }

func (d *drawing) subject() string {
	var names []string
	for i := range d.Names {
		names = append(names, d.name(i, ""))
	}
	if len(names) == 0 {
		return shorten(clean(filepath.Base(cmp.Or(d.Inputs.Result, "result"))))
	}
	if len(names) > 3 {
		return fmt.Sprintf("%s and %d others", names[0], len(names)-1)
	}
	return strings.Join(names, " and ")
}

// name returns that of the input on a side, which in a self-join is the only one.
func (d *drawing) name(side int, fallback string) string {
	if len(d.Names) == 0 {
		return fallback
	}
	name := d.Names[min(side, len(d.Names)-1)]
	if name == "-" {
		return "standard input"
	}
	return shorten(clean(filepath.Base(name)))
}

// mismatch is the error for a result that its supposed input cannot have given.
func (d *drawing) mismatch(side int, what string) error {
	return fmt.Errorf("%s has no %s; give the inputs of the join in their order, and the flags that they were read with",
		d.name(side, "the input"), what)
}

// tabulate makes the table, whose cleaned cells all layouts read.
func (d *drawing) tabulate() {
	table := &d.out.Table
	for i, name := range d.columns {
		numeric := d.numeric(i)
		if d.layout.kind == "points" || d.layout.kind == "shapes" {
			numeric = numeric || !slices.ContainsFunc(d.rows, func(r row) bool { return !isWhole(maxWhole)(r.cells[i]) })
		}
		table.Columns = append(table.Columns, scene.Column{Name: clean(name), Numeric: numeric})
	}
	for _, r := range d.rows {
		for i, cell := range r.cells {
			r.cells[i] = clean(cell)
		}
		table.Rows = append(table.Rows, r.cells)
	}
}

func (r *Result) numeric(column int) bool {
	appended := []string{"correlation", "window", "rank", "b_last", "b_after", "change"}
	return slices.Contains(appended, r.columns[column]) || column < len(r.layout.columns) && r.layout.columns[column].numeric
}

// value returns a row's number in the named column, or 0 if there is none.
func (d *drawing) value(row int, column string) float64 {
	if i := slices.Index(d.columns, column); i >= 0 {
		return d.rows[row].values[i]
	}
	return 0
}

// cell returns a row's text in the named column, or "" if there is none.
func (d *drawing) cell(row int, column string) string {
	if i := slices.Index(d.columns, column); i >= 0 {
		return d.rows[row].cells[i]
	}
	return ""
}

// fit drops empty layers, and sets each axis to hold all marks and bands. One with bands gets no margin.
func fit(p *scene.Panel) {
	const farthest = 1e300 // so that differences stay finite
	p.Layers = slices.DeleteFunc(p.Layers, func(l scene.Layer) bool { return l.Len() == 0 })
	for dim, axis := range []*scene.Axis{&p.X, &p.Y} {
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, layer := range p.Layers {
			for i := dim; i < len(layer.Coords); i += 2 {
				x := min(max(layer.Coords[i], -farthest), farthest)
				layer.Coords[i], lo, hi = x, min(lo, x), max(hi, x)
			}
		}
		for _, band := range axis.Bands {
			lo, hi = min(lo, band.Start), max(hi, band.End)
		}
		if lo > hi {
			lo, hi = 0, 1
		}
		margin := (hi - lo) / 30
		switch {
		case hi-lo <= max(math.Abs(hi)*1e-12, 1e-290):
			margin = max(1, math.Abs(hi)/1000)
		case len(axis.Bands) > 0:
			margin = 0
		}
		axis.Min, axis.Max = lo-margin, hi+margin
	}
}

// clean escapes what is not printable, as the tables of results escape control characters.
func clean(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r == unicode.ReplacementChar || !unicode.IsGraphic(r) }) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		if quoted := strconv.QuoteRune(r); !unicode.IsGraphic(r) {
			out.WriteString(quoted[1 : len(quoted)-1])
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Label returns a name from an input as a scene may hold it: printable, and short.
func Label(name string) string { return shorten(clean(name)) }

func shorten(name string) string {
	const maxRunes = 48
	if runes := []rune(name); len(runes) > maxRunes {
		return string(runes[:maxRunes-1]) + "…"
	}
	return name
}

func count(n int64, noun string) string {
	digits := strconv.FormatInt(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if n != 1 {
		noun += "s"
	}
	return digits + " " + noun
}

func pale(c color.NRGBA) color.NRGBA {
	lighten := func(x uint8) uint8 { return 255 - (255-x)/4 }
	return color.NRGBA{lighten(c.R), lighten(c.G), lighten(c.B), 255}
}
