package ordering_test

import (
	"fmt"
	"log"

	"github.com/seqjoin/seqjoin/ordering"
)

func ExampleTour() {
	order, err := ordering.Tour([][]int32{
		{0, 1, 2},
		{3, 4, 5},
		{1, 2, 3},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(order)
	// Output: [0 2 1]
}

func ExampleMaxOverlap() {
	sizes := []int64{10, 10, 500, 10}
	order, err := ordering.MaxOverlap([][]int32{{0, 1, 2}, {0, 1}, {2, 3}}, sizes)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(order)
	// Output: [0 2 1]
}
