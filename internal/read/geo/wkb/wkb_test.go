package wkb

import (
	"errors"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature/featuretest"
)

// The numbers 0, 1 and 2 in little-endian order.
const zero, one, two = "0000000000000000", "000000000000F03F", "0000000000000040"

var examples = []struct {
	hex, want string
	srid      uint32
}{
	{"01 01000000" + one + two, "POINT(1 2)", 0},
	{"0x 00 00000001 3FF0000000000000 4000000000000000", "POINT(1 2)", 0},
	{"01 010000A0 E6100000" + one + two + zero, "POINT(1 2)", 4326},
	{"01 BA0B0000 02000000" + one + two + zero + zero + two + one + zero + zero, "LINESTRING(1 2,2 1)", 0},
	{"01 03000000 02000000 02000000" + zero + zero + two + two + "01000000" + one + one, "POLYGON((0 0,2 2),(1 1))", 0},
	{"01 07000000 02000000 01 01000000" + one + two + "01 02000000 00000000", "POINT(1 2)", 0},
}

func decoded(t *testing.T, hex string) []byte {
	t.Helper()
	data, err := DecodeHex(nil, []byte(strings.ReplaceAll(hex, " ", "")))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestByteOrdersDimensionsAndTypes(t *testing.T) {
	for _, c := range examples {
		var shape feature.Shape
		data := decoded(t, c.hex)
		srid, err := Parse(data, &shape)
		if err != nil || srid != c.srid || !featuretest.Is(shape, c.want) || !Starts(data) {
			t.Errorf("%s gives %v in %d, %v; want %s", c.hex, shape, srid, err, c.want)
		}
	}
}

func TestEveryCutAndAnyTailIsRefused(t *testing.T) {
	for _, c := range examples {
		data := decoded(t, c.hex)
		for n := range data {
			if _, err := Parse(data[:n], new(feature.Shape)); !errors.Is(err, errShort) {
				t.Errorf("%s, cut at %d: %v", c.want, n, err)
			}
		}
		if _, err := Parse(append(data, 0), new(feature.Shape)); err == nil {
			t.Errorf("%s is accepted with a byte after it", c.want)
		}
	}
}
