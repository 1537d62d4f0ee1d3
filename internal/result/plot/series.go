package plot

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/result/table"
)

const (
	// overlaid matches get a row of panels each, and listed ones a line in the overview.
	overlaid, listed = 4, 15
	maxVariables     = 12
)

var sideColumns = [2]string{"a", "b"}

// A span is one side of a match.
type span struct {
	series     string
	start, end int64
}

func (s span) overlaps(t span) bool {
	return s.series == t.series && s.start < t.end && t.start < s.end
}

func (d *drawing) series() error {
	if d.Window == 0 {
		d.Window = cmp.Or(int(min(d.value(0, "window"), math.MaxInt32)), d.impliedWindow()/d.variables())
	}
	if d.HoldsAnalogs() {
		return d.analogs()
	}
	if d.isProfile && d.layout.noun == "pair" {
		return d.profile()
	}
	if d.PerPair {
		d.heatMap()
	}
	best := d.bestMatches()
	switch {
	case len(d.Indexes) == 0:
		d.note("Name the inputs after the result to see the matches laid over each other.")
	case d.Window == 0 && d.layout.noun == "pair":
		d.note("Give the join's --window to see the matches laid over each other.")
	default:
		if err := d.overlays(best[:min(len(best), max(overlaid/d.variables(), 1))]); err != nil {
			return err
		}
	}
	d.overview(best)
	return nil
}

// variables returns how many the series have, as far as that can be told.
func (d *drawing) variables() int {
	if len(d.Indexes) > 0 {
		if set, err := d.Indexes[0].Series(); err == nil { // an error comes again with the curves
			for series := range set {
				return max(len(series.Variables), 1)
			}
		}
	}
	return 1
}

// impliedWindow solves distance² = 2w(1 - correlation) for w, or returns 0.
func (d *drawing) impliedWindow() int {
	for i := range d.rows {
		if gap := 1 - d.value(i, "correlation"); d.cell(i, "correlation") != "" && gap > 1e-7 {
			if w := math.Pow(d.value(i, "distance"), 2) / 2 / gap; w >= 1 && w < math.MaxInt32 {
				return int(math.Round(w))
			}
		}
	}
	return 0
}

func (d *drawing) span(row, side int) span {
	column := sideColumns[side]
	s := span{series: d.cell(row, column), start: int64(d.value(row, column+"_start"))}
	window := cmp.Or(int64(min(d.value(row, "window"), maxWhole)), int64(d.Window))
	s.end = max(s.start+max(window, 1), int64(min(d.value(row, column+"_end"), maxWhole)))
	return s
}

func (d *drawing) byDistance() []int {
	order := make([]int, len(d.rows))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return byRank(d.rows[i], d.rows[j]) })
	return order
}

// bestMatches returns the closest rows, without those that only repeat a closer one.
func (d *drawing) bestMatches() (best []int) {
	var taken [][2]span
	for _, i := range d.byDistance() {
		a, b := d.span(i, 0), d.span(i, 1)
		if !slices.ContainsFunc(taken, func(t [2]span) bool { return t[0].overlaps(a) && t[1].overlaps(b) }) {
			best, taken = append(best, i), append(taken, [2]span{a, b})
		}
		if len(best) == listed {
			break
		}
	}
	return best
}

// timeOf returns a cell as seconds since 1970, or NaN.
func (d *drawing) timeOf(row int, column string) float64 {
	if d.cell(row, column) == "" {
		return math.NaN()
	}
	return d.value(row, column)
}

