package geoparquet

import (
	"errors"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature/featuretest"
)

func TestNativeEncodings(t *testing.T) {
	for _, c := range []struct {
		encoding, xs, ys, want string
		err                    error
	}{
		{"point", "1", "2", "POINT(1 2)", nil},
		{"point", "NaN", "NaN", "POINT EMPTY", nil},
		{"multilinestring", "[[1,3],[5,7]]", "[[2,4],[6,8]]", "MULTILINESTRING((1 2,3 4),(5 6,7 8))", nil},
		{"multipolygon", "[[[1],[3]],[[5]]]", "[[[2],[4]],[[6]]]", "MULTIPOLYGON(((1 2),(3 4)),((5 6)))", nil},
		{"polygon", "[[],[1]]", "[[],[2]]", "", feature.ErrNoShell},
		{"polygon", "[1,3]", "[2,4]", "", errNesting},
		{"linestring", "[1,3]", "[2]", "", errNesting},
	} {
		var shape feature.Shape
		err := nativeEncodings[c.encoding].parse([]byte(c.xs), []byte(c.ys), &shape)
		if !errors.Is(err, c.err) || err == nil && !featuretest.Is(shape, c.want) {
			t.Errorf("%+v gives %v, %v", c, shape, err)
		}
	}
}

func TestCoordinateSystems(t *testing.T) {
	const utm = `{"id":{"authority":"EPSG","code":32633}}`
	for _, c := range [][2]string{
		{"", ""},
		{"null", ""},
		{`"OGC:CRS84"`, "OGC:CRS84"},
		{utm, "EPSG:32633"},
		{`{"source_crs":{"components":[` + utm + `,{}]}}`, "EPSG:32633"},
		{`{"type":"ProjectedCRS","name":"own","conversion":{"parameters":[{"value":15}]}}`, `PROJECTED["own",PARAMETER["",15]]`},
	} {
		if got := (geometryColumn{CRS: []byte(c[0])}).system(); got != c[1] {
			t.Errorf("%s gives %q, want %q", c[0], got, c[1])
		}
	}
}
