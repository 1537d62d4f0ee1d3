package seqjoin_test

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

func realSlice(t *testing.T, name string) []byte {
	text, err := os.ReadFile("testdata/genomes/" + name + ".fa")
	if err != nil {
		t.Fatal(err)
	}
	_, letters, _ := bytes.Cut(text, []byte("\n"))
	return bytes.ToUpper(bytes.ReplaceAll(letters, []byte("\n"), nil))
}

func pairOf(target, query []byte) alignCase {
	return alignCase{sequenceCase: sequenceCase{target: []record{{"t", string(target)}}, query: []record{{"q", string(query)}}}}
}

// anyLength is as likely in each decade from least to most.
func anyLength(random *rand.Rand, least, most int) int {
	return int(float64(least) * math.Pow(float64(most+1)/float64(least), random.Float64()))
}

// leftAligned is the variant that puts inserted in the place of so many letters of the target, of which one is none.
func leftAligned(target []byte, at, deleted int, inserted []byte) seqjoin.Variant {
	moving := slices.Concat(target[at:at+deleted], inserted)
	for target[at-1] == moving[len(moving)-1] {
		at--
		moving = slices.Concat(target[at:at+1], moving[:len(moving)-1])
	}
	short := string(target[at-1])
	if deleted > 0 {
		return seqjoin.Variant{Target: "t", Position: int64(at - 1), Ref: short + string(moving), Alt: short}
	}
	return seqjoin.Variant{Target: "t", Position: int64(at - 1), Ref: short, Alt: short + string(moving)}
}

func TestAlignFindsPlantedVariants(t *testing.T) {
	t.Parallel()
	// Not human-x: in a tandem array, a long indel has several explanations.
	genomes := [][]byte{realSlice(t, "ecoli-mg1655"), realSlice(t, "pylori-g27")}
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		target := pick(random, genomes...)
		var query []byte
		var want []seqjoin.Variant
		done, long := 0, 0
		for at := 1000; at < len(target)-7000; at = done + anyLength(random, 150, 3000) {
			query, done = append(query, target[done:at]...), at
			switch kind, n := random.IntN(4), anyLength(random, 1, pick(random, 10, 5000)); kind {
			case 0:
				want, done = append(want, leftAligned(target, at, n, nil)), at+n
			case 1:
				inserted := seqtest.Random(random, n)
				want, query = append(want, leftAligned(target, at, 0, inserted)), append(query, inserted...)
			default:
				letter := strings.ReplaceAll("ACGT", string(target[at]), "")[random.IntN(3)]
				want = append(want, seqjoin.Variant{Target: "t",
					Position: int64(at), Ref: string(target[at]), Alt: string(letter)})
				query, done = append(query, letter), at+1
			}
			if v := want[len(want)-1]; abs(len(v.Ref)-len(v.Alt)) >= 50 {
				long++
			}
		}
		query = append(query, target[done:]...)
		c := pairOf(target, pick(random, query, reverseComplement(query)))
		r := c.run(t, c.inputs()...)
		c.checkLines(t, r.lines)
		for i, v := range r.variants { // checkVariants judges where they stand in the query
			r.variants[i] = seqjoin.Variant{Target: v.Target, Position: v.Position, Ref: v.Ref, Alt: v.Alt, Filter: v.Filter}
		}
		requireSame(t, "variants", r.variants, want)
		// A line runs through a gap only if the letters on each side pay for it.
		isPaid := true
		for i, v := range want {
			before, after := 3*int(v.Position), 3*(len(target)-int(v.Position))
			for j, other := range want {
				cost := 4*len(other.Ref) + len(other.Alt) // with the letters that a deletion takes away
				before, after = before-cost*bit(j <= i), after-cost*bit(j >= i)
			}
			isPaid = isPaid && min(before, after) > 0
		}
		if isPaid && len(r.lines) != 1 || len(r.structural) != long {
			t.Fatalf("%d lines, and for %d long indels %+v", len(r.lines), long, r.structural)
		}
	})
}

func TestAlignNamesPlantedRearrangements(t *testing.T) {
	t.Parallel()
	target := realSlice(t, "pylori-g27")
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		n, at := anyLength(random, 60, 8000), 20_000+random.IntN(5000)
		before, block, after := target[:at], target[at:at+n], target[at+n:]
		kind, away := pick(random, "INV", "TRANS", "DUP", "INS", "DEL"), 15_000+random.IntN(5000)
		var query []byte
		switch kind {
		case "INV":
			query = slices.Concat(before, reverseComplement(block), after)
		case "TRANS":
			query = slices.Concat(before, after[:away], block, after[away:])
		case "DUP":
			if n >= 250 { // a shorter copy in tandem may be an insertion within a line
				away = pick(random, 0, away)
			}
			query = slices.Concat(before, block, after[:away], block, after[away:])
		case "INS":
			query = slices.Concat(before, seqtest.Random(random, n), block, after)
		case "DEL":
			query = slices.Concat(before, after)
		}
		query = seqtest.Mutate(random, query, pick(random, 1e-9, 0.01))
		c := pairOf(target, pick(random, query, reverseComplement(query)))
		r := c.run(t, c.inputs()...)
		c.checkLines(t, r.lines)
		const near = 30 // letters that may be alike by chance
		end := at + n
		if kind == "INS" {
			end = at
		}
		if len(r.structural) != 1 {
			t.Fatalf("%s of %d to %d: found %+v in %+v", kind, at, end, r.structural, withoutCigars(r.lines))
		}
		if e := r.structural[0]; e.Type != kind || abs(int(e.Target.Start)-at) > near || abs(int(e.Target.End)-end) > near {
			t.Fatalf("%s of %d to %d: found %+v in %+v", kind, at, end, e, withoutCigars(r.lines))
		}
	})
}