// overview lists the best matches on a common time line, and sets every match's two starts against each other.
func (d *drawing) overview(best []int) {
	along, dated := scene.Axis{Label: "time", Unit: scene.Dates}, true
	for i := 0; dated && i < len(d.rows); i++ {
		dated = !math.IsNaN(d.timeOf(i, "a_start_time") + d.timeOf(i, "b_start_time"))
	}
	if !dated {
		along = scene.Axis{Label: "position", Unit: scene.Count}
	}
	extent := func(row, side int) (start, end float64) {
		if s := d.span(row, side); !dated {
			return float64(s.start), float64(s.end)
		}
		start, end = d.timeOf(row, sideColumns[side]+"_start_time"), d.timeOf(row, sideColumns[side]+"_end_time")
		if math.IsNaN(end) {
			end = start
		}
		return start, end
	}
	lines := scene.Panel{
		Title: "Where the best matches lie", Columns: 2, Aspect: 0.75, X: along,
		Y: scene.Axis{Unit: scene.Names, Downwards: true},
	}
	lines.Layers = []scene.Layer{{Color: grey}, {Name: "a", Color: blue, Size: 6}, {Name: "b", Color: vermilion, Size: 6}}
	for rank, row := range best {
		y := float64(rank)
		name := fmt.Sprintf("%d. %s, %s", rank+1, shorten(d.cell(row, "a")), shorten(d.cell(row, "b")))
		lines.Y.Bands = append(lines.Y.Bands, scene.Band{Name: name, Start: y, End: y + 1})
		a, aEnd := extent(row, 0)
		b, bEnd := extent(row, 1)
		lines.Layers[0].Add(row, a, y+0.33, b, y+0.67)
		lines.Layers[1].Add(row, a, y+0.33, aEnd, y+0.33)
		lines.Layers[2].Add(row, b, y+0.67, bEnd, y+0.67)
	}
	all := scene.Panel{Title: "All matches", Columns: 2, Aspect: 0.75, X: along, Y: along}
	all.X.Label, all.Y.Label = "start of a", "start of b"
	all.Layers = []scene.Layer{{Color: ink, Shape: scene.Dots, Size: dotSize(len(d.rows))}}
	for row := range d.rows {
		a, _ := extent(row, 0)
		b, _ := extent(row, 1)
		all.Layers[0].Add(row, a, b)
	}
	d.add(lines)
	d.add(all)
}

// dotSize keeps a few dots easy to find, and many apart.
func dotSize(dots int) float64 { return min(max(100/math.Sqrt(float64(dots)), 2), 6) }

// seriesSets returns the series of each input that is known.
func (d *drawing) seriesSets() (sets []iter.Seq[Series], err error) {
	for _, index := range d.Indexes {
		set, err := index.Series()
		if err != nil {
			return nil, err
		}
		sets = append(sets, set)
	}
	return sets, nil
}

