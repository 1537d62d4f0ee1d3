// Package wkb parses the well-known binary of OGC Simple Features, with the type codes
// of ISO 13249-3 and the flags of PostGIS's extended form.
package wkb

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
)

// The codes of types.
const (
	point, lineString, polygon                  = 1, 2, 3
	multiPoint, multiLineString, multiPolygon   = 4, 5, 6
	collection                                  = 7
	circularString, compoundCurve, curvePolygon = 8, 9, 10
	multiCurve, multiSurface                    = 11, 12
	polyhedralSurface, tin, triangle            = 15, 16, 17
)

// PostGIS sets these in the code of a type. ISO adds 1000 for heights and 2000 for measures.
const heightFlag, measureFlag, sridFlag = 1 << 31, 1 << 30, 1 << 29

var errShort = errors.New("the WKB ends too early; it is cut short or damaged")

// A parser reads one shape. Its first error sticks.
type parser struct {
	data      []byte // what is left
	bigEndian bool
	stride    int // bytes of a position
	shape     *feature.Shape
	srid      uint32
	err       error
}

// Parse adds a shape's parts, and returns its SRID, or 0.
func Parse(data []byte, shape *feature.Shape) (srid uint32, err error) {
	p := parser{data: data, shape: shape}
	p.geometry(1)
	if len(p.data) > 0 {
		p.fail(fmt.Errorf("the WKB goes on for %d bytes after its shape; it is damaged", len(p.data)))
	}
	return p.srid, p.err
}

// DecodeHex appends the bytes that text spells in hexadecimal, after any `\x` or `0x`.
func DecodeHex(data, text []byte) ([]byte, error) {
	data, err := hex.AppendDecode(data, bytes.TrimPrefix(bytes.TrimPrefix(text, []byte(`\x`)), []byte("0x")))
	if err != nil {
		return data, fmt.Errorf("%.24q is not WKB in hexadecimal, or is cut short", text)
	}
	return data, nil
}

// Starts reports whether data begins as a shape does.
func Starts(data []byte) bool {
	p := parser{data: data}
	code := p.header()
	return p.err == nil && len(p.data) >= 4 && code >= point && code <= triangle
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.data = nil
}

func (p *parser) integer() uint32 {
	if len(p.data) < 4 {
		p.fail(errShort)
		return 0
	}
	word := p.data[:4]
	p.data = p.data[4:]
	if p.bigEndian {
		return binary.BigEndian.Uint32(word)
	}
	return binary.LittleEndian.Uint32(word)
}

// header returns the code of the type, without its flags.
func (p *parser) header() uint32 {
	if len(p.data) == 0 {
		p.fail(errShort)
		return 0
	}
	if p.data[0] > 1 {
		p.fail(fmt.Errorf("a shape starts with the byte %#x; this is not WKB, or it is damaged", p.data[0]))
		return 0
	}
	p.bigEndian, p.data = p.data[0] == 0, p.data[1:]
	flagged := p.integer()
	code := flagged &^ (heightFlag | measureFlag | sridFlag)
	if flagged&sridFlag != 0 {
		p.srid = p.integer()
	}
	if code >= 4000 {
		return code
	}
	p.stride = 16
	if flagged&heightFlag != 0 || code/1000&1 != 0 {
		p.stride += 8
	}
	if flagged&measureFlag != 0 || code >= 2000 {
		p.stride += 8
	}
	return code % 1000
}

// list calls item as often as the next count says.
func (p *parser) list(item func()) {
	for n := p.integer(); n > 0 && p.err == nil; n-- {
		item()
	}
}

func (p *parser) geometry(depth int) {
	if depth > feature.MaxNesting {
		p.fail(feature.ErrNesting)
		return
	}
	switch code := p.header(); code {
	case point:
		// An empty point is written as NaN.
		if x, y := p.position(); !math.IsNaN(x) || !math.IsNaN(y) {
			p.shape.Add(x, y)
		}
		p.shape.EndPart(feature.Points)
	case lineString:
		p.positions()
		p.shape.EndPart(feature.Line)
	case compoundCurve:
		p.list(func() { p.straightCurve(false) })
		p.shape.EndPart(feature.Line)
	case polygon, triangle:
		p.rings(p.positions)
	case curvePolygon:
		p.rings(func() { p.straightCurve(true) })
	case multiPoint, multiLineString, multiPolygon, collection, multiCurve, multiSurface, polyhedralSurface, tin:
		p.list(func() { p.geometry(depth + 1) })
	case circularString:
		p.fail(feature.ErrArcs)
	default:
		p.fail(fmt.Errorf("%d is no type of shape; the WKB is damaged", code))
	}
}

// straightCurve adds the vertices of a member of a curved type, if it has no arcs.
func (p *parser) straightCurve(mayBeCompound bool) {
	switch code := p.header(); {
	case code == lineString:
		p.positions()
	case code == compoundCurve && mayBeCompound:
		p.list(func() { p.straightCurve(false) })
	default:
		p.fail(feature.ErrArcs)
	}
}

func (p *parser) rings(ring func()) {
	first, partType := len(p.shape.Parts), feature.Shell
	p.list(func() {
		ring()
		p.shape.EndPart(partType)
		partType = feature.Hole
	})
	if p.shape.LacksShell(first) {
		p.fail(feature.ErrNoShell)
	}
}

func (p *parser) positions() {
	for n := p.integer(); n > 0 && p.err == nil; n-- {
		p.shape.Add(p.position())
	}
}

// position drops any height and measure.
func (p *parser) position() (x, y float64) {
	if len(p.data) < p.stride {
		p.fail(errShort)
		return 0, 0
	}
	xy := p.data
	p.data = p.data[p.stride:]
	if p.bigEndian {
		return math.Float64frombits(binary.BigEndian.Uint64(xy)), math.Float64frombits(binary.BigEndian.Uint64(xy[8:]))
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(xy)), math.Float64frombits(binary.LittleEndian.Uint64(xy[8:]))
}
