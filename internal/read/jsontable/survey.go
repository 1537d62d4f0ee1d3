package jsontable

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/jsonscan"
)

const (
	surveyDepth = 4    // how deep a table may lie within objects
	nodeBytes   = 128  // the memory of a node, beside its name
	keptIndexes = 1024 // members that are kept of an object whose names are times or numbers
)

// A node describes a value without holding it.
type node struct {
	name       string
	opener     byte // '[', '{', or 0 for a scalar
	start, end int64
	count      int64   // of elements
	nested     int64   // elements that are arrays or objects
	first      string  // the name of an object's first member
	members    []*node // of an object that is not all scalars; only the first, if count is larger
}

// survey moves past a value.
func (t *Table) survey(s *jsonscan.Scanner, depth int) node {
	n := node{opener: openerOf(s.Peek())}
	n.start = s.Offset()
	if n.opener == 0 {
		s.Skip()
	}
	for ; n.opener != 0 && next(s, n.opener, n.count); n.count++ {
		if n.count == 0 && n.opener == '{' {
			n.first = string(s.Name)
			t.hold(s, len(n.first))
		}
		if openerOf(s.Peek()) == 0 {
			s.Skip()
			continue
		}
		n.nested++
		if n.opener == '[' || depth == surveyDepth || len(n.members) >= keptIndexes &&
			(isTime(n.first) || n.members[0].opener == '{' && n.members[0].count < keptIndexes && !isIndex(n.members[0].first)) {
			s.Skip()
			continue
		}
		name := string(s.Name)
		member := t.survey(s, depth+1)
		member.name = name
		n.members = append(n.members, &member)
		t.hold(s, nodeBytes+len(name))
	}
	n.end = s.Offset()
	return n
}

func openerOf(c byte) byte {
	if c == '[' || c == '{' {
		return c
	}
	return 0
}

// next moves to element i of an array or an object, or, if opener is 0, to the next value of the file.
func next(s *jsonscan.Scanner, opener byte, i int64) bool {
	switch opener {
	case '[':
		return s.Item(int(min(i, 1)))
	case '{':
		return s.Member(int(min(i, 1)))
	}
	return s.Err == nil && !s.AtEnd()
}

// isIndex recognises a name that is a number or a time.
func isIndex(name string) bool {
	return name != "" && strings.Trim(name, "0123456789-+:./ TZ") == "" && name[0] != 'T' && name[0] != 'Z'
}

// isTime tells a date or an epoch time from the number of a column or a share.
func isTime(name string) bool {
	return isIndex(name) && len(name) >= 7 && !strings.HasSuffix(name, ".T")
}

func (n *node) member(name string) *node {
	if i := slices.IndexFunc(n.members, func(m *node) bool { return m.name == name }); i >= 0 {
		return n.members[i]
	}
	return nil
}

func (n *node) all(test func(*node) bool) bool {
	return !slices.ContainsFunc(n.members, func(m *node) bool { return !test(m) })
}

// choose finds the table in n. Path leads to it, if it is not "".
func (t *Table) choose(n *node, path string) error {
	if path != "" {
		name, rest := path, ""
		if n.member(path) == nil {
			name, rest, _ = strings.Cut(path, ".")
		}
		if m := n.member(name); m != nil {
			return t.choose(m, rest)
		}
		return fmt.Errorf("the JSON has no list or object %q; give --sheet one of %.40q", path, namesOf(n.members))
	}
	if n.opener == '[' || n.nested == 0 && isIndex(n.first) {
		return t.takeRows(n.opener, n.start, nil)
	}
	if n.nested == 0 {
		return t.takeRecord(n)
	}
	if schema := n.member("schema"); schema != nil {
		t.readIndex(schema)
	}
	first := n.members[0]
	columns, data := n.member("columns"), n.member("data")
	alike := n.nested == n.count && n.all(func(m *node) bool { return m.opener == '{' && m.first == first.first })
	switch {
	case n.member("features") != nil && n.member("features").nested > 0 && n.count > n.nested:
		return errors.New("this is GeoJSON, and no table; give it to points or shapes, with its type at the start")
	case columns != nil && data != nil && columns.opener == '[' && data.opener == '[' && columns.nested == 0:
		return t.takeSplit(columns, n.member("index"), data)
	case n.all(func(m *node) bool { return m.opener == '[' && m.nested == 0 }) && !isTime(n.first):
		return t.takeColumns(n.members)
	case alike && first.nested == 0 && int64(len(n.members)) == n.count && !isTime(n.first) &&
		(isIndex(first.first) || !isIndex(n.first) && first.count > n.count):
		return t.takeColumns(n.members)
	case alike && (n.count > 1 || isIndex(n.first)) || isTime(n.first):
		return t.takeRows('{', n.start, nil)
	}
	largest := slices.MaxFunc(n.members, func(a, b *node) int { return int(min(max(a.size()-b.size(), -1), 1)) })
	others := slices.DeleteFunc(slices.Clone(n.members), func(m *node) bool { return m == largest || m.size() <= 0 })
	if len(others) > 0 {
		t.Warnings = append(t.Warnings,
			fmt.Sprintf("the member %.40q was read, and not %.40q; choose another with --sheet", largest.name, namesOf(others)))
	}
	return t.choose(largest, "")
}

// size ranks the members that may be the table. Notes, such as an object of a few scalars, have 0 or less.
func (n *node) size() int64 {
	if n.count == 0 || n.opener == '{' && n.nested == 0 && !isIndex(n.first) || n.name == "schema" {
		return -1 / max(n.count, 1)
	}
	return n.end - n.start
}

func namesOf(nodes []*node) (names []string) {
	const listed = 10
	for _, n := range nodes[:min(len(nodes), listed)] {
		names = append(names, n.name)
	}
	return names
}
