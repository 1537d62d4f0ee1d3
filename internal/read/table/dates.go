package table

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/seqjoin/seqjoin/internal/base/clock"
)

type dateOrder uint8

const (
	unknownOrder dateOrder = iota
	dayFirst
	monthFirst
)

var dateOrders = map[string]dateOrder{"dmy": dayFirst, "mdy": monthFirst}

func (o dateOrder) String() string { return [...]string{"", "day first", "month first"}[o] }

// order returns the only order that fits, if there is just one.
func (s stamp) order() dateOrder {
	switch {
	case !s.fitsMDY:
		return dayFirst
	case !s.fitsDMY:
		return monthFirst
	}
	return unknownOrder
}

func (s stamp) isCertain() bool { return s.fitsDMY && s.fitsMDY && s.dmy == s.mdy }

func (s stamp) in(o dateOrder) (int64, bool) {
	if o == dayFirst {
		return s.dmy + s.since.At, s.fitsDMY
	}
	return s.mdy + s.since.At, s.fitsMDY
}

// written is in, with the zone.
func (s stamp) written(o dateOrder) (clock.Written, bool) {
	at, ok := s.in(o)
	return clock.Written{At: at, Stated: s.since.Stated}, ok
}

const askDates = "give --dates dmy or --dates mdy"

// date reads cell c of the current row as a date, with any time of day.
func (r *Reader) date(c int) (none clock.Written, _ error) {
	cell := r.Cell(c)
	if t, ok := ISOTime(cell); ok {
		return t, nil
	}
	s, ok := parseStamp(cell)
	if !ok {
		return none, r.notTime(c)
	}
	if r.order == unknownOrder && !s.isCertain() {
		r.order = s.order()
		if r.order == unknownOrder && !r.settleOrder(c, s) {
			return none, r.Errorf("%s may have the day or the month first, and no other row%s tells which; %s",
				r.describe(c), r.withinReach(), askDates)
		}
	}
	t, ok := s.written(r.order)
	if !ok {
		return none, r.Errorf("%s is no date with the %v, as the others are read; mend it, or %s", r.describe(c), r.order,
			askDates)
	}
	return t, nil
}

func (r *Reader) notTime(c int) error {
	return r.Errorf("%s is not a date or time; write it like 2024-12-31 or 2024-12-31 23:59:00", r.describe(c))
}

// settleOrder looks ahead for a date that fits only one order.
func (r *Reader) settleOrder(c int, current stamp) bool {
	days := map[stamp]bool{}
	add := func(s stamp) {
		s.since = clock.Written{}
		days[s] = true
	}
	add(current)
	for _, row := range r.Sample { // those above the current row, such as 1/1
		if s, ok := parseStamp([]byte(row.Cell(c))); ok && s.isCertain() {
			add(s)
		}
	}
	err := r.lookAhead(func() bool {
		if s, ok := parseStamp(r.Cell(c)); ok {
			add(s)
			r.order = s.order()
		}
		return r.order == unknownOrder
	})
	if r.order == unknownOrder && errors.Is(err, io.EOF) {
		r.order = monthlyOrder(slices.Collect(maps.Keys(days)))
		if r.order != unknownOrder {
			r.Warnf("dates such as %q were read with the %v, which spaces them evenly by months; %s to say so yourself",
				r.Cell(c), r.order, askDates)
		}
	}
	return r.order != unknownOrder
}

// monthlyOrder returns the order that spaces the days evenly by months, unless
// the other spaces them evenly too, by days or by months.
func monthlyOrder(days []stamp) dateOrder {
	dmyMonthly, dmyDaily := spacing(days, dayFirst)
	mdyMonthly, mdyDaily := spacing(days, monthFirst)
	switch {
	case dmyMonthly && !mdyMonthly && !mdyDaily:
		return dayFirst
	case mdyMonthly && !dmyMonthly && !dmyDaily:
		return monthFirst
	}
	return unknownOrder
}

func spacing(days []stamp, o dateOrder) (monthly, daily bool) {
	times := make([]int64, len(days))
	for i, s := range days {
		times[i], _ = s.in(o)
	}
	slices.Sort(times)
	months, sameDay := make([]int64, len(times)), true
	for i, t := range times {
		y, m, d := time.UnixMicro(t).UTC().Date()
		months[i] = int64(12*y + int(m))
		sameDay = sameDay && d == time.UnixMicro(times[0]).UTC().Day()
	}
	return sameDay && evenlySpaced(months), evenlySpaced(times)
}

func evenlySpaced(values []int64) bool {
	for i := 2; i < len(values); i++ {
		if values[i]-values[i-1] != values[1]-values[0] {
			return false
		}
	}
	return true
}

// HeaderTimes reads names as times, for a table whose time runs along its rows.
// It returns nil unless all are dates, or all are years.
func (r *Reader) HeaderTimes(names []string) ([]clock.Written, error) {
	stamps, order, open := make([]stamp, len(names)), r.order, -1
	years := !slices.ContainsFunc(names, func(name string) bool { _, ok := yearIn(name); return !ok })
	for i, name := range names {
		if year, ok := yearIn(name); ok && years {
			name = strconv.Itoa(year) + "-01"
		}
		s, ok := parseStamp([]byte(name))
		if !ok {
			return nil, nil
		}
		stamps[i] = s
		if order == unknownOrder {
			order = s.order()
		}
		if open < 0 && !s.isCertain() {
			open = i
		}
	}
	if order == unknownOrder && open >= 0 {
		return nil, lineError(r.HeaderLine, "%q may have the day or the month first; %s", names[open], askDates)
	}
	times := make([]clock.Written, len(names))
	for i, s := range stamps {
		var ok bool
		times[i], ok = s.written(order)
		if !ok {
			return nil, lineError(r.HeaderLine, "%q is no date with the %v; mend it, or %s", names[i], order, askDates)
		}
	}
	return times, nil
}
