package seqio

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// A columnPlan gives each column of a table its part.
type columnPlan struct {
	picks       []pick
	spare       []int // nameless and empty columns, which must stay so
	ticker      []int // the columns that split the rows into series
	standby     []int // labels that may yet turn out to do so
	step        int   // the column that orders the rows, if they are not timed and have labels
	columnNames []string
	timeline    table.Timeline
	timed       bool
}

// A pick is a column of values.
type pick struct {
	column int
	name   string
	ticker string // from the header
}

func planColumns(t *table.Reader, o SeriesOptions) (plan columnPlan, err error) {
	if len(t.Sample) == 0 {
		return plan, nil
	}
	names, tickers := splitHeader(t)
	folded := make([]string, len(names))
	for c, name := range names {
		folded[c] = table.Fold(name)
	}
	plan.columnNames = names
	chosen, err := matchColumns("--column", o.Columns, names, tickers)
	if err == nil {
		plan.ticker, err = namedTicker(t, o.Ticker, names, folded, chosen)
	}
	if err != nil {
		return plan, fmt.Errorf("line %d: %w", max(t.HeaderLine, 1), err)
	}
	if len(names) > 1 {
		plan.timeline, plan.timed = t.FindTimeline(func(c int) bool {
			return slices.Contains(plan.ticker, c) || slices.Contains(chosen, c)
		})
	}
	if chosen == nil {
		chosen = closingColumns(folded, tickers)
	}
	if chosen == nil {
		chosen = affixedCloses(names, tickers)
	}
	if o.Ticker == "" {
		if err := plan.findKey(t, names, chosen); err != nil {
			return plan, err
		}
	}
	if o.Ticker == "" && plan.ticker == nil && !plan.timed {
		plan.splitByPartitions(t, names, chosen)
	}
	if chosen == nil {
		chosen = plan.closesByShape(t, names)
	}
	if chosen == nil {
		chosen, err = plan.numericColumns(t, names)
		if err != nil {
			return plan, err
		}
	}
	for _, c := range chosen {
		p := pick{column: c, name: names[c], ticker: tickers[c]}
		if p.name == "" && len(names) > 1 {
			p.name = columnName(c)
		}
		if len(chosen) > 1 { // the name will be shown
			if err := t.CheckHeaderName(cmp.Or(p.ticker, p.name)); err != nil {
				return plan, err
			}
		}
		plan.picks = append(plan.picks, p)
	}
	return plan, nil
}

// isKey tells whether column c holds the ticker or the time.
func (p *columnPlan) isKey(c int) bool {
	return slices.Contains(p.ticker, c) || p.timed && p.timeline.Holds(c)
}

func describeColumn(names []string, c int) string {
	if names[c] == "" {
		return "column " + strconv.Itoa(c+1)
	}
	return fmt.Sprintf("column %.40q", names[c])
}

func columnName(c int) string { return "column" + strconv.Itoa(c+1) }

// splitHeader returns each column's name and, from a header of several rows
// such as yfinance writes, its ticker.
func splitHeader(t *table.Reader) (names, tickers []string) {
	names, tickers = make([]string, len(t.Columns)), make([]string, len(t.Columns))
	rows := slices.Clone(t.Header)
	if len(rows) > 1 && len(names) > 1 {
		at := slices.IndexFunc(rows, func(row []string) bool {
			return slices.Contains([]string{"ticker", "tickers", "symbol", "symbols"}, table.Fold(row[0])) &&
				!slices.ContainsFunc(row[1:], table.IsTimeName)
		})
		// Unlabelled, the tickers are the row beside price fields that repeat or share them.
		for i := 0; i < 2 && at < 0; i++ {
			fields, other := rows[i][1:], rows[1-i][1:]
			if slices.ContainsFunc(fields, func(s string) bool { return closeRank(table.Fold(s)) > 0 }) &&
				(distinct(fields) < len(fields) || distinct(other) == 1) {
				at = 1 - i
			}
		}
		if at >= 0 {
			copy(tickers[1:], rows[at][1:])
			rows = slices.Delete(rows, at, at+1)
			if at == 0 {
				unmerge(tickers, rows[0])
			} else {
				rows[0] = slices.Clone(rows[0])
				unmerge(rows[0], tickers)
			}
		}
	}
	for i, row := range rows {
		namesIndex := i > 0 && table.IsTimeName(row[0]) && !slices.ContainsFunc(row[1:], func(s string) bool { return s != "" })
		if i > 0 && !namesIndex {
			t.Warnf("the row %.60q below line %d was taken for part of the header", strings.Join(row, " "), t.HeaderLine)
		}
		for c, name := range row {
			if names[c] == "" || name != "" && table.IsTimeName(row[0]) {
				names[c] = name
			}
		}
	}
	return names, tickers
}

