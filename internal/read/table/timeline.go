package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/read/frame"
)

var (
	isTimeName = Names(
		`date time datetime timestamp ts ds dt epoch unix unixtime unixtimestamp opentime closetime tradedate dtyyyymmdd
		yyyymmdd observationdate timestampms timestampus timestampns timems timeutc dateutc datum fecha zeit tarih дата время
		日期 时间 時間 交易日期 日付 日時 年月日 날짜 일자 일시`)
	isYearName = Names("year yr yyyy jahr année año ano anno jaar rok год 年 年份 年度 연도")
)

// IsTimeName tells whether a column of this name holds times, whatever it looks like.
func IsTimeName(name string) bool { return isTimeName(Fold(name)) }

func isStampName(name string) bool { return Fold(name) == "timestamp" }

type timeForm uint8

const (
	written timeForm = iota // YYYYMMDD too
	epoch
	serial // the days of a spreadsheet
	years
	sixDigits // in the Timeline's layout
	spread    // over columns of year, month and so on
)

// A Timeline tells where and how a table gives each row's time.
type Timeline struct {
	Date, Clock int // columns; Clock is -1 if there is none
	form        timeForm
	layout      *sixDigitLayout
	ticks       float64 // in a second of epoch times
	parts       []int   // the columns of year, month and so on, which may repeat the date
}

// Holds tells whether column c is part of the time.
func (t *Timeline) Holds(c int) bool {
	return c == t.Date || c == t.Clock || slices.Contains(t.parts, c)
}

// FindTimeline chooses the first column of times that skip allows. The key of a partition, such as its year, is
// seldom the whole time, so keys count only if no other column holds times. Durations never do.
func (r *Reader) FindTimeline(skip func(column int) bool) (Timeline, bool) {
	barred := func(c int) bool { return skip(c) || r.Columns[c].Kind == frame.Duration }
	if slices.ContainsFunc(r.Columns, func(c Column) bool { return c.Role == frame.Partition }) {
		t, found := r.findTimeline(func(c int) bool {
			return barred(c) || r.Columns[c].Role == frame.Partition && r.Columns[c].Kind != frame.Time
		})
		if found {
			return t, true
		}
	}
	return r.findTimeline(barred)
}

func (r *Reader) findTimeline(skip func(column int) bool) (Timeline, bool) {
	parts := r.findParts(skip)
	for c, column := range r.Columns {
		if skip(c) || slices.Contains(parts, c) {
			continue
		}
		t, named := Timeline{Date: c, Clock: -1, parts: parts}, r.hasName(c, IsTimeName)
		switch {
		case column.Kind == frame.Time && !column.Empty():
		case column.Dates > 0 && column.Dates >= column.Numbers+column.Words:
		case column.Numbers > 0 && r.findForm(&t, named):
		case named && column.Numbers+column.Clocks == 0 && !column.Empty() &&
			!slices.ContainsFunc(r.Columns, func(c Column) bool { return c.Dates > 0 }):
			// Time will say what is wrong with these.
		default:
			continue
		}
		return r.withClock(t), true
	}
	if parts == nil {
		return r.findDigitDates(skip)
	}
	t := Timeline{Date: parts[0], Clock: -1, form: spread, parts: parts}
	if len(parts) == 3 {
		t.Clock = slices.IndexFunc(r.Columns, func(c Column) bool { return c.Clocks > c.Words+c.Numbers })
	}
	return t, true
}

func (r *Reader) withClock(t Timeline) Timeline {
	beside := []int{t.Date + 1, t.Date - 1}
	if r.Columns[t.Date].Role == frame.Partition { // it has been moved away from its clock
		beside = append(beside, slices.IndexFunc(r.Columns, func(c Column) bool { return c.Clocks > c.Words }))
	}
	for _, next := range beside {
		if t.Clock < 0 && (t.form == written || t.form == sixDigits) &&
			next >= 0 && next < len(r.Columns) && r.isClock(next, t.Date) {
			t.Clock = next
		}
	}
	return t
}

// Falls tells whether most rows of the sample come before the one above them in time.
func (r *Reader) Falls(t *Timeline, rows []Row) bool {
	balance, before := 0, int64(0)
	for i, row := range rows {
		cell := []byte(row.Cell(t.Date))
		at, ok := int64(0), false
		if t.form != written && t.form != spread {
			at, ok = t.fromNumber(cell)
		} else if s, isStamp := parseStamp(cell); isStamp {
			at, ok = s.in(s.order()) // in the wrong order, too, most steps go the right way
		}
		if t.form == spread {
			at, ok = 0, true
			for _, c := range t.parts {
				if part := r.Peek(row.Cell(c)); part >= 0 {
					at = 100*at + int64(part)
				}
			}
		}
		if ok && i > 0 {
			balance += cmp.Compare(at, before)
		}
		before = at
	}
	return balance < 0
}

func (r *Reader) hasName(c int, accept func(string) bool) bool {
	return slices.ContainsFunc(r.Header, func(names []string) bool { return accept(names[c]) })
}

func (r *Reader) isClock(c, dates int) bool {
	if slices.ContainsFunc(r.Sample, func(row Row) bool { return strings.Contains(row.Cell(dates), ":") }) {
		return false
	}
	return r.Columns[c].Clocks > r.Columns[c].Words ||
		r.Columns[c].Numbers > 0 && r.hasName(c, func(name string) bool { return Fold(name) == "time" }) &&
			slices.ContainsFunc(r.Sample, func(row Row) bool { return len(row.Cell(c)) == 6 })
}

