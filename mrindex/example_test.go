package mrindex_test

import (
	"fmt"

	"github.com/seqjoin/seqjoin/mrindex"
)

func Example() {
	const A, C, G, T = 0, 1, 2, 3
	const alphabet, window, windowsPerBox = 4, 3, 2
	leaves := mrindex.SequenceLeaves(0, []byte{A, A, C, G, G, T}, alphabet, window, windowsPerBox, 0)
	for _, leaf := range leaves {
		fmt.Println("leaf", leaf.Box)
	}
	tree := mrindex.New(leaves)
	if root, ok := tree.Root(); ok {
		fmt.Println("root", tree.Box(root))
	}
	// Output:
	// leaf {[1 1 0 0] [2 1 1 0]}
	// leaf {[0 0 2 0] [0 1 2 1]}
	// root {[0 0 0 0] [2 1 2 1]}
}
