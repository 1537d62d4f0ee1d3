package arrow

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/frame"
)

// The types, as Schema.fbs numbers them.
const (
	typeNull = 1 + iota
	typeInt
	typeFloat
	typeBinary
	typeString
	typeBool
	typeDecimal
	typeDate
	typeTime
	typeTimestamp
	typeInterval
	typeList
	typeStruct
	typeUnion
	typeFixedBinary
	typeFixedList
	typeMap
	typeDuration
	typeLargeBinary
	typeLargeString
	typeLargeList
	typeRunEnds
	typeBinaryView
	typeStringView
)

// The numbers of the fields in the tables Schema and Field.
const (
	schemaEndianness, schemaFields, schemaMetadata = 0, 1, 2

	fieldName, fieldTypeCode, fieldType, fieldDictionary, fieldChildren, fieldMetadata = 0, 2, 3, 4, 5, 6
)

// A layout is the arrangement of an array's buffers, which follow its bitmap of nulls.
type layout uint8

const (
	noBuffers  layout = iota // not even the bitmap
	fixedWidth               // values
	bitmap                   // a bit for each value
	varying                  // offsets, and bytes
	views                    // views of 16 bytes, and any number of buffers that they point into
	list                     // offsets into the child
	fixedList
	structure
)

// A field is a node of the schema. Each has one array in a record batch.
type field struct {
	code     int64
	layout   layout
	width    int64 // the bytes of a value or an offset, or the elements of a fixed list
	unsigned bool
	uuid     bool
	scale    int
	// dictionary is set if the array holds indexes into one.
	dictionary *dictionary
	array      array
}

// A schema has the fields depth first, and for each leaf a column and the fields that lead to it.
type schema struct {
	fields       []*field
	columns      []frame.Column
	paths        [][]*field
	dictionaries map[int64]*dictionary
	// bytes is the memory that the schema needs. Past room it is counted, and no more is kept.
	bytes, room int64
	count       int
}

func readSchema(t flatTable, room int64) (*schema, error) {
	s := &schema{dictionaries: map[int64]*dictionary{}, room: room}
	if t.int(schemaEndianness, 2, 0) != 0 {
		return nil, errors.New("the Arrow data is big-endian, which is not read; save it as Parquet")
	}
	for child := range t.tables(schemaFields) {
		if err := s.add(child, string(child.text(fieldName)), nil); err != nil {
			return nil, err
		}
	}
	if t.buffer.broken {
		return nil, damaged("its schema is malformed")
	}
	return s, nil
}

func (s *schema) add(t flatTable, name string, above []*field) error {
	s.count++
	s.bytes += frame.ColumnBytes + int64(len(name))
	switch {
	case len(above) > frame.MaxDepth:
		return fmt.Errorf("the columns are nested deeper than the limit of %d", frame.MaxDepth)
	case s.count > frame.MaxColumns:
		return fmt.Errorf("the Arrow data has more columns than the limit of %d", frame.MaxColumns)
	case len(name) > maxName:
		return fmt.Errorf("a column's name is longer than the limit of %d KiB", maxName>>10)
	}
	f, column := &field{code: t.int(fieldTypeCode, 1, 0)}, frame.Column{Name: name}
	known := f.describe(t.table(fieldType), &column)
	f.extend(t, &column)
	_, children := t.vector(fieldChildren, 4)
	encoding, nested := t.table(fieldDictionary), f.layout >= list
	if t.buffer.broken || known && (f.layout == list || f.layout == fixedList) && children != 1 {
		return damaged("its schema is malformed")
	}
	if !known || nested && encoding.at != 0 {
		return fmt.Errorf("column %.60q has a type that is not read, such as a union or run ends; drop it, or cast it", name)
	}
	if encoding.at != 0 {
		f = s.encode(f, encoding)
		if !isIntegerWidth(f.width) {
			return damaged("its schema is malformed")
		}
	}
	path := append(slices.Clip(above), f)
	if s.bytes <= s.room {
		s.fields = append(s.fields, f)
	}
	if !nested {
		s.addColumn(column, path)
		return nil
	}
	for child := range t.tables(fieldChildren) {
		childName := name
		if f.layout == structure {
			childName += "." + string(child.text(fieldName))
		}
		if err := s.add(child, childName, path); err != nil {
			return err
		}
	}
	return nil
}

func (s *schema) addColumn(column frame.Column, path []*field) {
	if s.bytes > s.room {
		return
	}
	column.List = slices.ContainsFunc(path, func(f *field) bool { return f.layout == list || f.layout == fixedList })
	s.columns, s.paths = append(s.columns, column), append(s.paths, path)
}

