package points

import (
	"slices"
	"sync"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

const (
	sampledRecords = 63
	// The length that is scaled to 1 is at least finestShare of a typical coordinate, so that few coordinates are clamped.
	finestShare = 1e-6
	// minRadius has a square that float32 can hold, and exceeds what underflow does to a coordinate.
	minRadius = 1e-15
)

// An encoder shifts and scales coordinates to suit float32. The screen allows for
// the rounding, so a poor origin or scale costs time, and never a pair.
type encoder struct {
	layout  vectors.Layout
	width   int
	origin  []float64
	scale   float64
	scratch sync.Pool
}

// newEncoder takes medians from the middle page of heap, which outliers do not move.
func newEncoder(heap *spatial.File, reach float64) (*encoder, error) {
	records, err := heap.Read(len(heap.Pages)/2, nil)
	if err != nil {
		return nil, err
	}
	e := &encoder{layout: vectors.Layout{Dims: heap.Dims, Lead: heap.Dims, PagePoints: heap.PageRecords}, width: heap.Width()}
	e.scratch.New = func() any { return new([]uint32) }
	count := len(records) / e.width
	values, typical := make([]float64, min(count, sampledRecords)), 0.0
	for d := range heap.Dims {
		for i := range values {
			values[i] = records[i*count/len(values)*e.width+d]
		}
		slices.Sort(values)
		e.origin = append(e.origin, values[len(values)/2])
		typical = max(typical, values[len(values)*3/4]-values[len(values)/4])
	}
	if typical == 0 && reach == 0 {
		typical = 1
	}
	e.scale = 1 / min(max(reach, typical*finestShare, 1e-300), 1e300)
	return e, nil
}

// radius returns the screen's radius for a reach.
func (e *encoder) radius(reach float64) float64 { return reach*e.scale + minRadius }

// A screened is the float32 form of a page.
type screened struct {
	vectors.Page
	encoder *encoder
}

// Prepare encodes records.
func (s *screened) Prepare(_ engine.Side, records []float64) error {
	e := s.encoder
	scratch, _ := e.scratch.Get().(*[]uint32)
	defer e.scratch.Put(scratch)
	*scratch = store.Resize(*scratch, len(records)/e.width*len(e.origin))
	for words := *scratch; len(records) > 0; records, words = records[e.width:], words[len(e.origin):] {
		for d, origin := range e.origin {
			words[d] = vectors.Encode((records[d] - origin) * e.scale)
		}
	}
	s.Fill(e.layout, vectors.Cell{Width: len(e.origin), Records: *scratch})
	return nil
}
