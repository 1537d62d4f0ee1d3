// Package predmatrix builds the prediction matrix of a join: one row for each
// page of the first input, one column for each page of the second, and a mark
// wherever the two pages may hold a matching pair. Unmarked pairs of pages
// need never be compared.
//
// The matrix and the plane sweep that fills it are from Kahveci, Lang and
// Singh, "Joining Massive High-Dimensional Datasets".
package predmatrix

// Entry is a marked pair of pages.
type Entry struct{ Row, Col int32 }

// Matrix is an immutable set of entries, held as compressed rows at four bytes
// an entry. It is safe for concurrent use.
type Matrix struct {
	cols     int
	self     bool
	rowStart []int // row r is columns[rowStart[r]:rowStart[r+1]]
	columns  []int32
}

// Rows returns the number of rows, marked or not.
func (m *Matrix) Rows() int { return max(len(m.rowStart)-1, 0) }

// Cols returns the number of columns, marked or not.
func (m *Matrix) Cols() int { return m.cols }

// Len returns the number of marked entries.
func (m *Matrix) Len() int { return len(m.columns) }

// Row returns the marked columns of row r in ascending order. The caller must
// not change them.
func (m *Matrix) Row(r int) []int32 {
	start, end := m.rowStart[r], m.rowStart[r+1]
	return m.columns[start:end:end]
}

// Self reports whether rows and columns are the same pages. Such a matrix
// holds only the entries with row <= col.
func (m *Matrix) Self() bool { return m.self }
