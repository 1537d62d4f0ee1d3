package seqjoin_test

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

// naiveRow spells a genome at every letter of a reference of two records, from the calls of Align.
func naiveRow(t *rapid.T, reference, genome madeGenome) (row []byte, sample seqjoin.SNPSample) {
	letters, offsets := slices.Concat(reference...), map[string]int64{"r1": int64(len(reference[0]))}
	isCallable := make([]bool, len(letters))
	options := seqjoin.AlignOptions{Keep: "one-to-one"}
	options.OnCallable = func(c seqjoin.Callable) error {
		for i := c.Target.Start; i < c.Target.End; i++ {
			isCallable[offsets[c.Target.Name]+i] = true
		}
		return nil
	}
	options.OnVariant = func(v seqjoin.Variant) error {
		switch at := letters[offsets[v.Target]+v.Position:]; {
		case v.Filter != "":
		case len(v.Ref) == 1 && len(v.Alt) == 1:
			at[0] = v.Alt[0]
			sample.SNPs++
		default:
			copy(at, bytes.Repeat([]byte("-"), len(v.Ref)))
			if v.Ref[0] == v.Alt[0] {
				at[0] = v.Ref[0]
			}
		}
		return nil
	}
	var aligned int64
	for _, line := range collect(t, seqjoin.Align(t.Context(), options, reference.input("a"), genome.input("b"))) {
		aligned += line.Target.End - line.Target.Start - line.LongDeleted - line.Unknown
	}
	for i := range letters {
		if !isCallable[i] {
			letters[i] = 'N'
		}
	}
	sample.Aligned = float64(aligned*1e6/reference.known()) / 1e4
	return letters, sample
}

// naiveCore returns the columns that are callable in so many percent of the rows.
func naiveCore(rows [][]byte, share int) (columns []int) {
	for column := 0; len(rows) > 0 && column < len(rows[0]); column++ {
		count := 0
		for _, row := range rows {
			if row[column] != 'N' {
				count++
			}
		}
		if count > 0 && 100*count >= share*len(rows) {
			columns = append(columns, column)
		}
	}
	return columns
}

func isBase(letter byte) bool { return letter != 'N' && letter != '-' }

func naiveDistances(rows [][]byte, names []string, core []int) (distances []seqjoin.SNPDistance, variable []string) {
	isVariable := map[int]bool{}
	for a := range rows {
		for b := a + 1; b < len(rows); b++ {
			d := seqjoin.SNPDistance{A: names[a], B: names[b], ANumber: a, BNumber: b}
			for _, column := range core {
				if x, y := rows[a][column], rows[b][column]; isBase(x) && isBase(y) {
					d.Sites++
					if x != y {
						d.SNPs, isVariable[column] = d.SNPs+1, true
					}
				}
			}
			distances = append(distances, d)
		}
	}
	for _, row := range rows {
		var letters []byte
		for _, column := range core {
			if isVariable[column] {
				letters = append(letters, row[column])
			}
		}
		variable = append(variable, string(letters))
	}
	return distances, variable
}

func TestSNPsEqualTheColumnsOfAlign(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		letters, share := seqtest.Random(random, 3500), pick(random, 100, 100, 75, 50, 0)
		genomes := []madeGenome{{letters[:2000], letters[2000:]}}
		var rows [][]byte
		var names, wantFull []string
		var wantSamples []seqjoin.SNPSample
		for i := range 2 + random.IntN(3) {
			g := draftOf(random, pick(random, letters, letters, letters, seqtest.Random(random, 2000)), pick(random, 0.002, 0.03))
			row, sample := naiveRow(t, genomes[0], g)
			sample.Name, sample.LeftOut = fmt.Sprint("g", i+1), sample.Aligned < 50
			genomes, wantSamples = append(genomes, g), append(wantSamples, sample)
			if !sample.LeftOut {
				rows, names, wantFull = append(rows, row), append(names, sample.Name), append(wantFull, string(row))
			}
		}
		core := naiveCore(rows, share)
		for i := range wantSamples {
			if kept := slices.Index(names, wantSamples[i].Name); kept >= 0 {
				others := naiveCore(slices.Delete(slices.Clone(rows), kept, kept+1), share)
				wantSamples[i].CoreCost = int64(len(slices.DeleteFunc(others, func(column int) bool {
					_, inCore := slices.BinarySearch(core, column)
					return inCore
				})))
			}
		}
		want, wantCore := naiveDistances(rows, names, core)

		var samples []seqjoin.SNPSample
		gotCore, gotFull := make([]string, len(genomes)), make([]string, len(genomes))
		call := func(common seqjoin.Options, withInputs bool) iter.Seq2[seqjoin.SNPDistance, error] {
			o := seqjoin.SNPOptions{
				Options: common, CoreShare: new(float64(share)),
				OnSamples: func(all []seqjoin.SNPSample) error { samples = all; return nil },
				OnCore:    func(i int, letters []byte) error { gotCore[i] += string(letters); return nil },
				OnFull:    func(i int, letters []byte) error { gotFull[i] += string(letters); return nil },
			}
			if !withInputs {
				return seqjoin.SNPs(t.Context(), o)
			}
			return seqjoin.SNPs(t.Context(), o, genomeInputs(genomes)...)
		}
		results := call(randomOptions(random, 1<<14), true)
		if random.IntN(3) == 0 {
			results = inShards(t, random, call)
		}
		requireSame(t, "distances", collect(t, results), want)
		requireSame(t, "samples", samples, wantSamples)
		requireSame(t, "core", gotCore[:len(rows)], wantCore)
		requireSame(t, "full", gotFull[:len(rows)], wantFull)
	})
}
