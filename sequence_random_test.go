package seqjoin_test

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

// An evolver makes sequences out of pieces of those that it made before.
type evolver struct {
	*rand.Rand
	alphabet      string
	window, edits int
	history       []byte
}

func (e *evolver) fresh(n int) []byte {
	letters := make([]byte, n)
	for i := range letters {
		letters[i] = e.alphabet[e.IntN(len(e.alphabet))]
	}
	return letters
}

// mutate edits letters at about the rate that the threshold allows, so that many windows are close to it.
func (e *evolver) mutate(letters []byte) (changed []byte) {
	rate := pick(e.Rand, 0, 0.5, 1, 1.5) * (float64(e.edits) + 0.5) / float64(e.window)
	for _, letter := range letters {
		if e.Float64() >= rate {
			changed = append(changed, letter)
			continue
		}
		changed = append(changed, pick(e.Rand, nil, e.fresh(1), e.fresh(1),
			append(e.fresh(1), letter), []byte{pick[byte](e.Rand, 'N', 'X', '*', 'U')})...)
	}
	return changed
}

func (e *evolver) piece() []byte {
	n := e.window/2 + e.IntN(2*e.window)
	switch kind := e.IntN(12); {
	case kind == 0:
		return bytes.Repeat([]byte{pick[byte](e.Rand, 'N', 'X')}, 1+e.IntN(e.edits+3))
	case kind == 1:
		unit := e.fresh(1 + e.IntN(pick(e.Rand, 2, 7, e.window)))
		return e.mutate(bytes.Repeat(unit, min(n, e.window+30)/len(unit)+1))
	case kind == 2:
		half := e.fresh(n / 2)
		return e.mutate(append(half, reverseComplement(half)...))
	case kind == 3:
		return bytes.ToLower(e.fresh(e.IntN(e.window/4 + 1)))
	case kind < 6 || len(e.history) < e.window:
		return e.fresh(n)
	}
	start := e.IntN(len(e.history) - e.window + 1)
	copied := e.mutate(e.history[start:min(start+n+e.window/2, len(e.history))])
	return pick(e.Rand, copied, reverseComplement(copied))
}

func (e *evolver) records(prefix string, letters int) []record {
	start := len(e.history)
	for len(e.history) < start+letters {
		e.history = append(e.history, e.piece()...)
	}
	text, records := string(e.history[start:start+letters]), []record(nil)
	for range pick(e.Rand, 0, 0, 1, 4) {
		cut := pick(e.Rand, 0, min(e.window, len(text)), e.IntN(len(text)+1))
		records, text = append(records, record{fmt.Sprint(prefix, len(records)), text[:cut]}), text[cut:]
	}
	return append(records, record{prefix, text})
}

func randomSequenceCase(random *rand.Rand) sequenceCase {
	w := 8 + random.IntN(pick(random, 10, 60, 293))
	k := min(pick(random, 0, 1, random.IntN(w/16+2), random.IntN(w/6+1), random.IntN(w/2), w), (w-1)/2)
	c := sequenceCase{protein: random.IntN(5) == 0, options: seqjoin.SequenceOptions{
		Window: w, Edits: k, ForwardOnly: random.IntN(6) == 0, MaskLower: random.IntN(4) == 0,
		Exclude: pick(random, nil, nil, new(0), new(random.IntN(3*w))), Cigar: seqjoin.CigarEqX,
	}}
	e := evolver{Rand: random, alphabet: pick(random, "ACGT", "ACGT", "AATTACGT"), window: w, edits: k}
	if c.protein {
		e.alphabet = pick(random, "ACDEFGHIKLMNPQRSTVWY", "ABEZ")
	}
	// The judge's time grows with the square of the windows and of the edits.
	letters := w + 10 + 1500/(k+3)
	c.target = e.records("t", letters)
	if random.IntN(3) > 0 {
		c.query = e.records("q", letters)
	}
	return c
}

func fasta(records []record) seqjoin.Input {
	var text strings.Builder
	for _, r := range records {
		fmt.Fprintf(&text, ">%s\n%s\n", r.name, r.letters)
	}
	return seqjoin.Stream("test.fa", strings.NewReader(text.String()))
}

func (c sequenceCase) inputs() []seqjoin.Input {
	if c.query == nil {
		return []seqjoin.Input{fasta(c.target)}
	}
	return []seqjoin.Input{fasta(c.target), fasta(c.query)}
}

func (c sequenceCase) regions(t fataler) []seqjoin.Region {
	if c.protein {
		return collect(t, seqjoin.Protein(context.Background(), c.options, c.inputs()...))
	}
	return collect(t, seqjoin.DNA(context.Background(), c.options, c.inputs()...))
}

