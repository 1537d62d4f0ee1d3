// Package scene describes a picture without saying what it shows or how it is
// drawn, so that every kind of result can be drawn in every format.
package scene

import "image/color"

// Scene is a whole picture. Its strings may come from users' files: they hold
// no control characters, but must still be escaped.
type Scene struct {
	Title string
	// Notes are sentences to show under the title: that the result is empty,
	// that it was thinned, how to get more.
	Notes []string
	// Panels are shown in reading order. There may be none.
	Panels []Panel
	Table  Table
}

// Panel is one pair of axes and what lies between them.
type Panel struct {
	Title string
	X, Y  Axis
	// EqualScales asks that a unit be as long on X as on Y, as on a map.
	EqualScales bool
	// Columns is how many panels share this one's row; 0 means 1.
	Columns int
	// Aspect is the preferred height over width; 0 means 1.
	Aspect float64
	// Layers are drawn by rising Level and then in order, the last on top. The legend lists them in order.
	Layers []Layer
	// Grid, if set, lies under the layers. Both axes then have Names, and Y one for each unit.
	Grid *Grid `json:",omitempty"`
}

// NoShade marks a cell of a Grid that has no value.
const NoShade = 255

// Grid is a square of coloured cells: a heat map.
type Grid struct {
	// The Rows and the Columns each cover their axis from 0 to Span.
	Rows, Columns int
	Span          float64
	// Shades holds, row by row, each cell's index in Scale, or NoShade.
	Shades []byte
	// Texts holds each cell's value in the same order, or is nil.
	Texts []string
	// Measure names what the colours show.
	Measure string
	Scale   []Shade
}

// Shade is a colour of a Grid, with the value that it stands for.
type Shade struct {
	Color color.NRGBA
	Text  string
}

// Unit says how the ticks of an axis read.
type Unit int

// The units.
const (
	Plain Unit = iota // numbers
	Bases             // counts of bases, shown in bp, kb or Mb
	Dates             // seconds since 1970 in UTC
	Count             // whole numbers
	Names             // no ticks, only the names of the bands
)

// Axis is a range of coordinates, finite and with Min < Max.
type Axis struct {
	// Label does not name the multiple of Bases; the ticks do.
	Label    string
	Min, Max float64
	Unit     Unit
	// Downwards puts Min at the top, as for the rows of a matrix.
	Downwards bool
	// Bands are ascending and disjoint. With Bases, a position counts from the
	// start of its band.
	Bands []Band
}

// Band is a named stretch of an axis, such as a record.
type Band struct {
	Name       string
	Start, End float64
	// A Reversed band counts its positions from End, and has a bar along the axis.
	Reversed bool
}

// Shape says how the coordinates of a layer are read.
type Shape int

// The shapes.
const (
	Segments   Shape = iota // x0, y0, x1, y1 for each mark
	Polylines               // x, y for each vertex; see Layer.Ends
	Dots                    // x, y for each mark
	Rectangles              // x0, y0, x1, y1 for each mark, with x0 <= x1 and y0 <= y1
)

// Layer is a set of marks of one shape and colour. A mark stays visible
// however small it is.
type Layer struct {
	// Name is the entry in the legend; a layer without one has no entry. Layers of one name and colour share theirs.
	Name  string
	Color color.NRGBA
	Shape Shape
	// Size is the width of a line or the diameter of a dot in pixels; 0 means 1.
	Size float64
	// Hollow rectangles and dots are outlined and not filled.
	Hollow bool
	// A layer covers those of a lower Level.
	Level int
	// Coords are finite.
	Coords []float64
	// Ends holds, for each polyline, the index in Coords just past its last y.
	Ends []int
	// Rows holds, for each mark, its index in Table.Rows or -1. Nil means all -1.
	Rows []int
	// Labels holds a short text to show on each mark where there is room, or is nil.
	Labels []string
}

// Len returns the number of marks.
func (l *Layer) Len() int {
	switch l.Shape {
	case Polylines:
		return len(l.Ends)
	case Dots:
		return len(l.Coords) / 2
	}
	return len(l.Coords) / 4
}

// Mark returns the coordinates of mark i.
func (l *Layer) Mark(i int) []float64 {
	switch l.Shape {
	case Polylines:
		if i == 0 {
			return l.Coords[:l.Ends[0]]
		}
		return l.Coords[l.Ends[i-1]:l.Ends[i]]
	case Dots:
		return l.Coords[2*i : 2*i+2]
	}
	return l.Coords[4*i : 4*i+4]
}

// Add appends a mark that stands for a row of the table, or for none if row is -1.
func (l *Layer) Add(row int, coords ...float64) {
	l.Coords = append(l.Coords, coords...)
	l.Rows = append(l.Rows, row)
	if l.Shape == Polylines {
		l.Ends = append(l.Ends, len(l.Coords))
	}
}

// Table holds the rows of the result that the picture shows.
type Table struct {
	Columns []Column
	// Rows have one cell for each column.
	Rows [][]string
}

// Column heads a column of the table.
type Column struct {
	Name    string
	Numeric bool
}
