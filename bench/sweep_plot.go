package main

import (
	"bytes"
	"fmt"
	"image/color"
	"log"
	"math"
	"os"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// plotSweeps draws a panel for each sweep, on logarithmic axes. A rival has the same line in all.
func plotSweeps(sweeps []sweep, columns int, path string) error {
	const legendWidth = 1.4 * vg.Inch
	image := vgimg.New(vg.Length(4+3*columns)*vg.Inch, 7*vg.Inch)
	canvas, legend := draw.New(image), plot.NewLegend()
	tiles := draw.Tiles{
		Rows: (len(sweeps) + columns - 1) / columns, Cols: columns, PadX: 12, PadY: 12, PadTop: 6, PadLeft: 6, PadBottom: 6,
	}
	styles := map[string]int{}
	for i, s := range sweeps {
		panel := plot.New()
		panel.Title.Text, panel.X.Label.Text, panel.Y.Label.Text = s.title, s.setting, s.unit
		panel.X.Scale, panel.X.Tick.Marker = plot.LogScale{}, ticksAt("%.4g", s.values...)
		panel.Y.Scale, panel.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(roundTicks)
		for rival, name := range s.rivals {
			points := make(plotter.XYs, len(s.values))
			for j, value := range s.values {
				points[j] = plotter.XY{X: value, Y: s.costs[j][rival]}
			}
			line, err := plotter.NewLine(points)
			if err != nil {
				return err
			}
			if _, known := styles[name]; !known {
				styles[name] = len(styles)
				legend.Add(name, line)
			}
			n := styles[name]
			line.Color = plotutil.DarkColors[n%len(plotutil.DarkColors)]
			line.Dashes, line.Width = plotutil.Dashes(n/len(plotutil.DarkColors)), 1.2
			if name == "auto" {
				line.Color, line.Dashes, line.Width = color.Black, nil, 2.5
			}
			panel.Add(line)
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

// roundTicks marks round multiples of the powers of ten, and fewer on a long axis. A short axis may hold none of those,
// and is nearly linear, so it gets the ticks of a linear one.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	if high < 2*low {
		return plot.DefaultTicks{}.Ticks(low, high)
	}
	steps := []float64{1, 1.5, 2, 3, 5, 7}
	if high > 20*low {
		steps = []float64{1, 3}
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power++ {
		for _, step := range steps {
			if value := step * math.Pow(10, power); low <= value && value <= high {
				ticks = append(ticks, ticksAt("%.6g", value)...)
			}
		}
	}
	return ticks
}

func ticksAt(format string, values ...float64) (ticks plot.ConstantTicks) {
	for _, value := range values {
		ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprintf(format, value)})
	}
	return ticks
}
