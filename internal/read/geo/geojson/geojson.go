// Package geojson streams the features of GeoJSON: RFC 7946, its sequences (RFC 8142), and the crs member of 2008.
package geojson

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A geoJSON reads a sequence of GeoJSON texts. It pauses within a collection's
// array of features, so that only one is ever held.
type geoJSON struct {
	tokenizer
	data  *stream.Data
	crs   *crs.Declaration
	shape *feature.Shape
	count int64 // shapes begun

	top      object // the outermost one
	paused   bool   // within the features of top
	features int    // how many of them were read
	within   bool   // a shape is being read, or was the last thing read

	properties
}

// An object is what is known of a GeoJSON object, whose members come in any order.
type object struct {
	members  int
	typeName string // the type, in lower case
	content  string // the member that holds its shapes

	firstPart int // of its coordinates
	depth     int // of the arrays that hold numbers, or 0
	emptyAt   int // the depth of the deepest empty array
	noShell   bool
}

// A geometryType says which member holds a type's shapes, and how.
type geometryType struct {
	name, content string
	depth         int
	partType      feature.PartType
}

var geometryTypes = []geometryType{
	{"feature", "geometry", 0, 0},
	{"point", "coordinates", 1, feature.Points},
	{"linestring", "coordinates", 2, feature.Line},
	{"polygon", "coordinates", 3, feature.Shell},
	{"multipoint", "coordinates", 2, feature.Points},
	{"multilinestring", "coordinates", 3, feature.Line},
	{"multipolygon", "coordinates", 4, feature.Shell},
	{"geometrycollection", "geometries", 0, 0},
	{"featurecollection", "features", 0, 0},
}

func findType(name []byte) (geometryType, bool) {
	for _, t := range geometryTypes {
		if len(name) == len(t.name) && bytes.EqualFold(name, []byte(t.name)) {
			return t, true
		}
	}
	return geometryType{}, false
}

func (g *geoJSON) Next(shape *feature.Shape) ([][]byte, error) {
	g.shape = shape
	g.forget()
	for g.Err == nil {
		g.within = false
		if g.paused && g.Item(g.features) {
			g.features++
			g.within = true
			g.readObject(true)
			break
		}
		if !g.paused {
			for g.Peek() == 0x1e { // the record separator of RFC 8142
				g.At++
			}
			if g.AtEnd() {
				return nil, cmp.Or(g.checkFound(g.count), io.EOF)
			}
			g.top = object{}
		}
		g.paused, g.features = g.readMembers(&g.top, true), 0
		if !g.paused {
			g.finish(&g.top)
			if g.top.content != "features" {
				g.within = g.top.content != ""
				break
			}
		}
		g.forget() // the fields of a collection belong to none of its features
	}
	g.count++
	if g.Err != nil {
		return nil, g.Errorf("%v", g.Err)
	}
	return g.take(), nil
}

// readObject reads a feature or geometry within another object.
func (g *geoJSON) readObject(named bool) {
	if g.Null() {
		return
	}
	var o object
	if g.readMembers(&o, named) {
		g.Fail(errors.New("a FeatureCollection lies within another object; merge their features into one"))
	}
	g.finish(&o)
}

// readMembers reads to the end of o, or pauses before its features. If named is
// set, o may give the shape its fields.
func (g *geoJSON) readMembers(o *object, named bool) (paused bool) {
	named = named && len(g.fields) > 0
	for g.Member(o.members) {
		o.members++
		switch name := g.Name; {
		case string(name) == "type":
			text := g.Text()
			t, ok := findType(text)
			o.typeName = t.name
			if !ok {
				g.Fail(fmt.Errorf("%.40q is no type of GeoJSON; convert the file, for example with ogr2ogr -f GeoJSON", text))
			}
		case string(name) == "features":
			g.claim(o, "features")
			return true
		case string(name) == "geometry":
			g.claim(o, "geometry")
			g.readObject(false)
		case string(name) == "geometries":
			g.claim(o, "geometries")
			for i := 0; g.Item(i); i++ {
				g.readObject(false)
			}
		case string(name) == "coordinates":
			g.claim(o, "coordinates")
			o.firstPart = len(g.shape.Parts)
			if !g.Null() {
				g.readCoordinates(o, 1, feature.Shell)
			}
		case string(name) == "crs":
			g.readCRS()
		case named && string(name) == "properties" && g.Peek() == '{':
			g.readProperties()
		case named && string(name) == "id":
			g.readField(featureID, featureID)
		default:
			g.Skip()
		}
	}
	return false
}

