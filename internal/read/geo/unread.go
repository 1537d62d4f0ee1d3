package geo

import (
	"bytes"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// unreadFormats are known only so that a refusal can name them.
var unreadFormats = []shapeFormat{
	unread("FlatGeobuf", stream.Magic("fgb\x03", "fgb\x02")),
	unread("KML", xmlWith("<kml")),
	unread("GPX", xmlWith("<gpx")),
	unread("GML", xmlWith("opengis.net/gml")),
	unread("OpenStreetMap XML", xmlWith("<osm")),
	unread("OpenStreetMap PBF", func(head []byte) bool {
		return len(head) > 6 && bytes.HasPrefix(head[4:], []byte("\x0a\x09OSMHeader"))
	}),
	unread("a MapInfo table", stream.Magic("!table")),
	unread("AutoCAD DXF", stream.Magic("  0\r\nSECTION", "  0\nSECTION", "0\r\nSECTION", "0\nSECTION", "AutoCAD Binary DXF")),
}

func unread(name string, sniff func(head []byte) bool) shapeFormat {
	return shapeFormat{Name: name, Sniff: sniff, Open: func(feature.Input) (feature.Source, error) {
		return nil, fmt.Errorf("this is %s, which is not read; convert it with GDAL: ogr2ogr out.gpkg FILE", name)
	}}
}

func xmlWith(mark string) func(head []byte) bool {
	return func(head []byte) bool {
		text := bytes.TrimSpace(stream.TextOf(head[:min(len(head), 2048)]))
		return bytes.HasPrefix(text, []byte("<")) && bytes.Contains(text, []byte(mark))
	}
}
