package geopackage

import (
	"io"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature/featuretest"
)

const pointWKB = "\x01\x01\x00\x00\x00" + "\x00\x00\x00\x00\x00\x00\xf0\x3f" + "\x00\x00\x00\x00\x00\x00\x00\x40"

func blob(flags byte, envelopeBytes int) []byte {
	return append(append([]byte{'G', 'P', 0, flags, 0, 0, 0, 0}, make([]byte, envelopeBytes)...), pointWKB...)
}

func TestEveryEnvelopeIsSkipped(t *testing.T) {
	for code, size := range []int{0, 32, 48, 48, 64} {
		var shape feature.Shape
		if err := parseBlob(blob(byte(code<<1|1), size), &shape); err != nil || !featuretest.Is(shape, "POINT(1 2)") {
			t.Errorf("envelope %d gives %v, %v", code, shape, err)
		}
	}
}

func TestForeignBlobsAreRefused(t *testing.T) {
	for _, c := range []struct {
		blob []byte
		want string
	}{
		{[]byte(pointWKB), "not in the form of a GeoPackage"},
		{blob(4<<1, 0), "not in the form of a GeoPackage"},
		{blob(5<<1, 64), "not in the form of a GeoPackage"},
		{blob(1<<5, 0), "a vendor's own type"},
	} {
		if err := parseBlob(c.blob, new(feature.Shape)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gives %v, want %q", c.blob[:4], err, c.want)
		}
	}
}

func TestChangesInTheLogAreRefused(t *testing.T) {
	for log, refused := range map[string]bool{"": false, "changes": true} {
		err := checkLog(feature.Input{Beside: func(string) (io.Reader, error) { return strings.NewReader(log), nil }})
		if (err != nil) != refused {
			t.Errorf("the log %q gives %v", log, err)
		}
	}
}
