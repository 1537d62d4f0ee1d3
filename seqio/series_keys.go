package seqio

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// Times that repeat need a second key. The rules here find the columns that split a long table into series.

const (
	noTicker = "none"    // as the value of --ticker
	keyReach = 512 << 10 // bytes of rows that are searched for a key
)

var (
	// tickerNames lists the folded names of a ticker column, best first.
	tickerNames = strings.Fields("ticker symbol tic tscode uniqueid seriesid itemid name")
	isStepName  = table.Names("t step timestep timeidx day week period cycle frame year")
	// A column of such a name continues the time, and names no series.
	isFinerName = table.Names(
		"hour hr hh he hourending hours heure hora stunde час 時 时 時刻 minute min second " +
			"sec ms period interval settlementperiod quarter qtr month week day seq")
)

// namedTicker returns the columns that the user names, or else the one with a ticker's name.
func namedTicker(t *table.Reader, want string, names, folded []string, chosen []int) ([]int, error) {
	if want == "" {
		for _, name := range tickerNames {
			if c := slices.Index(folded, name); c >= 0 && len(names) > 1 && !t.Columns[c].Empty() && !slices.Contains(chosen, c) {
				return []int{c}, nil
			}
		}
		return nil, nil
	}
	none := make([]string, len(names))
	columns, err := matchColumns("--ticker", []string{want}, names, none)
	switch {
	case err != nil && strings.EqualFold(want, noTicker):
		return nil, nil
	case err != nil:
		columns, err = matchColumns("--ticker", strings.Split(want, ","), names, none)
	}
	if err == nil && slices.ContainsFunc(columns, func(c int) bool { return slices.Contains(chosen, c) }) {
		err = errors.New("--ticker and --column name the same column; give --column the values, and --ticker their names")
	}
	return columns, err
}

func rowKey(row table.Row, columns []int) string {
	if len(columns) == 1 {
		return row.Cell(columns[0])
	}
	var key strings.Builder
	for _, c := range columns {
		key.WriteString(row.Cell(c) + "\x00")
	}
	return key.String()
}

// repeats counts the rows that agree in the columns with an earlier one. The list has the size of each group.
func repeats(rows []table.Row, columns ...int) (count int, sizes []int) {
	places := make(map[string]int, len(rows))
	for _, row := range rows {
		key := rowKey(row, columns)
		place, known := places[key]
		if !known {
			place, places[key], sizes = len(sizes), len(sizes), append(sizes, 0)
		}
		sizes[place]++
	}
	return len(rows) - len(sizes), sizes
}

// timeColumns returns those of the timeline, or one that counts steps.
func (p *columnPlan) timeColumns(t *table.Reader, names []string) (columns []int) {
	for c, name := range names {
		if p.timed && p.timeline.Holds(c) {
			columns = append(columns, c)
		} else if !p.timed && !t.Columns[c].Empty() && (table.IsTimeName(name) || isStepName(table.Fold(name))) {
			return []int{c}
		}
	}
	if !p.timed {
		return declaredSteps(t)
	}
	return columns
}

// declaredSteps returns an index of durations, or else the level of an index of several that has the most different values.
func declaredSteps(t *table.Reader) (steps []int) {
	levels, minRepeats := 0, len(t.Sample)
	for c, column := range t.Columns {
		if column.Role != frame.Index {
			continue
		}
		if column.Kind == frame.Duration {
			return []int{c}
		}
		levels++
		if count, _ := repeats(t.Sample, c); count < minRepeats && column.Kind == frame.Number {
			steps, minRepeats = []int{c}, count
		}
	}
	if levels < 2 {
		return nil
	}
	return steps
}

// isPeriodKey recognises the key of a partition by time, such as the year, which continues a series and names none.
func isPeriodKey(column table.Column, name string) bool {
	folded := table.Fold(name)
	return column.Role == frame.Partition &&
		(column.Dates > 0 || isStepName(folded) || isFinerName(folded) || table.IsTimeName(name))
}

// splitByPartitions makes a series of each partition of a table without times, where nothing else could show its ends.
func (p *columnPlan) splitByPartitions(t *table.Reader, names []string, values []int) {
	for c, column := range t.Columns {
		if column.Role == frame.Partition && !isPeriodKey(column, names[c]) && !slices.Contains(values, c) {
			p.ticker = append(p.ticker, c)
			t.Warnf("the rows were split into series by the partitions' key %.40q; give --ticker none for one series", names[c])
		}
	}
}

// labelColumns returns the columns that could name series: text first, and then whole numbers.
func (p *columnPlan) labelColumns(t *table.Reader, names []string, taken []int) (text, numbers []int) {
	const maxColumns = 256
	for c, column := range t.Columns[:min(len(t.Columns), maxColumns)] {
		switch {
		case column.Empty(), slices.Contains(taken, c), column.Dates+column.Clocks > 0,
			isFinerName(table.Fold(names[c])), table.IsTimeName(names[c]), p.timed && isPeriodKey(column, names[c]):
		case column.Words+column.Garbled > 0, column.Role == frame.Partition:
			text = append(text, c)
		case !slices.ContainsFunc(t.Sample, func(row table.Row) bool {
			return strings.Trim(strings.TrimSuffix(row.Cell(c), ".0"), "0123456789") != ""
		}):
			numbers = append(numbers, c)
		}
	}
	return text, numbers
}

