// Package wkt parses the well-known text of OGC Simple Features, and finds it in delimited text.
package wkt

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

var types = []string{
	"point", "linestring", "polygon", "multipoint", "multilinestring", "multipolygon", "geometrycollection",
	"linearring", "triangle", "tin", "polyhedralsurface", "multicurve",
	"multisurface", "compoundcurve", "curvepolygon", "circularstring",
}

// A parser reads one shape in well-known text. Its first error sticks.
type parser struct {
	text  []byte // what is left
	shape *feature.Shape
	size  int // the numbers in a position, or 0 until known
	err   error
}

// Parse adds a shape's parts, and returns the SRID that PostGIS puts first, or 0.
func Parse(text []byte, shape *feature.Shape) (srid uint32, err error) {
	if len(text) > 5 && bytes.EqualFold(text[:5], []byte("SRID=")) {
		digits, rest, _ := bytes.Cut(text[5:], []byte(";"))
		code, err := strconv.ParseInt(string(digits), 10, 32)
		if err != nil {
			return 0, fmt.Errorf("the SRID %.24q is no number", digits)
		}
		srid, text = uint32(max(code, 0)), rest
	}
	p := parser{text: text, shape: shape}
	p.geometry(1)
	p.skipBlanks()
	if len(p.text) > 0 {
		p.unexpected("the end of the shape")
	}
	return srid, p.err
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.text = nil
}

func (p *parser) unexpected(wanted string) {
	if len(p.text) == 0 {
		p.fail(fmt.Errorf("the WKT ends where %s should follow; it may be cut short, or need quotes around it", wanted))
		return
	}
	p.fail(fmt.Errorf("expected %s in the WKT, but found %.24q", wanted, p.text))
}

func (p *parser) skipBlanks() {
	for len(p.text) > 0 && p.text[0] <= ' ' {
		p.text = p.text[1:]
	}
}

func (p *parser) take(c byte) bool {
	p.skipBlanks()
	if len(p.text) == 0 || p.text[0] != c {
		return false
	}
	p.text = p.text[1:]
	return true
}

func (p *parser) peekWord() []byte {
	p.skipBlanks()
	n := 0
	for n < len(p.text) && p.text[n]|0x20-'a' < 26 {
		n++
	}
	return p.text[:n]
}

func (p *parser) takeWord(word string) bool {
	if !bytes.EqualFold(p.peekWord(), []byte(word)) {
		return false
	}
	p.text = p.text[len(word):]
	return true
}

// list reads EMPTY, or items in parentheses.
func (p *parser) list(item func(i int)) {
	if p.takeWord("EMPTY") {
		return
	}
	if !p.take('(') {
		p.unexpected(`"(" or EMPTY`)
		return
	}
	for i := 0; i == 0 || p.take(','); i++ {
		item(i)
	}
	if !p.take(')') {
		p.unexpected(`"," or ")"`)
	}
}

// typeName reads the word before a shape, and any for its dimensions.
func (p *parser) typeName() string {
	word := p.peekWord()
	name := bytes.TrimRight(word, "ZMzm")
	known := slices.IndexFunc(types, func(t string) bool { return bytes.EqualFold(name, []byte(t)) })
	if known < 0 {
		p.unexpected("POINT, LINESTRING, POLYGON, one of their MULTI forms or GEOMETRYCOLLECTION")
		return ""
	}
	p.text, p.size = p.text[len(word):], 0
	_ = p.takeWord("Z") || p.takeWord("M") || p.takeWord("ZM")
	return types[known]
}

// isNamed reports whether the next member has a type of its own, as those of the curved types may.
func (p *parser) isNamed() bool {
	word := p.peekWord()
	return len(word) > 0 && !bytes.EqualFold(word, []byte("EMPTY"))
}

func (p *parser) geometry(depth int) {
	if depth > feature.MaxNesting {
		p.fail(feature.ErrNesting)
		return
	}
	members := func(unnamed func()) {
		p.list(func(int) {
			if p.isNamed() {
				p.geometry(depth + 1)
			} else {
				unnamed()
			}
		})
	}
	switch p.typeName() {
	case "point":
		p.point()
		p.shape.EndPart(feature.Points)
	case "multipoint":
		p.list(func(int) {
			if bytes.EqualFold(p.peekWord(), []byte("EMPTY")) || bytes.HasPrefix(p.text, []byte("(")) {
				p.point()
			} else {
				p.position()
			}
		})
		p.shape.EndPart(feature.Points)
	case "linestring", "linearring":
		p.line()
	case "compoundcurve":
		p.list(func(int) { p.straightCurve(false) })
		p.shape.EndPart(feature.Line)
	case "multilinestring", "multicurve":
		members(p.line)
	case "polygon", "triangle", "curvepolygon":
		p.polygon()
	case "multipolygon", "multisurface", "tin", "polyhedralsurface":
		members(p.polygon)
	case "geometrycollection":
		p.list(func(int) { p.geometry(depth + 1) })
	case "circularstring":
		p.fail(feature.ErrArcs)
	}
}

func (p *parser) point() {
	p.list(func(i int) {
		switch {
		case i > 0:
			p.fail(errors.New("a point in the WKT has several positions"))
		case p.takeWord("NaN"): // how a missing point is written
			p.skipMissing()
		default:
			p.position()
		}
	})
}

// skipMissing passes over the other coordinates of a point whose first is NaN.
func (p *parser) skipMissing() {
	for range 3 {
		if !p.takeWord("NaN") {
			_, size := table.LeadingNumber(p.text)
			p.text = p.text[size:]
		}
	}
}

func (p *parser) positions() { p.list(func(int) { p.position() }) }

func (p *parser) line() {
	p.positions()
	p.shape.EndPart(feature.Line)
}

// straightCurve adds the vertices of a ring or of a member of a compound curve, if it has no arcs.
func (p *parser) straightCurve(mayBeCompound bool) {
	name := "linestring"
	if p.isNamed() {
		name = p.typeName()
	}
	switch {
	case name == "linestring":
		p.positions()
	case name == "compoundcurve" && mayBeCompound:
		p.list(func(int) { p.straightCurve(false) })
	default:
		p.fail(feature.ErrArcs)
	}
}

func (p *parser) polygon() {
	first, partType := len(p.shape.Parts), feature.Shell
	p.list(func(int) {
		p.straightCurve(true)
		p.shape.EndPart(partType)
		partType = feature.Hole
	})
	if p.shape.LacksShell(first) {
		p.fail(feature.ErrNoShell)
	}
}

// position reads two to four numbers, and keeps the first two.
func (p *parser) position() {
	var values [4]float64
	n := 0
	for ; n < len(values); n++ {
		p.skipBlanks()
		if len(p.text) == 0 || p.text[0] == ',' || p.text[0] == ')' {
			break
		}
		if n >= 2 && p.takeWord("NaN") { // an unknown height or measure
			continue
		}
		digits := bytes.TrimPrefix(p.text, []byte("+"))
		value, size := table.LeadingNumber(digits)
		if size == 0 || size < len(digits) && digits[size] > ' ' && digits[size] != ',' && digits[size] != ')' {
			p.unexpected("a finite number")
			return
		}
		values[n], p.text = value, digits[size:]
	}
	switch {
	case n < 2:
		p.unexpected("a number")
	case p.size != 0 && p.size != n:
		p.fail(fmt.Errorf("positions in the WKT have both %d and %d numbers; look for a missing comma", p.size, n))
	default:
		p.size = n
		p.shape.Add(values[0], values[1])
	}
}