func (d *drawing) overlays(best []int) error {
	sets, err := d.seriesSets()
	if err != nil {
		return err
	}
	for rank, row := range best {
		a, errA := d.find(sets[0], row, 0)
		b, errB := d.find(sets[len(sets)-1], row, 1)
		err := cmp.Or(errA, errB)
		for v := 0; err == nil && v < min(max(len(a.Variables), 1), maxVariables); v++ {
			err = d.overlay([2]Series{a, b}, v, rank, row)
		}
		if len(a.Variables) > maxVariables {
			d.note("Only the first %d variables are drawn.", maxVariables)
		}
		if errors.Is(err, errAmbiguous) {
			d.note("Match %d has no curves, since several series share its name.", rank+1)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (d *drawing) valueLabel(series Series, variable int) string {
	switch {
	case len(series.Variables) > 0 && d.Returns:
		return "log return of " + shorten(clean(series.Variables[variable]))
	case len(series.Variables) > 0:
		return shorten(clean(series.Variables[variable]))
	case d.Returns:
		return "log return"
	}
	return "value"
}

// overlay adds a row of panels for one variable: a match's two sides over each other, then each on its time line.
func (d *drawing) overlay(sides [2]Series, variable, rank, row int) error {
	value, normalise := d.valueLabel(sides[0], variable), d.Normalised || d.cell(row, "correlation") != ""
	both := scene.Panel{Columns: 3, Aspect: 0.72, X: scene.Axis{Label: "steps", Unit: scene.Count}, Y: scene.Axis{Label: value}}
	both.Title = fmt.Sprintf("%d. Distance %.3g", rank+1, d.value(row, "distance"))
	if d.cell(row, "correlation") != "" {
		both.Title += fmt.Sprintf(", correlation %.4f", d.value(row, "correlation"))
	}
	if normalise {
		both.Y.Label = "z-score"
	}
	var lines []scene.Panel
	for side, series := range sides {
		s := d.span(row, side)
		series.variable = variable
		whole := scene.Layer{Color: grey, Shape: scene.Polylines}
		match := scene.Layer{Color: palette[side], Shape: scene.Polylines, Size: 2}
		// The wider line of a shows from under an equal b.
		over := scene.Layer{Name: shorten(s.series), Color: palette[side], Shape: scene.Polylines, Size: 3 - 1.7*float64(side)}
		untimed := Series{Read: series.Read, MaxStep: series.MaxStep, variable: variable}
		err := cmp.Or(trace(&whole, -1, series, 0, series.Len), trace(&match, row, series, s.start, s.end),
			trace(&over, row, untimed, s.start, s.end))
		if err != nil {
			return err
		}
		origin := float64(s.start)
		if best := "best_" + sideColumns[side]; d.cell(row, best) != "" {
			origin, both.X.Label = d.value(row, best), "steps from the closest pair"
		}
		align(over.Coords, origin, normalise)
		line := scene.Panel{
			Columns: 3, Aspect: 0.72, X: scene.Axis{Label: "position", Unit: scene.Count}, Y: scene.Axis{Label: value},
		}
		line.Title = fmt.Sprintf("%s from %d", shorten(s.series), s.start)
		line.Layers = []scene.Layer{highlight(whole, match), whole, match}
		if start := d.cell(row, sideColumns[side]+"_start_time"); start != "" {
			line.Title = shorten(s.series) + " from " + shorten(start)
		}
		if series.Timed {
			line.X = scene.Axis{Label: "time", Unit: scene.Dates}
		}
		both.Layers, lines = append(both.Layers, over), append(lines, line)
	}
	d.out.Panels = append(append(d.out.Panels, both), lines...)
	return nil
}

// errAmbiguous says that a row's name and time fit several series.
var errAmbiguous = errors.New("ambiguous")

// find returns the series that has a side's name, reaches its end, and agrees with its time.
func (d *drawing) find(set iter.Seq[Series], row, side int) (Series, error) {
	return d.findSpan(set, d.span(row, side), d.timeOf(row, sideColumns[side]+"_start_time"), side)
}

func (d *drawing) findSpan(set iter.Seq[Series], s span, start float64, side int) (found Series, err error) {
	fitting := 0
	for series := range set {
		if clean(table.InTSV(series.Name)) != s.series || s.end > series.Len {
			continue
		}
		var times [1]int64
		if err := series.Read(0, nil, times[:], s.start); err != nil {
			return found, err
		}
		if math.IsNaN(start) || math.Abs(start-float64(times[0])/1e6) < 1 {
			found, fitting = series, fitting+1
		}
	}
	if fitting == 0 {
		return found,
			d.mismatch(side, fmt.Sprintf("series %q with this result's match at position %d", shorten(s.series), s.start))
	}
	if fitting > 1 {
		return found, errAmbiguous
	}
	return found, nil
}

// highlight returns a strip behind match, as high as whole.
func highlight(whole, match scene.Layer) scene.Layer {
	strip := scene.Layer{Color: pale(match.Color), Shape: scene.Rectangles}
	if len(match.Coords) > 0 {
		lo, hi := math.Inf(1), math.Inf(-1)
		for i := 1; i < len(whole.Coords); i += 2 {
			lo, hi = min(lo, whole.Coords[i]), max(hi, whole.Coords[i])
		}
		strip.Add(match.Rows[0], match.Coords[0], lo, match.Coords[len(match.Coords)-2], hi)
	}
	return strip
}
