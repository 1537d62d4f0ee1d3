package seqjoin_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/seqjoin/seqjoin"
)

func ExampleDNA() {
	target := seqjoin.Stream("target", strings.NewReader(">t\nGATTACAGGCTTAACGTCCA\n"))
	query := seqjoin.Stream("query", strings.NewReader(">q\nGATTACAGGATTAACGTCCA\n"))
	options := seqjoin.SequenceOptions{Window: 16, Edits: 1, Cigar: seqjoin.CigarEqX}
	for region, err := range seqjoin.DNA(context.Background(), options, target, query) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(region.Target.Start, region.Target.End, region.Query.Start, region.Query.End, region.Cigar)
	}
	// Output: 0 20 0 20 9=1X10=
}
