package xlsx

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/record"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A sheetSample is what the first rows of a sheet hold.
type sheetSample struct {
	first, width int
	// Of the rows with numbers, pairs counts those that are a label and one value, as on a cover: "Version", 2.
	rowsWithNumbers, pairs int
	computed               map[int]bool
}

// rank orders empty sheets, notes, covers with some numbers, and tables.
func (t sheetSample) rank() int {
	const minTableRows, maxCoverRows = 3, 16
	rank := min(t.width, 1) + min(t.rowsWithNumbers, minTableRows)
	if t.rowsWithNumbers-t.pairs >= minTableRows || t.rowsWithNumbers > maxCoverRows {
		rank++
	}
	return rank
}

func (w *workbook) sample(entry sheetEntry, merged []merge, limit stream.Cap) (t sheetSample, err error) {
	const sampled = 64
	s, err := w.start(entry, merged, limit)
	if err != nil {
		return t, err
	}
	var row record.Row
	for seen := 0; seen < sampled && err == nil; {
		row.Clear()
		err = s.readRow(&row)
		t.width, seen = max(t.width, row.Cells()), seen+min(row.Cells(), 1)
		if s.tally.numbers > 0 {
			t.rowsWithNumbers++
		}
		if s.tally.numbers == 1 && s.tally.values == 2 {
			t.pairs++
		}
	}
	t.first, t.computed = min(s.leftmost, t.width), s.computed
	if stream.IsEnd(err) {
		err = nil
	}
	return t, cmp.Or(err, s.Close())
}

func (w *workbook) choose(name string, limit stream.Cap) (*Sheet, error) {
	var names []string
	for _, entry := range w.sheets {
		names = append(names, entry.name)
	}
	if name != "" {
		at := slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(name, other) })
		if number, err := strconv.Atoi(name); at < 0 && err == nil && number >= 1 && number <= len(names) {
			at = number - 1
		}
		if at < 0 {
			return nil, fmt.Errorf("the workbook has no sheet %q; give --sheet one of %.40q", name, names[:min(len(names), 20)])
		}
		return w.openSheet(w.sheets[at], limit)
	}
	best, bestRank := w.sheets[0], 0
	var others []string
	for _, entry := range w.sheets {
		if entry.hidden || len(w.sheets) == 1 {
			continue
		}
		top, err := w.sample(entry, nil, limit)
		if err != nil {
			return nil, err
		}
		if top.width > 0 {
			others = append(others, entry.name)
		}
		if rank := top.rank(); rank > bestRank {
			best, bestRank = entry, rank
		}
	}
	sheet, err := w.openSheet(best, limit)
	others = slices.DeleteFunc(others, func(other string) bool { return other == best.name })
	if err == nil && len(others) > 0 {
		sheet.Choice = fmt.Sprintf("the sheet %.40q was read, and not %.40q; choose another with --sheet",
			best.name, others[:min(len(others), 10)])
	}
	return sheet, err
}
