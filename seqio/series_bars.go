package seqio

import (
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/table"
)

// A bar is the columns of one instrument's prices.
type bar struct {
	open, high, low, close int
	// gaps is how far the opens lie from the closes before them, as a share of the same with the two swapped.
	gaps float64
}

func (b bar) holds(c int) bool { return c == b.open || c == b.high || c == b.low || c == b.close }

// A priceSample is the first values of each column, in time order within each ticker.
type priceSample struct {
	columns map[int][]float64
	before  []int // the row before each of the same ticker, or -1
}

const (
	barSpan       = 7   // the four prices stand among so many columns of numbers
	maxBarColumns = 256 // a wider table is not searched
	minBarRows    = 8   // fewer prove nothing
	sureGaps      = 0.8
)

// closesByShape recognises a price table by its values, whatever its names: high and low bracket open and
// close, and an open lies near the close before it. It warns of a table that only may be one, and returns nil.
func (p *columnPlan) closesByShape(t *table.Reader, names []string) (chosen []int) {
	var numeric []int
	isLabel := t.Labels(p.isKey)
	for c, column := range t.Columns {
		if column.Numbers > column.Words && !p.isKey(c) && !isLabel(c) {
			numeric = append(numeric, c)
		}
	}
	if len(numeric) < 4 || len(numeric) > maxBarColumns {
		return nil
	}
	sample := p.samplePrices(t, numeric)
	bars := sample.findBars(numeric)
	nameless := !slices.ContainsFunc(numeric, func(c int) bool { return names[c] != "" })
	if len(bars) == 0 || len(sample.before) < minBarRows && (!nameless || !p.timed) {
		return nil
	}
	const maxColumnsPerBar = 20
	if len(numeric) > maxColumnsPerBar*len(bars) || slices.ContainsFunc(bars, func(b bar) bool { return !(b.gaps < sureGaps) }) {
		b := bars[0]
		t.Warnf("columns %d and %d bracket %d and %d, as high and low do open and close; "+
			"if these are prices, choose the close with --column",
			b.high+1, b.low+1, min(b.open, b.close)+1, max(b.open, b.close)+1)
		return nil
	}
	var listed []string
	for _, b := range bars {
		c := sample.adjusted(b.close, slices.DeleteFunc(slices.Clone(numeric), func(c int) bool {
			return slices.ContainsFunc(bars, func(b bar) bool { return b.holds(c) })
		}))
		chosen = append(chosen, c)
		if closeRank(table.Fold(names[c])) == 0 {
			listed = append(listed, describeColumn(names, c))
		}
	}
	if listed != nil {
		t.Warnf("the columns look like prices, and %.200s was taken for the close; choose another with --column",
			strings.Join(listed, " and "))
	}
	slices.Sort(chosen)
	return slices.Compact(chosen)
}

func (p *columnPlan) samplePrices(t *table.Reader, numeric []int) priceSample {
	rows := t.Sample
	if len(p.ticker) > 0 { // the first rows may all be of different tickers
		rows = nil
		first := rowKey(t.Sample[0], p.ticker)
		for _, row := range t.Ahead(keyReach) {
			if len(rows) < len(t.Sample) && rowKey(row, p.ticker) == first {
				rows = append(rows, row)
			}
		}
		if len(rows) < minBarRows {
			rows = t.Sample
		}
	}
	if p.timed && t.Falls(&p.timeline, rows) {
		rows = slices.Clone(rows)
		slices.Reverse(rows)
	}
	s, last := priceSample{columns: map[int][]float64{}}, map[string]int{}
	for i, row := range rows {
		key := rowKey(row, p.ticker)
		s.before = append(s.before, last[key]-1)
		last[key] = i + 1
		for _, c := range numeric {
			s.columns[c] = append(s.columns[c], t.Peek(row.Cell(c)))
		}
	}
	return s
}

