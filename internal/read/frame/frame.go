// Package frame describes the columns of a file that declares their types, such as Parquet or Arrow, and writes their
// values as text. Readers of tables trust these declarations, and guess only where there is none.
package frame

import "time"

// A Kind is what a file declares a column to hold.
type Kind uint8

// The kinds. Bytes count as Undeclared, since what they hold is told by their content.
const (
	Undeclared Kind = iota
	Number
	Text
	Time // a date, an instant or a period
	TimeOfDay
	Duration
)

// A Role tells the columns that identify a row from those of its data.
type Role uint8

// The roles.
const (
	Data      Role = iota
	Index          // a level of a pandas index
	Partition      // a key in the names of a dataset's folders
)

// A Column is a leaf of a file's schema.
type Column struct {
	// Name joins the names of the structs around the leaf, and its own, with dots.
	Name string
	Kind Kind
	Role Role
	// List is set if a cell holds a list of values of the kind.
	List bool
	// PerSecond is the ticks in a second of the integers that stand for a time or a duration. It is 0 for dates.
	PerSecond int64
	// Zone is nil for times that state none.
	Zone *time.Location
	// Period is set if the integers count periods.
	Period *Period
	// Range is set for an index that is described and not stored.
	Range *Range
	// Stored is the column's place in the file's own order.
	Stored int
	// CRS is set for the types GEOMETRY and GEOGRAPHY, and Spherical for the latter.
	CRS       string
	Spherical bool
}

// A Schema is what a file says about its table.
type Schema struct {
	Columns []Column
	// Geo is the GeoParquet metadata, or "".
	Geo string
	// Warnings may grow while the rows are read.
	Warnings []string
}

// Declared returns s, so that a type which embeds a Schema has this method of a Source.
func (s *Schema) Declared() *Schema { return s }

// A Source gives the rows of a table whose columns are declared.
type Source interface {
	Declared() *Schema
	// Next moves to the next row, or returns io.EOF. Each of the row's cells must then be read, once.
	Next() error
	// AppendCell appends the text of the current row's cell in column c, which is none for a null.
	// Times are ISO 8601, durations are seconds, lists are in brackets, and bytes that are no text are hexadecimal.
	AppendCell(dst []byte, c int) ([]byte, error)
	// Close releases decoders and temporary files.
	Close() error
}

// Input past these limits is refused.
const (
	MaxColumns = 1 << 18
	MaxDepth   = 64 // of structs and lists
)

// ColumnBytes is about the memory that a column takes beside its name and its values: in its reader, in the sample of
// the table, and as the garbage of reading its description.
const ColumnBytes = 2 << 10
