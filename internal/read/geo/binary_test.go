package geo

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// stored returns a file that testdata/make.py wrote, without its compression.
func stored(t testing.TB, name string) string {
	packed, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	data, err := stream.Decompress(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	content, err := io.ReadAll(data)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestGeoParquetAndGeoPackage(t *testing.T) {
	const polygon, lines = "S[0 0 9 0 0 9 0 0]H[1 1 2 1 1 2 1 1]", "L[1 2 3 4]L[5 6 7 8]"
	const mixed = "007|1.5P[1 2];é|-2;|1e-09" + polygon + `;a"b|` + lines + ";|3000000000;EPSG:32633"
	var long strings.Builder
	for row := range 180 {
		var xy []int
		for i := range 2 + row%90 {
			xy = append(xy, row, i)
		}
		fmt.Fprintf(&long, "%d|%dL%v;", row+1, row, xy)
	}
	both := Options{ID: "code", Carry: []string{"size"}}
	for _, c := range []struct {
		file    string
		options Options
		want    string
	}{
		{"mixed.parquet", both, mixed},
		{"two.parquet", both, mixed},
		{"bare.parquet", Options{}, "P[1 2];;" + polygon + ";" + lines + ";;"},
		{"point.parquet", Options{}, "P[1 2];;P[3 4];"},
		{"linestring.parquet", Options{}, "L[1 2 3 4];;;"},
		{"multipolygon.parquet", Options{}, polygon + "S[7 7 8 7 7 8 7 7];;"},
		{"layers.gpkg.xz", Options{ID: "code", Carry: both.Carry, Layer: "MIXED"}, mixed},
		{"layers.gpkg.xz", Options{
			ID: "added, later", Layer: "mixed",
		}, "it'sP[1 2];it's;it's" + polygon + ";it's" + lines + ";it's;EPSG:32633"},
		{"layers.gpkg.xz", Options{ID: "fid", Carry: []string{"row"}, Layer: "my lines"}, long.String()},
		{
			"layers.gpkg.xz", Options{},
			`error: the GeoPackage holds the layers "mixed", "my lines"; choose one of them with --layer`,
		},
	} {
		check(t, c.file, showLayer(t, inputOf("testdata/"+c.file, nil), c.options), c.want)
		check(t, c.file+" in a pipe", showLayer(t, inputOf("", strings.NewReader(stored(t, c.file))), c.options), c.want)
	}
	got := showLayer(t, inputOf("testdata/two.parquet", nil), Options{Columns: "centre"})
	if !strings.HasSuffix(got, ";;EPSG:4326") {
		t.Errorf("the second column of geometry gives %s", got)
	}
	check(t, "points", showPoints(stored(t, "point.parquet"), Options{}), "[longitude latitude] true [1 2] [NaN NaN] [3 4]")
	check(t, "no points", showPoints(stored(t, "mixed.parquet"), Options{}), "error: row 3: the geometry is not one point")
}

func TestCutBinaryLayersAreRefused(t *testing.T) {
	for name, step := range map[string]int{"layers.gpkg.xz": 512 * 23, "mixed.parquet": 1001} {
		whole := stored(t, name)
		for n := step; n < len(whole); n += step {
			got := showLayer(t, inputOf("", strings.NewReader(whole[:n])), Options{Layer: "mixed"})
			if !strings.Contains(got, "cut short") {
				t.Errorf("%s, cut at %d: %.100s", name, n, got)
			}
		}
	}
}

// toWKB writes each part as a member of a collection, in big-endian order and with heights.
func toWKB(shape feature.Shape) []byte {
	var members [][]byte
	start := 0
	for _, part := range shape.Parts {
		var positions []byte
		for xy := range slices.Chunk(shape.XY[2*start:2*part.End], 2) {
			if part.Type == feature.Points {
				positions = append(positions, 0, 0, 0, 0x03, 0xe9)
			}
			positions, _ = binary.Append(positions, binary.BigEndian, [3]float64{xy[0], xy[1], 7})
		}
		list := append(binary.BigEndian.AppendUint32(nil, uint32(part.End-start)), positions...)
		start = part.End
		if part.Type == feature.Hole {
			polygon := members[len(members)-1]
			binary.BigEndian.PutUint32(polygon[5:], binary.BigEndian.Uint32(polygon[5:])+1)
			members[len(members)-1] = append(polygon, list...)
			continue
		}
		head := [][]byte{{0, 0, 0, 0x03, 0xec}, {0, 0x80, 0, 0, 2}, {0, 0, 0, 0x03, 0xeb, 0, 0, 0, 1}}[part.Type]
		members = append(members, append(head, list...))
	}
	return append(binary.BigEndian.AppendUint32([]byte{0, 0, 0, 0, 7}, uint32(len(members))), slices.Concat(members...)...)
}

var (
	wkbPoint = string(pack(byte(1), int32(1), []float64{1, 2}))
	wkbCases = []shapeCase{
		{wkbPoint + string(pack(byte(1), int32(1), []float64{math.NaN(), math.NaN()})) + wkbPoint, "", "P[1 2];;P[1 2];"},
		{
			string(pack(byte(1), uint32(0x60000002), int32(3857), int32(2), []float64{1, 2, 0, 3, 4, 0})),
			"", "L[1 2 3 4];EPSG:3857",
		},
		{"k,geom\n007,\\x" + hex.EncodeToString([]byte(wkbPoint)) + "\n008,\n", "k", "007P[1 2];008;"},
		{wkbPoint + wkbPoint[:12], "", "error: shape 2: the WKB ends too early"},
		{wkbPoint + "\n", "", "error: shape 2: a shape starts with the byte 0xa"},
		{wkbPoint, "k", "error: --id: a file of WKB holds only shapes"},
		{string(pack(byte(1), int32(2), int32(-1))), "", "error: shape 1: the WKB ends too early"},
		{string(pack(byte(1), int32(8), int32(0))), "", "error: shape 1: the shape has circular arcs"},
		{strings.Repeat(string(pack(byte(1), int32(7), int32(1))), 300), "", "error: shape 1: the nesting"},
	}
)

func TestWKB(t *testing.T) {
	long := shapeCase{
		string(pack(byte(1), int32(2), int32(9000), make([]float64, 18000))), "", fmt.Sprintf("L%v;", make([]int, 18000)),
	}
	across := shapeCase{
		strings.Repeat(wkbPoint, 4000) + long.text + wkbPoint, "", strings.Repeat("P[1 2];", 4000) + long.want + "P[1 2];",
	}
	for _, c := range append(wkbCases, across) {
		check(t, c.text, showShapes(t, "", strings.NewReader(c.text), c.id), c.want)
	}
}

func FuzzWKB(f *testing.F) { fuzzShapes(f, wkbCases) }

// fuzzDamage overwrites a stretch of a stored file, since the fuzzer is slow to change large inputs.
func fuzzDamage(f *testing.F, options Options, names ...string) {
	var files []string
	for i, name := range names {
		files = append(files, stored(f, name))
		for _, at := range []uint{16, 103, 2500, uint(len(files[i])) - 600} {
			f.Add(uint(i), at, []byte{0xff, 1})
		}
	}
	f.Fuzz(func(t *testing.T, file, at uint, damage []byte) {
		content := []byte(files[file%uint(len(files))])
		copy(content[at%uint(len(content)):], damage)
		checkRewritten(t, string(content), options)
	})
}

func FuzzGeoPackage(f *testing.F) {
	fuzzDamage(f, Options{ID: "code", Layer: "mixed"}, "layers.gpkg.xz")
}

func FuzzGeoParquet(f *testing.F) {
	fuzzDamage(f, Options{}, "mixed.parquet", "multipolygon.parquet", "point.parquet")
}
