package table

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// Times count microseconds since 1970 UTC.
const (
	second = clock.Second
	minute = clock.Minute
	hour   = clock.Hour
	day    = clock.Day
)

var monthLengths = [13]int{0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}

// midnight returns the start of a day of the Gregorian calendar, if it exists.
func midnight(y, m, d int) (int64, bool) {
	if y < 1 || y > 9999 || m < 1 || m > 12 || d < 1 || d > monthLengths[m] ||
		m == 2 && d == 29 && (y%4 != 0 || y%100 == 0 && y%400 != 0) {
		return 0, false
	}
	if m < 3 { // a year that starts in March has its leap day last
		y, m = y-1, m+12
	}
	const daysTo1970 = 719469
	return int64(365*y+y/4-y/100+y/400+(153*(m-3)+2)/5+d-daysTo1970) * day, true
}

// twoDigits returns a negative number, even times 100, for anything else.
func twoDigits(text []byte) int {
	if !isDigit(text[0]) || !isDigit(text[1]) {
		return -1e5
	}
	return int(text[0]-'0')*10 + int(text[1]-'0')
}

// ISOTime reads 2006-01-02 and 2006-01-02T15:04:05, with any fraction and zone.
func ISOTime(text []byte) (clock.Written, bool) {
	if len(text) < 10 || text[4] != '-' || text[7] != '-' {
		return clock.Written{}, false
	}
	t, ok := midnight(100*twoDigits(text)+twoDigits(text[2:]), twoDigits(text[5:]), twoDigits(text[8:]))
	if len(text) == 10 || !ok {
		return clock.Written{At: t}, ok
	}
	if text[10] != 'T' && text[10] != ' ' {
		return clock.Written{}, false
	}
	since, ok := parseClock(string(text[11:]))
	since.At += t
	return since, ok
}

// leadingInt reads up to maxDigits.
func leadingInt(text string, maxDigits int) (value int64, rest string, digits int) {
	for ; digits < min(maxDigits, len(text)) && isDigit(text[digits]); digits++ {
		value = 10*value + int64(text[digits]-'0')
	}
	return value, text[digits:], digits
}

// parseClock reads 15:04, 15:04:05.999, 15.04.05 or 3:04 PM, and any zone, as
// a time on the first day of 1970.
func parseClock(text string) (none clock.Written, _ bool) {
	h, text, n := leadingInt(text, 2)
	if n == 0 || len(text) < 3 || text[0] != ':' && text[0] != '.' {
		return none, false
	}
	mark := text[0]
	m, text, n := leadingInt(text[1:], 2)
	if n != 2 || m > 59 {
		return none, false
	}
	t := m * minute
	if text != "" && text[0] == mark {
		var s int64
		s, text, n = leadingInt(text[1:], 2)
		if n != 2 || s > 60 {
			return none, false
		}
		t += s * second
		if len(text) > 1 && (text[0] == '.' || text[0] == ',') && isDigit(text[1]) {
			s, text, n = leadingInt(text[1:], 6)
			t += s * int64(powersOfTen[6-n])
			text = strings.TrimLeft(text, "0123456789")
		}
	} else if mark == '.' {
		return none, false
	}
	text = strings.TrimSpace(text)
	hasHalf := len(text) >= 2 && text[1]|0x20 == 'm' && (text[0]|0x20 == 'a' || text[0]|0x20 == 'p')
	if hasHalf && !strings.HasPrefix(text, "America") {
		if h > 12 {
			return none, false
		}
		h %= 12
		if text[0]|0x20 == 'p' {
			h += 12
		}
		text = strings.TrimSpace(text[2:])
	}
	zone, ok := clock.ParseStated(text)
	return clock.Written{At: h*hour + t - zone.Offset, Stated: zone}, ok && (h < 24 || h == 24 && t == 0)
}

// A stamp is a time under each order of day and month. At least one fits.
type stamp struct {
	dmy, mdy         int64
	fitsDMY, fitsMDY bool
	since            clock.Written // what the time of day adds
}

var (
	compactTime = regexp.MustCompile(`^(\d{8})[T _-]?(\d\d)(\d\d)(\d\d)?(Z|[+-]\d{4})?$`)
	quarter     = regexp.MustCompile(`^(\d{4})[ -]?[Qq]([1-4])$`)
)

