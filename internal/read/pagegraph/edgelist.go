package pagegraph

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// maxBareFields is the width of a row without a header: two pages, a weight and a time. A wider row is a list of neighbours.
const maxBareFields = 4

// pageTitles name the columns of R and S in a header, in lower case and without punctuation.
var pageTitles = [][2]string{
	{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"source", "destination"}, {"r", "s"},
	{"pager", "pages"}, {"rpage", "spage"}, {"u", "v"}, {"i", "j"}, {"row", "col"}, {"row", "column"}, {"left", "right"},
	{"node1", "node2"}, {"id1", "id2"}, {"fromnodeid", "tonodeid"}, {"sourceid", "targetid"},
}

// An edgeList has one edge a line, below a header or not.
type edgeList struct {
	to *builder
	// first is the first line, until the second has shown whether it is a header.
	first  [][]byte
	lines  int // below the titles
	titles int
	titled bool
	width  int
	r, s   int // the columns of the pages
}

func readEdgeList(ctx context.Context, data *stream.Data, to *builder) error {
	l := edgeList{to: to, s: 1}
	if err := eachLine(ctx, data, l.line); err != nil || l.first == nil {
		return err
	}
	if err := l.settle(l.first); err != nil {
		return fmt.Errorf("line 1: %w", err)
	}
	return nil
}

func (l *edgeList) line(fields [][]byte) error {
	if len(fields) != 2 {
		// NetworkX ends a line with the edge's attributes, in braces.
		if i := slices.IndexFunc(fields, func(f []byte) bool { return bytes.HasPrefix(f, []byte("{")) }); i >= 2 {
			fields = fields[:i]
		}
	}
	if l.first != nil && l.titles < maxTitles && isTitle(l.first, fields) {
		l.skipTitle(l.first)
		l.first, l.lines = nil, 0
	}
	if l.lines == 0 && l.titles < maxTitles && isLoneTitle(fields) {
		l.skipTitle(fields)
		return nil
	}
	if len(fields) < 2 {
		return fmt.Errorf("2 fields are needed, not %d; give a page of R, a tab and a page of S", len(fields))
	}
	l.lines++
	if l.lines == 1 && (!isNumeric(fields[0]) || !isNumeric(fields[1])) {
		for _, field := range fields {
			l.first = append(l.first, bytes.Clone(field))
		}
		return nil
	}
	if l.first != nil {
		if err := l.settle(fields); err != nil {
			return err
		}
	}
	return l.edge(fields)
}

// maxTitles keeps a file of prose from being skipped line by line.
const maxTitles = 4

// isLoneTitle recognises a line with one field of text, which a spreadsheet may have padded.
func isLoneTitle(fields [][]byte) bool {
	return len(fields) > 0 && len(fields[0]) > 0 && !isNumeric(fields[0]) &&
		!slices.ContainsFunc(fields[1:], func(f []byte) bool { return len(f) > 0 })
}

// isTitle recognises words that can be neither the header nor an edge above the next line.
func isTitle(words, next [][]byte) bool {
	if r, _ := pageColumns(words); r >= 0 || len(words[0]) == 0 || len(next) < 2 {
		return false
	}
	if r, _ := pageColumns(next); r >= 0 && len(next[r])+len(next[0]) > 2 { // single letters may well name pages
		return true
	}
	if len(words) < len(next) && !isNumeric(words[0]) && !isNumeric(words[1]) { // a second line of prose follows
		return !slices.ContainsFunc(next, isNumeric)
	}
	return len(words) > len(next) && (!isNumeric(words[2]) || isNumeric(next[0]) && isNumeric(next[1]) && !isNumeric(words[1]))
}

func (l *edgeList) skipTitle(words [][]byte) {
	l.titles++
	l.to.warn(fmt.Sprintf("the line %.40q was skipped as a title", bytes.TrimSpace(bytes.Join(words, []byte(" ")))))
}

// pageColumns returns the columns that have known titles for R and S, or -1.
func pageColumns(header [][]byte) (r, s int) {
	for _, titles := range pageTitles {
		if r, s := columnOf(header, titles[0]), columnOf(header, titles[1]); r >= 0 && s >= 0 {
			return r, s
		}
	}
	return -1, -1
}

// settle takes the first line as a header if it has known titles, or has names where the next has numbers.
func (l *edgeList) settle(next [][]byte) error {
	first := l.first
	l.first = nil
	if len(next) == len(first)+1 { // R writes no title over the names of the rows
		first = slices.Insert(first, 0, nil)
	}
	if r, s := pageColumns(first); r >= 0 {
		l.titled, l.r, l.s, l.width = true, r, s, len(first)
		return nil
	}
	if len(first[0]) == 0 && len(first) > 2 { // nor does pandas
		l.titled, l.r, l.s = true, 1, 2
	}
	if len(next) > l.s && isNumeric(next[l.r]) && isNumeric(next[l.s]) && !slices.ContainsFunc(first, isNumeric) {
		l.titled = true
	}
	if !l.titled {
		return l.edge(first)
	}
	l.width = len(first)
	if l.width > l.s+1 {
		l.to.warn(fmt.Sprintf("the pages are taken from the columns %.40q and %.40q; "+
			"to choose others, title them source and target", first[l.r], first[l.s]))
	}
	return nil
}

func columnOf(header [][]byte, title string) int {
	return slices.IndexFunc(header, func(cell []byte) bool {
		return strings.EqualFold(strings.NewReplacer("_", "", " ", "", ".", "", "-", "").Replace(string(cell)), title)
	})
}

func (l *edgeList) edge(fields [][]byte) error {
	if l.width == 0 {
		l.width = len(fields)
		if l.width > maxBareFields {
			return fmt.Errorf("it has %d fields; give one edge a line, or a header with source and target", l.width)
		} else if l.width > 2 {
			l.to.warn("the first two columns are taken as the pages, and the rest as weights, which do not count")
		}
	}
	if len(fields) != l.width {
		return fmt.Errorf("%d fields are needed, not %d; give one edge a line, each with the same columns", l.width, len(fields))
	}
	if !l.titled && len(fields) > 2 && !isNumeric(fields[2]) {
		return fmt.Errorf("%.40q is no weight; give one edge a line, or a header with source and target", fields[2])
	}
	return l.to.add(fields[l.r], fields[l.s])
}
