package geo

import (
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A rowSource is one format of points.
type rowSource interface {
	next(coordinates []float64) (cells [][]byte, err error)
	// Errorf returns an error about the current row.
	Errorf(format string, args ...any) error
	// Warnings returns the guesses made so far.
	Warnings() []string
}

// Axes describes the coordinates of points.
type Axes struct {
	Columns []string // their names, or their numbers; none for an empty input
	LonLat  bool     // they are longitude and latitude, in that order
}

// A PointReader streams the rows of a file in any of the pointFormats.
type PointReader struct {
	Axes
	input
	rowSource
	coordinates []float64
}

// OpenPoints recognises the format of an input by its content.
func OpenPoints(ctx context.Context, from stream.Input, o Options) (*PointReader, error) {
	p := new(PointReader)
	in, err := p.open(ctx, from, o)
	if err == nil {
		err = stream.Recognise(pointFormats, in.Head).Open(p, in)
	}
	if err != nil {
		_ = p.Close() // the first error is the cause
		return nil, err
	}
	p.coordinates = make([]float64, len(p.Columns))
	return p, nil
}

// Next returns the next row, or io.EOF. A missing coordinate is NaN. The cells hold the
// identifier, if one was named, and the carried columns. All is valid until the next call.
func (r *PointReader) Next() (coordinates []float64, cells [][]byte, err error) {
	cells, err = r.next(r.coordinates)
	if err != nil {
		return nil, nil, err
	}
	for _, value := range r.coordinates {
		if math.Abs(value) > MaxCoordinate {
			return nil, nil, r.Errorf("%v", rangeError(value))
		}
	}
	return r.coordinates, cells, nil
}