func (c sequenceCase) pairs(t fataler) []seqjoin.SequencePair {
	if c.protein {
		return collect(t, seqjoin.ProteinPairs(context.Background(), c.options, c.inputs()...))
	}
	return collect(t, seqjoin.DNAPairs(context.Background(), c.options, c.inputs()...))
}

func indexOf(records []record, name string) int {
	return slices.IndexFunc(records, func(r record) bool { return r.name == name })
}

// bare returns regions without alignments, in an order that breaks all ties.
func (c sequenceCase) bare(regions []seqjoin.Region) (sorted []seqjoin.Region) {
	for _, r := range regions {
		sorted = append(sorted, seqjoin.Region{Target: r.Target, Query: r.Query, Reverse: r.Reverse})
	}
	slices.SortFunc(sorted, func(a, b seqjoin.Region) int {
		return cmp.Or(c.order(a, b), cmp.Compare(a.Query.End, b.Query.End), cmp.Compare(a.Target.End, b.Target.End))
	})
	return sorted
}

func (c sequenceCase) order(a, b seqjoin.Region) int {
	targets, queries := c.sides()
	return cmp.Or(
		indexOf(queries, a.Query.Name)-indexOf(queries, b.Query.Name), cmp.Compare(a.Query.Start, b.Query.Start),
		indexOf(targets, a.Target.Name)-indexOf(targets, b.Target.Name), cmp.Compare(a.Target.Start, b.Target.Start),
		cmp.Compare(fmt.Sprint(a.Reverse), fmt.Sprint(b.Reverse)),
	)
}

var cigarRun = regexp.MustCompile(`(\d+)([=XID])`)

// checkAlignment replays a region's CIGAR on its letters.
func (c sequenceCase) checkAlignment(t fataler, r seqjoin.Region) {
	targets, queries := c.sides()
	a := c.normal(targets[indexOf(targets, r.Target.Name)].letters[r.Target.Start:r.Target.End], '!')
	b := c.normal(queries[indexOf(queries, r.Query.Name)].letters[r.Query.Start:r.Query.End], '?')
	if r.Reverse {
		b = reverseComplement(b)
	}
	edits := int(r.Columns - r.Matches)
	if best := seqtest.EditDistance(a, b, edits+abs(len(a)-len(b)), make([]int, len(b)+1)); edits < best || edits > best+best/20 {
		t.Fatalf("%+v has %d edits, and the best alignment %d", r, edits, best)
	}
	var matches, columns int64
	for _, run := range cigarRun.FindAllStringSubmatch(r.Cigar, -1) {
		n, _ := strconv.Atoi(run[1])
		for op := run[2]; n > 0; n, columns = n-1, columns+1 {
			if op == "=" {
				matches++
			}
			if (op == "=" || op == "X") && (a[0] == b[0]) != (op == "=") {
				t.Fatalf("%+v: column %d is not %s", r, columns, op)
			}
			if op != "I" {
				a = a[1:]
			}
			if op != "D" {
				b = b[1:]
			}
		}
	}
	if len(a)+len(b) > 0 || matches != r.Matches || columns != r.Columns {
		t.Fatalf("%+v: the CIGAR has %d matches in %d columns, and leaves %d and %d letters", r, matches, columns, len(a), len(b))
	}
}

// checkAgainstNaive compares pairs and regions with the judge's, under the default settings and under random ones.
func (c sequenceCase) checkAgainstNaive(t fataler, random *rand.Rand) {
	targets, queries := c.sides()
	naive := c.naivePairs()
	var wantPairs []seqjoin.SequencePair
	for _, p := range naive {
		wantPairs = append(wantPairs, seqjoin.SequencePair{
			Target: targets[p.target].name, Query: queries[p.query].name,
			TargetStart: int64(p.i), QueryStart: int64(p.j), Reverse: p.reverse, Distance: p.distance,
		})
	}
	regions := c.regions(t)
	requireSame(t, "regions", c.bare(regions), c.bare(c.naiveRegions(naive)))
	if !slices.IsSortedFunc(regions, c.order) {
		t.Fatalf("the regions are out of order: %+v", regions)
	}
	for _, r := range regions {
		c.checkAlignment(t, r)
	}
	for range 2 {
		c.options.Options, c.options.Predictor = randomOptions(random, 8), pick(random, "seed", "seed", "frequency")
		requireSame(t, fmt.Sprintf("pairs under %+v", c.options), c.pairs(t), wantPairs)
		requireSame(t, fmt.Sprintf("regions under %+v", c.options), c.regions(t), regions)
	}
}

func TestSequenceJoinsEqualTheNaiveJoin(t *testing.T) {
	for part := range 2 {
		t.Run(fmt.Sprint(part), func(t *testing.T) {
			t.Parallel()
			rapid.Check(t, func(t *rapid.T) {
				random := drawRandom(t)
				randomSequenceCase(random).checkAgainstNaive(t, random)
			})
		})
	}
}
