package table

import "bytes"

// Midnights follows the rows of a series for as long as all of them stand at local midnight.
type Midnights struct {
	rows     int64
	lo, hi   int64 // the least and the greatest offset from UTC
	hasClock bool
}

// Add takes the current row of r, whose time is at.
func (m *Midnights) Add(r *Reader, t *Timeline, at int64) {
	if m.hasClock {
		return
	}
	cell := r.Cell(t.Date)
	if t.Clock >= 0 {
		cell = r.Cell(t.Clock)
	}
	offset := zoneOffset(cell)
	if m.rows == 0 {
		m.lo, m.hi = offset, offset
	}
	m.rows++
	m.lo, m.hi = min(m.lo, offset), max(m.hi, offset)
	m.hasClock = (at+offset)%day != 0 || m.hi-m.lo >= day
}

// Offset returns a time within twelve hours of every row's offset. It is 0 if all those are, or if a row has another time of day.
func (m *Midnights) Offset() int64 {
	if m.hasClock || m.lo == 0 && m.hi == 0 {
		return 0
	}
	return (m.lo+m.hi)/2 | 1
}

// zoneOffset returns the offset that ends a valid time, or 0.
func zoneOffset(cell []byte) int64 {
	const minCompactLen = len("2006010215040700")
	var zone []byte
	if len(cell) > 10 && cell[4] == '-' && (cell[10] == '+' || cell[10] == '-') { // a date with a zone
		zone = cell[10:]
	} else if _, rest, found := bytes.Cut(cell, []byte(":")); found {
		zone = bytes.TrimLeft(rest, "0123456789:., ")
		if len(zone) >= 2 && bytes.EqualFold(zone[:2], []byte("am")) {
			zone = zone[2:]
		}
	} else if len(cell) > minCompactLen {
		zone = cell[len(cell)-len("+0900"):]
	}
	offset, ok := parseZone(string(bytes.TrimSpace(zone)))
	if !ok {
		return 0
	}
	return offset
}
