package frame

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	_ "time/tzdata" // for machines that have no zones of their own
	"unicode/utf8"
)

const secondsPerDay = 24 * 60 * 60

// notATime is how pandas stores a missing time, period or duration where it writes no null.
const notATime = math.MinInt64

// AppendInteger appends a stored integer as what the column declares it to be.
func (c *Column) AppendInteger(dst []byte, value int64) []byte {
	switch {
	case c.Kind != Time && c.Kind != TimeOfDay && c.Kind != Duration:
		return strconv.AppendInt(dst, value, 10)
	case value == notATime:
		return dst
	case c.Period != nil:
		return c.AppendTime(dst, c.Period.start(value))
	case c.PerSecond == 0:
		return c.AppendTime(dst, time.Unix(value*secondsPerDay, 0))
	case c.Kind == Duration:
		return AppendFloat(dst, float64(value)/float64(c.PerSecond))
	case c.Kind == TimeOfDay:
		return instant(value, c.PerSecond).UTC().AppendFormat(dst, "15:04:05.999999999")
	}
	return c.AppendTime(dst, instant(value, c.PerSecond))
}

func instant(ticks, perSecond int64) time.Time {
	return time.Unix(ticks/perSecond, ticks%perSecond*(1e9/perSecond))
}

// AppendTime writes a midnight without a zone as a date, so that a column of clock times can go with it.
func (c *Column) AppendTime(dst []byte, t time.Time) []byte {
	t = t.UTC()
	if c.Zone == nil && t.Unix()%secondsPerDay == 0 && t.Nanosecond() == 0 {
		return t.AppendFormat(dst, time.DateOnly)
	}
	if c.Zone == nil {
		return t.AppendFormat(dst, "2006-01-02T15:04:05.999999999")
	}
	if _, offset := t.In(c.Zone).Zone(); offset%60 == 0 { // ISO 8601 cannot write the offset of a local mean time
		t = t.In(c.Zone)
	}
	return t.AppendFormat(dst, time.RFC3339Nano)
}

// SetZone takes a name such as Asia/Tokyo, or an offset. The stored instants hold in any zone, so an unknown one is UTC.
func (c *Column) SetZone(name string) {
	c.Zone = time.UTC
	if fixed, err := time.Parse("-07:00", name); err == nil {
		_, offset := fixed.Zone()
		c.Zone = time.FixedZone(name, offset)
	} else if zone, err := time.LoadLocation(name); err == nil && zone != time.Local {
		c.Zone = zone
	}
}

// AppendFloat writes a number that reads back exactly. It keeps to plain digits for the sizes of identifiers and times.
func AppendFloat(dst []byte, value float64) []byte {
	if size := math.Abs(value); size >= 1e21 || size < 1e-6 {
		return strconv.AppendFloat(dst, value, 'g', -1, 64)
	}
	return strconv.AppendFloat(dst, value, 'f', -1, 64)
}

// AppendDecimal writes a big-endian integer in two's complement, divided by ten to the power of scale.
func AppendDecimal(dst, raw []byte, scale int) []byte {
	value := new(big.Int).SetBytes(raw)
	if raw[0] >= 0x80 {
		value.Sub(value, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	return PlacePoint(value.Append(dst, 10), len(dst), scale)
}

// PlacePoint divides the whole number from start on by ten to the power of scale.
func PlacePoint(dst []byte, start, scale int) []byte {
	if scale <= 0 {
		return append(dst, bytes.Repeat([]byte("0"), -scale)...)
	}
	if dst[start] == '-' {
		start++
	}
	digits := append(bytes.Repeat([]byte("0"), max(scale+1-len(dst[start:]), 0)), dst[start:]...)
	point := len(digits) - scale
	return append(append(append(dst[:start], digits[:point]...), '.'), digits[point:]...)
}

// AppendUUID writes 16 bytes in their usual groups.
func AppendUUID(dst, raw []byte) []byte {
	return fmt.Appendf(dst, "%x-%x-%x-%x-%x", raw[:4], raw[4:6], raw[6:8], raw[8:10], raw[10:])
}

// AppendBytes keeps what looks like text, since older writers do not mark their strings. WKB starts with 0 or 1, and does not.
func AppendBytes(dst, raw []byte) []byte {
	if !bytes.ContainsFunc(raw, func(c rune) bool { return c < '\t' }) && utf8.Valid(raw) {
		return append(dst, raw...)
	}
	return hex.AppendEncode(dst, raw)
}
