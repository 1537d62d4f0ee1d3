package wkb

import (
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const firstBufferSize = 64 << 10

// A sequence gives the shapes that follow one another in a file.
type sequence struct {
	feature.Input
	buffer, unread []byte
	ended          bool
	count          int64
}

// Open returns the shapes of a file of nothing else.
func Open(in feature.Input) (feature.Source, error) {
	if len(in.Fields) > 0 {
		return nil, fmt.Errorf("%s: a file of WKB holds only shapes, without names or columns; leave the flag out for it",
			in.Fields[0].Flag)
	}
	return &sequence{Input: in, buffer: make([]byte, firstBufferSize)}, nil
}

// Next parses a shape again if it turns out to go on past the buffer.
func (s *sequence) Next(shape *feature.Shape) ([][]byte, error) {
	s.count++
	for len(s.unread) > 0 || !s.ended {
		p := parser{data: s.unread, shape: shape}
		p.geometry(1)
		if p.err == nil {
			s.unread, p.err = p.data, s.CRS.DeclareSRID(p.srid)
		}
		switch {
		case p.err == nil:
			return nil, nil
		case s.ended || !errors.Is(p.err, errShort):
			return nil, s.Errorf("%v", p.err)
		}
		shape.Reset()
		if err := s.readMore(); err != nil {
			return nil, err
		}
	}
	return nil, io.EOF
}

func (s *sequence) readMore() error {
	if len(s.unread) == len(s.buffer) {
		if err := s.Cap.Hold(fmt.Sprint("shape ", s.count), 2*int64(len(s.buffer))); err != nil {
			return err
		}
		s.buffer = make([]byte, 2*len(s.buffer))
	}
	held := copy(s.buffer, s.unread)
	for held < len(s.buffer) && !s.ended {
		n, err := s.Data.Read(s.buffer[held:])
		held, s.ended = held+n, stream.IsEnd(err)
		if err != nil && !s.ended {
			return err
		}
	}
	s.unread = s.buffer[:held]
	return nil
}

func (s *sequence) Errorf(format string, args ...any) error {
	return fmt.Errorf("shape %d: %s", s.count, fmt.Sprintf(format, args...))
}

func (s *sequence) Warnings() []string { return nil }