// findKey adds to the ticker the column that makes the times unique, if they repeat. Values holds the
// columns of values, where those are known. A table that is long and has no such column is refused.
func (p *columnPlan) findKey(t *table.Reader, names []string, values []int) error {
	times := p.timeColumns(t, names)
	if len(times) == 0 || len(names) < 2 {
		return nil
	}
	p.step = times[0]
	key := slices.Concat(times, p.ticker)
	text, numbers := p.labelColumns(t, names, slices.Concat(key, values))
	labels := slices.Concat(text, numbers)
	// A label that stays the same can wait until it changes, unless it would be taken for values meanwhile.
	count, _ := repeats(t.Sample, key...)
	if count == 0 && (len(p.ticker) > 0 && labels == nil || !slices.ContainsFunc(labels, func(c int) bool {
		same, _ := repeats(t.Sample, c)
		isText := slices.Contains(text, c)
		return isText && same < len(t.Sample)-1 || !isText && (values == nil || same < len(t.Sample)-1) && 2*same >= len(t.Sample)
	})) {
		p.standby = labels
		return nil
	}
	rows := t.Ahead(keyReach)
	count, sizes := repeats(rows, key...)
	if count == 0 {
		p.standby = labels
		return nil
	}
	for _, candidates := range [][]int{text, numbers} {
		if c := bestKey(rows, key, candidates, slices.Equal(candidates, text)); c >= 0 {
			p.ticker = append(p.ticker, c)
			warnOfKey(t, names, c)
			return nil
		}
	}
	if !isRegular(sizes) || text == nil && !interleaves(t, rows, key, values) {
		return nil // as in a list of trades; the join warns of it
	}
	return fmt.Errorf("line %d: the times repeat, as if the table held several series, but no single column tells them apart; "+
		"name those that do with --ticker, such as --ticker store,item, or give --ticker none for one series", t.Sample[0].Line)
}

func warnOfKey(t *table.Reader, names []string, c int) {
	t.Warnf("the times repeat, so the rows were split into series by %s; choose another with --ticker, or give --ticker none",
		describeColumn(names, c))
}

// bestKey returns the candidate with the fewest different cells that settles nearly all repeats of key, or -1.
func bestKey(rows []table.Row, key, candidates []int, isText bool) int {
	count, sizes := repeats(rows, key...)
	best, minGroups := -1, len(rows)+1
	for _, c := range candidates {
		if left, _ := repeats(rows, append(slices.Clip(key), c)...); 20*left > count {
			continue
		}
		_, groups := repeats(rows, c)
		runs := 1
		for i := 1; i < len(rows); i++ {
			if rows[i].Cell(c) != rows[i-1].Cell(c) {
				runs++
			}
		}
		// A count or a remark settles a few repeats by chance. A key comes in blocks, or at most times.
		inBlocks := runs == len(groups) && 2*runs <= len(rows) && 20*count >= len(rows)
		throughout := 4*count >= len(rows) &&
			(isText && 4*len(groups) <= 3*len(rows) ||
				len(groups) <= 2*slices.Max(sizes) && (isText || 2*len(groups) <= len(rows)))
		if (inBlocks || throughout) && len(groups) < minGroups {
			best, minGroups = c, len(groups)
		}
	}
	return best
}

// isRegular tells whether most of several times come equally often, and more than once.
func isRegular(sizes []int) bool {
	usual := slices.Sorted(slices.Values(sizes))[len(sizes)/2]
	others := slices.DeleteFunc(slices.Clone(sizes), func(size int) bool { return size == usual })
	return usual > 1 && len(sizes) > 2 && 4*len(others) <= len(sizes)
}

// interleaves tells several series from one that is sampled faster than its clock ticks: the times
// start anew, or a value is nearer to that in its place at the next time than to that in the next row.
func interleaves(t *table.Reader, rows []table.Row, key, values []int) bool {
	_, sizes := repeats(rows, key...)
	lag, runs := sizes[len(sizes)/2], 1
	for i := 1; i < len(rows); i++ {
		if rowKey(rows[i], key) != rowKey(rows[i-1], key) {
			runs++
		}
	}
	c := len(t.Columns) - 1
	if values != nil {
		c = values[0]
	}
	var near, far float64
	for i := lag; i < len(rows); i++ {
		value := t.Peek(rows[i].Cell(c))
		if a, b := math.Abs(value-t.Peek(rows[i-1].Cell(c))), math.Abs(value-t.Peek(rows[i-lag].Cell(c))); !math.IsNaN(a + b) {
			near, far = near+a, far+b
		}
	}
	return 2*runs > 3*len(sizes) || 2*far < near
}

// A keyWatch follows labels through a table whose first series is too long to show that others follow.
type keyWatch struct {
	columns []int
	first   [][]byte // their cells so far
	last    float64
	rises   int // the balance of steps forward and back in time
}

// check returns the column that changes in the current row, if the time starts anew there too; or else -1.
// The second result is what the column held so far.
func (w *keyWatch) check(t *table.Reader, at float64) (column int, was []byte) {
	if w.first == nil {
		for _, c := range w.columns {
			w.first = append(w.first, bytes.Clone(t.Cell(c)))
		}
		w.last = at
	}
	anew := w.rises > 1 && at < w.last || w.rises < -1 && at > w.last
	if at > w.last {
		w.rises++
	} else if at < w.last {
		w.rises--
	}
	w.last = at
	for i := 0; i < len(w.columns); i++ {
		switch {
		case bytes.Equal(t.Cell(w.columns[i]), w.first[i]):
		case anew && len(w.first[i]) > 0:
			return w.columns[i], w.first[i]
		default:
			w.columns, w.first = slices.Delete(w.columns, i, i+1), slices.Delete(w.first, i, i+1)
			i--
		}
	}
	return -1, nil
}
