package cli

import (
	"io"

	"github.com/seqjoin/seqjoin/internal/result"
)

// A Side is a further result, which goes to the file of an [Output].
type Side[R any] struct {
	output  *Output
	newSink func(io.Writer) result.Sink[R]
	sink    result.Sink[R]
	row     R // the only one that escapes to the heap
}

// NewSide calls newSink at the first row or the end, since a header may depend on the inputs.
func NewSide[R any](output *Output, newSink func(io.Writer) result.Sink[R]) *Side[R] {
	return &Side[R]{output: output, newSink: newSink}
}

// Add drops the row if the flag is not given.
func (s *Side[R]) Add(row R) error {
	if !s.open() {
		return nil
	}
	s.row = row
	return s.sink.Add(&s.row)
}

// Close follows the last row.
func (s *Side[R]) Close() error {
	if !s.open() {
		return nil
	}
	return s.sink.Close()
}

func (s *Side[R]) open() bool {
	if s.sink == nil && s.output.File != nil {
		s.sink = s.newSink(s.output.File)
	}
	return s.sink != nil
}
