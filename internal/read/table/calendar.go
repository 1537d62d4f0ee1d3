package table

import (
	"fmt"
	"slices"
	"strconv"
	"time"
)

// partNames lists the folded names of the columns that a time may be spread over, largest unit first.
var partNames = [][]string{
	{"year", "yr", "yyyy"}, {"month", "mo", "mon", "mm"}, {"day", "dy", "dd"}, {"hour", "hr", "hh"}, {"minute"}, {"second"},
}

// findParts returns the columns of the year, the month and any finer units that follow without a gap, or nil.
func (r *Reader) findParts(skip func(column int) bool) (parts []int) {
	if r.Header == nil {
		return nil
	}
	const month = 1
	for unit, names := range partNames {
		c := slices.IndexFunc(r.Header[0], func(name string) bool { return slices.Contains(names, Fold(name)) })
		if c < 0 || skip(c) || r.Columns[c].Numbers == 0 && (unit != month || r.Columns[c].Words == 0) {
			break
		}
		parts = append(parts, c)
	}
	if len(parts) <= month {
		return nil
	}
	return parts
}

// fromParts puts the time of the current row together.
func (r *Reader) fromParts(parts []int) (int64, error) {
	at := [6]int{2: 1}
	for unit, c := range parts {
		cell := r.Cell(c)
		value, n := plainNumber(cell)
		at[unit] = int(value)
		if n > 0 && n == len(cell) && value >= 0 && value <= 9999 && float64(at[unit]) == value {
			continue
		}
		named, ok := parseStamp(fmt.Appendf(nil, "15 %s 2000", cell))
		if unit != 1 || n > 0 || !ok {
			return 0, r.Errorf("%s is no %s; write it as a whole number", r.describe(c), partNames[unit][0])
		}
		at[unit] = int(time.UnixMicro(named.dmy).UTC().Month())
	}
	day, ok := midnight(at[0], at[1], at[2])
	if !ok || at[0] < 1000 || at[3] > 24 || at[4] > 59 || at[5] > 60 {
		listed := ""
		for unit := range parts {
			listed += partNames[unit][0] + " " + strconv.Itoa(at[unit]) + ", "
		}
		return 0, r.Errorf("%sis no time; mend it, and write the year with four digits", listed)
	}
	return day + int64(3600*at[3]+60*at[4]+at[5])*1e6, nil
}
