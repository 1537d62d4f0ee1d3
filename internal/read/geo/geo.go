// Package geo streams points and shapes from the files that people keep them in.
//
// Errors name the line, row or feature, and leave the file's name to the caller.
package geo

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/geojson"
	"github.com/seqjoin/seqjoin/internal/read/geo/geopackage"
	"github.com/seqjoin/seqjoin/internal/read/geo/shapefile"
	"github.com/seqjoin/seqjoin/internal/read/geo/wkb"
	"github.com/seqjoin/seqjoin/internal/read/npy"
	"github.com/seqjoin/seqjoin/internal/read/sqlite"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

type shapeFormat = stream.Format[func(feature.Input) (feature.Source, error)]

const geoJSON = "GeoJSON"

// layerFormats are those in which each row has a geometry of its own.
var layerFormats = append([]shapeFormat{
	{Name: "Shapefile", Sniff: stream.Magic(shapefile.Magic), Open: shapefile.Open},
	{Name: "GeoPackage", Sniff: stream.Magic(sqlite.Magic), Open: geopackage.Open},
	{Name: "WKB", Sniff: wkb.Starts, Open: wkb.Open},
	{Name: geoJSON, Sniff: geojson.Sniff, Open: geojson.Open},
}, unreadFormats...)

var shapeFormats = append(slices.Clip(layerFormats),
	shapeFormat{Name: "table", Open: openTableShapes},
)

var pointFormats = []stream.Format[func(*PointReader, feature.Input) error]{
	{Name: "NumPy array", Sniff: stream.Magic(npy.Magic), Open: (*PointReader).openArray},
	{Name: "vectors", Sniff: npy.IsVecs, Open: (*PointReader).openVecs},
	{Name: "layer", Sniff: isLayer, Open: (*PointReader).openLayer},
	{Name: "table", Open: (*PointReader).openTablePoints},
}

func isLayer(head []byte) bool {
	return slices.ContainsFunc(layerFormats, func(f shapeFormat) bool { return f.Sniff(head) })
}

// Options say how an input is read. They hold flags as those were typed.
type Options struct {
	Columns, ID, Layer, Decimal, Encoding string
	// Carry names further columns or properties to read with each row.
	Carry []string
}

// fields lists the identifier, if one is named, and then the carried columns.
func (o Options) fields() (fields []columns.Field) {
	if o.ID != "" {
		fields = append(fields, columns.Field{Flag: columns.IDFlag, Name: o.ID})
	}
	return append(fields, fieldsOf("a carried column", o.Carry)...)
}

func fieldsOf(flag string, names []string) (fields []columns.Field) {
	for _, name := range names {
		fields = append(fields, columns.Field{Flag: flag, Name: strings.TrimSpace(name)})
	}
	return fields
}

// Input past these limits is refused.
const (
	MaxCoordinate = 1e150   // in magnitude, so that squares stay finite
	MaxDimensions = 1 << 20 // of a point in a .npy file
)

const bufferSize = 64 << 10

// inRange is false for NaN too.
func inRange(value float64) bool { return math.Abs(value) <= MaxCoordinate }

func rangeError(value float64) error {
	return fmt.Errorf("the coordinate %v is not a number between %v and %v; mend or remove it",
		value, -MaxCoordinate, MaxCoordinate)
}
