package seqjoin_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"time"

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

func ExampleAlign() {
	target := seqjoin.File("testdata/genomes/pylori-g27.fa")
	query := seqjoin.File("testdata/genomes/pylori-sjm180.fa")
	for a, err := range seqjoin.Align(context.Background(), seqjoin.AlignOptions{}, target, query) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(a.Query.Start, a.Query.End, a.Target.Start, a.Target.End, a.Reverse)
	}
	// Output:
	// 0 20518 149 20467 false
	// 23658 53680 27885 60000 true
	// 53808 60000 21045 27307 false
}

func ExampleSeriesTop() {
	// South repeats the shape of north a day later, at ten times the size.
	table := seqjoin.Stream("levels.csv", strings.NewReader(`date,north,south
2024-03-01,1,70
2024-03-02,4,10
2024-03-03,2,40
2024-03-04,8,20
2024-03-05,5,80
2024-03-06,5,90
`))
	for pair, err := range seqjoin.SeriesTop(context.Background(), seqjoin.SeriesOptions{Window: 4}, 1, table) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(pair.A.Series.Name, pair.A.StartTime.Format(time.DateOnly))
		fmt.Println(pair.B.Series.Name, pair.B.StartTime.Format(time.DateOnly))
		fmt.Printf("correlation %.3f\n", pair.Correlation)
	}
	// Output:
	// north 2024-03-01
	// south 2024-03-02
	// correlation 1.000
}

func ExampleSeries() {
	pattern := seqjoin.Stream("pattern", strings.NewReader("1\n5\n2\n6\n"))
	sensor := seqjoin.Stream("sensor", strings.NewReader("0\n0\n1\n5\n2\n7\n0\n"))
	options := seqjoin.SeriesOptions{Window: 3, Metric: "linf", Eps: new(1.0)}
	for region, err := range seqjoin.Series(context.Background(), options, pattern, sensor) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(region.B.Series.Name, region.B.Start, region.B.End, region.Pairs, region.Best.Distance)
	}
	// Output: sensor 2 6 2 0
}
