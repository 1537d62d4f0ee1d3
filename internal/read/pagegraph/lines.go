package pagegraph

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const maxLine = 1 << 20

// eachLine passes the fields of every line that has any to use, and adds the line's number to its error.
func eachLine(ctx context.Context, data *stream.Data, use func(fields [][]byte) error) error {
	text, err := stream.Text(data)
	if err != nil {
		return err
	}
	s, block, filled := splitter{use: use}, make([]byte, maxLine+1), 0
	for ctx.Err() == nil {
		n, err := text.Read(block[filled:maxLine])
		filled += n
		end := err == io.EOF // an error that wraps EOF is a failure
		if end {
			block[filled] = '\n'
			filled++
		} else if err != nil {
			return err
		}
		whole := bytes.LastIndexAny(block[:filled], "\r\n") + 1
		if whole == 0 && filled == maxLine {
			return fmt.Errorf("line %d: is longer than a megabyte; give a text file with one item a line", s.lines+1)
		}
		if err := s.split(block[:whole]); err != nil {
			return cmp.Or(data.Damage(), fmt.Errorf("line %d: %w", s.lines+1, err))
		}
		if end {
			return nil
		}
		filled = copy(block, block[whole:filled])
	}
	return context.Cause(ctx)
}

// A splitter cuts lines at tabs, blanks, commas and semicolons. A line ends at LF, CRLF or CR.
// A comment begins with #, or with % at the start of a line.
type splitter struct {
	use     func(fields [][]byte) error
	fields  [][]byte
	lines   int // that are done
	afterCR bool
}

var endsField = [256]bool{'\t': true, ' ': true, ',': true, ';': true, '#': true, '\r': true, '\n': true}

// failedCell must not pass for a comment, or its line would be lost.
var failedCell = regexp.MustCompile(`^#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC)!)`)

// split takes text that stops at the end of a line.
func (s *splitter) split(text []byte) error {
	for at, lineStart := 0, 0; at < len(text); at++ {
		start := at
		if text[at] == '%' && len(s.fields) == 0 {
			at += bytes.IndexAny(text[at:], "\r\n")
			start = at
			s.afterCR = false
		}
		for !endsField[text[at]] {
			at++
		}
		if at > start {
			s.fields = append(s.fields, unquote(text[start:at]))
		}
		if text[at] == '#' {
			comment := text[at : at+bytes.IndexAny(text[at:], "\r\n")]
			if cell := failedCell.Find(comment); cell != nil && len(s.fields) == 0 {
				return fmt.Errorf("%s is a spreadsheet's error; mend the cell or remove the line", cell)
			}
			at += len(comment)
		}
		c := text[at]
		secondHalf := s.afterCR && c == '\n' && at == start
		s.afterCR = c == '\r'
		if c != '\n' && c != '\r' {
			continue
		}
		line := text[lineStart:at]
		lineStart = at + 1
		if secondHalf {
			continue
		}
		if len(s.fields) > 0 {
			if !isNumeric(s.fields[0]) || len(s.fields) > 1 && !isNumeric(s.fields[1]) {
				s.fields = splitNames(line, s.fields[:0])
			}
			if err := s.use(s.fields); err != nil {
				return err
			}
		}
		s.fields = s.fields[:0]
		s.lines++
	}
	return nil
}

// splitNames cuts a line at one separator only, since a name may hold the others, and not within quotes.
func splitNames(line []byte, fields [][]byte) [][]byte {
	line = bytes.TrimRight(trailingComment.ReplaceAll(line, nil), "\t ")
	separator := byte(' ')
	bare := quotedText.ReplaceAll(line, nil)
	if i := slices.IndexFunc(separators, func(c byte) bool { return bytes.IndexByte(bare, c) >= 0 }); i >= 0 {
		separator = separators[i]
	}
	start, quoted := 0, false
	for at := 0; at <= len(line); at++ {
		if at < len(line) && (quoted || line[at] != separator) {
			quoted = quoted != (line[at] == '"')
			continue
		}
		if field := bytes.TrimSpace(line[start:at]); len(field) > 0 {
			fields = append(fields, bytes.ReplaceAll(unquote(field), []byte(`""`), []byte(`"`)))
		} else if separator != ' ' {
			fields = append(fields, nil)
		}
		start = at + 1
	}
	for len(fields) > 2 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields
}

var (
	separators      = []byte("\t,;")
	trailingComment = regexp.MustCompile(`[\t ]#( [^"\t]*)?$`)
	quotedText      = regexp.MustCompile(`"[^"]*"|\{.*\}$`)
)

func unquote(field []byte) []byte {
	if last := len(field) - 1; field[0] == '"' && last > 0 && field[last] == '"' {
		return field[1:last]
	}
	return field
}
