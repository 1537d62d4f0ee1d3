package geo

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/geo/shapefile"
)

func shp(records ...[]byte) string {
	file := append([]byte(shapefile.Magic), make([]byte, 96)...)
	for i, record := range records {
		file = binary.BigEndian.AppendUint32(file, uint32(i+1))
		file = append(binary.BigEndian.AppendUint32(file, uint32(len(record)/2)), record...)
	}
	binary.BigEndian.PutUint32(file[24:], uint32(len(file)/2))
	return string(file)
}

func partsRecord(code int32, parts ...[]float64) []byte {
	var starts []int32
	var xy []float64
	for _, part := range parts {
		starts, xy = append(starts, int32(len(xy)/2)), append(xy, part...)
	}
	return pack(code, [4]float64{}, int32(len(parts)), int32(len(xy)/2), starts, xy, make([]float64, int(code/10)*(2+len(xy)/2)))
}

// dbase takes rows of a mark and four bytes, in the field KEY.
func dbase(rows ...string) string {
	return string(pack(int32(3), int32(len(rows)), int16(65), int16(5), [20]byte{},
		[32]byte{'K', 'E', 'Y', 11: 'C', 16: 4}, byte('\r'))) + strings.Join(rows, "")
}

func zipped(t testing.TB, files map[string]string) string {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for name, content := range files {
		w, err := archive.Create(name)
		if err == nil {
			_, err = w.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func clockwise(low, high float64) []float64 {
	return []float64{low, low, low, high, high, high, high, low, low, low}
}

func anticlockwise(low, high float64) []float64 {
	return []float64{low, low, high, low, high, high, low, high, low, low}
}

var (
	pointRecord = pack(int32(11), []float64{1, 2, 3, 4})
	layer       = map[string]string{
		"a.shp": shp(pointRecord, pack(int32(0)), pointRecord, pack(int32(28), [4]float64{}, int32(1), []float64{5, 6, 0, 0, 0}),
			partsRecord(13, []float64{1, 2, 3, 4}, []float64{5, 6, 7, 8})),
		"a.DBF": dbase(" 007 ", " \xc4   ", "*gone", "    4", " five"),
		"a.cpg": "ANSI 1251\n",
		"a.prj": `GEOGCS["GCS_WGS_1984"]`,
	}
)

func TestShapefileFromFilesArchiveAndPipe(t *testing.T) {
	const want = "007P[1 2];Д;gone;4P[5 6];fiveL[1 2 3 4]L[5 6 7 8];EPSG:4326"
	dir, archive := t.TempDir(), zipped(t, layer)
	for _, files := range []map[string]string{layer, {"a.zip": archive}} {
		for name, content := range files {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	for _, name := range []string{"a.shp", "a.zip"} {
		check(t, name, showShapes(t, filepath.Join(dir, name), nil, "key"), want)
	}
	check(t, "pipe", showShapes(t, "", strings.NewReader(archive), "key"), want)
}

func TestHolesFindTheirShells(t *testing.T) {
	land := clockwise(0, 9)
	lake, island, pond, apart := anticlockwise(1, 8), clockwise(2, 7), anticlockwise(3, 6), clockwise(20, 21)
	touching := []float64{0, 0, 2, 1, 1, 2, 0, 0}
	for _, c := range []struct {
		rings [][]float64
		want  string
	}{
		{[][]float64{pond, land, apart, island, lake[:8]}, fmt.Sprintf("S%vH%vS%vS%vH%v;", land, lake, apart, island, pond)},
		{[][]float64{touching, land}, fmt.Sprintf("S%vH%v;", land, touching)},
		{[][]float64{lake, island}, fmt.Sprintf("S%vH%v;", lake, island)},
		{[][]float64{apart, lake}, fmt.Sprintf("S%vS%v;", apart, lake)},
	} {
		check(t, fmt.Sprint(c.rings), showShapes(t, "", strings.NewReader(shp(partsRecord(25, c.rings...))), ""), c.want)
	}
}

func TestDamagedShapefilesAreRefused(t *testing.T) {
	whole := layer["a.shp"]
	for n := len(shapefile.Magic); n < len(whole); n++ {
		check(t, fmt.Sprint("cut at ", n), showShapes(t, "", strings.NewReader(whole[:n]), ""), "error: ")
	}
	for _, c := range [][3]string{
		{shp(pack(int32(5), [4]float64{}, int32(1), int32(1<<30))), dbase("     "), "error: shape 1: the record is too short"},
		{
			shp(pack(int32(3), [4]float64{}, []int32{2, 1, 0, 5}, [2]float64{})),
			dbase("     "), "error: shape 1: the parts do not follow",
		},
		{shp(pointRecord) + "more", dbase("     "), "error: the .shp goes on"},
		{shp(pointRecord), dbase(), "error: shape 1: the .dbf has fewer rows"},
		{shp(pointRecord), dbase("  "), "error: shape 1: the .dbf is cut short"},
		{shp(), dbase("     "), "error: the .shp has 0 shapes, but the .dbf has 1"},
	} {
		check(t, c[0], showShapes(t, "", strings.NewReader(zipped(t, map[string]string{"a.shp": c[0], "a.dbf": c[1]})), ""), c[2])
	}
}

func FuzzShapefile(f *testing.F) {
	fuzzShapes(f, []shapeCase{{
		text: layer["a.shp"],
	}, {text: shp(partsRecord(5, clockwise(0, 9), anticlockwise(1, 8)))}, {text: zipped(f, layer), id: "key"}})
}
