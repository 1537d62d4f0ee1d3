// Package result carries typed rows from a join to its sinks: formats, pictures and the summary. It knows no kind of data.
package result

import "time"

// A Schema declares the rows of type R.
type Schema[R any] struct {
	Noun    string // for one row
	Columns []Column[R]
	// Headless results have no header in TSV.
	Headless bool
	// Clock is set if the time of day may matter in a row. Otherwise its times are dates.
	Clock bool
}

// A Type says what a column holds, and so how a format writes it.
type Type uint8

// The types. Each has a function of its name that makes a column.
const (
	TextType Type = iota
	NameType
	WordType
	IntType
	FloatType
	SecondsType
	TimeType
	BoolType
)

// SecondsDecimals is how many decimals a duration has.
const SecondsDecimals = 4

// A Column gets one cell from a row. Only the getter of its type is set. Getters run on several threads at once.
type Column[R any] struct {
	Name  string
	Type  Type
	Text  func(*R) string
	Int   func(*R) int64
	Float func(*R) float64
	Time  func(*R) Instant
	Bool  func(*R) bool
	// Missing, if set, tells the rows that have no such cell.
	Missing func(*R) bool
}

// OrMissing returns c without a cell in the rows that missing tells, unless that is nil.
func (c Column[R]) OrMissing(missing func(*R) bool) Column[R] {
	c.Missing = missing
	return c
}

// An Instant is a time in UTC, or a missing one.
type Instant struct {
	Time  time.Time
	Valid bool
	Clock bool // the time of day matters
}

// Append appends t in ISO 8601: the date alone, or with the clock. A missing time is empty.
func (t Instant) Append(line []byte) []byte {
	switch {
	case !t.Valid:
		return line
	case t.Clock:
		return t.Time.AppendFormat(line, time.RFC3339Nano)
	}
	return t.Time.AppendFormat(line, time.DateOnly)
}

// Text is a column of any text from an input.
func Text[R any](name string, get func(*R) string) Column[R] {
	return Column[R]{Name: name, Type: TextType, Text: get}
}

// Name is a column of record names in a format that has no escapes, such as BED or PAF. They hold no blank.
func Name[R any](name string, get func(*R) string) Column[R] {
	return Column[R]{Name: name, Type: NameType, Text: get}
}

// Word is a column of the program's own words, such as strands, which no format needs to escape.
func Word[R any](name string, get func(*R) string) Column[R] {
	return Column[R]{Name: name, Type: WordType, Text: get}
}

// Int is a column of whole numbers.
func Int[R any](name string, get func(*R) int64) Column[R] {
	return Column[R]{Name: name, Type: IntType, Int: get}
}

// Float is a column of numbers that read back exactly.
func Float[R any](name string, get func(*R) float64) Column[R] {
	return Column[R]{Name: name, Type: FloatType, Float: get}
}

// Seconds is a column of durations, with SecondsDecimals.
func Seconds[R any](name string, get func(*R) float64) Column[R] {
	return Column[R]{Name: name, Type: SecondsType, Float: get}
}

// Time is a column of dates or times.
func Time[R any](name string, get func(*R) Instant) Column[R] {
	return Column[R]{Name: name, Type: TimeType, Time: get}
}

// Bool is a column of true and false.
func Bool[R any](name string, get func(*R) bool) Column[R] {
	return Column[R]{Name: name, Type: BoolType, Bool: get}
}

// Lift returns columns for rows that hold a row of another type, which inner gives.
func Lift[R, Inner any](inner func(*R) *Inner, columns ...Column[Inner]) (lifted []Column[R]) {
	for _, c := range columns {
		lifted = append(lifted, Column[R]{
			Name: c.Name, Type: c.Type, Text: through(inner, c.Text), Int: through(inner, c.Int), Float: through(inner, c.Float),
			Time: through(inner, c.Time), Bool: through(inner, c.Bool), Missing: through(inner, c.Missing),
		})
	}
	return lifted
}

func through[R, Inner, Cell any](inner func(*R) *Inner, get func(*Inner) Cell) func(*R) Cell {
	if get == nil {
		return nil
	}
	return func(row *R) Cell { return get(inner(row)) }
}
