package parquet

import (
	"encoding/binary"
	"math"
	"strconv"
	"time"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/npy"
)

const secondsPerDay = 24 * 60 * 60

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
		return c.column.AppendTime(dst, time.Unix(day*secondsPerDay, int64(littleEndian(raw)))), nil
	case typeFloat:
		return frame.AppendFloat(dst, float64(math.Float32frombits(uint32(littleEndian(raw))))), nil
	case typeDouble:
		return frame.AppendFloat(dst, math.Float64frombits(littleEndian(raw))), nil
	}
	return c.appendBytes(dst, raw)
}

func (l *leaf) appendInteger(dst []byte, value int64) []byte {
	switch l.meaning {
	case unsigned:
		return strconv.AppendUint(dst, uint64(value), 10)
	case decimal:
		return frame.PlacePoint(strconv.AppendInt(dst, value, 10), len(dst), l.scale)
	}
	return l.column.AppendInteger(dst, value)
}

func (c *chunk) appendBytes(dst, raw []byte) ([]byte, error) {
	const maxDecimalLen = 512
	switch {
	case c.meaning == decimal && (len(raw) == 0 || len(raw) > maxDecimalLen):
		return nil, c.damaged("an invalid decimal")
	case c.meaning == decimal:
		return frame.AppendDecimal(dst, raw, c.scale), nil
	case c.meaning == halfFloat:
		return frame.AppendFloat(dst, npy.HalfFloat(uint16(littleEndian(raw)))), nil
	case c.meaning == uuid:
		return frame.AppendUUID(dst, raw), nil
	case c.meaning == text:
		return append(dst, raw...), nil
	}
	return frame.AppendBytes(dst, raw), nil
}