// parseStamp reads a date in figures or with a month's name, and a time of day.
func parseStamp(cell []byte) (stamp, bool) {
	if len(cell) < 6 || len(cell) > 64 || !bytes.ContainsAny(cell, "0123456789") {
		return stamp{}, false
	}
	text := stream.Western(cell)
	if len(text) >= 12 && strings.Trim(text[:8], "0123456789") == "" {
		if m := compactTime.FindStringSubmatch(text); m != nil {
			text = m[1] + " " + m[2] + ":" + m[3] + ":" + (m[4] + "00")[:2] + m[5]
		}
	} else if len(text) <= 7 && isDigit(text[0]) {
		if m := quarter.FindStringSubmatch(text); m != nil {
			text = m[1] + "-" + strconv.Itoa(3*int(m[2][0]-'1')+1) + "-1"
		}
	}
	if len(text) == 7 && text[4] == 'M' { // 2024M01
		text = text[:4] + "-" + text[5:]
	}
	var s stamp
	if len(text) > 10 && text[4] == '-' && text[7] == '-' && strings.IndexByte("+-Z", text[10]) >= 0 {
		if zone, ok := clock.ParseStated(text[10:]); ok && zone.Offset <= 14*hour && zone.Offset >= -12*hour {
			text = text[:10] + " 00:00" + text[10:]
		}
	}
	at := strings.IndexByte(text, ':')
	if space := strings.LastIndexByte(text, ' '); at < 0 && space >= 6 && strings.Count(text[space:], ".") == 2 {
		at = space + strings.IndexByte(text[space:], '.')
	}
	if at >= 0 {
		before := strings.TrimRight(text[:at], "0123456789")
		var ok bool
		s.since, ok = parseClock(text[len(before):])
		if !ok {
			return stamp{}, false
		}
		text = strings.TrimSuffix(before, "T")
	}
	y, first, next, open := parseDate(text)
	s.mdy, s.fitsMDY = midnight(y, first, next)
	s.dmy, s.fitsDMY = s.mdy, s.fitsMDY
	if open {
		s.dmy, s.fitsDMY = midnight(y, next, first)
	}
	return s, s.fitsDMY || s.fitsMDY
}

// parseDate returns zeros for no date. If open, m and d may be the other way round.
func parseDate(text string) (y, m, d int, open bool) {
	var values, sizes [3]int
	count := 0
	for {
		text = strings.TrimLeft(text, dateMarks)
		if text == "" {
			break
		}
		value, rest, size := leadingInt(text, 9)
		if size > 0 {
			if count == len(values) {
				return 0, 0, 0, false
			}
			values[count], sizes[count], text = int(value), size, rest
			count++
			continue
		}
		end := strings.IndexAny(text+" ", dateMarks+"0123456789")
		month, known := dateWords()[Fold(text[:end])]
		if !known || month > 0 && m > 0 {
			return 0, 0, 0, false
		}
		m, text = max(m, month), text[end:]
	}
	a, b, c := values[0], values[1], values[2]
	switch {
	case m > 0 && count == 1 && sizes[0] == 4:
		return a, m, 1, false
	case m > 0 && count == 2 && sizes[0] == 4:
		return a, m, b, false
	case m > 0 && count == 2:
		return fullYear(b, sizes[1]), m, a, false
	case m > 0:
	case count == 1 && sizes[0] == 8:
		return a / 10000, a / 100 % 100, a % 100, false
	case count == 2 && sizes == [3]int{4, 2}:
		return a, b, 1, false
	case count == 2 && sizes[1] == 4 && sizes[0] <= 2:
		return b, a, 1, false
	case count == 3 && sizes[0] == 4:
		return a, b, c, false
	case count == 3:
		return fullYear(c, sizes[2]), a, b, true
	}
	return 0, 0, 0, false
}

// fullYear puts years of two digits in 1969 to 2068, as POSIX does.
func fullYear(y, digits int) int {
	switch digits {
	case 2:
		return 1969 + (y+31)%100
	case 4:
		return y
	}
	return 0
}

const dateMarks = " -/.,"

// dateWords gives the month that a folded word names, or 0 for a filler.
var dateWords = sync.OnceValue(func() map[string]int {
	words := map[string]int{}
	for month, names := range []string{
		"st nd rd th of de at 年 月 日 년 월 일 г tues thur thurs",
		"januar janvier janv enero ene", "februar fevrier fevr febrero", "marz mrz mars marzo", "avril avr abril abr",
		"mai mayo", "juni juin junio", "juli juillet juil julio", "aout agosto ago", "sept septembre septiembre",
		"oktober okt octobre octubre", "novembre noviembre", "dezember dez decembre diciembre dic", //nolint:misspell // French
	} {
		for name := range strings.FieldsSeq(names) {
			words[Fold(name)] = month
		}
	}
	for month, names := range []string{
		"янв января gen gennaio janeiro", "фев февр февраля febbraio fev fevereiro",
		"мар марта marco maart mrt", "апр апреля aprile",
		"май мая mag maggio maio mei", "июн июня giu giugno junho", "июл июля lug luglio julho", "авг августа augustus",
		"сен сент сентября set settembre setembro", "окт октября ott ottobre out outubro",
		"ноя нояб ноября novembro", "дек декабря dicembre dezembro",
	} {
		for name := range strings.FieldsSeq(names) {
			words[Fold(name)] = month + 1
		}
	}
	for m := time.January; m <= time.December; m++ {
		name := strings.ToLower(m.String())
		words[name], words[name[:3]] = int(m), int(m)
	}
	for d := time.Sunday; d <= time.Saturday; d++ {
		name := strings.ToLower(d.String())
		words[name], words[name[:3]] = 0, 0
	}
	return words
})