// unmerge repeats each name of an upper row of the header over the empty cells to its right, as a workbook merges them.
func unmerge(upper, lower []string) {
	for c := 2; c < len(upper); c++ {
		if upper[c] == "" && lower[c] != "" {
			upper[c] = upper[c-1]
		}
	}
}

func distinct(names []string) int { return len(slices.Compact(slices.Sorted(slices.Values(names)))) }

// matchColumns returns the wanted columns in the order of the file.
func matchColumns(flag string, wanted, names, tickers []string) ([]int, error) {
	var chosen []int
	for _, want := range wanted {
		before, folded := len(chosen), table.Fold(want)
		for _, matches := range []func(c int) bool{
			func(c int) bool { return strings.EqualFold(names[c], strings.TrimSpace(want)) },
			func(c int) bool { return folded != "" && table.Fold(names[c]) == folded },
			func(c int) bool {
				return strings.EqualFold(tickers[c]+":"+names[c], want) || isNumbered(want, "column", c)
			},
		} {
			if len(chosen) > before {
				break
			}
			for c := range names {
				if matches(c) {
					chosen = append(chosen, c)
				}
			}
		}
		if len(chosen) == before {
			return nil, noSuchColumn(flag, want, names)
		}
	}
	slices.Sort(chosen)
	return slices.Compact(chosen), nil
}

// isNumbered tells whether want is "3" or, say, "column3" for index 2.
func isNumbered(want, prefix string, index int) bool {
	return strings.TrimPrefix(strings.ToLower(want), prefix) == strconv.Itoa(index+1)
}

func noSuchColumn(flag, want string, names []string) error {
	const listed = 20
	choices := ""
	if strings.Join(names, "") != "" {
		choices = fmt.Sprintf("one of %.40q, or ", names[:min(len(names), listed)])
	}
	return fmt.Errorf("there is no column %q; give %s %sa number from 1 to %d", want, flag, choices, len(names))
}

func isIndexName(name string) bool {
	return name == "" || slices.Contains([]string{"unnamed0", "index"}, table.Fold(name))
}

// numericColumns returns every column that may be a series. One with even a
// single number counts, so that its other cells are refused and not dropped.
func (p *columnPlan) numericColumns(t *table.Reader, names []string) (chosen []int, err error) {
	var skipped []string
	text, isLabel, sparse := -1, t.Labels(p.isKey), isSparse(t)
	for c, column := range t.Columns {
		name := names[c]
		if name == "" {
			name = columnName(c)
		}
		switch {
		case len(names) == 1:
			chosen = append(chosen, c)
		case p.isKey(c), column.Role != frame.Data:
		case c == 0 && t.Header != nil && isIndexName(names[c]) && isIndex(t, names[c]):
		case isLabel(c) && column.Numbers > 0:
			skipped = append(skipped, name+" ("+column.Declaration()+")")
		case column.Empty() && names[c] == "" && (t.Header != nil || c == len(names)-1 || sparse):
			p.spare = append(p.spare, c)
		case table.IsTimeName(name), column.Numbers == 0 && column.Dates+column.Clocks > 0:
			skipped = append(skipped, name)
		case column.Numbers == 0 && column.Words > 0:
			skipped, text = append(skipped, name), c
		default:
			chosen = append(chosen, c)
		}
	}
	if chosen == nil && text >= 0 {
		return []int{text}, nil // reading it gives the error, with the line and the cell
	}
	if chosen == nil {
		return nil, fmt.Errorf("line %d: no column holds values; choose one with --column, or give --rows", t.Sample[0].Line)
	}
	if skipped != nil {
		t.Warnf("columns that hold text or no series were left out: %.200s", strings.Join(skipped, ", "))
	}
	return chosen, nil
}

// isSparse recognises a table that a stray cell far to its right has widened. Its empty columns are no series that start late.
func isSparse(t *table.Reader) bool {
	const minEmptyRun = 1000
	run := 0
	for _, column := range t.Columns {
		run++
		if !column.Empty() {
			run = 0
		}
		if run == minEmptyRun {
			return true
		}
	}
	return false
}

// isIndex tells a first column of row numbers from a series named "index".
func isIndex(t *table.Reader, name string) bool {
	first := t.Peek(t.Sample[0].Cell(0))
	for i, row := range t.Sample {
		if table.Fold(name) == "index" && (first > 1 || t.Peek(row.Cell(0)) != first+float64(i)) {
			return false
		}
	}
	return true
}
