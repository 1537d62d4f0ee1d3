package seqjoin_test

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
)

// randomAlignCase makes genomes of copies, palindromes, tandem repeats and holes.
func randomAlignCase(random *rand.Rand) alignCase {
	const tileLetters = 1 << 18
	w := pick(random, 40, 100, 200, 500)
	k := pick(random, 0, w/100, random.IntN(w/20+1))
	c := alignCase{align: seqjoin.AlignOptions{
		Keep: pick(random, "query", "one-to-one", "all"), MaxGap: pick(random, nil, nil, nil, new(random.IntN(200))),
		Window: w, Edits: &k, ForwardOnly: random.IntN(6) == 0, MaskLower: random.IntN(4) == 0,
	}}
	c.align.Circular = random.IntN(5) == 0
	c.options = seqjoin.SequenceOptions{
		Window: w, Edits: k, ForwardOnly: c.align.ForwardOnly, MaskLower: c.align.MaskLower, Circular: c.align.Circular,
	}
	piece := pick(random, w, 600)
	e := evolver{Rand: random, alphabet: pick(random, "ACGT", "ACGT", "AATTACGT"), window: piece,
		edits: pick(random, k*piece/w, piece/8)}
	letters := pick(random, 2, 8, 20) * piece
	c.target = e.records("t", letters)
	last := &c.target
	if random.IntN(5) > 0 {
		c.query, last = e.records("q", letters), &c.query
	}
	if random.IntN(4) == 0 { // so that the edge of a tile runs through the query
		*last = append([]record{{"padding", strings.Repeat("N", tileLetters-random.IntN(letters))}}, *last...)
	}
	return c
}

func TestAlignKeepsItsPromises(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		c := randomAlignCase(drawRandom(t))
		r := c.run(t, c.inputs()...)
		c.checkLines(t, r.lines)
		switch {
		case c.query == nil:
		case c.align.Keep == "one-to-one":
			c.checkVariants(t, r)
		default:
			c.checkFloor(t, r.lines)
		}
	})
}

func TestAlignIsTheSameUnderAllSettings(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := randomAlignCase(random)
		want := c.run(t, c.inputs()...)
		c.align.Options = randomOptions(random, 4096)
		var inputs []seqjoin.Input
		switch random.IntN(3) {
		case 0:
			inputs = c.inputs()
		case 1:
			for _, input := range c.inputs() {
				index := new(bytes.Buffer)
				if err := seqjoin.WriteIndex(context.Background(), index, seqjoin.IndexOptions{Kind: "dna"}, input); err != nil {
					t.Fatal(err)
				}
				inputs = append(inputs, seqjoin.Stream("index", index))
			}
		case 2:
			c.align.Split = seqjoin.Merge(shardParts(t, 1+random.IntN(3), func(split *seqjoin.Split) error {
				options := c.asking(new(alignResult))
				options.Split = split
				return shardFailure(seqjoin.Align(context.Background(), options, c.inputs()...))
			})...)
		}
		c.run(t, inputs...).requireSame(t, fmt.Sprintf("under %+v", c.align.Options), want)
	})
}

func TestAlignLeavesOutLinesAndTheirVariants(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := randomAlignCase(random)
		if c.query == nil || c.align.Keep == "all" {
			return // copies that cannot be kept are not aligned, which may change the others
		}
		want := c.run(t, c.inputs()...).lines
		c.align.MinLength, c.align.MinIdentity = pick(random, 0, 300), pick(random, 0, 95.0, 100)
		c.align.MinMappingQuality = pick(random, 0, 30)
		want = slices.DeleteFunc(want, func(l seqjoin.Alignment) bool {
			identity := float64(100*l.Matches) / float64(l.Columns-l.LongDeleted-l.LongInserted-l.Unknown)
			return int(min(l.Target.End-l.Target.Start, l.Query.End-l.Query.Start)) < c.align.MinLength ||
				identity < c.align.MinIdentity || l.MappingQuality < c.align.MinMappingQuality
		})
		r := c.run(t, c.inputs()...)
		requireSame(t, "lines", r.lines, want)
		if c.align.Keep == "one-to-one" && len(want) == 0 && len(r.variants)+len(r.callable)+len(r.structural) > 0 {
			t.Fatalf("no line is left, and yet there is %+v", r)
		}
	})
}
