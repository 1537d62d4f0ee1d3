package xlsx

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A merge is a rectangle of cells that all show the value of its top left one. Its bounds are inclusive.
type merge struct {
	top, bottom int64
	left, right int
	value       cell
}

// mergeBytes is about the memory of a merge, in a list that grows.
const mergeBytes = 128

// merges are those of a sheet: the ones to come in order of their top rows, and those that reach the current row
// from left to right.
type merges struct{ waiting, current []merge }

// readMerges passes over a sheet's cells, since its merges are listed below them.
func (w *workbook) readMerges(part string, limit stream.Cap) ([]merge, error) {
	s, closer, err := w.open(part)
	if err != nil {
		return nil, damaged(err)
	}
	defer func() { _ = closer.Close() }() // reading the cells meets any damage again
	var found []merge
	count := int64(0)
	for skipTo(s.source, "mergeCell ") && s.readToTagEnd() {
		s.attributes, s.token = s.token, s.token[:0]
		if m, ok := parseMerge(s.all()["ref"]); ok {
			count++
			if count*mergeBytes <= int64(limit.Room()) {
				found = append(found, m)
			}
		}
	}
	slices.SortFunc(found, func(a, b merge) int { return cmp.Compare(a.top, b.top) })
	return found, limit.Hold("the list of the sheet's merged cells", count*mergeBytes)
}

// skipTo moves past the next tag's name, with any prefix, and reports whether there is one. It is far quicker than reading tags.
func skipTo(r *bufio.Reader, name string) bool {
	for {
		text, err := r.Peek(r.Size())
		if at := bytes.Index(text, []byte(name)); at >= 0 {
			isTag := at > 0 && (text[at-1] == '<' || text[at-1] == ':')
			_, _ = r.Discard(at + len(name)) // these bytes are buffered
			if isTag {
				return true
			}
			continue
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return false
		}
		_, _ = r.Discard(len(text) - len(name))
	}
}

// parseMerge reads a reference such as B1:D1.
func parseMerge(reference string) (m merge, ok bool) {
	from, to, _ := bytes.Cut([]byte(reference), []byte(":"))
	rowOf := func(reference []byte) int64 {
		row, _ := strconv.ParseInt(string(bytes.TrimLeft(reference, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")), 10, 64) // 0 is refused
		return row
	}
	m = merge{top: rowOf(from), bottom: rowOf(to), left: columnOf(from), right: columnOf(to)}
	return m, m.top > 0 && m.top <= m.bottom && m.left >= 0 && m.left <= m.right && m.right < maxColumns
}

// moveTo makes the merges that reach a row the current ones.
func (m *merges) moveTo(row int64) {
	starting := 0
	for starting < len(m.waiting) && m.waiting[starting].top <= row {
		starting++
	}
	m.current, m.waiting = append(m.current, m.waiting[:starting]...), m.waiting[starting:]
	m.current = slices.DeleteFunc(m.current, func(other merge) bool { return other.bottom < row })
	if starting > 0 {
		slices.SortFunc(m.current, func(a, b merge) int { return cmp.Compare(a.left, b.left) })
	}
}

// at returns the merge that covers a column of the current row, or nil.
func (m *merges) at(column int) *merge {
	i, _ := slices.BinarySearchFunc(m.current, column, func(other merge, column int) int { return other.right - column })
	if i == len(m.current) || m.current[i].left > column {
		return nil
	}
	return &m.current[i]
}

// end returns the column after the last merge with a value in the current row.
func (m *merges) end() int {
	for _, other := range slices.Backward(m.current) {
		if len(other.value.text) > 0 {
			return other.right + 1
		}
	}
	return 0
}
