package geo

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/wkb"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// showShapes returns all that a reader gives, or its error after "error: ", and
// checks what every shape promises.
func showShapes(t rapid.TB, path string, data io.Reader, id string) string {
	return showLayer(t, inputOf(path, data), Options{ID: id})
}

func showLayer(t rapid.TB, from stream.Input, o Options) string {
	defer from.Dir.Close()
	r, err := OpenShapes(context.Background(), from, o)
	if err != nil {
		return "error: " + err.Error()
	}
	defer func() { _ = r.Close() }()
	var out strings.Builder
	var shape feature.Shape
	for {
		cells, err := r.Next(&shape)
		if stream.IsEnd(err) {
			return out.String() + r.CRS()
		}
		if err != nil {
			return "error: " + err.Error()
		}
		out.Write(bytes.Join(cells, []byte("|")))
		start, inPolygon := 0, false
		for _, part := range shape.Parts {
			xy, isRing := shape.XY[start:2*part.End], part.Type >= feature.Shell
			if len(xy) == 0 || isRing && !slices.Equal(xy[:2], xy[len(xy)-2:]) || part.Type == feature.Hole && !inPolygon {
				t.Fatalf("a part is empty, open or without a shell in %v", shape)
			}
			start, inPolygon = 2*part.End, isRing
			fmt.Fprintf(&out, "%c%v", "PLSH"[part.Type], xy)
		}
		if start != len(shape.XY) {
			t.Fatalf("vertices belong to no part in %v", shape)
		}
		out.WriteByte(';')
	}
}

type shapeCase struct{ text, id, want string }

const collection = `{"features":[
{"id":1.50,"geometry":{"coordinates":[1,2,3],"type":"Point"},"properties":{"k":"00\u00e9","o":{"k":["\"]"]}},"type":"Feature"},
{"type":"Feature","properties":{"k":12345678901234567890},"geometry":null}
],"id":"all","type":"FeatureCollection","crs":{"properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"},"type":"name"}}`

var jsonCases = []shapeCase{
	{collection, "k", "00éP[1 2];12345678901234567890;EPSG:4326"},
	{"\ufeff" + collection, "id", "1.50P[1 2];;EPSG:4326"},
	{collection, "z", `error: --id: no feature has the property "z"; the first has "k", "o"`},
	{`{"type":"FeatureCollection","features":[]}`, "", ""},
	{
		"\x1e" + `{"type":"Point","coordinates":[]}` + "\n" + `{"type":"MultiPoint","coordinates":[[1,2],[3e0,4]]}`,
		"", ";P[1 2 3 4];",
	},
	{
		`{"type":"MultiPolygon","coordinates":[[[[0,0],[9,0],[0,9]],[[1,1],[2,1],[1,2]]],[],[[[5,5]]]]}`,
		"", "S[0 0 9 0 0 9 0 0]H[1 1 2 1 1 2 1 1]S[5 5 5 5];",
	},
	{`{"type":"Polygon","coordinates":[[[0,0],[2,2],[2,0],[0,2],[0,0]]]}`, "", "S[0 0 2 2 2 0 0 2 0 0];"},
	{
		`{"geometries":[{"type":"Point","coordinates":[1,2]},` +
			`{"type":"MultiLineString","coordinates":[[],[[1,2],[3,4]]]}],"type":"GeometryCollection"}`,
		"", "P[1 2]L[1 2 3 4];",
	},
	{
		`{"type":"Polygon","coordinates":[[1,2],[3,4]]}`,
		"", "error: line 1, feature 1: the coordinates of a polygon must be nested 3",
	},
	{`{"type":"Polygon","coordinates":[[],[[1,2]]]}`, "", "error: line 1, feature 1: a polygon has a hole"},
	{`{"type":"Point","coordinates":[1,1e200]}`, "", "error: line 1, feature 1: the coordinate 1e+200"},
	{`{"type":"Topology"}`, "", `error: line 1: "Topology" is no type`},
	{"// note\n" + collection, "", "error: line 1: expected '{'"},
	{"{\"id\":\"é\xe9\",\"geometry\":null}", "id", "éé;"},
	{`{"a":1}`, "", `error: found no shapes among the 1 columns`},
	{`{"coordinates":[1,2]}`, "", `error: line 1, feature 1: an object has no "type"`},
	{`{"a":` + strings.Repeat("[", 300), "", "error: line 1: the nesting"},
}

