package geoparquet

import (
	"bytes"
	"errors"
	"math"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
)

// A nativeEncoding is one of GeoArrow's: x and y lie in two columns, in lists that are nested alike.
type nativeEncoding struct {
	depth    int
	partType feature.PartType // of an innermost list; the later ones of a polygon are holes
}

var nativeEncodings = map[string]*nativeEncoding{
	"point": {0, feature.Points}, "multipoint": {1, feature.Points},
	"linestring": {1, feature.Line}, "multilinestring": {2, feature.Line},
	"polygon": {2, feature.Shell}, "multipolygon": {3, feature.Shell},
}

var errNesting = errors.New("the lists of x and y do not fit their encoding; the file is damaged")

// parse takes both cells as text, such as [[0,9,0],[1,2,1]].
func (e *nativeEncoding) parse(xs, ys []byte, shape *feature.Shape) error {
	depth, partType, polygon := 0, e.partType, 0
	for len(xs) > 0 && len(ys) > 0 {
		mark := xs[0]
		if mark != '[' && mark != ']' && mark != ',' {
			var x, y float64
			var errX, errY error
			x, xs, errX = cutNumber(xs)
			y, ys, errY = cutNumber(ys)
			if errX != nil || errY != nil || depth != e.depth {
				return errNesting
			}
			if e.partType != feature.Points || !math.IsNaN(x) || !math.IsNaN(y) { // an empty point is NaN
				shape.Add(x, y)
			}
			continue
		}
		if ys[0] != mark {
			return errNesting
		}
		xs, ys = xs[1:], ys[1:]
		switch mark {
		case '[':
			depth++
			if depth < e.depth {
				partType, polygon = e.partType, len(shape.Parts)
			}
		case ']':
			depth--
			shape.EndPart(partType)
			if partType == feature.Shell {
				partType = feature.Hole
			}
			if shape.LacksShell(polygon) {
				return feature.ErrNoShell
			}
		}
	}
	if len(xs) > 0 || len(ys) > 0 || depth != 0 {
		return errNesting
	}
	shape.EndPart(partType)
	return nil
}

func cutNumber(text []byte) (value float64, rest []byte, err error) {
	end := bytes.IndexAny(text, ",]")
	if end < 0 {
		end = len(text)
	}
	value, err = strconv.ParseFloat(string(text[:end]), 64)
	return value, text[end:], err
}
