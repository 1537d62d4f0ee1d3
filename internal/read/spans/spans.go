// Package spans reads where the features of a BED, GFF or GTF file lie.
//
// biogo parses the fields. Its readers know no GFF3, take 010 for 8, drop a last line without an end, and hold a line
// of any length. So the lines are split here, and each is handed over with only the columns that place it.
package spans

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"

	"github.com/biogo/biogo/io/featio"
	"github.com/biogo/biogo/io/featio/bed"
	"github.com/biogo/biogo/io/featio/gff"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const maxLine = 4 << 20

// A Span is the letters [From, To) of a record, counted from 0 whatever the format.
type Span struct {
	Name     string
	From, To int64
	Line     int
}

// Read passes each span of data, which may be compressed, to visit. An error gives the line, but not the file.
func Read(data io.Reader, visit func(Span) error) error {
	plain, err := stream.Decompress(data)
	if err != nil {
		return err
	}
	defer func() { _ = plain.Close() }()
	text, err := stream.Text(plain)
	if err != nil {
		return err
	}
	lines, p := bufio.NewScanner(text), newParser()
	lines.Buffer(nil, maxLine)
	lines.Split(splitLines)
	number := 0
	for lines.Scan() {
		number++
		line := strings.Trim(lines.Text(), " \t\x1a\ufeff")
		if p.isGFF && (line == "##FASTA" || strings.HasPrefix(line, ">")) {
			return nil
		}
		span, found, err := p.parse(line)
		if err != nil {
			return cmp.Or(lines.Err(), plain.Damage(), fmt.Errorf("line %d: %w", number, err))
		}
		span.Line = number
		if found {
			if err := visit(span); err != nil {
				return err
			}
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than %d MiB; give BED or GFF", number+1, maxLine>>20)
	}
	return lines.Err()
}

// Holds reports whether data starts as BED or GFF with a feature does.
func Holds(data io.Reader) bool {
	found := errors.New("found")
	return errors.Is(Read(data, func(Span) error { return found }), found)
}

// splitLines takes LF, CRLF and CR.
func splitLines(data []byte, atEnd bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEnd && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEnd:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

type parser struct {
	line     bytes.Buffer
	bed, gff featio.Reader
	// The first row settles the format, unless a comment has.
	isGFF, settled bool
	rows           int
}

func newParser() *parser {
	p := new(parser)
	p.bed, _ = bed.NewReader(&p.line, 3) // fails only for another number of columns
	p.gff = gff.NewReader(&p.line)
	return p
}

func (p *parser) parse(line string) (span Span, found bool, err error) {
	if strings.HasPrefix(line, "##gff-version") && !p.settled {
		p.isGFF, p.settled = true, true
	}
	if line == "" || line[0] == '#' {
		return span, false, nil
	}
	fields := strings.SplitN(line, "\t", 9)
	if !p.settled {
		p.isGFF = len(fields) >= 8 && isNumber(fields[3]) && isNumber(fields[4]) && (!isNumber(fields[1]) || !isNumber(fields[2]))
	}
	if p.isGFF {
		p.settled = true
		span, err = p.parseGFF(fields)
	} else {
		span, found, err = p.parseBED(strings.Fields(line))
	}
	if err == nil && span.From > span.To {
		err = errors.New("the span ends before it starts; write the lower position first, on either strand")
	}
	return span, found || p.isGFF, err
}

func (p *parser) parseBED(fields []string) (span Span, found bool, err error) {
	if len(fields) >= 3 && isNumber(fields[1]) && isNumber(fields[2]) {
		p.settled = true
		p.line.WriteString(fields[0] + "\t" + decimal(fields[1]) + "\t" + decimal(fields[2]) + "\n")
		feature, err := p.bed.Read()
		if err != nil {
			return span, false, errTooLarge
		}
		return Span{Name: fields[0], From: int64(feature.Start()), To: int64(feature.End())}, true, nil
	}
	if len(fields) == 0 || fields[0] == "track" || fields[0] == "browser" {
		return span, false, nil
	}
	p.rows++
	if !p.settled && p.rows == 1 && len(fields) >= 3 && strings.Contains(strings.ToLower(fields[1]), "start") {
		return span, false, nil // the columns' names
	}
	return span, false, fmt.Errorf("found %.60q where BED has a name, a start and an end; give BED or GFF",
		strings.Join(fields, " "))
}

var errTooLarge = errors.New("a position is too large")

func (p *parser) parseGFF(fields []string) (span Span, err error) {
	switch {
	case len(fields) < 8 || !isNumber(fields[3]) || !isNumber(fields[4]):
		return span, errors.New("this is no feature of GFF, which has nine columns between tabs, " +
			"with positions in the fourth and fifth; check that the file is whole")
	case decimal(fields[3]) == "0":
		return span, errors.New("a feature starts at 0, but GFF counts from 1; give positions from 0 as BED")
	}
	p.line.WriteString(".\t.\t.\t" + decimal(fields[3]) + "\t" + decimal(fields[4]) + "\t.\t.\t.\n")
	feature, err := p.gff.Read()
	if err != nil {
		return span, errTooLarge
	}
	span = Span{Name: fields[0], From: int64(feature.Start()), To: int64(feature.End())}
	if name, err := url.PathUnescape(span.Name); err == nil {
		span.Name = name
	}
	span.Name, _, _ = strings.Cut(span.Name, " ") // as in FASTA
	return span, nil
}

func isNumber(field string) bool { return field != "" && strings.TrimLeft(field, "0123456789") == "" }

func decimal(digits string) string { return cmp.Or(strings.TrimLeft(digits, "0"), "0") }
