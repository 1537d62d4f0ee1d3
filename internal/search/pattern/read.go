package pattern

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/seqjoin/seqjoin/internal/read/seqfile"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

var (
	fastaStart = regexp.MustCompile(`^\s*([;#][^\r\n]*[\r\n]\s*)*>`)
	otherStart = regexp.MustCompile(`^\s*(@|LOCUS {2}|ID {3}|##gff)`)
)

// sniffBytes leaves room for comments above the first row or record.
const sniffBytes = 16 << 10

// Read adds the patterns of a file of sequences, a list or a table, or of a folder or an archive of files of sequences.
func (s *Set) Read(ctx context.Context, files *stream.Files, warn func(string)) error {
	if files.Container != "" {
		_, err := seqfile.EachFile(files, s.Alphabet == Protein, func(f stream.File, records *seqfile.Reader) error {
			s.begin(f.Label)
			return s.readRecords(ctx, records)
		})
		return err
	}
	return s.open(files.List[0], warn, func(data *stream.Data, head []byte, warn func(string)) error {
		if !fastaStart.Match(head) && !otherStart.Match(head) {
			return s.readTable(ctx, data, head, patternColumns, warn)
		}
		text, err := stream.Text(data)
		if err != nil {
			return err
		}
		if fastaStart.Match(head) {
			text = newUnmarker(text)
		}
		records, err := seqfile.NewReader(text)
		if err != nil {
			return err
		}
		defer func() { _ = records.Close() }()
		return s.readRecords(ctx, records)
	})
}

// ReadPrimers adds the forward and then the reverse primer of each row of a table, both under the row's name.
func (s *Set) ReadPrimers(ctx context.Context, files *stream.Files, warn func(string)) error {
	if files.Container != "" {
		return fmt.Errorf("--primers takes a table, not a %s", files.Container)
	}
	return s.open(files.List[0], warn, func(data *stream.Data, head []byte, warn func(string)) error {
		if fastaStart.Match(head) {
			return errors.New("this is FASTA, which does not say which primers are a pair; " +
				"give a table of name, forward and reverse")
		}
		return s.readTable(ctx, data, head, primerColumns, warn)
	})
}

// open passes the content of a file and its first text to read, and names the file in errors and warnings.
func (s *Set) open(f stream.File, warn func(string), read func(*stream.Data, []byte, func(string)) error) error {
	raw, err := f.Open()
	if err != nil {
		return err
	}
	defer func() { _ = raw.Close() }()
	data, err := stream.DecompressOrZip(raw)
	if err != nil {
		return f.Explain(err)
	}
	defer func() { _ = data.Close() }()
	head, err := data.Peek(sniffBytes)
	if err != nil {
		return f.Explain(err)
	}
	s.begin(f.Label)
	before := s.Len()
	head = stream.TextOf(head)
	if len(bytes.TrimSpace(head)) > 0 {
		err = read(data, head, func(message string) { warn(f.Label + ": " + message) })
	}
	if err == nil && s.Len() == before {
		err = errors.New("it holds no patterns")
	}
	return f.Explain(err)
}

func (s *Set) readRecords(ctx context.Context, records *seqfile.Reader) error {
	var text bytes.Buffer
	for ctx.Err() == nil {
		header, err := records.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		text.Reset()
		if err == nil {
			_, err = text.ReadFrom(io.LimitReader(records, MaxLetters+2)) // a last stop does not count
		}
		if err != nil {
			return err
		}
		if err := s.add(header.Name, text.String(), int64(header.Line)); err != nil {
			return fmt.Errorf("line %d: %w", header.Line, err)
		}
	}
	return context.Cause(ctx)
}

// An unmarker removes the marks of a primer's ends from the lines of FASTA.
type unmarker struct {
	lines *bufio.Reader
	line  []byte
	err   error
}

func newUnmarker(text io.Reader) *unmarker { return &unmarker{lines: bufio.NewReader(text)} }

func (u *unmarker) Read(to []byte) (n int, err error) {
	for n < len(to) && (len(u.line) > 0 || u.err == nil) {
		if len(u.line) == 0 {
			u.next()
		}
		copied := copy(to[n:], u.line)
		n, u.line = n+copied, u.line[copied:]
	}
	if n == 0 {
		return 0, u.err
	}
	return n, nil
}

func (u *unmarker) next() {
	u.line, u.err = u.lines.ReadSlice('\n')
	if errors.Is(u.err, bufio.ErrBufferFull) { // no primer is this long
		u.err = nil
		return
	}
	if !bytes.Contains(u.line, []byte(">")) && bytes.ContainsAny(u.line, "53") {
		letters := bytes.TrimRight(u.line, "\r\n")
		u.line = append([]byte(withoutEnds(string(letters))), u.line[len(letters):]...)
	}
}
