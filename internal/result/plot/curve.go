package plot

import (
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

const (
	// A trace has the least and the greatest value of each of at most traceBuckets runs.
	traceBuckets = 1000
	traceBlock   = 4096
	// A run is about a pixel wide, so it shows no more than maxPieces pieces between breaks.
	maxPieces = 4
)

// moments returns the mean and half the deviation of y. Halves keep the greatest values finite.
func moments(xy []float64) (mean, halfDeviation float64) {
	n := float64(len(xy) / 2)
	for i := 1; i < len(xy); i += 2 {
		mean += xy[i] / n
	}
	for i := 1; i < len(xy); i += 2 {
		halfDeviation = math.Hypot(halfDeviation, (xy[i]/2-mean/2)/math.Sqrt(n))
	}
	return mean, halfDeviation
}

// align counts x from origin, and if asked scales y to mean 0 and deviation 1.
func align(xy []float64, origin float64, normalise bool) {
	mean, halfDeviation := moments(xy)
	for i := 0; i < len(xy); i += 2 {
		xy[i] -= origin
		if normalise && halfDeviation > 0 {
			xy[i+1] = (xy[i+1]/2 - mean/2) / halfDeviation
		}
	}
}

// A pen draws polylines through the extremes of run after run.
type pen struct {
	layer           *scene.Layer
	row             int
	line, low, high []float64
}

func (p *pen) add(x, y float64) {
	switch {
	case !(math.Abs(y) <= math.MaxFloat64):
	case p.low == nil:
		p.low, p.high = []float64{x, y}, []float64{x, y}
	case y < p.low[1]:
		p.low[0], p.low[1] = x, y
	case y > p.high[1]:
		p.high[0], p.high[1] = x, y
	}
}

// endRun also ends the line if lift is set, or if the run had no value.
func (p *pen) endRun(lift bool) {
	if p.low != nil && p.high[0] < p.low[0] {
		p.low, p.high = p.high, p.low
	}
	p.line = append(p.line, p.low...)
	if !slices.Equal(p.low, p.high) {
		p.line = append(p.line, p.high...)
	}
	if len(p.line) > 0 && (p.low == nil || lift) {
		p.layer.Add(p.row, p.line...)
		p.line = p.line[:0]
	}
	p.low, p.high = nil, nil
}

// trace adds the values of a series from start to end as polylines, which end at gaps and at breaks.
func trace(layer *scene.Layer, row int, series Series, start, end int64) error {
	run, block := (end-start-1)/traceBuckets+1, max(min(traceBlock, end-start), 0)
	values, times := make([]float64, block), make([]int64, block)
	p, pieces, before := pen{layer: layer, row: row}, 0, int64(0)
	for at := start; at < end; at++ {
		i := (at - start) % traceBlock
		if i == 0 {
			if err := series.Read(series.variable, values, times, at); err != nil {
				return err
			}
		}
		if at > start && series.MaxStep > 0 && times[i]-before > series.MaxStep {
			p.endRun(true)
			pieces++
		}
		x := float64(at)
		if series.Timed {
			x = float64(times[i]) / 1e6
		}
		if pieces < maxPieces {
			p.add(x, values[i])
		}
		before = times[i]
		if (at-start+1)%run == 0 || at+1 == end {
			p.endRun(at+1 == end)
			pieces = 0
		}
	}
	return nil
}
