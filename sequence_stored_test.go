package seqjoin_test

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin"
)

// A sequenceJoin is DNA, Protein, or their lists of pairs.
type sequenceJoin[Result comparable] func(context.Context, seqjoin.SequenceOptions, ...seqjoin.Input) iter.Seq2[Result, error]

func (c sequenceCase) joins() (kind string, regions sequenceJoin[seqjoin.Region], pairs sequenceJoin[seqjoin.SequencePair]) {
	if c.protein {
		return "protein", seqjoin.Protein, seqjoin.ProteinPairs
	}
	return "dna", seqjoin.DNA, seqjoin.DNAPairs
}

func (c sequenceCase) indexes(t *testing.T, options seqjoin.Options) (files [][]byte) {
	t.Helper()
	kind, _, _ := c.joins()
	for _, input := range c.inputs() {
		var file bytes.Buffer
		if err := seqjoin.WriteIndex(t.Context(), &file, seqjoin.IndexOptions{Options: options, Kind: kind}, input); err != nil {
			t.Fatal(err)
		}
		files = append(files, file.Bytes())
	}
	return files
}

// forSequenceCases runs check on seeded cases. Every fourth has so many edits in so short a window that seeds are of no use.
func forSequenceCases(t *testing.T, cases uint64, check func(*testing.T, sequenceCase, *rand.Rand)) {
	for seed := range cases {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, cases))
			c := randomSequenceCase(random)
			for seed%4 == 0 && (c.options.Window > 15 || c.options.Edits < (c.options.Window-1)/2) {
				c = randomSequenceCase(random)
			}
			check(t, c, random)
		})
	}
}

func TestSequenceIndexStandsInForItsInput(t *testing.T) {
	forSequenceCases(t, 20, func(t *testing.T, c sequenceCase, random *rand.Rand) {
		files := c.indexes(t, seqjoin.Options{})
		if !slices.EqualFunc(files, c.indexes(t, randomOptions(random, 8)), bytes.Equal) {
			t.Fatal("the settings change the index")
		}
		inputs := func() []seqjoin.Input {
			inputs, stored := c.inputs(), 1+random.IntN(1<<len(files)-1)
			for i, file := range files {
				if stored>>i&1 == 1 {
					inputs[i] = seqjoin.Stream("test.sjx", bytes.NewReader(file))
				}
			}
			return inputs
		}
		_, regions, pairs := c.joins()
		for _, c.options.MaskLower = range []bool{false, true} {
			requireSame(t, "regions", collect(t, regions(t.Context(), c.options, inputs()...)), c.regions(t))
			requireSame(t, "pairs", collect(t, pairs(t.Context(), c.options, inputs()...)), c.pairs(t))
		}
	})
}

// mergeSequenceShards runs each shard, and the merge, under settings of its own.
func mergeSequenceShards[Result comparable](t *testing.T, c sequenceCase, join sequenceJoin[Result], random *rand.Rand) []Result {
	t.Helper()
	run := func(split *seqjoin.Split, inputs ...seqjoin.Input) iter.Seq2[Result, error] {
		c.options.Options, c.options.Predictor = randomOptions(random, 32), pick(random, "seed", "seed", "frequency")
		c.options.Split = split
		return join(t.Context(), c.options, inputs...)
	}
	parts := shardParts(t, pick(random, 1, 2, 3, 4, 5, 8, 23), func(shard *seqjoin.Split) error {
		return shardFailure(run(shard, c.inputs()...))
	})
	random.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })
	return collect(t, run(seqjoin.Merge(parts...)))
}

func TestSequenceShardsMergeToTheWhole(t *testing.T) {
	forSequenceCases(t, 40, func(t *testing.T, c sequenceCase, random *rand.Rand) {
		_, regions, pairs := c.joins()
		requireSame(t, "regions", mergeSequenceShards(t, c, regions, random), c.regions(t))
		requireSame(t, "pairs", mergeSequenceShards(t, c, pairs, random), c.pairs(t))
	})
}

// The random cases fit into one block of an index. Here holes come and go over many.
func TestSequenceIndexKeepsHolesAcrossBlocks(t *testing.T) {
	for _, protein := range []bool{false, true} {
		e := evolver{Rand: rand.New(rand.NewPCG(1, 2)), alphabet: "ACGT"}
		plain := e.fresh(300_000)
		holed := slices.Clone(plain)
		for at := 0; at < len(holed)-9000; at += 9000 + e.IntN(20_000) {
			stretch := holed[at : at+pick(e.Rand, 1, 30, 9000)]
			copy(stretch, pick(e.Rand, bytes.ToLower(stretch), bytes.Repeat([]byte("X"), len(stretch))))
		}
		c := sequenceCase{protein: protein, target: []record{{"holed", string(holed)}}, query: []record{{"plain", string(plain)}}}
		files := c.indexes(t, seqjoin.Options{})
		_, regions, _ := c.joins()
		for _, masked := range []bool{false, true} {
			c.options = seqjoin.SequenceOptions{Window: 100, MaskLower: masked}
			got := collect(t,
				regions(t.Context(), c.options, seqjoin.Stream("holed.sjx", bytes.NewReader(files[0])), fasta(c.query)))
			requireSame(t, "regions", got, c.regions(t))
			if len(got) < 4 {
				t.Fatalf("the holes cut the copy into only %d regions", len(got))
			}
		}
	}
}
