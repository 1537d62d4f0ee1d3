package seqjoin_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/align/planted"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

// This file holds the floor of accuracy, on real slices. The human one is a tandem array whose units are 99.7% alike.

func scorePlanted(t *testing.T, truth *planted.Case) planted.Score {
	c := pairOf(truth.Target, truth.Query)
	r := c.run(t, c.inputs()...)
	var small []planted.Variant
	for _, v := range r.variants {
		if v.Filter == "" && max(len(v.Ref), len(v.Alt)) < 50 {
			small = append(small, planted.Variant{Position: v.Position, Ref: v.Ref, Alt: v.Alt})
		}
	}
	var calls []planted.Call
	for _, e := range r.structural {
		calls = append(calls, planted.Call{
			Type: e.Type, TargetStart: e.Target.Start, TargetEnd: e.Target.End,
			QueryStart: e.Query.Start, QueryEnd: e.Query.End,
		})
	}
	return truth.Score(small, calls)
}

func TestAlignReachesItsAccuracy(t *testing.T) {
	t.Parallel()
	rearranged := func(name string, rate float64) func(seed uint64) *planted.Case {
		target := realSlice(t, name)
		return func(seed uint64) *planted.Case {
			truth, err := planted.Rearrange(target, planted.Options{Seed: seed, SNPRate: rate, Slot: 10_000,
				Lengths: []int{300, 1000, 3000}})
			if err != nil {
				t.Fatal(err)
			}
			return truth
		}
	}
	for _, c := range []struct {
		name  string
		plant func(seed uint64) *planted.Case
		seeds uint64
		// In thousandths: of the events that are right, and of the SNPs that are found and that are invented.
		minRight, minFound, maxFalse int
	}{
		{"E. coli", rearranged("ecoli-mg1655", 0.001), 20, 980, 990, 2},
		{"H. pylori at 1%", rearranged("pylori-g27", 0.01), 20, 970, 995, 1},
		{"the human array", rearranged("human-x", 0.001), 20, 900, 970, 30},
		{"a centromere", func(seed uint64) *planted.Case { return planted.Centromere(600_000, seed, 0.0005) }, 3, 0, 970, 200},
	} {
		var sum planted.Score
		for seed := range c.seeds {
			s := scorePlanted(t, c.plant(seed))
			sum = planted.Score{
				Events: sum.Events + s.Events, Right: sum.Right + s.Right, SNPs: sum.SNPs + s.SNPs, Found: sum.Found + s.Found,
				False: sum.False + s.False,
			}
		}
		t.Log(c.name, sum)
		if 1000*sum.Right < c.minRight*sum.Events || 1000*sum.Found < c.minFound*sum.SNPs ||
			1000*sum.False > c.maxFalse*sum.SNPs {
			t.Errorf("%s: %v", c.name, sum)
		}
	}
}

func requireNoSmallVariant(t *rapid.T, r alignResult) {
	for _, v := range r.variants {
		if max(len(v.Ref), len(v.Alt)) <= 50 {
			t.Fatalf("%+v is invented, in %v", v, withoutCigars(r.lines))
		}
	}
}

func TestExactPiecesHaveNoSmallVariant(t *testing.T) {
	t.Parallel()
	target := realSlice(t, "human-x")
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		var query []byte
		for range 2 + random.IntN(12) {
			n := anyLength(random, 500, 8000)
			piece := target[random.IntN(len(target)-n):][:n]
			query = append(query, pick(random, piece, reverseComplement(piece))...)
		}
		c := pairOf(target, query)
		r := c.run(t, c.inputs()...)
		requireNoSmallVariant(t, r)
		if covered := coveredQuery(r.lines); 100*covered < 99*len(query) {
			t.Fatalf("%d of %d letters lie in lines", covered, len(query))
		}
	})
}

func coveredQuery(lines []seqjoin.Alignment) (letters int) {
	for _, l := range lines {
		letters += int(l.Query.End - l.Query.Start)
	}
	return letters
}

func TestTheVariantsOfPiecesInOrderSpellThem(t *testing.T) {
	t.Parallel()
	target := realSlice(t, "human-x")
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		var query []byte
		at := 0
		for n := anyLength(random, 3000, 8000); at+n < len(target)-5000; n = anyLength(random, 3000, 8000) {
			query = append(query, target[at:at+n]...)
			at += n + pick(random, -1, 1)*anyLength(random, 100, 1200)
		}
		query = append(query, target[at:]...)
		c := pairOf(target, pick(random, query, reverseComplement(query)))
		r := c.run(t, c.inputs()...)
		requireNoSmallVariant(t, r)
		variants := map[int]seqjoin.Variant{}
		for _, v := range r.variants {
			variants[int(v.Position)] = v
		}
		if !bytes.Equal(spell(target, variants), query) {
			t.Fatalf("the variants do not spell the query; the events are %+v, in %v", r.structural, withoutCigars(r.lines))
		}
	})
}

// Contigs of a strain are placed in a tandem array. Their quality must tell the sure ones from the guesses.
func TestMappingQualityForetellsWrongPlaces(t *testing.T) {
	t.Parallel()
	random, target := rand.New(rand.NewPCG(7, 8)), realSlice(t, "human-x")
	c := pairOf(target, nil)
	c.query = nil
	starts := map[string]int{}
	for i := range 1500 {
		n := anyLength(random, 150, 3000)
		name := fmt.Sprint(i)
		starts[name] = random.IntN(len(target) - n)
		c.query = append(c.query, record{name, string(seqtest.Mutate(random, target[starts[name]:][:n], 0.002))})
	}
	var lines, wrong [3]int // below 10, below 30, and the rest
	for _, l := range c.run(t, c.inputs()...).lines {
		class := bit(l.MappingQuality >= 10) + bit(l.MappingQuality >= 30)
		lines[class]++
		wrong[class] += bit(abs(int(l.Target.Start-l.Query.Start)-starts[l.Query.Name]) > 100)
	}
	t.Log(lines, wrong)
	if lines[2] < len(c.query)/4 || 300*wrong[2] > lines[2] || 10*wrong[1] > lines[1] || 4*wrong[0] < lines[0] {
		t.Errorf("of %v lines, %v are wrong", lines, wrong)
	}
}

func TestSkewedAndSimpleDNAIsNoMatch(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(9, 10))
	genome := func() (letters []byte) {
		for range 200 {
			for range 1000 {
				letters = append(letters, "AAAAAAAAATTTTTTTTTCG"[random.IntN(20)])
			}
			letters = slices.Concat(letters, bytes.Repeat([]byte(pick(random, "AT", "A", "AAT", "CA")), 20+random.IntN(40)))
		}
		return letters
	}
	c := pairOf(genome(), genome())
	if lines := c.run(t, c.inputs()...).lines; len(lines) > 0 {
		t.Errorf("unrelated genomes have %d lines, such as %+v", len(lines), lines[0])
	}
}