// findForm recognises times written as numbers. Without a name that says so,
// only a first column that rises or falls throughout is taken for them.
func (r *Reader) findForm(t *Timeline, named bool) bool {
	c := t.Date
	yearly := r.hasName(c, func(name string) bool { return isYearName(Fold(name)) }) &&
		!slices.ContainsFunc(r.Header[0], func(name string) bool { return Fold(name) == "month" })
	unnamed := c == 0 && len(r.Columns) > 1 && len(r.Sample) > 1 && !r.hasName(c, func(name string) bool { return name != "" })
	portuguese := c == 0 && len(r.Columns) > 1 && r.hasName(c, func(name string) bool { return Fold(name) == "data" })
	// A name such as t or eventTime suggests times, and the numbers must confirm it.
	suggested := len(r.Sample) > 1 && r.hasName(c, func(name string) bool {
		name = Fold(name)
		return name == "t" || strings.HasSuffix(name, "time") ||
			strings.HasSuffix(name, "timestamp") || strings.HasSuffix(name, "date")
	})
	if !named && !yearly && !unnamed && !portuguese && !suggested {
		return false
	}
	var values []float64
	compact, whole := true, true
	for _, row := range r.Sample {
		if value, err := strconv.ParseFloat(row.Cell(c), 64); err == nil && !math.IsNaN(value) {
			_, ok := parseStamp([]byte(row.Cell(c)))
			whole = whole && value == math.Trunc(value)
			compact = compact && ok && whole && row.Cell(c) >= "18" && row.Cell(c) < "22" && len(row.Cell(c)) >= 8
			values = append(values, value)
		}
	}
	if len(values) == 0 {
		return false
	}
	lo, hi := slices.Min(values), slices.Max(values)
	dated := r.hasName(c, func(name string) bool { return strings.Contains(Fold(name), "date") })
	switch digits := len(strconv.FormatFloat(hi, 'f', 0, 64)); {
	case compact:
	case digits == 6 && (unnamed || named && dated || !named && suggested && dated) && r.findSixDigits(t):
	case areEpochTimes(values, named, named && dated):
		t.form, t.ticks = epoch, epochTicks(values)
	case (yearly || dated && named) && whole && lo >= 1000 && hi <= 2200:
		t.form = years
	case (dated && named && lo >= 10000 || named && lo >= 30000 && !whole && hi-lo < 2 && r.hasName(c, isStampName)) &&
		hi < 80000:
		t.form = serial
		r.Warnf("dates such as %v were read as a spreadsheet's, in days since 1899-12-30", values[0])
	default:
		return false
	}
	if named || yearly {
		return true
	}
	rising := slices.IsSorted(values)
	slices.Reverse(values)
	if lo == hi || !rising && !slices.IsSorted(values) {
		return false
	}
	r.warnOfTimes(c)
	return true
}

func (r *Reader) warnOfTimes(c int) {
	r.Warnf("column %d, with numbers such as %s, was taken for times; give --column %d if it is a series",
		c+1, r.Sample[0].Cell(c), c+1)
}

// Time returns the time of the current row.
func (r *Reader) Time(t *Timeline) (clock.Written, error) {
	if t.form != written && t.form != spread && t.Clock < 0 {
		at, ok := t.fromNumber(r.Cell(t.Date))
		if !ok {
			return clock.Written{}, r.notTime(t.Date)
		}
		return clock.Written{At: at, Stated: clock.Stated{Fixed: t.form == epoch}}, nil
	}
	date, err := r.day(t)
	if err != nil || t.Clock < 0 {
		return date, err
	}
	text := string(r.Cell(t.Clock))
	if _, rest, n := leadingInt(text, 6); n > 0 && rest == "" { // HHMMSS, perhaps without its leading zeros
		text = "00000"[n-1:] + text
		text = text[:2] + ":" + text[2:4] + ":" + text[4:]
	}
	since, ok := parseClock(text)
	if !ok {
		return date, r.notTime(t.Clock)
	}
	return clock.Written{At: date.At + since.At, Stated: cmp.Or(since.Stated, date.Stated)}, nil
}

func (r *Reader) day(t *Timeline) (clock.Written, error) {
	if t.form == spread {
		at, err := r.fromParts(t.parts)
		return clock.Written{At: at}, err
	}
	if t.form != sixDigits {
		return r.date(t.Date)
	}
	at, ok := t.layout.time(r.Cell(t.Date))
	if !ok {
		return clock.Written{}, r.notTime(t.Date)
	}
	return clock.Written{At: at}, nil
}

func (t *Timeline) fromNumber(cell []byte) (int64, bool) {
	value, n := pointNumber(cell)
	if n == 0 || n < len(cell) {
		return 0, false
	}
	switch t.form {
	case sixDigits:
		return t.layout.time(cell)
	case years:
		at, ok := midnight(int(value), 1, 1)
		return at, ok && value == math.Trunc(value)
	case serial:
		const daysTo1970 = 25569
		return int64(math.Round((value-daysTo1970)*86400e3)) * 1000, value > 0 && value < 1e6
	}
	return fromEpoch(cell, value, t.ticks)
}
