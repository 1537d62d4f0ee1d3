package table

import (
	"fmt"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// Input past these limits is refused.
const (
	MaxRowSize = 128 << 20 // bytes
	MaxColumns = 1 << 21
)

const (
	bufferSize = 16 << 10
	reach      = 32 << 20 // how many bytes ahead an ambiguity may be settled
	// cellBytes is about half of what a column takes in the scanner, the sample and its profile.
	cellBytes = 64
	// maxSampledCell is how much of a cell the sample keeps.
	maxSampledCell = 256 << 10
)

var errRowSize = fmt.Errorf("a row is longer than the limit of %d MiB", MaxRowSize>>20)

func (s *scanner) maxRow() int { return min(s.cap.Room(), MaxRowSize) }

func (s *scanner) maxCells() int { return min(s.cap.Room()/cellBytes, MaxColumns) }

// maxBuffer has room for a row, and for what lookAhead keeps above it.
func (s *scanner) maxBuffer() int { return min(s.cap.Room()+2*sampleSize, MaxRowSize+reach) }

// checkRecord bounds the text of a typed row, which is held by its format and again by the scanner.
func (s *scanner) checkRecord(size int64) error {
	if size > MaxRowSize {
		return errRowSize
	}
	return s.cap.Hold("a row", 4*size)
}

// refuse fails on the row at s.next, which is too large.
func (s *scanner) refuse() error {
	if s.keep >= 0 && s.begun { // a lookAhead must come back, and Next will get here again
		return errRowSize
	}
	s.refusal = s.measureRow()
	return s.refusal
}

// measureRow says what the row at s.next would need. It reads to the row's end, and keeps none of it.
func (s *scanner) measureRow() error {
	size, cells, quoted, ended := int64(0), int64(1), false, false
	for text, stopped := s.buffer[s.next:], false; ; {
		for i := 0; i < len(text) && !ended; i++ {
			size++
			switch c := text[i]; {
			case c == '"':
				quoted = !quoted
			case quoted, !s.stops[c]:
			case isLineEnd(c):
				ended = true
			case c != blanks || i == 0 || text[i-1] != blanks:
				cells++
			}
		}
		if ended || stopped || size > MaxRowSize {
			break
		}
		n := 0
		if s.sourceErr == nil {
			n, s.sourceErr = s.source.Read(s.buffer[:cap(s.buffer)])
		}
		text, stopped = s.buffer[:n], s.sourceErr != nil
	}
	switch {
	case s.sourceErr != nil && !stream.IsEnd(s.sourceErr):
		return s.sourceErr
	case size > MaxRowSize:
		return lineError(s.nextLine, "the row is longer than the limit of %d MiB; look for a quote that is never closed",
			MaxRowSize>>20)
	case quoted && !ended:
		return lineError(s.nextLine, "a quote is never closed; the file may be cut short")
	case cells > MaxColumns:
		return lineError(s.nextLine, "the row has more columns than the limit of %d", MaxColumns)
	}
	what := fmt.Sprintf("the row, with %d bytes in %d columns,", size, cells)
	return fmt.Errorf("line %d: %w", s.nextLine, s.cap.Hold(what, max(size+2, cellBytes*(cells+1), int64(s.cap.Room())+1)))
}

// withinReach returns the words for a message that say whether the memory cap ended the last lookAhead.
func (s *scanner) withinReach() string {
	if s.unread == nil {
		return ""
	}
	return " that --memory has room to look ahead to"
}
