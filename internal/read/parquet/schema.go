package parquet

import (
	"fmt"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/frame"
)

// The physical types.
const (
	typeBoolean = iota
	typeInt32
	typeInt64
	typeInt96
	typeFloat
	typeDouble
	typeBytes
	typeFixedBytes
	typeGroup = -1
)

const (
	optional = 1
	repeated = 2
)

// A meaning is a logical type, as far as it changes the text of a value.
type meaning uint8

const (
	plain meaning = iota
	text
	list
	unsigned
	decimal
	date
	timeOfDay
	timestamp
	uuid
	halfFloat
	geometry
)

// An element is a node of the schema.
type element struct {
	name             string
	physical, length int
	repetition       int
	children         int
	meaning          meaning
	scale            int
	unitsPerSecond   int64
	utc              bool
	coordinateSystem string
	spherical        bool
}

// A leaf is a column of values, with what it inherits from the groups around it.
type leaf struct {
	element
	width    int   // the bytes of a value, or 0 if they vary
	maxLevel int   // the definition level of a value that is not null
	lists    []int // for each list around the value, the definition level at which it has an element
	column   *frame.Column
}

func (t *thriftReader) element() element {
	e := element{physical: typeGroup}
	for id := range t.fields() {
		switch id {
		case 1:
			e.physical = int(t.int())
		case 2:
			e.length = int(t.int())
		case 3:
			e.repetition = int(t.int())
		case 4:
			var whole bool
			e.name, whole = t.text(maxName)
			if !whole {
				t.fail(fmt.Errorf("a column's name is longer than the limit of %d KiB", maxName>>10))
			}
		case 5:
			e.children = int(t.int())
		case 6:
			e.convert(t.int())
		case 7:
			e.scale = int(t.int())
		case 10:
			t.logicalType(&e)
		}
	}
	return e
}

// convert takes the converted type, which older writers give in place of a logical one.
func (e *element) convert(code int64) {
	switch code {
	case 0, 4, 19:
		e.meaning = text
	case 3:
		e.meaning = list
	case 5:
		e.meaning = decimal
	case 6:
		e.meaning = date
	case 7:
		e.meaning, e.unitsPerSecond = timeOfDay, 1e3
	case 8:
		e.meaning, e.unitsPerSecond = timeOfDay, 1e6
	case 9:
		e.meaning, e.unitsPerSecond, e.utc = timestamp, 1e3, true
	case 10:
		e.meaning, e.unitsPerSecond, e.utc = timestamp, 1e6, true
	case 11, 12, 13, 14:
		e.meaning = unsigned
	}
}

func (t *thriftReader) logicalType(e *element) {
	for id := range t.fields() {
		switch id {
		case 1, 4, 12:
			e.meaning = text
		case 3:
			e.meaning = list
		case 5:
			e.meaning = decimal
			for id := range t.fields() {
				if id == 1 {
					e.scale = int(t.int())
				}
			}
		case 6:
			e.meaning = date
		case 7:
			e.meaning = timeOfDay
			t.timeUnit(e)
		case 8:
			e.meaning = timestamp
			t.timeUnit(e)
		case 10:
			for id := range t.fields() {
				if id == 2 && !t.bool() {
					e.meaning = unsigned
				}
			}
		case 14:
			e.meaning = uuid
		case 15:
			e.meaning = halfFloat
		case 17, 18:
			e.meaning, e.coordinateSystem, e.spherical = geometry, "OGC:CRS84", id == 18
			for id := range t.fields() {
				if id == 1 {
					e.coordinateSystem, _ = t.text(maxName)
				}
			}
		}
	}
}

func (t *thriftReader) timeUnit(e *element) {
	for id := range t.fields() {
		switch id {
		case 1:
			e.utc = t.bool()
		case 2:
			for unit := range t.fields() {
				e.unitsPerSecond = map[int]int64{1: 1e3, 2: 1e6, 3: 1e9}[unit]
			}
		}
	}
}

// A branch is a group whose children are still to come.
type branch struct {
	leaf
	path []string
	// wraps is set for a group whose only child is a list's scaffolding, and has no name of its own.
	wraps bool
}

// schema reads the nodes, which come depth first, and returns the leaves.
func (f *File) schema(t *thriftReader) (leaves []leaf) {
	var open []branch
	for i := range t.elements() {
		node := branch{leaf: leaf{element: t.element()}}
		if i > 0 && len(open) == 0 {
			t.fail(damaged("its schema is no tree"))
			break
		}
		if i > 0 {
			node.descend(&open[len(open)-1])
		}
		switch {
		case len(open) > frame.MaxDepth:
			t.fail(fmt.Errorf("the columns are nested deeper than the limit of %d", frame.MaxDepth))
		case node.children > 0 || i == 0:
			open = append(open, node)
		case node.physical != typeGroup:
			node.name = strings.Join(node.path, ".")
			f.schemaBytes += int64(frame.ColumnBytes + len(node.name) + len(node.coordinateSystem))
			f.columnCount++
			if f.columnCount > frame.MaxColumns {
				t.fail(fmt.Errorf("the Parquet file has more columns than the limit of %d", frame.MaxColumns))
			}
			if !node.measure() {
				t.fail(damaged("column %.60q has no valid type", node.name))
			}
			if f.schemaBytes <= int64(f.cap.Room()) {
				leaves = append(leaves, node.leaf)
			}
		}
		for len(open) > 0 && open[len(open)-1].children <= 0 {
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		t.fail(damaged("its schema is no tree"))
	}
	return leaves
}

func (b *branch) descend(parent *branch) {
	parent.children--
	b.path, b.maxLevel, b.lists = parent.path, parent.maxLevel, parent.lists
	if !parent.wraps {
		b.path = append(b.path[:len(b.path):len(b.path)], b.name)
	}
	b.wraps = b.children == 1 && (b.meaning == list || parent.meaning == list && b.repetition == repeated)
	if b.repetition == optional || b.repetition == repeated {
		b.maxLevel++
	}
	if b.repetition == repeated {
		b.lists = append(b.lists[:len(b.lists):len(b.lists)], b.maxLevel)
	}
}

// measure sets the width, and reports whether the logical type suits the physical one.
func (l *leaf) measure() bool {
	const maxDigits = 1000
	if l.physical < typeBoolean || l.physical > typeFixedBytes ||
		l.physical == typeFixedBytes && (l.length < 1 || l.length > MaxPageSize) {
		return false
	}
	l.width = [...]int{1, 4, 8, 12, 4, 8, 0, l.length}[l.physical]
	whole := l.physical == typeInt32 || l.physical == typeInt64
	switch l.meaning {
	case unsigned, date:
		return whole
	case timeOfDay, timestamp:
		return whole && l.unitsPerSecond > 0 || l.physical == typeInt96
	case decimal:
		return (whole || l.physical >= typeBytes) && l.scale >= 0 && l.scale <= maxDigits
	case uuid:
		return l.width == 16
	case halfFloat:
		return l.width == 2
	}
	return true
}
