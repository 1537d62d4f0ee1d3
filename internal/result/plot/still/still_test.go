package still

import (
	"bytes"
	"image/color"
	"image/png"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

func TestAReversedBandCountsFromItsEnd(t *testing.T) {
	axis := scene.Axis{Max: 100, Unit: scene.Bases, Bands: []scene.Band{{End: 55, Reversed: true}, {Start: 55, End: 100}}}
	want := []tick{{15, "40 bp"}, {35, "20 bp"}, {55, "0"}, {75, "20 bp"}, {95, "40 bp"}}
	if got := ticks(axis, 5); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// pixels counts those of one colour in the picture of a panel.
func pixels(t *testing.T, panel scene.Panel, want color.Color) (n int) {
	t.Helper()
	var file bytes.Buffer
	if err := PNG(&file, &scene.Scene{Panels: []scene.Panel{panel}}); err != nil {
		t.Fatal(err)
	}
	image, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	for y := range image.Bounds().Dy() {
		for x := range image.Bounds().Dx() {
			if color.NRGBAModel.Convert(image.At(x, y)) == color.NRGBAModel.Convert(want) {
				n++
			}
		}
	}
	return n
}

func TestLowerLevelsAndRingsHideNothing(t *testing.T) {
	red, blue, axis := color.NRGBA{R: 255, A: 255}, color.NRGBA{B: 255, A: 255}, scene.Axis{Max: 10}
	visible := func(cover scene.Layer) int {
		cover.Color, cover.Shape, cover.Size, cover.Coords = red, scene.Dots, 30, []float64{5, 5}
		dot := scene.Layer{Color: blue, Shape: scene.Dots, Size: 8, Coords: cover.Coords}
		return pixels(t, scene.Panel{X: axis, Y: axis, Aspect: 0.2, Layers: []scene.Layer{dot, cover}}, blue)
	}
	over, under, ring := visible(scene.Layer{}), visible(scene.Layer{Level: -1}), visible(scene.Layer{Hollow: true})
	if over != 0 || under == 0 || ring != under {
		t.Errorf("a dot shows %d pixels under another, %d over it, and %d in a ring", over, under, ring)
	}
}

func TestAReversedBandHasABar(t *testing.T) {
	inked := func(reversed bool) int {
		x := scene.Axis{Max: 10, Unit: scene.Names, Bands: []scene.Band{{End: 10, Reversed: reversed}}}
		return pixels(t, scene.Panel{X: x, Y: scene.Axis{Max: 10}, Aspect: 0.2}, ink)
	}
	if bar := inked(true) - inked(false); bar < width {
		t.Errorf("the bar has %d pixels", bar)
	}
}

func TestLayersOfOneNameShareTheirLegendEntry(t *testing.T) {
	layer, axis := scene.Layer{Name: "twin", Shape: scene.Dots, Coords: []float64{5, 5}}, scene.Axis{Max: 10}
	var svg strings.Builder
	err := SVG(&svg, &scene.Scene{Panels: []scene.Panel{{X: axis, Y: axis, Layers: []scene.Layer{layer, layer}}}})
	if n := strings.Count(svg.String(), "twin"); err != nil || n != 1 {
		t.Errorf("the name stands %d times: %v", n, err)
	}
}