var tableCases = []shapeCase{
	{"", "", ""},
	{"POINT (1 2)\npoint empty\nLINESTRING ZM (1 2 3 4, 5 6 7 8)\n", "", "P[1 2];;L[1 2 5 6];"},
	{"SRID=3857;MULTIPOINTM(1 2 0,(3 4 0),EMPTY)\n", "", "P[1 2 3 4];EPSG:3857"},
	{"k,WKT\n007,\"POLYGON((0 0,9 0,0 9),(1 1,2 1,1 2))\"\n008,\n", "k", "007S[0 0 9 0 0 9 0 0]H[1 1 2 1 1 2 1 1];008;"},
	{"a;LINESTRING(1 100,2 200,3 300)\nb;POINT(1 2)\n", "1", "aL[1 100 2 200 3 300];bP[1 2];"},
	{"g\tn\nGEOMETRYCOLLECTION(POINT Z(1 2 3),MULTIPOLYGON(EMPTY,((0 0,1 0,0 1,0 0))))\tx\n", "n", "xP[1 2]S[0 0 1 0 0 1 0 0];"},
	{"n,lat,lon\n01,1,2\n02,,3\n", "n", "01P[2 1];02;"},
	{"Y,X,h\n1,2,3\n", "", "P[2 1];"},
	{"a,b,c\n1,2,3\n", "", "error: found no shapes"},
	{"lat,lon\n95,2\n", "", "error: line 2: the latitude"},
	{"SRID=4326;POINT(1 2)\nSRID=3857;POINT(1 2)\n", "", "error: line 2: the coordinate system changes"},
	{"POINT(1 2)\nLINESTRING(1 2,3 4", "", "error: line 2: the WKT ends"},
	{"LINESTRING(1 2,3 4 5 6)", "", "error: line 1: positions in the WKT have both"},
	{"CIRCULARSTRING(1 2,3 4,5 6)", "", "error: line 1: the shape has circular arcs"},
	{strings.Repeat("GEOMETRYCOLLECTION(", 300), "", "error: line 1: the nesting"},
}

func TestTextShapes(t *testing.T) {
	for _, c := range slices.Concat(jsonCases, tableCases) {
		check(t, c.text, showShapes(t, "", strings.NewReader(c.text), c.id), c.want)
	}
}

// The rows fill many batches. Some are too long for one, and some are no WKT.
func TestLongTablesKeepTheirOrderAndTheirLines(t *testing.T) {
	const rows = 20_000
	lines, want := []string{"name\twkt"}, []string{}
	for i := range rows {
		cell, shown := fmt.Sprintf("POINT(%d 2)", i), fmt.Sprintf("P[%d 2]", i)
		switch {
		case i%7000 > 6997:
			cell = fmt.Sprintf("POINT(%d%s2)", i, strings.Repeat(" ", 2*batchBytes))
		case i%100 == 50:
			cell = fmt.Sprintf(`{"type":"Point","coordinates":[%d,2]}`, i)
		case i%100 == 51:
			cell, shown = "", ""
		}
		lines, want = append(lines, fmt.Sprint("n", i, "\t", cell)), append(want, fmt.Sprint("n", i, shown, ";"))
	}
	show := func(lines []string) string {
		return showShapes(t, "table", strings.NewReader(strings.Join(lines, "\n")), "name")
	}
	if got := show(lines); got != strings.Join(want, "") {
		t.Errorf("got %.200s", got)
	}
	// The reader has met the second fault by the time that it gives the first.
	for _, line := range []int{3000, 7000, rows - 5} {
		broken := slices.Clone(lines)
		broken[line-1], broken[line+1] = strings.Replace(broken[line-1], "2)", "2", 1), "one\ttoo\tmany"
		if got := show(broken); !strings.HasPrefix(got, fmt.Sprintf("error: line %d: ", line)) {
			t.Errorf("a fault in line %d gives %.200s", line, got)
		}
	}
}

