// Package npy reads arrays of numbers in NumPy's .npy format, versions 1.0 to
// 3.0, as the documentation of numpy.lib.format specifies it.
package npy

import (
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Magic is how every .npy file begins.
const Magic = "\x93NUMPY"

// maxValues bounds one Read, and so the memory of a Reader.
const maxValues = 32 << 10

// A Reader streams the values of an array of one or two dimensions.
type Reader struct {
	Rows, Cols  int64
	Flat        bool // the array has one dimension, and Cols is 1
	ColumnMajor bool // whole columns are stored one after another; never set if Flat

	source io.Reader
	dtype  dtype
	done   int64
	raw    []byte
	err    error
}

// NewReader reads the header in r, from Magic on.
func NewReader(r io.Reader) (*Reader, error) {
	text, err := readHeader(r)
	if err != nil {
		return nil, err
	}
	h, err := parseHeader(text)
	if err != nil {
		return nil, err
	}
	reader := &Reader{Rows: h.shape[0], Cols: 1, Flat: len(h.shape) == 1, source: r, dtype: h.dtype}
	if !reader.Flat {
		reader.Cols, reader.ColumnMajor = h.shape[1], h.columnMajor
	}
	return reader, nil
}

// Read fills p with the next values in storage order, and returns io.EOF after
// the last. A file that holds more or fewer values than its header says is an error.
func (r *Reader) Read(p []float64) (int, error) {
	total := r.Rows * r.Cols
	if r.err == nil && r.done == total {
		r.err = r.checkEnd()
	}
	if r.err != nil {
		return 0, r.err
	}
	p = p[:min(int64(len(p)), maxValues, total-r.done)]
	r.raw = store.Resize(r.raw, len(p)*r.dtype.size)
	if n, err := io.ReadFull(r.source, r.raw); err != nil {
		r.err = err
		if stream.IsShort(err) {
			r.err = fmt.Errorf(
				"the .npy file is cut short: it holds %d of the %d values that its header promises; copy or save it again",
				r.done+int64(n/r.dtype.size), total)
		}
		return 0, r.err
	}
	r.dtype.decode(p, r.raw)
	r.done += int64(len(p))
	return len(p), nil
}

// checkEnd reads past the last value, which also makes a decompressor verify its checksum.
func (r *Reader) checkEnd() error {
	if _, err := io.ReadFull(r.source, make([]byte, 1)); err != nil {
		return err
	}
	return fmt.Errorf("the .npy file goes on after the %d values that its header promises; save one array to a file", r.done)
}
