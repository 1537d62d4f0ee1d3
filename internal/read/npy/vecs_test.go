package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"testing"
)

func readVecs(file []byte) (values []float64, err error) {
	r, err := NewVecsReader(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), file)
	for some := make([]float64, 5); err == nil; {
		var n int
		n, err = r.Read(some)
		values = append(values, some[:n]...)
	}
	return values, err
}

// Any data must not panic, and floats that are made of it must be read back.
func FuzzVecs(f *testing.F) {
	f.Add([]byte{1, 2, 3, 200, 5, 6}, uint8(3))
	f.Fuzz(func(t *testing.T, data []byte, length uint8) {
		if IsVecs(data) {
			_, _ = readVecs(data)
		}
		rows := len(data) / max(int(length), 1)
		if length == 0 || rows < 2 || len(data) > 4096 {
			return
		}
		var file []byte
		var want []float64
		for row := range slices.Chunk(data[:rows*int(length)], int(length)) {
			file = binary.LittleEndian.AppendUint32(file, uint32(length))
			for _, b := range row {
				file = binary.LittleEndian.AppendUint32(file, math.Float32bits(float32(b)-0.3))
				want = append(want, float64(float32(b)-0.3))
			}
		}
		if got, err := readVecs(file); !IsVecs(file) || !errors.Is(err, io.EOF) || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
		if _, err := readVecs(file[:len(file)-1]); errors.Is(err, io.EOF) {
			t.Fatal("a file that is cut short is read")
		}
	})
}