func (g *geoJSON) claim(o *object, content string) {
	if o.content != "" {
		g.Fail(fmt.Errorf("an object has both %q and %q; this is not valid GeoJSON", o.content, content))
	}
	o.content = content
}

func (g *geoJSON) readCRS() {
	var name string
	if g.Peek() != '{' {
		name = string(g.Scalar())
	} else {
		name = g.readCRSName()
	}
	if g.Err == nil {
		g.Fail(g.crs.Declare(name))
	}
}

func (g *geoJSON) readCRSName() (name string) {
	for i := 0; g.Member(i); i++ {
		switch key := string(g.Name); {
		case key == "properties" && g.Peek() == '{':
			name = g.readCRSName()
		case key == "name", key == "href", key == "urn", key == "code":
			name = string(g.Scalar())
		default:
			g.Skip()
		}
	}
	return name
}

// readCoordinates reads nested arrays before their type may be known. Each list
// of positions becomes a shell if it is the first of its array, and else a hole.
func (g *geoJSON) readCoordinates(o *object, depth int, partType feature.PartType) {
	shape := g.shape
	if !g.Item(0) {
		o.emptyAt = max(o.emptyAt, depth)
		return
	}
	if g.Peek() != '[' {
		g.readPosition(o, depth)
		return
	}
	start, firstEmpty := len(shape.XY), false
	for i := 0; i == 0 || g.Item(i); i++ {
		if o.depth == depth+1 {
			if x, y, ok := g.pair(); ok {
				shape.Add(x, y)
				continue
			}
		}
		if i > 0 {
			g.readCoordinates(o, depth+1, feature.Hole)
			continue
		}
		g.readCoordinates(o, depth+1, feature.Shell)
		firstEmpty = len(shape.XY) == start
	}
	if o.depth == depth+1 {
		shape.EndPart(partType)
	}
	o.noShell = o.noShell || o.depth == depth+2 && firstEmpty && len(shape.XY) > start
}

// readPosition starts behind the opening bracket, and drops any height.
func (g *geoJSON) readPosition(o *object, depth int) {
	if o.depth != 0 && o.depth != depth {
		g.Fail(errors.New("the coordinates are nested unevenly"))
	}
	o.depth = depth
	x := g.number()
	if !g.Item(1) {
		g.Fail(errors.New("a position has only one number"))
		return
	}
	g.shape.Add(x, g.number())
	for g.Item(2) {
		if !g.Null() {
			g.number()
		}
	}
	if depth == 1 {
		g.shape.EndPart(feature.Points)
	}
}

// finish checks a whole object against its type, and sets the type of its parts.
func (g *geoJSON) finish(o *object) {
	t, typed := findType([]byte(o.typeName))
	switch {
	case g.Err != nil, !typed && (o.content == "geometry" || o.content == "features"), o.typeName == "feature" && o.content == "":
	case !typed:
		g.Fail(errors.New(`an object has no "type"; this is JSON, but not GeoJSON`))
	case o.content != t.content:
		g.Fail(fmt.Errorf("a %s has no %q", o.typeName, t.content))
	case o.content != "coordinates":
	case o.depth != 0 && o.depth != t.depth:
		g.Fail(fmt.Errorf("the coordinates of a %s must be nested %d deep, but these are %d deep", o.typeName, t.depth, o.depth))
	case t.partType != feature.Points && o.depth != 0 && o.emptyAt >= t.depth:
		g.Fail(errors.New("a position has no numbers"))
	case t.partType != feature.Shell:
		for i := o.firstPart; i < len(g.shape.Parts); i++ {
			g.shape.Parts[i].Type = t.partType
		}
	case o.noShell:
		g.Fail(feature.ErrNoShell)
	}
}

func (g *geoJSON) Errorf(format string, args ...any) error {
	if damage := g.data.Damage(); damage != nil {
		return damage
	}
	if !g.within {
		return fmt.Errorf("line %d: %s", g.Line(), fmt.Sprintf(format, args...))
	}
	return fmt.Errorf("line %d, feature %d: %s", g.Line(), g.count, fmt.Sprintf(format, args...))
}

func (g *geoJSON) Warnings() (warnings []string) {
	for _, f := range g.fields {
		if f.found < g.count {
			warnings = append(warnings,
				fmt.Sprintf("%d of %d features have no %q, which is left empty", g.count-f.found, g.count, f.Name))
		}
	}
	if g.Legacy {
		warnings = append(warnings,
			"some text is not UTF-8 and was read as Windows-1252; save the file as UTF-8 if names look wrong")
	}
	return warnings
}
