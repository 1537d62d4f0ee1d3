package predmatrix_test

import (
	"fmt"

	"github.com/seqjoin/seqjoin/mrindex"
	"github.com/seqjoin/seqjoin/predmatrix"
)

func Example() {
	tree := mrindex.New([]mrindex.Leaf{
		{Page: 0, Box: mrindex.Box{Lo: []float64{0, 0}, Hi: []float64{2, 2}}},
		{Page: 1, Box: mrindex.Box{Lo: []float64{8, 8}, Hi: []float64{9, 9}}},
		{Page: 2, Box: mrindex.Box{Lo: []float64{3, 1}, Hi: []float64{5, 4}}},
	})
	builder := predmatrix.NewSelfBuilder(3)
	builder.Sweep(tree, tree, 1, nil)
	matrix := builder.Matrix()
	for row := range matrix.Rows() {
		fmt.Println(row, matrix.Row(row))
	}
	// Output:
	// 0 [0 2]
	// 1 [1]
	// 2 [2]
}
