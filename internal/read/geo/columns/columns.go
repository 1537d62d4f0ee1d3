// Package columns finds the columns that flags name, and those of longitude and latitude.
package columns

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/table"
)

// A Header holds a name for each column, which is "" if it has none.
type Header []string

// Of returns the names of a table.
func Of(t *table.Reader) Header {
	if len(t.Header) > 0 {
		return t.Header[0]
	}
	return make(Header, len(t.Columns))
}

// Label returns the name of column c, or its number.
func (h Header) Label(c int) string {
	if h[c] == "" {
		return strconv.Itoa(c + 1)
	}
	return h[c]
}

// Labels returns the Label of each column.
func (h Header) Labels(columns []int) (labels []string) {
	for _, c := range columns {
		labels = append(labels, h.Label(c))
	}
	return labels
}

func (h Header) where(accept func(name string) bool) (columns []int) {
	for c, name := range h {
		if accept(name) {
			columns = append(columns, c)
		}
	}
	return columns
}

// Called returns the columns whose folded names are among those given.
func (h Header) Called(folded ...string) []int {
	return h.where(func(name string) bool { return slices.Contains(folded, table.Fold(name)) })
}

func (h Header) position(text string) (c int, ok bool) {
	n, err := strconv.Atoi(strings.TrimSpace(text))
	return n - 1, err == nil && n >= 1 && n <= len(h)
}

// find returns the column with this number, or else this name.
func (h Header) find(flag, text string) (int, error) {
	if c, ok := h.position(text); ok {
		return c, nil
	}
	found := h.where(func(name string) bool { return name == text && name != "" })
	if _, err := strconv.Atoi(text); len(found) == 0 && err != nil && table.Fold(text) != "" {
		found = h.Called(table.Fold(text))
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return 0, fmt.Errorf("%s: columns %d and %d are both called %q; give a number", flag, found[0]+1, found[1]+1, text)
	case strings.Join(h, "") == "":
		return 0, fmt.Errorf("%s: there is no column %q; the columns have no names, so give a number from 1 to %d",
			flag, text, len(h))
	}
	return 0, fmt.Errorf("%s: there is no column %q; give a number from 1 to %d, or one of %s", flag, text, len(h), List(h))
}

// A Field is a column or property that a flag names.
type Field struct{ Flag, Name string }

// IDFlag names the field that identifies a row.
const IDFlag = "--id"

// Find returns the column of each field, and that of the identifier, or -1.
func (h Header) Find(fields []Field) (columns []int, id int, err error) {
	id = -1
	for _, field := range fields {
		c, err := h.find(field.Flag, field.Name)
		if err != nil {
			return nil, -1, err
		}
		if field.Flag == IDFlag {
			id = c
		}
		columns = append(columns, c)
	}
	return columns, id, nil
}

// Choose resolves --columns. A range passes over the column of identifiers.
func (h Header) Choose(text string, id int) (columns []int, err error) {
	for item := range strings.SplitSeq(text, ",") {
		item = strings.TrimSpace(item)
		from, to, _ := strings.Cut(item, "-")
		first, isStart := h.position(from)
		last, isEnd := h.position(to)
		switch {
		case isStart && isEnd && first > last:
			return nil, fmt.Errorf("--columns: the range %s runs backwards", item)
		case isStart && isEnd:
			for c := first; c <= last; c++ {
				if c != id {
					columns = append(columns, c)
				}
			}
		case isStart && strings.Trim(to, "0123456789") == "" && to != "" && !slices.Contains(h, item):
			return nil, fmt.Errorf("--columns: the range %s does not lie within the %d columns", item, len(h))
		default:
			c, err := h.find("--columns", item)
			if err != nil {
				return nil, err
			}
			columns = append(columns, c)
		}
	}
	seen := make([]bool, len(h))
	for _, c := range columns {
		if seen[c] {
			return nil, fmt.Errorf("--columns: column %s is given twice", h.Label(c))
		}
		seen[c] = true
	}
	if len(columns) == 0 {
		return nil, errors.New("--columns holds only the column of --id")
	}
	return columns, nil
}

// Without returns every column but one.
func (h Header) Without(skip int) (columns []int) {
	for c := range h {
		if c != skip {
			columns = append(columns, c)
		}
	}
	return columns
}

// List quotes the first names for a message.
func List(names []string) string {
	const maxListed = 20
	if len(names) == 0 {
		return "none"
	}
	var quoted []string
	for _, name := range names[:min(len(names), maxListed)] {
		quoted = append(quoted, fmt.Sprintf("%.40q", name))
	}
	if len(names) > maxListed {
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}
