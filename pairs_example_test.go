package seqjoin_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/seqjoin/seqjoin"
)

func ExampleDNAPairs() {
	// One input is joined with itself, which finds its repeats.
	genome := seqjoin.Stream("genome", strings.NewReader(">chr\nGATTACAGGCTTACCCCCGATTACAGGCTTA\n"))
	for pair, err := range seqjoin.DNAPairs(context.Background(), seqjoin.SequenceOptions{Window: 12}, genome) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(min(pair.TargetStart, pair.QueryStart), max(pair.TargetStart, pair.QueryStart))
	}
	// Output:
	// 0 18
	// 1 19
}

func ExampleProtein() {
	target := seqjoin.Stream("target", strings.NewReader(">t\nMKWVTFISLLFLFSSAYS\n"))
	query := seqjoin.Stream("query", strings.NewReader(">q\nMKWVTFISLLLLFSSAYS\n"))
	for region, err := range seqjoin.Protein(context.Background(), seqjoin.SequenceOptions{Window: 15, Edits: 1}, target, query) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(region.Matches, "of", region.Columns, "residues are equal")
	}
	// Output: 17 of 18 residues are equal
}

func ExampleProteinPairs() {
	protein := seqjoin.Stream("protein", strings.NewReader(">p\nMKWVTFISLLFLFSSAYS\n"))
	peptide := seqjoin.Stream("peptide", strings.NewReader(">q\nTFISLMFLFS\n"))
	for pair, err := range seqjoin.ProteinPairs(context.Background(),
		seqjoin.SequenceOptions{Window: 10, Edits: 1}, protein, peptide) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("start", pair.TargetStart, "edits", pair.Distance)
	}
	// Output: start 4 edits 1
}

func ExampleSeriesPairs() {
	pattern := seqjoin.Stream("pattern", strings.NewReader("1\n5\n2\n6\n"))
	sensor := seqjoin.Stream("sensor", strings.NewReader("0\n0\n1\n5\n2\n7\n0\n"))
	options := seqjoin.SeriesOptions{Window: 3, Metric: "linf", Eps: new(1.0)}
	for pair, err := range seqjoin.SeriesPairs(context.Background(), options, pattern, sensor) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(pair.A.Start, pair.B.Start, pair.Distance)
	}
	// Output:
	// 0 2 0
	// 1 3 1
}
