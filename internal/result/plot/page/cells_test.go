package page

import (
	"image/color"
	"testing"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

func TestBrowserHeatMap(t *testing.T) {
	axis := scene.Axis{Unit: scene.Names, Max: 2, Bands: []scene.Band{{Name: "a", End: 1}, {Name: hostile, Start: 1, End: 2}}}
	shades := []byte{0, 1, scene.NoShade, 0}
	grid := &scene.Grid{Rows: 2, Columns: 2, Span: 2, Shades: shades, Measure: "identity", Scale: []scene.Shade{
		{Color: color.NRGBA{R: 255, A: 255}, Text: "100"}, {Color: color.NRGBA{B: 255, A: 255}, Text: "80"},
	}}
	panel := scene.Panel{X: axis, Y: axis, Grid: grid}
	panel.Y.Downwards = true
	b := startBrowser(t)
	b.open(render(t, &scene.Scene{Panels: []scene.Panel{panel}}))
	b.expect(colourAt(0.9, 0.9), "255,0,0,255")
	b.expect(colourAt(1.1, 0.9), "0,0,255,255")
	b.hover(b.at(1.5, 0.5))
	b.expect(`viewer.tip.textContent`, "a and "+hostile+": identity about 80")
	b.hover(b.at(0.5, 1.5))
	b.expect(`viewer.tip.textContent`, hostile+" and a: no value")
}
