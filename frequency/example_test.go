package frequency_test

import (
	"fmt"

	"github.com/seqjoin/seqjoin/frequency"
)

func Example() {
	const A, C, G, T, N = 0, 1, 2, 3, 4
	u := frequency.Count([]byte{A, A, C, G, N}, 4)
	v := frequency.Count([]byte{A, C, T, T, N}, 4)
	fmt.Println(u, v, "need at least", frequency.Distance(u, v, 5), "edits")
	// Output: [2 1 1 0] [1 1 0 2] need at least 3 edits
}
