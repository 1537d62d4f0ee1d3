package geojson

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature/featuretest"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

func TestGeometriesWithMembersInAnyOrder(t *testing.T) {
	for _, c := range [][2]string{
		{`{"type":"Point","coordinates":[1,2,3]}`, "POINT(1 2)"},
		{`{"coordinates":[[1,2],[ 3 , 4 ],[5,6,null]],"type":"multipoint"}`, "MULTIPOINT(1 2,3 4,5 6)"},
		{`{"coordinates":[[[1,2],[3,4]],[[5,6],[7,8]]],"type":"MultiLineString"}`, "MULTILINESTRING((1 2,3 4),(5 6,7 8))"},
		{`{"coordinates":[[[1,2],[3,4]],[[5,6],[7,8]]],"type":"Polygon"}`, "POLYGON((1 2,3 4),(5 6,7 8))"},
		{`{"type":"MultiPolygon","coordinates":[[[[1,2]]],[],[[[3,4]]]]}`, "MULTIPOLYGON(((1 2)),((3 4)))"},
		{`{"type":"GeometryCollection","geometries":[null,{"type":"Point","coordinates":[1,2]}]}`, "POINT(1 2)"},
		{`{"type":"Feature","bbox":[0,0,1,1],"geometry":null}`, "POINT EMPTY"},
	} {
		var shape feature.Shape
		if err := ParseCell([]byte(c[0]), &shape, new(crs.Declaration)); err != nil || !featuretest.Is(shape, c[1]) {
			t.Errorf("%s gives %v, %v; want %s", c[0], shape, err, c[1])
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range [][2]string{
		{`{"type":"Circle"}`, "no type of GeoJSON"},
		{`{"coordinates":[1,2]}`, `no "type"`},
		{`{"type":"Point","coordinates":[1]}`, "only one number"},
		{`{"type":"Point","coordinates":[1,"2"]}`, "a finite number"},
		{`{"type":"Polygon","coordinates":[[1,2]]}`, "nested 3 deep"},
		{`{"type":"Polygon","coordinates":[[],[[1,2]]]}`, "outer ring is empty"},
		{`{"type":"LineString","coordinates":[[1,2],[[3,4]]]}`, "nested unevenly"},
		{`{"type":"Point","coordinates":[1,2],"geometry":null}`, "has both"},
	} {
		err := ParseCell([]byte(c[0]), new(feature.Shape), new(crs.Declaration))
		if err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s gives %v, want %q", c[0], err, c[1])
		}
	}
}

// identifiers returns the field "id" of each feature.
func identifiers(t *testing.T, text string) (ids, warnings []string, err error) {
	t.Helper()
	data, err := stream.Decompress(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	source, err := Open(feature.Input{Data: data, CRS: new(crs.Declaration), Fields: []columns.Field{{Flag: "--id", Name: "id"}}})
	for err == nil {
		var cells [][]byte
		cells, err = source.Next(new(feature.Shape))
		if err == nil {
			ids = append(ids, string(cells[0]))
		}
	}
	if errors.Is(err, io.EOF) {
		return ids, source.Warnings(), nil
	}
	return ids, nil, err
}

func TestAPropertyWinsOverTheIDWhichWinsOverAnotherCase(t *testing.T) {
	ids, warnings, err := identifiers(t, `{"type":"FeatureCollection","id":"all","features":[
		{"type":"Feature","properties":{"id":"property"},"id":"member"},
		{"type":"Feature","id":7,"properties":{"ID":"other case"}},
		{"type":"Feature","properties":{"ID":"other case"}}]}`+"\n\x1e"+`{"type":"Feature"}`)
	if want := []string{"property", "7", "other case", ""}; err != nil || !slices.Equal(ids, want) {
		t.Errorf("got %q, %v; want %q", ids, err, want)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "1 of 4 features") {
		t.Errorf("got the warnings %q", warnings)
	}
	_, _, err = identifiers(t, `{"type":"Feature","properties":{"name":"a"}}`)
	if err == nil || !strings.Contains(err.Error(), `the first has "name"`) {
		t.Errorf("a field that no feature has gives %v", err)
	}
}

func TestSniffLeavesTablesAlone(t *testing.T) {
	for head, want := range map[string]bool{
		`{"type":"FeatureCollection","features":[`:   true,
		`[{"x":1,"y":2}]`:                            false,
		"{6B29FC40-CA47-1067-B31D-00DD010662DA},1,2": false,
	} {
		if Sniff([]byte(head)) != want {
			t.Errorf("%s is GeoJSON: %v", head, !want)
		}
	}
}