// findBars returns bars that share no column, from left to right.
func (s priceSample) findBars(numeric []int) (bars []bar) {
	for len(numeric) >= 4 {
		b, found := s.bestBar(numeric[0], numeric[:min(len(numeric), barSpan)])
		if !found {
			numeric = numeric[1:]
			continue
		}
		// A column such as the mean price lies between high and low too, and may come first.
		for _, other := range numeric[1:min(len(numeric), barSpan)] {
			better, found := s.bestBar(other, numeric[1:min(len(numeric), barSpan+1)])
			if found && better.high == b.high && better.gaps < b.gaps {
				b = better
			}
		}
		bars = append(bars, b)
		numeric = slices.DeleteFunc(slices.Clone(numeric[1:]), b.holds)
	}
	return bars
}

// bestBar returns the likeliest bar among the columns that includes the given one.
func (s priceSample) bestBar(with int, columns []int) (best bar, found bool) {
	for _, high := range columns {
		for _, low := range columns {
			if high == low || !s.isBelow(low, high) {
				continue
			}
			inner := slices.DeleteFunc(slices.Clone(columns), func(c int) bool {
				return c == high || c == low || !s.isBelow(low, c) || !s.isBelow(c, high)
			})
			for _, opening := range inner {
				for _, closing := range inner {
					b := bar{open: opening, high: high, low: low, close: closing}
					if opening == closing || !b.holds(with) || !s.movesLikePrices(b) {
						continue
					}
					b.gaps = s.jumps(closing, opening) / s.jumps(opening, closing)
					if !found || b.gaps < best.gaps {
						best, found = b, true
					}
				}
			}
		}
	}
	return best, found
}

// isBelow allows for rounding, and for one faulty row in twelve.
func (s priceSample) isBelow(low, high int) bool {
	faults, highs := len(s.before)/12, s.columns[high]
	for i, value := range s.columns[low] {
		if value-highs[i] > 1e-6*math.Abs(value) {
			faults--
		}
		if faults < 0 {
			return false
		}
	}
	return true
}

// movesLikePrices tells a bar from series that merely lie one above the other: it rises
// and falls, and its range is not much more than the moves from row to row.
func (s priceSample) movesLikePrices(b bar) bool {
	const widest = 10
	var ranges float64
	var rises, falls bool
	for i, before := range s.before {
		if size := s.columns[b.high][i] - s.columns[b.low][i]; before >= 0 && size > 0 {
			ranges += size
		}
		rises = rises || s.columns[b.close][i] > s.columns[b.open][i]
		falls = falls || s.columns[b.close][i] < s.columns[b.open][i]
	}
	return (rises && falls || len(s.before) < minBarRows) && ranges > 0 && ranges <= widest*s.jumps(b.close, b.close)
}

// jumps sums the steps from one column to the other in the next row.
func (s priceSample) jumps(from, to int) (sum float64) {
	for i, before := range s.before {
		if before < 0 {
			continue
		}
		if jump := math.Abs(s.columns[to][i] - s.columns[from][before]); !math.IsNaN(jump) {
			sum += jump
		}
	}
	return sum
}

// adjusted returns the column among others that has the returns of closing, at a level that splits could explain; or
// else closing.
func (s priceSample) adjusted(closing int, others []int) int {
	const minRatio, maxRatio, likeness = 1e-3, 50, 10
	closes := s.columns[closing]
	for _, c := range others {
		var moves, differences float64
		for i, before := range s.before {
			if before < 0 {
				continue
			}
			move, level := closes[i]/closes[before], s.columns[c][i]/closes[i]
			difference := math.Abs(s.columns[c][i]/s.columns[c][before] - move)
			if level < minRatio || level > maxRatio {
				differences = math.Inf(1)
			}
			if !math.IsNaN(difference) && difference < 0.25 { // more is a split
				moves, differences = moves+math.Abs(move-1), differences+difference
			}
		}
		if differences < moves/likeness {
			return c
		}
	}
	return closing
}
