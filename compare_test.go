package seqjoin_test

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

// A madeGenome is the records of a draft.
type madeGenome [][]byte

func (g madeGenome) input(name string) seqjoin.Input {
	var text strings.Builder
	for i, record := range g {
		fmt.Fprintf(&text, ">r%d\n%s\n", i, record)
	}
	return seqjoin.Stream(name, strings.NewReader(text.String()))
}

func (g madeGenome) known() (letters int64) {
	for _, record := range g {
		letters += int64(len(record) - bytes.Count(record, []byte("N")))
	}
	return letters
}

func genomeInputs(genomes []madeGenome) (inputs []seqjoin.Input) {
	for i, g := range genomes {
		inputs = append(inputs, g.input(fmt.Sprint("g", i, ".fa")))
	}
	return inputs
}

// draftOf changes some letters, may lose a part or hide one under N, and cuts the rest into two contigs.
func draftOf(random *rand.Rand, letters []byte, rate float64) madeGenome {
	letters = seqtest.Mutate(random, letters, rate)
	switch at := 100 + random.IntN(len(letters)-700); random.IntN(4) {
	case 0:
		copy(letters[at:], bytes.Repeat([]byte("N"), 40))
	case 1:
		letters = slices.Delete(letters, at, at+1+random.IntN(300))
	case 2:
		letters = letters[:max(at, 1500)]
	}
	cut := len(letters)/3 + random.IntN(len(letters)/3)
	return madeGenome{seqtest.ReverseComplement(letters[cut:]), letters[:cut]}
}

// inShards runs a call in some shards under random settings, and returns its merge.
func inShards[T any](t fataler, random *rand.Rand, call func(seqjoin.Options, bool) iter.Seq2[T, error]) iter.Seq2[T, error] {
	var parts []seqjoin.Input
	for number, count := 1, 1+random.IntN(3); number <= count; number++ {
		options, part := randomOptions(random, 1<<14), new(bytes.Buffer)
		options.Split = seqjoin.Shard(number, count, part)
		collect(t, call(options, true))
		parts = append(parts, seqjoin.Stream("part", part))
	}
	return call(seqjoin.Options{Split: seqjoin.Merge(parts...)}, false)
}

// naiveGenomePair aligns two genomes through Align, with the larger as the target. It leaves out the names and the checksum.
func naiveGenomePair(t *rapid.T, a, b madeGenome) (p seqjoin.GenomePair) {
	if a.known() < b.known() {
		p = naiveGenomePair(t, b, a)
		p.AAligned, p.BAligned = p.BAligned, p.AAligned
		return p
	}
	options := seqjoin.AlignOptions{Keep: "one-to-one", OnReport: func(r seqjoin.AlignReport) error {
		p.Identity, p.SNPs = math.Floor(r.Identity*1e4)/1e4, r.SNPs
		return nil
	}}
	var ofA, ofB int64
	for _, line := range collect(t, seqjoin.Align(t.Context(), options, a.input("a"), b.input("b"))) {
		ofA += line.Target.End - line.Target.Start - line.LongDeleted - line.Unknown
		ofB += line.Query.End - line.Query.Start - line.LongInserted - line.Unknown
	}
	p.AAligned, p.BAligned = float64(ofA*1e6/a.known())/1e4, float64(ofB*1e6/b.known())/1e4
	return p
}

