package parquet

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/seqjoin/seqjoin/internal/read/npy"
)

const secondsPerDay = 24 * 60 * 60

func (l *leaf) isNumeric() bool {
	switch l.meaning {
	case unsigned, decimal, halfFloat:
		return true
	case plain:
		return l.physical != typeBoolean && l.physical != typeInt96 && l.physical < typeBytes
	}
	return false
}

// appendValue appends the text of a value. A float reads back as exactly its value.
func (c *chunk) appendValue(dst, raw []byte) ([]byte, error) {
	switch c.physical {
	case typeBoolean:
		return strconv.AppendBool(dst, raw[0] != 0), nil
	case typeInt32:
		if c.meaning == unsigned {
			return strconv.AppendUint(dst, littleEndian(raw), 10), nil
		}
		return c.appendInteger(dst, int64(int32(littleEndian(raw)))), nil
	case typeInt64:
		return c.appendInteger(dst, int64(littleEndian(raw))), nil
	case typeInt96: // nanoseconds, and a Julian day
		const daysTo1970 = 2440588
		day := int64(binary.LittleEndian.Uint32(raw[8:])) - daysTo1970
		return c.appendTime(dst, time.Unix(day*secondsPerDay, int64(littleEndian(raw)))), nil
	case typeFloat:
		return appendFloat(dst, float64(math.Float32frombits(uint32(littleEndian(raw))))), nil
	case typeDouble:
		return appendFloat(dst, math.Float64frombits(littleEndian(raw))), nil
	}
	return c.appendBytes(dst, raw)
}

// appendFloat keeps to plain digits for the sizes that identifiers and times have.
func appendFloat(dst []byte, value float64) []byte {
	if size := math.Abs(value); size >= 1e21 || size < 1e-6 {
		return strconv.AppendFloat(dst, value, 'g', -1, 64)
	}
	return strconv.AppendFloat(dst, value, 'f', -1, 64)
}

func (l *leaf) appendInteger(dst []byte, value int64) []byte {
	switch l.meaning {
	case unsigned:
		return strconv.AppendUint(dst, uint64(value), 10)
	case decimal:
		return placePoint(strconv.AppendInt(dst, value, 10), len(dst), l.scale)
	case date:
		return time.Unix(value*secondsPerDay, 0).UTC().AppendFormat(dst, time.DateOnly)
	case timeOfDay:
		return l.instant(value).UTC().AppendFormat(dst, "15:04:05.999999999")
	case timestamp:
		return l.appendTime(dst, l.instant(value))
	}
	return strconv.AppendInt(dst, value, 10)
}

func (l *leaf) instant(value int64) time.Time {
	return time.Unix(value/l.unitsPerSecond, value%l.unitsPerSecond*(1e9/l.unitsPerSecond))
}

// appendTime writes a midnight without a zone as a date, so that a column of clock times can go with it.
func (l *leaf) appendTime(dst []byte, t time.Time) []byte {
	t = t.In(l.zone)
	if _, offset := t.Zone(); offset%60 != 0 { // local mean time, which ISO 8601 cannot write
		t = t.UTC()
	}
	if !l.utc && t.Unix()%secondsPerDay == 0 && t.Nanosecond() == 0 {
		return t.AppendFormat(dst, time.DateOnly)
	}
	return t.AppendFormat(dst, time.RFC3339Nano)
}

// placePoint divides the whole number from start on by ten to the power of scale.
func placePoint(dst []byte, start, scale int) []byte {
	if scale == 0 {
		return dst
	}
	if dst[start] == '-' {
		start++
	}
	digits := append(bytes.Repeat([]byte("0"), max(scale+1-len(dst[start:]), 0)), dst[start:]...)
	point := len(digits) - scale
	return append(append(append(dst[:start], digits[:point]...), '.'), digits[point:]...)
}

func (c *chunk) appendBytes(dst, raw []byte) ([]byte, error) {
	const maxDecimalLen = 512
	switch {
	case c.meaning == decimal && (len(raw) == 0 || len(raw) > maxDecimalLen):
		return nil, c.damaged("an invalid decimal")
	case c.meaning == decimal: // big-endian, in two's complement
		value := new(big.Int).SetBytes(raw)
		if raw[0] >= 0x80 {
			value.Sub(value, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
		}
		return placePoint(value.Append(dst, 10), len(dst), c.scale), nil
	case c.meaning == halfFloat:
		return appendFloat(dst, npy.HalfFloat(uint16(littleEndian(raw)))), nil
	case c.meaning == uuid:
		return fmt.Appendf(dst, "%x-%x-%x-%x-%x", raw[:4], raw[4:6], raw[6:8], raw[8:10], raw[10:]), nil
	case c.meaning == text, isText(raw): // older writers do not mark their strings
		return append(dst, raw...), nil
	}
	return hex.AppendEncode(dst, raw), nil
}

// isText is false for WKB, whose first byte is 0 or 1.
func isText(raw []byte) bool {
	return !bytes.ContainsFunc(raw, func(c rune) bool { return c < '\t' }) && utf8.Valid(raw)
}
