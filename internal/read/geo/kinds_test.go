package geo

import (
	"strings"
	"testing"
)

// Each way of writing a place gives the same two numbers, and no other column stands in for them.
func TestPlacesAsPeopleWriteThem(t *testing.T) {
	const want = "true [-2.25 48.5]"
	for _, text := range []string{
		"visits,geom,staff\n7,POINT(-2.25 48.5),9\n",
		"visits,the_geom\n7,0101000020E610000000000000000002C00000000000404840\n",
		"visits,shape\n7,\"{\"\"type\"\":\"\"Point\"\",\"\"coordinates\"\":[-2.25,48.5]}\"\n",
		"visits,location\n7,\"(48.5, -2.25)\"\n",
		"visits,lon_lat\n7,\"-2.25,48.5\"\n",
		"lat,lon\n\"48°30'00\"\"N\",2°15′W\n",
		"lat;lon\nN 48 30,0;W 2 15\n",
		"lat,lon\n+48.5°,−2.25°\n",
		"lat,ns,lon,ew,visits\n48.5,N,2.25,W,7\n",
		"Latitude (°N),Longitude (°W)\n48.5,2.25\n",
		"纬度,经度,人口\n48.5,-2.25,7\n",
		"Широта;Долгота;Число\n48,5;-2,25;7\n",
		"Breitengrad,Längengrad,Höhe\n48.5,-2.25,7\n",
		"name,lat,lon\n#1,48.5,-2.25\n",
		`{"type":"Feature","properties":{"visits":7},"geometry":{"type":"Point","coordinates":[-2.25,48.5]}}`,
		shp(pack(int32(1), []float64{-2.25, 48.5})),
	} {
		if got := showPoints(text, Options{}); !strings.HasSuffix(got, want) {
			t.Errorf("%q gives %s as points, want %s", text, got, want)
		}
		if got := showShapes(t, "", strings.NewReader(text), ""); !strings.HasPrefix(got, "P[-2.25 48.5];") {
			t.Errorf("%q gives %s as shapes", text, got)
		}
	}
}

func TestPointsInCellsAndLayers(t *testing.T) {
	const feature = `{"type":"Feature","properties":{"u":1,"v":"2.5","tags":{"a":[1, null]}},` +
		`"geometry":{"type":"Point","coordinates":[500000,4000000]}}`
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{"n,e\n7,\"[0.5, 1, -2e0]\"\n8,\n9,[1 2 3]\n", Options{}, "[e 1 e 2 e 3] false [0.5 1 -2] [NaN NaN NaN] [1 2 3]"},
		{"e\n\"[1, 2, 3]\"\n\"[1, 2, 3]\"\n\"[1, 2]\"\n", Options{}, "error: line 4: the list in column e has 2 numbers"},
		{"n,g\n7,POINT (NaN NaN)\n8,POINT (1 2)\n", Options{}, "[longitude latitude] true [NaN NaN] [1 2]"},
		{"n,g\n7,SRID=3857;POINT (1 2)\n", Options{}, "[x y] false [1 2]"},
		{"n,g\n7,\"LINESTRING (1 2, 3 4)\"\n", Options{}, "error: line 2: the geometry is not one point"},
		{"lat,lon\n2°15′W,48°30'N\n", Options{}, `error: line 2: "48°30'N" in column "lon" names a hemisphere of the other axis`},
		{"lat,lon\n48°61'N,2\n", Options{}, `error: line 2: "48°61'N" in column "lat" is not a number of degrees`},
		{feature, Options{Carry: []string{"tags", "u"}}, `[x y] false {"a":[1,null]}|1[500000 4e+06]`},
		{feature, Options{Columns: "v,u"}, "[v u] false [2.5 1]"},
	} {
		check(t, c.text, showPoints(c.text, c.options), c.want)
	}
}

func TestUnreadFormatsAreNamed(t *testing.T) {
	for name, text := range map[string]string{
		"KML": `<?xml version="1.0"?><kml xmlns="x">`, "GPX": "\ufeff<gpx version=\"1.1\">", "FlatGeobuf": "fgb\x03fgb\x00",
	} {
		want := "error: this is " + name + ", which is not read; convert it with GDAL"
		check(t, text, showPoints(text, Options{}), want)
		check(t, text, showShapes(t, "", strings.NewReader(text), ""), want)
	}
}

func TestLayerChoosesAFileOfAnArchive(t *testing.T) {
	archive := zipped(t, map[string]string{"README.txt": "notes", "data/a.wkt": "POINT(1 2)\n", "data/b.wkt": "POINT(3 4)\n"})
	for layer, want := range map[string]string{
		"a": "P[1 2];", "data/b.wkt": "P[3 4];", "": "error: the zip archive must hold one file", "c": "error: the zip",
	} {
		check(t, layer, showLayer(t, inputOf("", strings.NewReader(archive)), Options{Layer: layer}), want)
	}
}
