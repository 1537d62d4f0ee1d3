// Package feature holds what all formats of shapes have in common: what they are given, and the shapes that they give.
package feature

import (
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Input past these limits is refused.
const (
	MaxNesting  = 200     // of arrays and objects in JSON, and of collections in WKT and WKB
	MaxVertices = 1 << 26 // of one shape
)

// Faults that any format may meet.
var (
	ErrNesting  = fmt.Errorf("the nesting is deeper than the limit of %d levels", MaxNesting)
	ErrVertices = fmt.Errorf("the shape has more vertices than the limit of %d; split or simplify it", MaxVertices)
	ErrNoShell  = errors.New("a polygon has a hole, but its outer ring is empty")
	ErrArcs     = errors.New(
		"the shape has circular arcs, which are not read; straighten them, as with ogr2ogr -nlt CONVERT_TO_LINEAR")
)

// An Input is a file of shapes, with the flags as they were typed.
type Input struct {
	Data *stream.Data
	// Frame is set once Data has been opened as a table that declares its columns.
	Frame frame.Source
	// Head is the first 64 KiB of Data. If they start one JSON object and have no word of GeoJSON, a later word follows them.
	Head []byte
	// Beside opens the file of the same name with another extension, or returns nil if there is none.
	// It is closed with the input.
	Beside func(extension string) (io.Reader, error)
	// CRS is told of each coordinate system that the file declares.
	CRS *crs.Declaration
	// Fields are the properties or columns to read with each shape.
	Fields []columns.Field
	// Columns chooses those of the geometry in a table, and Layer a table in a file of several.
	Columns, Layer, Decimal, Encoding string
	Cap                               stream.Cap
	// Temp takes what cannot be streamed.
	Temp *store.Dir
	// Seekable returns all of Data, for a format that is not read from start to end. Data is then used up.
	Seekable func() (*io.SectionReader, error)
	// Keep has a resource closed with the input.
	Keep func(io.Closer)
}

// A Source reads one format.
type Source interface {
	// Next fills an empty shape, whose rings it may leave open, or returns io.EOF. The cells, one for each
	// of the Fields, are valid until the next call.
	Next(shape *Shape) (cells [][]byte, err error)
	// Errorf returns an error about the current shape.
	Errorf(format string, args ...any) error
	// Warnings returns the guesses made so far.
	Warnings() []string
}