func TestEveryCutOfGeoJSONIsRefused(t *testing.T) {
	for n := 1; n < len(collection); n++ {
		check(t, collection[:n], showShapes(t, "", strings.NewReader(collection[:n]), "k"), "error: line ")
	}
}

// The padding moves the end of the buffer through every token.
func TestGeoJSONReadsWhatTheStandardLibraryWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		id := rapid.String().Draw(t, "id")
		xy := rapid.SliceOfN(rapid.SliceOfN(rapid.Float64Range(-1e9, 1e9), 2, 2), 2, 8).Draw(t, "xy")
		text, err := json.MarshalIndent(map[string]any{
			"type": "Feature", "id": id, "geometry": map[string]any{"type": "LineString", "coordinates": xy},
		}, "", "")
		if err != nil {
			t.Fatal(err)
		}
		text = bytes.ReplaceAll(text, []byte("\n"), []byte(rapid.SampledFrom([]string{"", " ", "\r\n"}).Draw(t, "blank")))
		padding := strings.Repeat("x", bufferSize-8-rapid.IntRange(0, len(text)).Draw(t, "cut"))
		got := showShapes(t, "", strings.NewReader(`{"p":"`+padding+`",`+string(text[1:])), "id")
		if want := fmt.Sprintf("%sL%v;", id, slices.Concat(xy...)); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	})
}

func fuzzShapes(f *testing.F, cases []shapeCase) {
	for _, c := range cases {
		f.Add(c.text, c.id)
	}
	f.Fuzz(func(t *testing.T, text, id string) { checkRewritten(t, text, Options{ID: id}) })
}

// checkRewritten wants the shapes that an input gives, if it gives any, to be the same once they are written as WKB.
func checkRewritten(t *testing.T, text string, o Options) {
	showLayer(t, inputOf("", strings.NewReader(text)), o)
	from := inputOf("", strings.NewReader(text))
	defer from.Dir.Close()
	r, err := OpenShapes(t.Context(), from, o)
	if err != nil {
		return
	}
	defer func() { _ = r.Close() }()
	var shape feature.Shape
	for _, err = r.Next(&shape); err == nil; _, err = r.Next(&shape) {
		var again feature.Shape
		_, err := wkb.Parse(toWKB(shape), &again)
		if err != nil || !slices.Equal(again.XY, shape.XY) || !slices.Equal(kindsOf(again), kindsOf(shape)) {
			t.Fatalf("%v comes back as %v, %v", shape, again, err)
		}
	}
}

// kindsOf returns the kind of each vertex's part.
func kindsOf(shape feature.Shape) (kinds []feature.PartType) {
	for _, part := range shape.Parts {
		kinds = append(kinds, slices.Repeat([]feature.PartType{part.Type}, part.End-len(kinds))...)
	}
	return kinds
}

func FuzzGeoJSON(f *testing.F) { fuzzShapes(f, jsonCases) }

func FuzzWKT(f *testing.F) { fuzzShapes(f, tableCases) }

func BenchmarkGeoJSON(b *testing.B) {
	line := `{"type":"Feature","properties":{"name":"a"},"geometry":{"type":"LineString","coordinates":[` +
		strings.Repeat("[-86.496774, 32.344437], [-147.679798957416267, 64.818240001234567], ", 20) + "[0,0]]}}\n"
	text := strings.Repeat(line, 2000)
	b.SetBytes(int64(len(text)))
	var shape feature.Shape
	for b.Loop() {
		r, err := OpenShapes(b.Context(), inputOf("", strings.NewReader(text)), Options{})
		for err == nil {
			_, err = r.Next(&shape)
		}
		if !stream.IsEnd(err) {
			b.Fatal(err)
		}
	}
}
