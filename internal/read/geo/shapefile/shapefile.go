// Package shapefile streams an ESRI Shapefile, with its .dbf, .prj and .cpg.
package shapefile

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// Magic is how every .shp begins.
const Magic = "\x00\x00\x27\x0a"

const (
	bufferSize = 64 << 10
	headerSize = 100
	boxSize    = 32
	vertexSize = 16
)

// A shapefile reads a .shp and its .dbf side by side, as the "ESRI Shapefile
// Technical Description" lays them out. Memory follows the bytes that are
// there, and never a declared count.
type shapefile struct {
	source   *bufio.Reader
	left     int64 // bytes of the file, by its header
	inRecord int64 // bytes left of the current record
	count    int64
	rows     *dbf // or nil
	deleted  int64
	starts   []int
	spare    []float64
	err      error // the first within a record
}

// Open reads the headers.
func Open(in feature.Input) (feature.Source, error) {
	s := &shapefile{source: bufio.NewReaderSize(in.Data, bufferSize), inRecord: headerSize}
	head := s.take(headerSize)
	if s.err != nil {
		return nil, s.err
	}
	s.left = 2*int64(binary.BigEndian.Uint32(head[24:])) - headerSize
	if s.left < 0 {
		return nil, errors.New("the header of the .shp is damaged: it gives a length shorter than itself")
	}
	system, err := readSidecar(in, ".prj")
	if err != nil {
		return nil, err
	}
	if err := in.CRS.Declare(system); err != nil {
		return nil, err
	}
	codePage, err := readSidecar(in, ".cpg")
	if err != nil {
		return nil, err
	}
	file, err := in.Beside(".dbf")
	switch {
	case err != nil:
		return nil, err
	case file != nil:
		s.rows, err = openDBF(file, in.Fields, cmp.Or(in.Encoding, codePage))
	case len(in.Fields) > 0:
		err = fmt.Errorf("%s needs the .dbf of the Shapefile; keep it beside the .shp, or give both in a zip archive",
			in.Fields[0].Flag)
	}
	return s, err
}

func readSidecar(in feature.Input, extension string) (string, error) {
	file, err := in.Beside(extension)
	if err != nil || file == nil {
		return "", err
	}
	var content []byte
	text, err := stream.Text(file)
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(text, bufferSize))
	}
	if err != nil {
		return "", fmt.Errorf("the %s: %w", extension, err)
	}
	return string(bytes.Trim(content, " \t\r\n\x00")), nil
}

// take returns the next n bytes of the record, which must fit the buffer, or nil.
func (s *shapefile) take(n int) []byte {
	if s.err == nil && int64(n) > s.inRecord {
		s.err = errors.New("the record is too short for what it declares; the .shp is damaged")
	}
	if s.err != nil {
		return nil
	}
	data, err := s.source.Peek(n)
	s.err = err
	if err != nil {
		if stream.IsShort(err) {
			s.err = errors.New("the .shp is cut short; copy or download it again")
		}
		return nil
	}
	_, _ = s.source.Discard(n) // Peek has them
	s.inRecord -= int64(n)
	return data
}

func (s *shapefile) integer() int64 {
	if data := s.take(4); data != nil {
		return int64(binary.LittleEndian.Uint32(data))
	}
	return 0
}

func (s *shapefile) Next(shape *feature.Shape) (cells [][]byte, err error) {
	if s.left == 0 {
		return nil, s.end()
	}
	s.count++
	s.inRecord = s.left
	if head := s.take(8); head != nil {
		s.inRecord = 2 * int64(binary.BigEndian.Uint32(head[4:]))
		s.left -= 8 + s.inRecord
		if s.left < 0 {
			s.err = errors.New("the record reaches past the length that the header gives; the .shp is damaged")
		}
	}
	s.readShape(shape)
	for s.inRecord > 0 && s.err == nil { // heights and measures
		s.take(int(min(s.inRecord, bufferSize)))
	}
	deleted := false
	if s.err == nil && s.rows != nil {
		cells, deleted, s.err = s.rows.next()
	}
	if s.err != nil {
		return nil, s.Errorf("%v", s.err)
	}
	if deleted {
		s.deleted++
		shape.Reset()
	}
	return cells, nil
}

