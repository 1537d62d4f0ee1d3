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