// encode returns the field of the indexes into a dictionary of values.
func (s *schema) encode(values *field, encoding flatTable) *field {
	id, integer := encoding.int(0, 8, 0), encoding.table(1)
	if s.dictionaries[id] == nil && s.bytes <= s.room {
		s.dictionaries[id] = &dictionary{values: *values}
	}
	return &field{
		layout: fixedWidth, width: integer.int(0, 4, 32) / 8, unsigned: integer.int(1, 1, 0) == 0, dictionary: s.dictionaries[id],
	}
}

func isIntegerWidth(bytes int64) bool { return bytes == 1 || bytes == 2 || bytes == 4 || bytes == 8 }

// describe reads the parameters of the field's type, and reports whether it is one that is read.
func (f *field) describe(t flatTable, c *frame.Column) bool {
	const maxDigits = 1000
	f.layout = fixedWidth
	switch f.code {
	case typeNull:
		f.layout = noBuffers
	case typeBool:
		f.layout = bitmap
	case typeInt:
		c.Kind, f.width, f.unsigned = frame.Number, t.int(0, 4, 0)/8, t.int(1, 1, 0) == 0
		return isIntegerWidth(f.width)
	case typeFloat:
		c.Kind, f.width = frame.Number, 2<<(t.int(0, 2, 0)&3)
		return isIntegerWidth(f.width)
	case typeDecimal:
		c.Kind, f.scale, f.width = frame.Number, int(t.int(1, 4, 0)), t.int(2, 4, 128)/8
		return f.width > 0 && f.width <= 32 && max(f.scale, -f.scale) <= maxDigits
	case typeDate, typeTime, typeTimestamp, typeDuration:
		return f.describeTime(t, c)
	case typeInterval:
		f.width = 4 << (t.int(0, 2, 0) & 3)
	case typeFixedBinary:
		f.width = t.int(0, 4, 0)
	case typeBinary, typeString:
		f.layout, f.width = varying, 4
	case typeLargeBinary, typeLargeString:
		f.layout, f.width = varying, 8
	case typeBinaryView, typeStringView:
		f.layout, f.width = views, 16
	case typeList, typeMap:
		f.layout, f.width = list, 4
	case typeLargeList:
		f.layout, f.width = list, 8
	case typeFixedList:
		f.layout, f.width = fixedList, t.int(0, 4, 0)
	case typeStruct:
		f.layout = structure
	default:
		return false
	}
	if f.isText() {
		c.Kind = frame.Text
	}
	return f.width >= 0
}

func (f *field) isText() bool {
	return f.code == typeString || f.code == typeLargeString || f.code == typeStringView
}

func (f *field) describeTime(t flatTable, c *frame.Column) bool {
	ticks := [4]int64{1, 1e3, 1e6, 1e9}
	c.Kind, c.PerSecond, f.width = frame.Time, ticks[t.int(0, 2, 1)&3], 8
	switch f.code {
	case typeDate: // in days or in milliseconds
		if c.PerSecond == 1 {
			c.PerSecond, f.width = 0, 4
		}
	case typeTime:
		c.Kind, f.width = frame.TimeOfDay, t.int(1, 4, 32)/8
	case typeDuration:
		c.Kind = frame.Duration
	case typeTimestamp: // whose unit alone is seconds by default
		c.PerSecond = ticks[t.int(0, 2, 0)&3]
		if zone := t.text(1); len(zone) > 0 {
			c.SetZone(string(zone))
		}
	}
	return isIntegerWidth(f.width)
}

// extend applies the extension types that change what a value means.
func (f *field) extend(t flatTable, c *frame.Column) {
	switch string(t.value(fieldMetadata, "ARROW:extension:name")) {
	case "arrow.uuid":
		f.uuid = f.code == typeFixedBinary && f.width == 16
	case "pandas.period":
		var period struct{ Freq string }
		if json.Unmarshal(t.value(fieldMetadata, "ARROW:extension:metadata"), &period) == nil && f.code == typeInt {
			c.SetPeriod(period.Freq)
		}
	}
}

// Columns returns those of an encoded schema, such as a Parquet file carries, or nil if it cannot be read.
// They take no more than room bytes.
func Columns(encoded []byte, room int64) []frame.Column {
	const prefix = 8 // the marker and the length
	message := flatBuffer{data: encoded[min(prefix, len(encoded)):]}
	s, err := readSchema(message.root().table(messageHeader), room)
	if err != nil {
		return nil
	}
	return s.columns
}