func bit(isSet bool) int {
	if isSet {
		return 1
	}
	return 0
}

func withoutCigars(lines []seqjoin.Alignment) (text []string) {
	for _, l := range lines {
		text = append(text, fmt.Sprint(l.Target.Start, l.Target.End, l.Query.Start, l.Query.End, l.Reverse, l.Matches, "\n"))
	}
	return text
}

func alignedQuery(lines []seqjoin.Alignment) (letters int) {
	for _, l := range lines {
		letters += int(l.Query.End - l.Query.Start - l.LongInserted)
	}
	return letters
}

func TestAlignReachesDistantGenomesButNotUnrelatedOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	target := realSlice(t, "ecoli-mg1655")
	for _, rate := range []float64{0.1, 0.2, 0.25} {
		query := seqtest.Mutate(random, target, rate)
		c := pairOf(target, query)
		lines := c.run(t, c.inputs()...).lines
		c.checkLines(t, lines)
		if aligned := alignedQuery(lines); 100*aligned < 97*len(query) {
			t.Errorf("with %v of changes, %d of %d letters are aligned", rate, aligned, len(query))
		}
	}
	for _, query := range [][]byte{seqtest.Random(random, 1<<20), bytes.Repeat([]byte("N"), 1<<20), nil} {
		c := pairOf(seqtest.Random(random, 1<<20), query)
		if r := c.run(t, c.inputs()...); len(r.lines) > 0 ||
			r.reports[0] != (seqjoin.AlignReport{QueryBases: int64(len(query)), TargetBases: 1 << 20}) {
			t.Errorf("unrelated genomes give %+v", r)
		}
	}
}

func TestAlignPlacesTinyContigs(t *testing.T) {
	const letters = 60
	target := realSlice(t, "pylori-g27")
	c := pairOf(target, nil)
	c.query = nil
	for at := 0; at < len(target); at += letters {
		c.query = append(c.query, record{fmt.Sprint(at), string(target[at : at+letters])})
	}
	lines := c.run(t, c.inputs()...).lines
	c.checkLines(t, lines)
	if aligned := alignedQuery(lines); len(lines) != len(c.query) || 1000*aligned < 999*len(target) {
		t.Errorf("%d of %d letters are aligned", aligned, len(target))
	}
}

func TestAlignKeepsTheFloorInTandemRepeats(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 4))
	flank := realSlice(t, "pylori-g27")
	for _, unit := range []int{2, 5, 171, 2000} {
		letters := seqtest.Random(random, unit)
		array := func(length int) []byte {
			return slices.Concat(flank[:3000], seqtest.Mutate(random, bytes.Repeat(letters, length/unit), 0.004),
				flank[3000:6000])
		}
		c := pairOf(array(5000), array(20_000))
		c.options = seqjoin.SequenceOptions{Window: 500, Edits: 5}
		for _, c.align.Keep = range []string{"query", "all"} {
			lines := c.run(t, c.inputs()...).lines
			c.checkLines(t, lines)
			c.checkFloor(t, lines)
		}
	}
}

func TestAlignWithItselfGivesEachDuplicationOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	g := seqtest.Random(random, 40_000)
	c := pairOf(slices.Concat(g[:30_000], seqtest.Mutate(random, g[2000:5000], 0.05), g[30_000:],
		reverseComplement(g[10_000:11_000])), nil)
	c.query = nil
	lines := c.run(t, c.inputs()...).lines
	c.checkLines(t, lines)
	if len(lines) != 2 || abs(int(lines[0].Target.Start)-2000) > 30 || lines[0].Reverse ||
		abs(int(lines[1].Target.End)-11_000) > 30 || !lines[1].Reverse {
		t.Errorf("found %v", withoutCigars(lines))
	}
}

func TestAlignTakesEachQueryOnItsOwn(t *testing.T) {
	target := []record{{"t", string(realSlice(t, "pylori-g27"))}}
	queries := [][]record{{{"q", string(realSlice(t, "pylori-sjm180"))}}, {{"q", "ACGT"}}, target}
	var want []seqjoin.Alignment
	for number, query := range queries {
		for _, l := range collect(t, seqjoin.Align(context.Background(), seqjoin.AlignOptions{}, fasta(target), fasta(query))) {
			l.QueryInput = number
			want = append(want, l)
		}
	}
	inputs := func() []seqjoin.Input {
		return []seqjoin.Input{fasta(target), fasta(queries[0]), fasta(queries[1]), fasta(queries[2])}
	}
	requireSame(t, "together", collect(t, seqjoin.Align(context.Background(), seqjoin.AlignOptions{}, inputs()...)), want)
	under := func(split *seqjoin.Split) seqjoin.AlignOptions {
		return seqjoin.AlignOptions{Options: seqjoin.Options{Split: split}}
	}
	merge := seqjoin.Merge(shardParts(t, 2, func(split *seqjoin.Split) error {
		return shardFailure(seqjoin.Align(context.Background(), under(split), inputs()...))
	})...)
	requireSame(t, "merged", collect(t, seqjoin.Align(context.Background(), under(merge))), want)
}
