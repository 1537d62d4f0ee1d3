package seqjoin_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin"
)

func ExampleSearch() {
	options := seqjoin.SearchOptions{Patterns: []string{"GTGYCAGCMGCCGCGGTAA"}, Edits: 2}
	for hit, err := range seqjoin.Search(context.Background(), options, seqjoin.File("testdata/genomes/ecoli-mg1655.fa")) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(hit.Text, hit.Record.Start, hit.Record.End, hit.Cigar, hit.Letters)
	}
	// Output:
	// ecoli-mg1655 10195 10214 19= GTGCCAGCAGCCGCGGTAA
	// ecoli-mg1655 51683 51702 19= GTGCCAGCAGCCGCGGTAA
}

func searchHits(t *testing.T, o seqjoin.SearchOptions, texts ...seqjoin.Input) (hits []seqjoin.Hit, err error) {
	t.Helper()
	for hit, err := range seqjoin.Search(t.Context(), o, texts...) {
		if err != nil {
			return nil, err
		}
		hits = append(hits, hit)
	}
	return hits, nil
}

func TestSearchInShards(t *testing.T) {
	o := seqjoin.SearchOptions{
		PatternFiles: []seqjoin.Input{seqjoin.File("testdata/patterns/genes.fa")}, Error: 0.1, Best: true, MinCover: 60,
	}
	texts := seqjoin.File("testdata/genomes")
	want, err := searchHits(t, o, texts)
	if err != nil || len(want) != 8 {
		t.Fatalf("got %d hits and %v", len(want), err)
	}
	var parts []seqjoin.Input
	for number := range 2 {
		part := new(bytes.Buffer)
		o.Split = seqjoin.Shard(number+1, 2, part)
		if hits, err := searchHits(t, o, texts); err != nil || len(hits) > 0 {
			t.Fatalf("a shard gives %d hits and %v", len(hits), err)
		}
		parts = append(parts, seqjoin.Stream("part", part))
	}
	o.Split = seqjoin.Merge(parts...)
	if got, err := searchHits(t, o); err != nil || !slices.Equal(got, want) {
		t.Errorf("the merge gives %d hits and %v, which differ from the %d of the whole", len(got), err, len(want))
	}
}

func TestSearchRefusesWrongOptions(t *testing.T) {
	one := []string{"ACGTACGTAC"}
	for i, o := range []seqjoin.SearchOptions{
		{}, {Patterns: []string{""}}, {Patterns: one, Edits: -1}, {Patterns: one, Edits: 5}, {Patterns: one, Error: 0.5},
		{Patterns: one, Edits: 1, Mismatches: new(0)}, {Patterns: one, PAM: "NGG", PAMBefore: "TTTV"},
		{Patterns: one, PAM: "N-G"},
		{Patterns: one, MinCover: 0.6}, {Patterns: one, MinCover: 60, PAM: "NGG"}, {Patterns: one, Protein: true, Code: 7},
		{Patterns: one, Protein: true, PAM: "NGG"}, {Primers: []seqjoin.Input{seqjoin.File("testdata/patterns/primers.tsv")}},
	} {
		if _, err := searchHits(t, o, seqjoin.File("testdata/genomes/human-x.fa")); !errors.Is(err, seqjoin.ErrInvalidOption) {
			t.Errorf("options %d give %v", i, err)
		}
	}
}
