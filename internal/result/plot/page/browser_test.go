package page

// These tests need Chromium, by its name on PATH or its path:
//
//	SEQJOIN_CHROMIUM=chromium go test -v -run Browser ./internal/result/plot/page
//
// SEQJOIN_SCREENSHOTS names a folder for pictures of the pages.

import (
	"fmt"
	"image/color"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

const (
	shift       = 8
	inView      = `(({x, y}) => [x.min, x.max, y.min, y.max].map(Math.round))(viewer.plots[0].view)`
	secondCells = `[...document.querySelectorAll('td:nth-child(2)')].map((cell) => cell.textContent)`
)

// colourAt is an expression for the red, green, blue and alpha that the first plot shows at x, y.
func colourAt(x, y float64) string {
	return fmt.Sprintf(`(({g, margin, view}) =>
		g.getImageData(margin.left + view.x.pixel(%g), margin.top + view.y.pixel(%g), 1, 1).data)(viewer.plots[0])`, x, y)
}

func TestBrowserSmallScene(t *testing.T) {
	b := startBrowser(t)
	b.open(render(t, &scene.Scene{Title: "empty"}))
	b.expect(`document.body.innerText.trim()`, "empty")

	b.open(render(t, named(hostile)))
	b.expect(colourAt(75, 75), "0,0,255,255")
	for row, at := range []point{{20, 20}, {55, 30}, {20, 80}, {75, 75}} {
		b.hover(b.at(at.x, at.y))
		b.expect(`viewer.tip.lastChild.textContent`, named("").Table.Rows[row][1])
	}
	b.hover(b.at(12, 28))
	b.expect(`viewer.tip.hidden`, "true")

	b.hover(b.at(20, 20))
	for _, selector := range []string{"title", "h1", "header p", "h2", ".legend span", "th", "td", ".tip .name",
		".tip .name + span"} {
		b.expect(fmt.Sprintf(`document.querySelector(%q).textContent`, selector), hostile)
	}
	b.expect(`[document.images.length, document.scripts.length, typeof ran]`, "0,2,undefined")
	b.screenshot("names")

	b.drag(b.at(10, 10), b.at(50, 40), 0)
	b.expect(inView, "10,50,10,40")
	b.drag(b.at(40, 30), b.at(20, 25), shift)
	b.expect(inView, "30,70,15,45")
	b.click(b.centre(".reset"), 1)
	b.expect(inView, "0,100,0,100")
	b.mouse("mouseWheel", b.at(50, 50), params{"deltaX": 0, "deltaY": -277})
	b.expect(inView, "25,75,25,75")
	b.click(b.at(50, 50), 2)
	b.expect(inView, "0,100,0,100")

	b.hover(b.centre("tbody tr:nth-child(4) td"))
	b.expect(colourAt(59.7, 75), "255,212,0,255")
	b.click(b.centre("tbody td"), 2)
	b.expect(inView, "0,60,0,60")
	b.click(b.centre(".legend button"), 1)
	b.expect(colourAt(23, 23), "0,0,0,0")

	for _, step := range []struct{ heading, want string }{
		{"th:last-child", "-1e3,9,10,"}, {"th:last-child", "10,9,-1e3,"}, {"th:last-child", "10,,9,-1e3"}, {"th", "10,-1e3,9,"},
	} {
		b.click(b.centre(step.heading), 1)
		b.expect(secondCells, step.want)
	}

	for _, c := range []struct {
		axis     string
		min, max float64
		want     string
	}{
		{fmt.Sprintf("{Unit: %d, Max: 4e6}", scene.Bases), 0, 4e6, "0,1 Mb,2 Mb,3 Mb,4 Mb"},
		{fmt.Sprintf("{Unit: %d, Bands: [{Start: 500, End: 9000}]}", scene.Bases), 1000, 4000, "1 kb,2 kb,3 kb"},
		{
			fmt.Sprintf("{Unit: %d, Bands: [{Start: 500, End: 9000, Reversed: true}]}", scene.Bases), 1000, 4000,
			"5 kb,6 kb,7 kb,8 kb",
		},
		{fmt.Sprintf("{Unit: %d}", scene.Dates), 1.5e9, 1.6e9, "2018,2019,2020"},
		{fmt.Sprintf("{Unit: %d}", scene.Dates), 0, 3 * 86400, "1970-01-01,1970-01-02,1970-01-03,1970-01-04"},
		{fmt.Sprintf("{Unit: %d}", scene.Count), 0, 2, "0,1,2"},
		{fmt.Sprintf("{Unit: %d}", scene.Plain), -0.5, 1, "-0.5,0,0.5,1.0"},
		{fmt.Sprintf("{Unit: %d}", scene.Names), 0, 2, ""},
	} {
		b.expect(fmt.Sprintf(`ticks(%s, new Scale(%g, %g, 400, false), 100).map((tick) => tick.text)`, c.axis, c.min, c.max),
			c.want)
	}
}

// dotPlot returns n random regions. Row i has the number i in its second column.
func dotPlot(n int) *scene.Scene {
	random := rand.New(rand.NewPCG(1, 2))
	axis := scene.Axis{
		Label: "genome", Max: 5e6, Unit: scene.Bases,
		Bands: []scene.Band{{Name: "chr1", End: 3e6}, {Name: "chr2", Start: 3e6, End: 5e6}},
	}
	layers := []scene.Layer{
		{Name: "forward", Color: color.NRGBA{G: 114, B: 178, A: 255}, Size: 1.5},
		{Name: "reverse", Color: color.NRGBA{R: 213, G: 94, A: 255}, Size: 1.5},
	}
	table := scene.Table{
		Columns: []scene.Column{{Name: "name"}, {Name: "region", Numeric: true}, {Name: "length", Numeric: true}},
	}
	for i := range n {
		x, y, length := 1e5+random.IntN(48e5), 1e5+random.IntN(48e5), 100+int(3000*random.ExpFloat64())
		layers[i%2].Add(i, float64(x), float64(y), float64(x+length), float64(y+length*(1-i%2*2)))
		table.Rows = append(table.Rows, []string{"read" + strconv.Itoa(x), strconv.Itoa(i), strconv.Itoa(length)})
	}
	return &scene.Scene{Title: "Random regions", Panels: []scene.Panel{{X: axis, Y: axis, Layers: layers}}, Table: table}
}

func TestBrowserLevelsRingsAndReversedBands(t *testing.T) {
	red, blue := color.NRGBA{R: 255, A: 255}, color.NRGBA{B: 255, A: 255}
	bands := []scene.Band{{Name: "a", End: 50}, {Name: "b", Start: 50, End: 100, Reversed: true}}
	axis := scene.Axis{Max: 100, Unit: scene.Bases, Bands: bands}
	b := startBrowser(t)
	b.open(render(t, &scene.Scene{Panels: []scene.Panel{{X: axis, Y: axis, Layers: []scene.Layer{
		{Color: blue, Shape: scene.Segments, Size: 6, Coords: []float64{0, 33, 100, 33}},
		{Color: red, Shape: scene.Dots, Size: 20, Level: -1, Coords: []float64{33, 33}},
		{Color: red, Shape: scene.Dots, Size: 20, Hollow: true, Coords: []float64{73, 73}},
	}}}}))
	b.expect(colourAt(33, 33), "0,0,255,255")
	b.expect(colourAt(73, 73), "0,0,0,0")
	b.expect(colourAt(73, -0.3), "36,41,47,255")
	b.expect(colourAt(33, -0.3), "0,0,0,0")
}

func TestBrowserManyRegions(t *testing.T) {
	b := startBrowser(t)
	s := dotPlot(100_000)
	b.open(render(t, s))
	t.Logf("loaded and drawn in %s ms", b.eval(`Math.round(performance.now())`))
	b.expect(`document.querySelectorAll('tr').length < 50`, "true")
	b.eval(`viewer.table.scroller.scrollTop = 1e9`)
	b.expect(secondCells+`.at(-1)`, "99999")
	b.expect(`viewer.table.body.getBoundingClientRect().bottom <= viewer.table.scroller.getBoundingClientRect().bottom`, "true")
	b.screenshot("many")

	mark := s.Panels[0].Layers[1].Mark(20_000)
	b.eval(`viewer.zoomToRow(40001)`)
	b.click(b.at((mark[0]+mark[2])/2, (mark[1]+mark[3])/2), 1)
	b.expect(`document.querySelector('.selected').cells[1].textContent`, "40001")
	b.screenshot("zoomed")

	timed := func(what, statement string) {
		t.Logf("%s: median and longest of 5, %s ms", what, b.eval(`((times) => [times[2], times[4]].map(Math.round))(
			[0, 1, 2, 3, 4].map(() => {
			const plot = viewer.plots[0], start = performance.now();`+statement+`; return performance.now() - start;
		}).sort((a, b) => a - b))`))
	}
	b.click(b.centre(".reset"), 1)
	b.settle()
	timed("whole redraw", `[...plot.painter.steps(plot.view)]; plot.painter.back.getImageData(0, 0, 1, 1)`)
	timed("frame while zooming", `plot.zoom(300, 300, 0.95); plot.painter.advance(plot.view);
		plot.draw(); plot.g.getImageData(0, 0, 1, 1)`)
	timed("hover", `plot.pick(300, 300)`)
	timed("sort by number", `viewer.table.order.sort(); viewer.table.keys = [];
		viewer.table.headings.forEach((h) => h.ariaSort = null); viewer.table.sort(2)`)
	b.expect(`viewer.table.order.every((row, i, order) =>
		!i || viewer.table.rows[order[i - 1]][2] - viewer.table.rows[row][2] <= 0)`, "true")
	timed("sort by name", `viewer.table.order.sort(); viewer.table.keys = [];
		viewer.table.headings.forEach((h) => h.ariaSort = null); viewer.table.sort(0)`)
	b.expect(`viewer.table.order.every((row, i, order) =>
		!i || viewer.table.rows[order[i - 1]][0].slice(4) - viewer.table.rows[row][0].slice(4) <= 0)`, "true")
}
