// Package seqfile reads files of sequences as streams, with one file a format.
// A record or a line of any length takes constant memory.
package seqfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const (
	bufferSize = 128 << 10
	skipSize   = 16 << 10
)

var errClosed = errors.New("the sequence reader is closed")

// A Header introduces a record.
type Header struct {
	Name string // it may be empty
	Line int    // where the record starts, from 1; 0 in a binary file
}

// Oddities are the first lines that hold something which is read as it stands, but may be meant otherwise. 0 is none.
type Oddities struct {
	// Gap has '-' or '.', and Prose is a short line with a letter that is no code of a nucleotide.
	Gap, Prose int
	// Header seems to hold its record's letters.
	Header int
}

// A Reader reads records one after another: [Reader.Next] moves to a record,
// and [Reader.Read] reads its letters.
type Reader struct {
	Oddities Oddities

	text    scanner
	data    *stream.Data
	parser  parser
	err     error
	isBlank bool // the data holds nothing else

	header    Header
	inRecord  bool
	length    int64     // letters read from the current record
	qualities io.Writer // nil if they are dropped
	skipped   []byte    // receives the letters that Next passes over
}

// NewReader reads the start of r, and fails with an [*OtherFormat] if that is not of a format of sequences.
// Input that is empty or blank has no records.
func NewReader(r io.Reader) (*Reader, error) {
	return newReader(r, bufferSize)
}

func newReader(source io.Reader, size int) (*Reader, error) {
	data, err := stream.Decompress(source)
	if err != nil {
		return nil, err
	}
	r := &Reader{data: data}
	text, err := stream.Text(data)
	if err == nil {
		r.text = newScanner(text, size)
		r.parser, err = r.openParser()
	}
	if err != nil {
		r.fail(err)
		r.text.close()
		_ = data.Close()
		return nil, r.err
	}
	return r, nil
}

// Next skips what is left of the current record, checking it as Read would,
// and returns the next header, or [io.EOF] after the last record.
func (r *Reader) Next() (Header, error) {
	r.Skip()
	if r.err != nil {
		return Header{}, r.err
	}
	r.fail(r.parser.readHeader())
	if r.err != nil {
		return Header{}, r.err
	}
	return r.header, nil
}

// Skip passes what is left of the current record, and returns the number of its letters. Next reports a failure.
func (r *Reader) Skip() (length int64) {
	for r.inRecord && r.err == nil {
		if r.skipped == nil {
			r.skipped = make([]byte, skipSize)
		}
		_, err := r.parser.readLetters(r.skipped)
		r.fail(err)
	}
	return r.length
}

func (r *Reader) begin(name string, line int) {
	r.header, r.inRecord, r.length = Header{Name: name, Line: line}, true, 0
}

// Read fills p, as far as the record allows, with the current record's letters
// as they are written, without line ends or blanks. It returns 0 and [io.EOF]
// at the record's end, and before the first call of Next.
//
// Letters are A to Z, a to z, '*', '-' and '.'. Any other byte is an error.
func (r *Reader) Read(p []byte) (int, error) {
	n := 0
	if r.inRecord && r.err == nil {
		var err error
		n, err = r.parser.readLetters(p)
		r.fail(err)
	}
	if n == 0 && r.err == nil && !r.inRecord {
		return 0, io.EOF
	}
	return n, r.err
}

// KeepQualities has the qualities of each FASTQ record written to w, as they stand but without line ends,
// once its letters have been read.
func (r *Reader) KeepQualities(w io.Writer) { r.qualities = w }

// fail keeps err, if there is one, or in its place the damage to the compressed
// data that brought it about.
func (r *Reader) fail(err error) {
	if err == nil {
		return
	}
	r.err = r.data.Damage()
	if r.err == nil {
		r.err = err
	}
}

// Close releases the decompressor. It does not close the underlying reader.
func (r *Reader) Close() error {
	r.err = errClosed
	r.text.close()
	return r.data.Close()
}

// RepeatedName returns the error for a name that stands at two places, such as "line 9" and "line 1".
func RepeatedName(name, here, before string) error {
	if name == "" {
		return fmt.Errorf("%s: this record has no name, like the one at %s; give each record its own name", here, before)
	}
	return fmt.Errorf("%s: the name %q was already used at %s; give each record its own name (a name ends at the first blank)",
		here, name, before)
}
