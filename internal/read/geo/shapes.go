package geo

import (
	"cmp"
	"context"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// VertexShare is the bytes of the cap on memory that each vertex of the largest shape needs.
// Two shapes are read at once, in buffers that grow, and two are tested at once, with their trees.
const VertexShare = 128

// SizeError refuses a shape that needs a larger cap on memory.
func SizeError(vertices int, need int64) error {
	return fmt.Errorf("the shape has %d vertices, too many for --memory; give --memory %dM or more, or split or simplify it",
		vertices, need>>20+1)
}

// A ShapeReader streams a file in any of the shapeFormats.
type ShapeReader struct {
	input
	checkedSource
	// LonLat is set if the format or the names of the columns say that the coordinates are longitude and latitude.
	LonLat bool
}

// OpenShapes recognises the format of an input by its content.
func OpenShapes(ctx context.Context, from stream.Input, o Options) (*ShapeReader, error) {
	s := new(ShapeReader)
	in, err := s.open(ctx, from, o)
	if err == nil {
		s.checkedSource, err = openSource(in)
	}
	if err != nil {
		_ = s.Close() // the first error is the cause
		return nil, err
	}
	points, isTable := s.Source.(*pointShapes)
	s.LonLat = isTable && points.lonLat || stream.Recognise(shapeFormats, in.Head).Name == geoJSON
	return s, nil
}

func openSource(in feature.Input) (checkedSource, error) {
	source, err := stream.Recognise(shapeFormats, in.Head).Open(in)
	return checked(source, in.Cap), err
}

// A checkedSource holds the shapes of any format to the limits.
type checkedSource struct {
	feature.Source
	room int // vertices
}

func checked(source feature.Source, limit stream.Cap) checkedSource {
	return checkedSource{source, int(min(cmp.Or(int64(limit)/VertexShare, feature.MaxVertices), feature.MaxVertices))}
}

// Next reads the next shape into shape's memory, or returns io.EOF. A null or empty shape has no parts.
// The cells hold the identifier, if one was named, and the carried columns. They are valid until the next call.
func (s checkedSource) Next(shape *feature.Shape) (cells [][]byte, err error) {
	shape.Reset()
	shape.Room = s.room
	cells, err = s.Source.Next(shape)
	switch vertices := s.room + shape.Surplus; {
	case vertices > feature.MaxVertices:
		return nil, s.Errorf("%v", feature.ErrVertices)
	case shape.Surplus > 0:
		return nil, s.Errorf("%v", SizeError(vertices, int64(vertices)*VertexShare))
	case err != nil:
		return nil, err
	}
	for _, value := range shape.XY {
		if !inRange(value) {
			return nil, s.Errorf("%v", rangeError(value))
		}
	}
	shape.CloseRings()
	return cells, nil
}
