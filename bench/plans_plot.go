package main

import (
	"bytes"
	"image/color"
	"log"
	"os"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// plotReads draws a panel for each graph, with a line for each plan under optimal eviction.
func plotReads(byGraph [][]trial, path string) error {
	const legendWidth, columns = 1.4 * vg.Inch, 2
	image := vgimg.New(10*vg.Inch, 7*vg.Inch)
	canvas, legend := draw.New(image), plot.NewLegend()
	tiles := draw.Tiles{Rows: (len(byGraph) + 1) / columns, Cols: columns, PadX: 12, PadY: 12, PadTop: 6, PadLeft: 6, PadBottom: 6}
	for i, trials := range byGraph {
		panel := plot.New()
		panel.Title.Text, panel.X.Label.Text, panel.Y.Label.Text = trials[0].graph, "Buffer (pages)", "Page reads"
		panel.X.Scale, panel.X.Tick.Marker = plot.LogScale{}, ticksAt(16, 25, 50, 100)
		panel.Y.Scale, panel.Y.Tick.Marker = plot.LogScale{}, ticksAt(1e3, 2e3, 3e3, 5e3, 1e4, 2e4, 5e4, 1e5, 2e5)
		for n, plan := range trials[0].plans() {
			points := make(plotter.XYs, len(trials))
			for j, t := range trials {
				points[j] = plotter.XY{X: float64(t.buffer), Y: float64(t.optimal[plan].Reads)}
			}
			line, err := plotter.NewLine(points)
			if err != nil {
				return err
			}
			line.Color, line.Dashes, line.Width = plotutil.DarkColors[n%len(plotutil.DarkColors)], plotutil.Dashes(n/len(plotutil.DarkColors)), 1.2
			if plan == "auto" {
				line.Color, line.Dashes, line.Width = color.Black, nil, 2.5
			}
			if panel.Add(line); i == 0 {
				legend.Add(plan, line)
			}
		}
		panel.Draw(tiles.At(draw.Crop(canvas, 0, -legendWidth, 0, 0), i%columns, i/columns))
	}
	legend.Top, legend.Padding = true, 4
	legend.Draw(draw.Crop(canvas, 0, -6, 0, -24))
	var png bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&png); err != nil {
		return err
	}
	log.Printf("plot: %s", path)
	return os.WriteFile(path, png.Bytes(), 0o644)
}

func ticksAt(values ...int) (ticks plot.ConstantTicks) {
	for _, value := range values {
		ticks = append(ticks, plot.Tick{Value: float64(value), Label: strconv.Itoa(value)})
	}
	return ticks
}
