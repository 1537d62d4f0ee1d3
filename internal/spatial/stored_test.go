package spatial_test

import (
	"fmt"
	"io"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func failure[T any](results iter.Seq2[T, error]) error {
	for _, err := range results {
		if err != nil {
			return err
		}
	}
	return nil
}

func spatialIndex(t *testing.T, options seqjoin.IndexOptions, text string) string {
	var index strings.Builder
	if err := seqjoin.WriteIndex(t.Context(), &index, options, streams(text)[0]); err != nil {
		t.Fatalf("indexing: %v", err)
	}
	return index.String()
}

func TestSpatialIndexesRefuseWhatTheyCannotServe(t *testing.T) {
	t.Parallel()
	const table = "name,x,y\np,1,200\nq,3,4\n"
	declared := func(code int) string {
		return fmt.Sprintf(`{"type":"Point","crs":{"type":"name","properties":{"name":"EPSG:%d"}},"coordinates":[1,200]}`, code)
	}
	plain := spatialIndex(t, seqjoin.IndexOptions{Kind: "points"}, table)
	chosen := spatialIndex(t, seqjoin.IndexOptions{Kind: "points", ID: "name", Columns: "x,y"}, table)
	layer := spatialIndex(t, seqjoin.IndexOptions{Kind: "shapes"}, declared(3857))
	points := func(o seqjoin.PointOptions, index string) error {
		o.Eps = new(1.0)
		return failure(seqjoin.Points(t.Context(), o, streams(index)...))
	}
	shapes := func(o seqjoin.ShapeOptions, texts ...string) error {
		return failure(seqjoin.Shapes(t.Context(), o, streams(texts...)...))
	}
	for want, err := range map[string]error{
		"without --id":                 points(seqjoin.PointOptions{ID: "name"}, plain),
		`--id "name", not "x"`:         points(seqjoin.PointOptions{ID: "x"}, chosen),
		`--columns "x,y", not "y,x"`:   points(seqjoin.PointOptions{Columns: "y,x"}, chosen),
		"row 0, from 0: the latitude":  points(seqjoin.PointOptions{Unit: "km"}, chosen),
		"needs longitude and latitude": points(seqjoin.PointOptions{Unit: "km"}, plain),
		`kind "points", not shapes`:    shapes(seqjoin.ShapeOptions{}, plain),
		"different coordinate systems": shapes(seqjoin.ShapeOptions{}, layer, declared(27700)),
		"shape 0, from 0: x from 1":    shapes(seqjoin.ShapeOptions{Unit: "m"}, layer),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q in it", err, want)
		}
	}
}

// resealed returns an index with one fact or one byte changed, under right checksums.
func resealed(t *testing.T, random *rand.Rand, r *archive.Reader) string {
	var out strings.Builder
	w, victim := archive.NewWriter(&out, r.Role, r.Kind), random.IntN(len(r.Sections)+1)
	maps.Copy(w.Facts, r.Facts)
	if victim == len(r.Sections) {
		w.Facts[pick(random, slices.Sorted(maps.Keys(r.Facts))...)] = pick(random, "", "0", "1", "-1", "9007199254740991", "true")
	}
	for i, section := range r.Sections {
		file, err := r.Section(section.Name)
		if err != nil {
			t.Fatal(err)
		}
		data, err := io.ReadAll(file.Reader())
		if err != nil {
			t.Fatal(err)
		}
		if i == victim {
			data[random.IntN(len(data))] = pick[byte](random, 0, 1, 2, 3, 4, 0x7f, 0xff)
		}
		w.Begin(section.Name)
		_, _ = w.Write(data) // Close reports it
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestSpatialIndexesWithWrongContentNeverPanic(t *testing.T) {
	t.Parallel()
	dir, random := store.NewDir(t.TempDir()), rand.New(rand.NewPCG(3, 4))
	defer dir.Close()
	for kind, text := range map[string]string{
		"points": "id,x,y,z\np,1,2,3\nq,1,,3\nr,1,2,4\n",
		"shapes": "id,wkt\np,POINT(2 1)\nq,\"POLYGON((0 0,9 0,0 9,0 0),(1 1,2 1,1 2,1 1))\"\n" +
			"r,POINT EMPTY\ns,\"LINESTRING(0 0,3 3)\"\n",
	} {
		file, err := dir.Copy(strings.NewReader(spatialIndex(t, seqjoin.IndexOptions{Kind: kind, ID: "id"}, text)))
		if err != nil {
			t.Fatal(err)
		}
		r, err := archive.NewReader(t.Context(), file)
		if err != nil {
			t.Fatal(err)
		}
		refused := 0
		for range 400 {
			index := streams(resealed(t, random, r))
			if kind == "points" {
				err = failure(seqjoin.Points(t.Context(), seqjoin.PointOptions{KNN: 1, ID: "id"}, index...))
			} else {
				err = failure(seqjoin.Shapes(t.Context(), seqjoin.ShapeOptions{Eps: 1, ID: "id"}, index...))
			}
			if err != nil && strings.Contains(err.Error(), "damaged") {
				refused++
			} else if err != nil && !strings.Contains(err.Error(), "--id") {
				t.Errorf("%s: the error does not name the damage: %v", kind, err)
			}
		}
		if refused == 0 {
			t.Errorf("%s: no damage was noticed", kind)
		}
	}
}