// end reads both files to their ends, where an archive's checksums are verified.
func (s *shapefile) end() error {
	rest, err := io.ReadAll(io.LimitReader(s.source, bufferSize))
	switch {
	case err != nil:
		return err
	case len(bytes.Trim(rest, "\x00\x1a")) > 0:
		return fmt.Errorf("the .shp goes on after the %d shapes that its header allows for; it is damaged", s.count)
	case s.rows == nil:
		return io.EOF
	case s.rows.left > 0:
		return fmt.Errorf("the .shp has %d shapes, but the .dbf has %d rows; they do not belong together",
			s.count, s.count+s.rows.left)
	}
	if _, err := io.ReadAll(io.LimitReader(s.rows.source, bufferSize)); err != nil {
		return fmt.Errorf("the .dbf: %w", err)
	}
	return io.EOF
}

func (s *shapefile) readShape(shape *feature.Shape) {
	// Adding 10 to a type adds heights, and adding 20 measures.
	switch code := s.integer(); code {
	case 0:
	case 1, 11, 21:
		s.readPart(shape, feature.Points, 1)
		// An empty point is written as NaN, or as the lowest number.
		if xy := shape.XY; len(xy) == 2 && (math.IsNaN(xy[0]) && math.IsNaN(xy[1]) || max(xy[0], xy[1]) == -math.MaxFloat64) {
			shape.Reset()
		}
	case 8, 18, 28:
		s.take(boxSize)
		s.readPart(shape, feature.Points, s.integer())
	case 3, 13, 23:
		s.readParts(shape, feature.Line)
	case 5, 15, 25:
		s.readParts(shape, feature.Shell)
		if s.err == nil && shape.Surplus == 0 && len(shape.Parts) > 1 {
			shape.CloseRings()
			s.spare = assignHoles(shape, s.spare)
		}
	case 31:
		s.err = errors.New("a MultiPatch is a surface in space; convert it to polygons")
	default:
		s.err = fmt.Errorf("%d is no type of shape; the .shp is damaged", code)
	}
}

func (s *shapefile) readParts(shape *feature.Shape, partType feature.PartType) {
	s.take(boxSize)
	parts, vertices := s.integer(), s.integer()
	switch {
	case s.err != nil:
		return
	case 4*parts+vertexSize*vertices > s.inRecord:
		s.err = fmt.Errorf("the record is too short for %d parts and %d vertices; the .shp is damaged", parts, vertices)
	case max(parts, vertices) > feature.MaxVertices:
		s.err = feature.ErrVertices
	}
	s.starts = s.starts[:0]
	for ; parts > 0 && s.err == nil; parts-- {
		s.starts = append(s.starts, int(s.integer()))
	}
	s.starts = append(s.starts, int(vertices))
	if s.err == nil && (s.starts[0] != 0 || !slices.IsSorted(s.starts)) {
		s.err = errors.New("the parts do not follow one another; the .shp is damaged")
	}
	for i := 1; i < len(s.starts) && s.err == nil; i++ {
		s.readPart(shape, partType, int64(s.starts[i]-s.starts[i-1]))
	}
}

func (s *shapefile) readPart(shape *feature.Shape, partType feature.PartType, vertices int64) {
	if s.err == nil && vertices > feature.MaxVertices {
		s.err = feature.ErrVertices
	}
	for vertices > 0 && s.err == nil {
		n := min(vertices, bufferSize/vertexSize)
		for data := s.take(int(n * vertexSize)); len(data) > 0; data = data[vertexSize:] {
			shape.Add(math.Float64frombits(binary.LittleEndian.Uint64(data)),
				math.Float64frombits(binary.LittleEndian.Uint64(data[8:])))
		}
		vertices -= n
	}
	shape.EndPart(partType)
}

func (s *shapefile) Errorf(format string, args ...any) error {
	return fmt.Errorf("shape %d: %s", s.count, fmt.Sprintf(format, args...))
}

func (s *shapefile) Warnings() (warnings []string) {
	if s.deleted > 0 {
		warnings = append(warnings,
			fmt.Sprintf("%d of %d shapes are marked as deleted in the .dbf; they match nothing and keep their numbers",
				s.deleted, s.count))
	}
	if s.rows != nil && s.rows.guessed {
		warnings = append(warnings,
			"the .dbf is not UTF-8 and was read as Windows-1252; name its code page in a .cpg file if names look wrong")
	}
	return warnings
}
