package engine

import "github.com/seqjoin/seqjoin/predmatrix"

// A Shape is the size of a prediction matrix. In a self-join its rows and columns are the same pages.
type Shape struct {
	Rows, Cols int
	Self       bool
}

// NewBuilder returns an empty matrix of this shape.
func (s Shape) NewBuilder() *predmatrix.Builder {
	if s.Self {
		return predmatrix.NewSelfBuilder(s.Rows)
	}
	return predmatrix.NewBuilder(s.Rows, s.Cols)
}

// Full returns the matrix in which every entry is marked.
func (s Shape) Full() *predmatrix.Matrix {
	builder := s.NewBuilder()
	for row := range s.Rows {
		for col := range s.Cols {
			builder.Mark(row, col)
		}
	}
	return builder.Matrix()
}
