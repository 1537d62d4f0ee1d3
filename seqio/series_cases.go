package seqio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// A caseLayout reads the .ts format of aeon and sktime, and the .tsf of the Monash archive. Below a header
// of @ lines, each line is a case: values with commas between them, in fields with colons between those.
// A .ts line has a field for each variable and may end with a class; a .tsf line starts with its attributes.
type caseLayout struct {
	text    *bufio.Reader
	options SeriesOptions
	line    int64
	zone    *time.Location
	clock   seriesClock // of the current field

	attributes        []string // their types
	labelled, stamped bool
	several           bool // a case has several variables

	seriesList
	matched  []bool
	cases    int
	name     string // of the current case
	field    int    // within its line; -1 between lines
	fields   int    // of the first line
	count    int64  // of the field's values so far
	wanted   bool
	token    []byte
	declared int64 // the length of every series, or 0
}

// isCases looks for a keyword below the comments.
func isCases(head []byte) bool {
	for _, line := range bytes.FieldsFunc(stream.TextOf(head), func(c rune) bool { return c == '\n' || c == '\r' }) {
		line = bytes.TrimSpace(line)
		if len(line) > 0 && line[0] != '#' && line[0] != '%' {
			keyword := strings.ToLower(string(bytes.Fields(line)[0]))
			const keywords = "@problemname @relation @timestamps @univariate @missing @classlabel @targetlabel @attribute @data"
			return slices.Contains(strings.Fields(keywords), keyword)
		}
	}
	return false
}

func openCases(r *SeriesReader, o SeriesOptions) (layout, error) {
	text, err := stream.Text(r.data)
	if err != nil {
		return nil, err
	}
	l := &caseLayout{
		text: bufio.NewReader(text), options: o, line: 1, field: -1, matched: make([]bool, len(o.Columns)),
		zone: r.zone,
	}
	for {
		at := l.line
		if _, err := l.scan(""); stream.IsEnd(err) {
			return nil, l.errorf("the file ends without @data; it may be cut short")
		} else if err != nil {
			return nil, err
		}
		words := append(strings.Fields(strings.ToLower(string(l.token))), "", "", "")
		switch words[0] {
		case "@data":
			return l, nil
		case "@attribute":
			l.attributes = append(l.attributes, words[2])
		case "@classlabel", "@targetlabel":
			l.labelled = l.labelled || words[1] == "true"
		case "@timestamps":
			l.stamped = words[1] == "true"
		case "@univariate":
			l.several = words[1] == "false"
		case "@serieslength":
			l.declared, _ = strconv.ParseInt(words[1], 10, 64) // what is no number declares nothing
		case "":
		default:
			if !strings.ContainsAny(words[0][:1], "@#%") {
				return nil, fmt.Errorf("line %d: %.40q stands above @data, and is no keyword; remove it", at, l.token)
			}
		}
		if len(l.attributes) > 64 {
			return nil, errARFF
		}
	}
}

var errARFF = errors.New("this is ARFF, which is not read; take the .ts or .tsv file beside it, or save it as CSV")

func (l *caseLayout) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s", l.line, fmt.Sprintf(format, args...))
}

// scan reads a token up to a line's end or one of stops outside parentheses, and returns what ended it.
func (l *caseLayout) scan(stops string) (byte, error) {
	const longest = 1 << 20
	l.token = l.token[:0]
	for open := false; len(l.token) < longest; {
		c, err := l.text.ReadByte()
		switch {
		case stream.IsEnd(err) && (len(l.token) > 0 || l.field >= 0):
			c = '\n'
		case err != nil:
			return 0, err
		case c == '\r':
			if next, _ := l.text.Peek(1); len(next) == 1 && next[0] == '\n' {
				continue
			}
			c = '\n'
		}
		if c == '\n' || !open && (c == ',' || c == ':') && strings.IndexByte(stops, c) >= 0 {
			l.token = bytes.TrimSpace(l.token)
			if stops == "" {
				l.line++
			}
			return c, nil
		}
		open = c == '(' || open && c != ')'
		l.token = append(l.token, c)
	}
	return 0, l.errorf("a value or a keyword is longer than the limit of 1 MiB")
}

func (l *caseLayout) read(p []Sample) (n int, err error) {
	for n < len(p) {
		if l.field < 0 {
			if err := l.startCase(); err != nil {
				return n, err
			}
		}
		end, err := l.scan(",:")
		if err != nil {
			return n, err
		}
		isClass := l.labelled && end == '\n' && l.count == 0 && l.field > 0
		if l.labelled && end == '\n' && !isClass {
			return n, l.errorf("the case ends without its class; the file may be cut short")
		}
		if !isClass && (len(l.token) > 0 || l.count > 0 || end == ',') {
			sample, err := l.parse()
			if err != nil {
				return n, err
			}
			if l.wanted {
				p[n] = sample
				n++
			}
		}
		if err := l.pass(end); err != nil {
			return n, err
		}
	}
	return n, nil
}

