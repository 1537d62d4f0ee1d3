package seqjoin_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/biogo/biogo/alphabet"
	"github.com/biogo/biogo/seq/linear"
	"gonum.org/v1/gonum/mat"

	"github.com/seqjoin/seqjoin"
)

func ExampleBiogo() {
	plasmid := linear.NewSeq("plasmid", []alphabet.Letter("CCCCGATTACAGGCTTAACGCCCC"), alphabet.DNA)
	probe := linear.NewSeq("probe", []alphabet.Letter("CGTTAAGCCTGTAATC"), alphabet.DNA)
	target, query := seqjoin.Biogo("plasmids", plasmid), seqjoin.Biogo("probes", probe)
	for region, err := range seqjoin.DNA(context.Background(), seqjoin.SequenceOptions{Window: 16}, target, query) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(region.Query.Name, "lies at", region.Target.Start, "reversed:", region.Reverse)
	}
	// Output: probe lies at 4 reversed: true
}

func ExampleMatrix_points() {
	points := mat.NewDense(3, 2, []float64{
		0, 0,
		50, 50,
		3, 4,
	})
	for pair, err := range seqjoin.Points(context.Background(),
		seqjoin.PointOptions{Eps: new(10.0)}, seqjoin.Matrix("points", points)) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("rows", pair.A, "and", pair.B, "are", pair.Distance, "apart")
	}
	// Output: rows 0 and 2 are 5 apart
}

func ExampleMatrix_series() {
	levels := mat.NewDense(2, 6, []float64{
		1, 4, 2, 8, 5, 5,
		70, 10, 40, 20, 80, 90,
	})
	options := seqjoin.SeriesOptions{Window: 4}
	options.Read.Rows = true // otherwise each column is a series
	for pair, err := range seqjoin.SeriesTop(context.Background(), options, 1, seqjoin.Matrix("levels", levels)) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(pair.A.Series.Name, pair.A.Start, pair.B.Series.Name, pair.B.Start)
	}
	// Output: row1 0 row2 1
}

func ExampleWriteIndex() {
	ctx := context.Background()
	genome := seqjoin.Stream("genome", strings.NewReader(">chr\nCCCCGATTACAGGCTTAACGCCCC\n"))
	var index bytes.Buffer
	if err := seqjoin.WriteIndex(ctx, &index, seqjoin.IndexOptions{Kind: "dna"}, genome); err != nil {
		log.Fatal(err)
	}
	// The index stands in for the genome. Saved to disk, it is opened with File.
	probe := seqjoin.Stream("probe", strings.NewReader(">probe\nGATTACAGGCTTAACG\n"))
	for region, err := range seqjoin.DNA(ctx, seqjoin.SequenceOptions{Window: 16}, seqjoin.Stream("index", &index), probe) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(region.Target.Name, region.Target.Start, region.Target.End)
	}
	// Output: chr 4 20
}
