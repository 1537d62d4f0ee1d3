package stream

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
)

func TestLargeWindowIsRefusedWithTheMinimumCap(t *testing.T) {
	refuses := func(c Cap, data, want string) {
		t.Helper()
		if _, err := decompress(c.On(strings.NewReader(data))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.8q: got %v, want %q", data, err, want)
		}
	}
	var packed bytes.Buffer
	w, err := xz.WriterConfig{DictCap: 1 << 20}.NewWriter(&packed)
	if err == nil {
		_, err = io.WriteString(w, "x")
	}
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	// A frame with a window of 1M and one raw block, and an empty frame of metadata.
	const frame, skippable = "\x28\xb5\x2f\xfd\x00\x50\x09\x00\x00x", "\x50\x2a\x4d\x18\x00\x00\x00\x00"
	for _, data := range []string{packed.String(), frame, skippable + frame} {
		refuses(4<<20-1, data, "the least that will do is 4M")
		if got, err := decompress(Cap(4 << 20).On(strings.NewReader(data))); err != nil || got != "x" {
			t.Errorf("%.8q: got %q, %v", data, got, err)
		}
	}
	refuses(1<<20, compress(t, "zstd", sample)+frame, "does not fit into --memory")
}
