package clustering_test

import (
	"fmt"
	"log"

	"github.com/seqjoin/seqjoin/clustering"
	"github.com/seqjoin/seqjoin/predmatrix"
)

func ExampleSquare() {
	b := predmatrix.NewBuilder(4, 6)
	for _, entry := range [][2]int{{0, 0}, {0, 4}, {1, 0}, {2, 1}, {3, 1}, {3, 5}} {
		b.Mark(entry[0], entry[1])
	}
	clusters, err := clustering.Square(b.Matrix(), clustering.Options{Buffer: 4})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range clusters {
		fmt.Println("rows", c.Rows, "columns", c.Cols)
	}
	// Output:
	// rows [0 1] columns [0 4]
	// rows [2 3] columns [1 5]
}

func ExampleCost() {
	b := predmatrix.NewBuilder(1, 30)
	for _, col := range []int{3, 4, 5, 20, 21} {
		b.Mark(0, col)
	}
	clusters, err := clustering.Cost(b.Matrix(), clustering.Options{Buffer: 4})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range clusters {
		fmt.Println("rows", c.Rows, "columns", c.Cols)
	}
	// Output:
	// rows [0] columns [3 4 5]
	// rows [0] columns [20 21]
}

func ExampleBondEnergy() {
	b := predmatrix.NewBuilder(3, 2)
	for _, entry := range [][2]int{{0, 0}, {1, 0}, {1, 1}, {2, 1}} {
		b.Mark(entry[0], entry[1])
	}
	clusters, err := clustering.BondEnergy(b.Matrix(), clustering.Options{
		Buffer:   100,
		RowSizes: []int64{90, 20, 30},
		ColSizes: []int64{10, 25},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range clusters {
		fmt.Println("rows", c.Rows, "columns", c.Cols)
	}
	// Output:
	// rows [1 2] columns [0 1]
	// rows [0] columns [0]
}
