package xlsx

import (
	"fmt"
	"regexp"
	"strconv"
	"sync"
)

// aggregate matches a formula that sums up one column: by a range of cells, whose letters it captures, or by its name in a table.
var aggregate = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^=?(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|STDEV|VAR)\((?:\d+,)?` +
		`(?:\$?([A-Z]+)\$?\d+:\$?([A-Z]+)\$?(\d+)|[^\[\]()]*\[[^\[\]@]+\])\)$`)
})

// A rowTally tells a row of totals, whose only numbers are formulas over the cells above them.
type rowTally struct {
	values, numbers int
	totals, others  int   // among the numbers; a formula that only repeats its neighbour's is neither
	uncomputed      error // about the first formula without a value
}

func (t rowTally) isTotals() bool { return t.totals > 0 && t.others == 0 }

// tallyFormula counts the current cell, whose value is a number or missing.
func (s *Sheet) tallyFormula(column int) {
	switch {
	case s.sumsAbove(column):
		s.tally.totals++
	case len(s.formula) > 0:
		s.tally.others++
	}
	switch zero := string(s.value) == "0"; {
	case len(s.value) > 0 && !zero:
		s.computed[column] = true
	// XlsxWriter saves 0 for every formula, and asks the spreadsheet to compute them all when it opens the workbook.
	case s.tally.uncomputed == nil && (!zero || s.book.awaitsComputing && !s.computed[column]):
		s.tally.uncomputed = fmt.Errorf("the formula in column %d has no saved value, for it was never computed; "+
			"open the workbook in a spreadsheet program, and save it again", column+1)
	}
}

func (s *Sheet) sumsAbove(column int) bool {
	if s.tally.others > 0 { // spares the rows of data the search
		return false
	}
	match := aggregate().FindSubmatch(s.formula)
	if match == nil || match[1] == nil {
		return match != nil
	}
	last, _ := strconv.ParseInt(string(match[3]), 10, 64) // too long a number gives the greatest
	return columnOf(match[1]) == column && columnOf(match[2]) == column && last < s.given
}
