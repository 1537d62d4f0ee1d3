package seqjoin

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/biogo/biogo/alphabet"
	"github.com/biogo/biogo/seq"
)

// A Record is a named sequence in memory, with a letter at each position from Start up to End.
// Every seq.Sequence of biogo is one, such as *linear.Seq and *linear.QSeq.
type Record[Letter any] interface {
	Name() string
	Start() int
	End() int
	At(position int) Letter
}

// Sequences returns biogo sequences as one input of [DNA] or [Protein], which messages call by name.
// The type parameters spell out biogo's alphabet.QLetter, and are always inferred.
//
// Each record needs a name without spaces. Results count from its first letter, whatever its offset, and
// qualities are ignored. The records are read as the join needs them, and must not change during a join.
// The input can be used many times.
func Sequences[R Record[Letter], Letter ~struct {
	L Code
	Q Quality
}, Code, Quality ~byte](name string, records ...R) Input {
	return Input{name: name, stream: func() io.Reader {
		texts := make([]recordText, len(records))
		for i, record := range records {
			if isNil(record) {
				return failingReader{invalid("record %d is nil", i+1)}
			}
			texts[i] = recordText{name: record.Name(), start: record.Start(), end: record.End(), at: func(position int) byte {
				return byte(struct {
					L Code
					Q Quality
				}(record.At(position)).L)
			}}
			if err := texts[i].checkName(); err != nil {
				return failingReader{fmt.Errorf("record %d: %w", i+1, err)}
			}
		}
		return &fastaEncoder{records: texts}
	}}
}

// Biogo is [Sequences] for biogo's own interface, and so takes sequences of several types at once.
func Biogo(name string, sequences ...seq.Sequence) Input {
	return Sequences[seq.Sequence, alphabet.QLetter](name, sequences...)
}

type recordText struct {
	name       string
	start, end int
	at         func(position int) byte
}

// checkName refuses what a FASTA header would cut short.
func (r recordText) checkName() error {
	if r.name == "" || strings.ContainsFunc(r.name, func(c rune) bool { return c <= ' ' }) {
		return fmt.Errorf("the name %q is empty, or holds a space or a control character; rename the record", r.name)
	}
	return nil
}

// A fastaEncoder spells records as FASTA, so that they are checked and packed just as a file is.
type fastaEncoder struct {
	records []recordText
	done    int // letters of records[0]
	ready   bytes.Buffer
}

func (e *fastaEncoder) Read(p []byte) (int, error) {
	if e.ready.Len() == 0 && len(e.records) > 0 {
		if err := e.encodeLine(); err != nil {
			return 0, err
		}
	}
	return e.ready.Read(p)
}

func (e *fastaEncoder) encodeLine() error {
	const lineLetters = 32 << 10
	record := e.records[0]
	line := e.ready.AvailableBuffer()
	if e.done == 0 {
		line = fmt.Appendf(line, ">%s\n", record.name)
	}
	length := record.end - record.start
	for stop := min(length, e.done+lineLetters); e.done < stop; e.done++ {
		letter := record.at(record.start + e.done)
		// In FASTA the others are layout, or are skipped, and would shift the positions after them.
		if lower := letter | 0x20; (lower < 'a' || lower > 'z') && strings.IndexByte("*-.", letter) < 0 {
			return fmt.Errorf("record %s has %q at position %d, which is no letter; remove or replace it",
				record.name, letter, e.done)
		}
		line = append(line, letter)
	}
	if e.done >= length {
		e.records, e.done = e.records[1:], 0
	}
	e.ready.Write(append(line, '\n'))
	return nil
}
