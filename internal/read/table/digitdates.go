package table

import (
	"math"
	"slices"
	"strconv"
)

// A sixDigitLayout is one way to read a date such as 230201: where its fields of two digits start.
type sixDigitLayout struct {
	name             string
	year, month, day int // day is -1 if the year has four digits
	order            dateOrder
}

var sixDigitLayouts = []*sixDigitLayout{
	{"YYYYMM", 0, 4, -1, unknownOrder}, {"YYMMDD", 0, 2, 4, unknownOrder},
	{"DDMMYY", 4, 2, 0, dayFirst}, {"MMDDYY", 4, 0, 2, monthFirst},
}

func (l *sixDigitLayout) time(cell []byte) (int64, bool) {
	if len(cell) != 6 || twoDigits(cell[l.year:]) < 0 {
		return 0, false
	}
	if l.day >= 0 {
		return midnight(fullYear(twoDigits(cell[l.year:]), 2), twoDigits(cell[l.month:]), twoDigits(cell[l.day:]))
	}
	year := 100*twoDigits(cell) + twoDigits(cell[2:])
	at, ok := midnight(year, twoDigits(cell[l.month:]), 1)
	return at, ok && year >= 1700 && year <= 2100
}

// findSixDigits takes, of the layouts that fit all rows ahead, the one whose steps from row to row
// are shortest in its own unit. Read wrongly, the days of a month become jumps of years.
func (r *Reader) findSixDigits(t *Timeline) bool {
	steps, before := make([]float64, len(sixDigitLayouts)), make([]int64, len(sixDigitLayouts))
	rows := 0
	r.Preview(sampleSize, func() bool {
		cell := r.Cell(t.Date)
		if len(cell) == 0 || !isDigit(cell[0]) {
			return true
		}
		for i, layout := range sixDigitLayouts {
			at, ok := layout.time(cell)
			unit := day
			if layout.day < 0 {
				unit = 31 * day
			}
			if !ok {
				steps[i] = math.Inf(1)
			} else if rows > 0 {
				steps[i] += math.Ceil(math.Abs(float64(at-before[i])) / float64(unit))
			}
			before[i] = at
		}
		rows++
		return !math.IsInf(slices.Min(steps), 1)
	})
	best, fitting := slices.Index(steps, slices.Min(steps)), 0
	for i, layout := range sixDigitLayouts {
		if math.IsInf(steps[i], 1) {
			continue
		}
		if layout.order != unknownOrder && layout.order == r.order {
			best, fitting = i, 1
			break
		}
		if steps[i] < 4*steps[best] || i == best {
			fitting++
		}
	}
	if fitting == 0 || rows == 0 {
		return false
	}
	t.form, t.layout = sixDigits, sixDigitLayouts[best]
	if fitting > 1 {
		r.Warnf("dates such as %s were read as %s; %s if the year comes last, or write them like 2024-12-31",
			r.Sample[0].Cell(t.Date), t.layout.name, askDates)
	}
	return true
}

// findDigitDates takes a column of any name for dates, if it holds enough of them in order that chance is ruled out.
func (r *Reader) findDigitDates(skip func(column int) bool) (Timeline, bool) {
	const minRows, maxSearched = 8, 64
	if len(r.Sample) < minRows {
		return Timeline{}, false
	}
	for c, column := range r.Columns[:min(len(r.Columns), maxSearched)] {
		if skip(c) || column.Numbers < len(r.Sample) {
			continue
		}
		var cells []string
		for _, row := range r.Sample {
			cells = append(cells, row.Cell(c))
		}
		t := Timeline{Date: c, Clock: -1}
		if cells[0] > cells[len(cells)-1] {
			slices.Reverse(cells)
		}
		if !slices.IsSorted(cells) || !skipsLikeDates(cells) {
			continue
		}
		if !slices.ContainsFunc(cells, func(cell string) bool { return !isCompactDate(cell) }) ||
			len(cells[0]) == 6 && r.findSixDigits(&t) {
			r.warnOfTimes(c)
			return r.withClock(t), true
		}
	}
	return Timeline{}, false
}

func isCompactDate(cell string) bool {
	_, ok := parseStamp([]byte(cell))
	return ok && len(cell) == 8 && cell >= "18" && cell < "22"
}

// skipsLikeDates tells sorted dates from a slow count: they reach the end of a month or a year, or have eight digits and move.
func skipsLikeDates(cells []string) bool {
	first, errFirst := strconv.Atoi(cells[0])
	last, errLast := strconv.Atoi(cells[len(cells)-1])
	return errFirst == nil && errLast == nil && (first/100 != last/100 || len(cells[0]) == 8 && first != last)
}