func TestCompareEqualsAlignPairByPair(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		species := [][]byte{seqtest.Random(random, 2000), seqtest.Random(random, 2000+random.IntN(2000))}
		var genomes []madeGenome
		for range 2 + random.IntN(3) {
			g := draftOf(random, pick(random, species...), pick(random, 0, 0.01, 0.06))
			// Between two of one size, a hash chooses the target.
			if !slices.ContainsFunc(genomes, func(other madeGenome) bool { return other.known() == g.known() }) {
				genomes = append(genomes, g)
			}
		}
		first := pick(random, len(genomes), 1+random.IntN(len(genomes)))
		o := seqjoin.CompareOptions{
			MinIdentity: new(pick(random, 80.0, 95)), MinAligned: new(pick(random, 15.0, 90)), Screen: pick(random, "", "none"),
		}
		var want []seqjoin.GenomePair
		for a := range first {
			for b := max(a+1, first%len(genomes)); b < len(genomes); b++ {
				p := naiveGenomePair(t, genomes[a], genomes[b])
				p.A, p.B, p.ANumber, p.BNumber = fmt.Sprint("g", a), fmt.Sprint("g", b), a, b
				if p.Identity >= *o.MinIdentity && max(p.AAligned, p.BAligned) >= *o.MinAligned {
					want = append(want, p)
				}
			}
		}
		call := func(common seqjoin.Options, withInputs bool) iter.Seq2[seqjoin.GenomePair, error] {
			inputs := genomeInputs(genomes)
			o.Options, o.Against = common, inputs[first:]
			if !withInputs {
				return seqjoin.Compare(t.Context(), o)
			}
			return seqjoin.Compare(t.Context(), o, inputs[:first]...)
		}
		results := call(randomOptions(random, 1<<14), true)
		if random.IntN(3) == 0 {
			results = inShards(t, random, call)
		}
		got := collect(t, results)
		for i := range got {
			got[i].Checksum = ""
		}
		requireSame(t, "pairs", got, want)
	})
}

func TestAPairsValuesDependOnNeitherOrderNorCompany(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	// The two have one size, so only their letters can choose the target.
	unit, left, right := seqtest.Random(random, 700), seqtest.Random(random, 3000), seqtest.Random(random, 3000)
	a := madeGenome{slices.Concat(left, unit, seqtest.Mutate(random, unit, 0.05)[:600], right)}
	changed := seqtest.Mutate(random, left, 0.1)[:2900]
	b := madeGenome{slices.Concat(changed, unit, right, seqtest.Mutate(random, unit, 0.1)[:650], left[:50])}
	compare := func(genomes ...madeGenome) seqjoin.GenomePair {
		return collect(t, seqjoin.Compare(t.Context(), seqjoin.CompareOptions{}, genomeInputs(genomes)...))[0]
	}
	alone, swapped := compare(a, b), compare(b, a, madeGenome{right[:1000]}, madeGenome{seqtest.Random(random, 100_000)})
	if alone.Identity != swapped.Identity || alone.SNPs != swapped.SNPs || alone.AAligned != swapped.BAligned {
		t.Errorf("%+v became %+v", alone, swapped)
	}
}

func TestAGenomeWithUnknownLettersEqualsItself(t *testing.T) {
	letters := seqtest.Random(rand.New(rand.NewPCG(2, 2)), 6000)
	g := madeGenome{slices.Concat([]byte("NNNN"), letters[:3000], bytes.Repeat([]byte("N"), 300), letters[3000:])}
	p := collect(t, seqjoin.Compare(t.Context(), seqjoin.CompareOptions{}, genomeInputs([]madeGenome{g, g})...))[0]
	if p.Identity != 100 || p.AAligned != 100 || p.BAligned != 100 || p.SNPs != 0 {
		t.Errorf("got %+v", p)
	}
}

func TestWrongCallsOnGenomes(t *testing.T) {
	inputs := streams(">a\nACGT\n", ">b\nACGT\n")
	for name, err := range map[string]error{
		"no genome":  failure(seqjoin.Compare(t.Context(), seqjoin.CompareOptions{})),
		"screen":     failure(seqjoin.Compare(t.Context(), seqjoin.CompareOptions{Screen: "mash"}, inputs...)),
		"identity":   failure(seqjoin.Compare(t.Context(), seqjoin.CompareOptions{MinIdentity: new(math.NaN())}, inputs...)),
		"no sample":  failure(seqjoin.SNPs(t.Context(), seqjoin.SNPOptions{}, inputs[0])),
		"core share": failure(seqjoin.SNPs(t.Context(), seqjoin.SNPOptions{CoreShare: new(101.0)}, inputs...)),
	} {
		if !errors.Is(err, seqjoin.ErrInvalidOption) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
