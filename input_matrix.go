package seqjoin

import (
	"io"

	"github.com/seqjoin/seqjoin/internal/read/npy"
)

// A Grid is a table of numbers in memory. Every mat.Matrix of gonum is one.
type Grid interface {
	Dims() (rows, columns int)
	At(row, column int) float64
}

// Matrix returns m as an input, which messages call by name. To [Points] each row is a point. To [Series]
// each column is a series, or each row if Read.Rows is set in the options. NaN is a missing value.
//
// The matrix is read as the join needs it, and must not change during a join. The input can be used many times.
func Matrix(name string, m Grid) Input {
	return Input{name: name, stream: func() io.Reader {
		if isNil(m) {
			return failingReader{invalid("the matrix is nil")}
		}
		rows, columns := m.Dims()
		return npy.Encode(rows, columns, m.At)
	}}
}