// startCase moves past empty lines, comments and attributes.
func (l *caseLayout) startCase() error {
	for {
		next, err := l.text.Peek(1)
		if i := slices.Index(l.matched, false); stream.IsEnd(err) && i >= 0 {
			return l.errorf("the file ends without %q; --column takes a case such as row3, or a variable such as dim2",
				l.options.Columns[i])
		}
		if err != nil {
			return err
		}
		if next[0] == ' ' || next[0] == '\t' {
			_, _ = l.text.Discard(1) // it is buffered
		} else if !strings.ContainsAny(string(next), "#\r\n") {
			break
		} else if _, err := l.scan(""); err != nil {
			return err
		}
	}
	l.name, l.field = rowName(l.cases), 0
	l.cases++
	for i, attribute := range l.attributes {
		if end, err := l.scan(":"); err != nil {
			return err
		} else if end != ':' && l.cases == 1 {
			return errARFF
		} else if end != ':' {
			return l.errorf("the case has no values; the file may be cut short")
		}
		if i == 0 && attribute == "string" {
			l.name = stream.Western(l.token)
		}
	}
	return nil
}

// pass moves on from a token by what ended it.
func (l *caseLayout) pass(end byte) error {
	if end == ',' {
		return nil
	}
	if l.count > 0 && l.count < l.declared && end == '\n' {
		if _, err := l.text.Peek(1); stream.IsEnd(err) {
			return l.errorf("the last series has %d values, and the header promises %d; the file may be cut short",
				l.count, l.declared)
		}
	}
	l.field, l.count = l.field+1, 0
	if end == '\n' {
		if l.fields != 0 && l.field != l.fields {
			return l.errorf("the case has %d fields between colons, and the first has %d; mend it", l.field, l.fields)
		}
		l.fields, l.field = l.field, -1
		l.line++
	}
	return nil
}

// parse reads the token as the next value of the current field.
func (l *caseLayout) parse() (sample Sample, err error) {
	text, timed := l.token, false
	var written clock.Written
	if l.stamped {
		comma := bytes.LastIndexByte(text, ',')
		if comma < 0 || text[0] != '(' || text[len(text)-1] != ')' {
			return sample, l.errorf("%.40q is no pair such as (2024-12-31,1.5); mend it", text)
		}
		stamp := bytes.TrimSpace(text[1:comma])
		written, timed = table.ISOTime(stamp)
		if _, n := table.LeadingNumber(stamp); !timed && (n == 0 || n < len(stamp)) {
			return sample, l.errorf("%.40q is not a time; write it like 2024-12-31 23:59:00", stamp)
		}
		text = bytes.TrimSpace(text[comma+1 : len(text)-1])
	}
	if l.count == 0 {
		l.startSeries(timed)
	}
	l.count++
	if timed && l.wanted {
		sample.Time, sample.Offset, err = l.clock.add(written)
		if err != nil {
			return sample, l.errorf("the time %v", err)
		}
		l.clock.describe(&l.series[len(l.series)-1])
	}
	value, n := table.LeadingNumber(text)
	if n == 0 || n < len(text) {
		value, err = strconv.ParseFloat(string(text), 64)
	}
	switch {
	case err != nil && table.IsGap(text):
		value = math.NaN()
	case err != nil, math.IsInf(value, 0) && l.options.Finite:
		return sample, l.errorf("%.40q is not a finite number; mend it, or write ? for a gap", text)
	}
	if l.wanted && timed != l.series[len(l.series)-1].Timed {
		return sample, l.errorf("the series has both dates and counts for its times; mend it")
	}
	sample.Series, sample.Value = len(l.series)-1, value
	return sample, nil
}

// startSeries adds the current field, if --column leaves out neither its case nor its variable.
func (l *caseLayout) startSeries(timed bool) {
	info := SeriesInfo{Name: l.name, Timed: timed}
	l.clock = newSeriesClock(l.zone)
	if l.several || l.field > 0 {
		info.Column = "dim" + strconv.Itoa(l.field+1)
		info.Name += ":" + info.Column
	}
	var asked, found [2]bool // of a case, and of a variable
	for i, want := range l.options.Columns {
		axis, matches := 0, strings.EqualFold(want, l.name) || isNumbered(want, "row", l.cases-1)
		if strings.HasPrefix(strings.ToLower(want), "dim") {
			axis, matches = 1, isNumbered(want, "dim", l.field)
		}
		asked[axis], found[axis], l.matched[i] = true, found[axis] || matches, l.matched[i] || matches
	}
	l.wanted = asked == found
	if l.wanted {
		info.Name = l.names.claim(info.Name, l.cases)
		l.add(info)
	}
}
