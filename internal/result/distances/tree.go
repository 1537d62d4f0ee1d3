package distances

import (
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/seqjoin/seqjoin/internal/result/table"
)

// A Tree has the names at its tips. Neighbour joining gives no root, so it hangs from the middle of its longest path.
type Tree struct {
	names []string
	root  *node // nil if there are no names
}

type node struct {
	// children are none or two, in the order of their first names.
	children []*node
	// first is the smallest index of a name below.
	first  int
	length float64 // of the branch above
}

func rootAtMidpoint(names []string, branches [][]branch) *Tree {
	switch len(names) {
	case 0:
		return &Tree{}
	case 1:
		return &Tree{names, &node{}}
	}
	var hang func(b branch, from int) *node
	hang = func(b branch, from int) *node {
		n := &node{first: b.to, length: b.length}
		for _, next := range branches[b.to] {
			if next.to != from {
				n.adopt(hang(next, b.to))
			}
		}
		return n
	}
	path, _ := longestPath(branches, branch{to: 0}, -1)
	path, length := longestPath(branches, branch{to: path[0].to}, -1)
	i, left := 0, half(length)
	for i+2 < len(path) && path[i].length < left {
		i, left = i+1, left-path[i].length
	}
	near, far := path[i].to, path[i+1].to
	left = min(left, path[i].length)
	root := new(node)
	root.adopt(hang(branch{near, left}, far))
	root.adopt(hang(branch{far, path[i].length - left}, near))
	return &Tree{names, root}
}

func (n *node) adopt(child *node) {
	n.children = append(n.children, child)
	slices.SortFunc(n.children, func(x, y *node) int { return x.first - y.first })
	n.first = n.children[0].first
}

// longestPath follows b away from a node. It lists the branches to the furthest tip, from that tip back to b.
func longestPath(branches [][]branch, b branch, from int) (path []branch, length float64) {
	for _, next := range branches[b.to] {
		if next.to == from {
			continue
		}
		if other, otherLength := longestPath(branches, next, b.to); path == nil || otherLength > length {
			path, length = other, otherLength
		}
	}
	return append(path, b), length + b.length
}

// WriteNewick writes the tree on one line. Its top has three branches, which is how Newick says that there is no root.
// The names stand in the order of the heat map.
func (t *Tree) WriteNewick(out io.Writer) error {
	var text []byte
	if t.root != nil {
		top := []*node{t.root}
		if t.root.children != nil {
			top = unrooted(*t.root.children[0], *t.root.children[1])
		}
		text = appendNewick(nil, top, newickNames(t.names))
	}
	_, err := out.Write(append(text, ";\n"...))
	return err
}

// unrooted makes one branch of the two under the root, and returns those that meet at one of its ends.
func unrooted(x, y node) []*node {
	switch {
	case x.children != nil:
		y.length += x.length
		return []*node{x.children[0], x.children[1], &y}
	case y.children != nil:
		x.length += y.length
		return []*node{&x, y.children[0], y.children[1]}
	}
	return []*node{&x, &y}
}

func appendNewick(text []byte, siblings []*node, names []string) []byte {
	before := byte('(')
	for _, n := range siblings {
		text, before = append(text, before), ','
		if n.children == nil {
			text = append(text, names[n.first]...)
		} else {
			text = appendNewick(text, n.children, names)
		}
		text = appendDistance(append(text, ':'), n.length)
	}
	return append(text, ')')
}

// newickNames quotes the names that need it. Strict readers take an underscore outside quotes for a blank, but simple ones
// keep quotes as part of the name. So an underscore is quoted only where that keeps two names apart.
func newickNames(names []string) (spelled []string) {
	names = keepApart(names, "#", func(name string) string {
		if strings.ContainsFunc(name, unicode.IsControl) { // which would break the line
			return table.InTSV(name)
		}
		return name
	})
	exists := map[string]bool{}
	for _, name := range names {
		exists[name] = true
	}
	for _, name := range names {
		asRead := strings.ReplaceAll(name, "_", " ")
		if name == "" || strings.ContainsFunc(name, needsQuotes) || asRead != name && exists[asRead] {
			name = "'" + strings.ReplaceAll(name, "'", "''") + "'"
		}
		spelled = append(spelled, name)
	}
	return spelled
}
