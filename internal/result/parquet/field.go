package parquet

// A Type is what a column holds.
type Type uint8

// The types. A date counts days from 1970, and a timestamp microseconds in UTC.
const (
	Boolean Type = iota
	Int64
	Double
	String
	Date
	Timestamp
)

// A Field declares a column.
type Field struct {
	Name string
	Type Type
	// Nullable columns may lack a value.
	Nullable bool
}

// The numbers of the enumerations in parquet.thrift. Those of fields stand in place, with their names in comments.
const (
	physicalBoolean, physicalInt32, physicalInt64, physicalDouble, physicalByteArray = 0, 1, 2, 5, 6
	convertedUTF8, convertedDate, convertedTimestampMicros                           = 0, 6, 10
	required, optional                                                               = 0, 1
	encodingPlain, encodingRLE                                                       = 0, 3
	codecZstd                                                                        = 6
	dataPage                                                                         = 0
)

func (t Type) physical() int {
	return [...]int{
		Boolean: physicalBoolean, Int64: physicalInt64, Double: physicalDouble,
		String: physicalByteArray, Date: physicalInt32, Timestamp: physicalInt64,
	}[t]
}

// describe writes the fields of a SchemaElement. Older readers know only the converted type, so it has both.
func (f Field) describe(t *thriftWriter) {
	repetition := required
	if f.Nullable {
		repetition = optional
	}
	t.i32(1, f.Type.physical()) // type
	t.i32(3, repetition)        // repetition_type
	t.text(4, asUTF8(f.Name))   // name
	annotate := func(converted, logical int, parameters func()) {
		t.i32(6, converted)                                    // converted_type
		t.nested(10, func() { t.nested(logical, parameters) }) // logicalType
	}
	switch f.Type {
	case String:
		annotate(convertedUTF8, 1, noFields) // STRING
	case Date:
		annotate(convertedDate, 6, noFields) // DATE
	case Timestamp:
		annotate(convertedTimestampMicros, 8, func() { // TIMESTAMP
			t.field(1, thriftTrue)                        // isAdjustedToUTC
			t.nested(2, func() { t.nested(2, noFields) }) // unit: MICROS
		})
	}
}
