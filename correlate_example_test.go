package seqjoin_test

import (
	"context"
	"fmt"
	"log"

	"github.com/seqjoin/seqjoin"
)

func ExampleCorrelate() {
	options := seqjoin.CorrelateOptions{SeriesOptions: seqjoin.SeriesOptions{Window: 20, Returns: true}, Lags: 2, Top: 1}
	for pair, err := range seqjoin.Correlate(context.Background(), options, seqjoin.File("testdata/prices")) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s and %s at lag %d: mean %.2f, max %.2f\n", pair.A.Name, pair.B.Name, pair.Lag, pair.Mean, pair.Max)
	}
	// Output: BRVO and ECHO at lag 0: mean 0.34, max 0.99
}
