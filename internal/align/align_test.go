package align

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/align/variant"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

func TestWhatIsFound(t *testing.T) {
	checkLines(t, Params{}, []linesCase{
		{"nothing", "A5000", "B5000", ""},
		{"either strand", "A5000", "A2000 B500 A3000-5000'", "0-2000>0-2000 2500-4500'>3000-5000"},
		{"a distant relative", "A5000", "A5000~25", "0-5000>0-5000"},
		{
			"a distant piece between close ones",
			"A9000", "A2000 A6000-7000~20 A2000-4000", "0-2000>0-2000 2000-3000>6000-7000 3000-5000>2000-4000",
		},
		{"letters without a seed behind an indel", "A3000 B1000 C600", "A3000 C600/7", "0-3600>0-4600"},
		{
			"an inversion without a seed",
			"A2000 B600 C2000", "A2000 B600/7' C2000", "0-2000>0-2000 2000-2600'>2000-2600 2600-4600>2600-4600",
		},
		{"a tiny record that is all of another", "A5000 | cg*10 gc*10", "B100 | cg*10 gc*10", "b0-0>b0-0"},
		{"not a microsatellite", "A2000 ac*60 B2000", "C2000 ac*60 D2000", ""},
		{"not across records", "A2000 | A2000-4000", "A4000", "0-2000>0-2000 2000-4000>b0-2000"},
		{"short contigs side by side", "A3000", "A100 | A100-200 | A200-300", "0-100>0-100 b0-100>100-200 c0-100>200-300"},
	})
	checkLines(t, Params{ForwardOnly: true}, []linesCase{
		{"one strand", "A2000 B600 C2000", "A2000 B600' C2000", "0-2000>0-2000 2600-4600>2600-4600"},
	})
}

func TestEachLetterGetsItsBestPlace(t *testing.T) {
	checkLines(t, Params{}, []linesCase{
		{
			"an exact copy beats the paralog in order", "A2000 R1000~15 B2000 | C500 R1000 D500", "A2000 R1000 B2000",
			"0-2000>0-2000 2000-3000>b500-1500 3000-5000>3000-5000",
		},
		{
			"a few differences are not worth two jumps",
			"A2000 R500/25 B2000 | C500 R500 D500", "A2000 R500 B2000", "0-4500>0-4500",
		},
		{
			"equal contigs meet themselves",
			"A1000 | A1000 | A1000", "A1000 | A1000 | A1000", "0-1000>0-1000? b0-1000>b0-1000? c0-1000>c0-1000?",
		},
	})
}

func TestWhereALineEnds(t *testing.T) {
	checkLines(t, Params{}, []linesCase{
		{"not at a long indel", "A2000 B3000 C2000", "A2000 C2000", "0-4000>0-7000"},
		{"at one that is not paid for", "A2000 B3000 C500", "A2000 C500", "0-2000>0-2000 2000-2500>5000-5500"},
		{"at a replacement", "A2000 B100 C2000", "A2000 D100 C2000", "0-2000>0-2000 2100-4100>2100-4100"},
		{"not at as many letters between distant genomes", "A2000 a*100 C2000", "A2000~8 c*100 C2000~8", "0-4100>0-4100"},
		{"not at a scaffold's gap", "A2000 B300 C2000", "A2000 N500 C2000", "0-4500>0-4300"},
		{"not at a short copy", "A2000 B2000 R300 C500", "A2000 R300 B2000 R300 C500", "0-5100>0-4800"},
		{
			"at a long one",
			"A2000 B2000 | R700", "A2000 R700 B2000 | R700", "0-2000>0-2000 2000-2700>b0-700 2700-4700>2000-4000 b0-700>b0-700",
		},
		{
			"at a short piece that has moved",
			"A2000 B2000 | R300", "A2000 R300 B2000", "0-2000>0-2000 2000-2300>b0-300 2300-4300>2000-4000",
		},
		{"not at a short relative of one", "A2000 B2000 | R300", "A2000 R300~10 B2000", "0-4300>0-4000"},
		{
			"at a short copy before too few letters", "A2000 B60 | R400", "A2000 R400 B60 | R400",
			"0-2000>0-2000 2000-2400>b0-400 2400-2500>2000-2100 b0-400>b0-400",
		},
		{"not at a short tandem copy", "A2000 R300 B2000", "A2000 R300*2 B2000", "0-4600>0-4300"},
	})
	checkLines(t, Params{MaxGap: 1000}, []linesCase{
		{
			"at a short copy in too long a gap", "A2000 B2000 | R400", "A2000 C700 R400 B2000 | R400",
			"0-2000>0-2000 2700-3100>b0-400 3100-5100>2000-4000 b0-400>b0-400",
		},
		{"at too long a gap", "A2000 B1100 C2000", "A2000 C2000", "0-2000>0-2000 2000-4000>3100-5100"},
	})
}

func TestTheEdgeOfATileLeavesNoTrace(t *testing.T) {
	// The edge lies 2,144 letters after the unknown ones.
	checkLines(t, Params{}, []linesCase{
		{"in a line", "A5000", "N260000 A5000~10", "260000-265000>0-5000"},
		{"in a tandem repeat", "A2000 R20*20 B2000", "N260000 A2000 R20*15 B2000", "260000-264300>0-4400"},
		{"before letters without a seed", "A2100 B600", "N260000 A2100 B600/4", "260000-262700>0-2700"},
	})
	checkLines(t, Params{Keep: KeepAll, MinLength: 3000}, []linesCase{
		{"in a copy", "A4000 | A4000~3", "N260000 A4000", "260000-264000>0-4000 260000-264000>b0-4000+"},
	})
}

func TestWhichLinesAreInDoubt(t *testing.T) {
	checkLines(t, Params{}, []linesCase{
		{"one of two equal places", "R1000 | R1000", "R1000", "0-1000>0-1000?"},
		{"a lead of one mismatch", "R1000 | R1000/1000", "R1000", "0-1000>0-1000?"},
		{"not a lead of five", "R1000 | R1000/200", "R1000", "0-1000>0-1000"},
		{"that lead among many differences", "R1000 | R1000/200", "R1000/20", "0-1000>0-1000?"},
		{
			"not a repeat whose neighbours are sure", "A2000 D400 R200 E400 B2000 | R200", "A2000 F400 R200 G400 B2000",
			"0-2000>0-2000 2400-2600>2400-2600 3000-5000>3000-5000",
		},
	})
}

func TestOneToOneUsesNoLetterOfTheTargetTwice(t *testing.T) {
	checkLines(t, Params{Keep: KeepOneToOne}, []linesCase{
		{"the better of two contigs", "A2000", "A2000~3 | A2000", "b0-2000>0-2000"},
		{"an equal place for the second", "B300 | A1000 | A1000", "C3000 | A1000 | A1000", "b0-1000>c0-1000? c0-1000>b0-1000?"},
		{
			"the place beside its neighbours", "A2000~4 R1000~8 B2000~4 | C2000~4 R1000 D2000~4",
			"A2000 R1000/500 B2000 | C2000 R1000 D2000",
			"0-5000>0-5000 b0-5000>b0-5000",
		},
		{
			"unless it is far less alike than they are", "A2000 R1000~8 B2000 | C2000 R1000 D2000",
			"A2000 R1000/500 B2000 | C2000 R1000 D2000",
			"0-2000>0-2000 3000-5000>3000-5000 b0-5000>b0-5000",
		},
		{
			"no deletion of another line's letters", "A2000 B600 C2000", "A2000 C2000 | B600",
			"0-2000>0-2000 2000-4000>2600-4600 b0-600>2000-2600",
		},
		{"no relative in a deletion", "A2000 R600 C2000", "A2000 C2000 | R600~10", "0-4000>0-4600"},
		{"no relative in an insertion", "A2000 C2000 | R600", "A2000 R600~10 C2000", "0-4600>0-4000"},
		{"no remnant", "A2000 a*40", "A2000 | A1000-2000/10 a*40", "0-2000>0-2000"},
		{"one line over the edge of a tile", "A5000", "N260000 A5000", "260000-265000>0-5000"},
		{"and over an insertion", "A2000 C2000", "A2000 B600 C2000", "0-4600>0-4000"},
	})
}

func TestCopiesAreSecondaryLines(t *testing.T) {
	checkLines(t, Params{Keep: KeepAll}, []linesCase{
		{"of a best line", "A1000 | A1000~5 | A1000~8'", "A1000", "0-1000>0-1000 0-1000>b0-1000+ 0-1000'>c0-1000+"},
		{"not a short one", "A1000 | A500-580", "A1000", "0-1000>0-1000"},
		{
			"the paralog between best lines", "A2000 R1000~15 B2000 | R1000", "A2000 R1000 B2000",
			"0-2000>0-2000 2000-3000>b0-1000 2000-3000>2000-3000+ 3000-5000>3000-5000",
		},
		{"not the best line again", "A2000 B200 C2000", "A2000~3 D200 C2000~3", "0-2000>0-2000 2200-4200>2200-4200"},
	})
}

func TestAGenomeWithItselfHasEachDuplicationOnce(t *testing.T) {
	checkLines(t, Params{}, []linesCase{
		{"none", "A5000", "", ""},
		{"direct", "A1000 R1000 B1000 R1000~5 C500", "", "3000-4000>1000-2000"},
		{"inverted", "A1000 R1000 B1000 R1000~5' C500", "", "3000-4000'>1000-2000"},
		{"a palindrome", "A1000 R1000 R1000' C500", "", "2000-3000'>1000-2000"},
		{"in tandem", "A1000 R1000*3 C500", "", "2000-3000>1000-2000 3000-4000>1000-2000? 3000-4000>2000-3000?"},
		{"no short one", "A100 R90 B300 R90 C500", "", ""},
		{"no microsatellite", "A1000 acg*200~2 B1000", "", ""},
		{"one line over an insertion", "R2000 A1000 R1000 B600 R1000-2000", "", "3000-5600>0-2000"},
	})
}

func TestLinesCrossTheOriginsOfCircles(t *testing.T) {
	checkLines(t, Params{Circular: true}, []linesCase{
		{"a few letters after", "A5000", "A8-5000 A8", "0-5000>0-5000 5000-5000>0-0"},
		{"a few letters before", "A5000", "A4992-5000 A4992", "0-0>5000-5000 0-5000>0-5000"},
	})
}

func TestTheFloorKeepsWhatTheChoiceDrops(t *testing.T) {
	checkLines(t, Params{Window: 100, Edits: 1}, []linesCase{
		{"a microsatellite", "A1000 ac*55 B1000", "C1000 ac*55 D1000", "1000-1100>1000-1100?"},
	})
	checkLines(t, Params{Window: 60, Edits: 1, Keep: KeepAll}, []linesCase{
		{"a short copy", "A1000 | A500-580", "A1000", "0-1000>0-1000 500-600>b0-100+"},
	})
}

func TestTheMinimumsLeaveLinesOut(t *testing.T) {
	const target, query = "A2000 | B500 | C2000 | R2000 | R2000", "A2000 | B500 | C2000~8 | R2000"
	all := []string{"0-2000>0-2000", "b0-500>b0-500", "c0-2000>c0-2000", "d0-2000>d0-2000?"}
	for i, params := range []Params{{MinLength: 501}, {MinIdentity: 95}, {MinMapQ: 1}} {
		want := strings.Join(slices.Delete(slices.Clone(all), i+1, i+2), " ")
		checkLines(t, params, []linesCase{{fmt.Sprint(i), target, query, want}})
	}
}

func TestAFilterNamesTheCauseOfDoubt(t *testing.T) {
	for _, c := range []struct {
		name, target, query string
		want                variant.Filter
	}{
		{"none", "A5000 | B600", "A5000 | B600/200", 0},
		{"a rival", "A5000 | B600 | B600", "A5000 | B600/200", variant.Rival},
		{"a short contig", "A5000 | B400", "A5000 | B400/200", variant.Short},
		{"a short gene that is given alone", "A5000 | B400", "B400/200", 0},
		{"a short line in order with a long one", "A5000 C100 B400", "A5000 D100 B400/200", 0},
		{"a foreign contig", "A5000 | B1000", "A5000 | B1000/30", variant.Divergent},
		{"not a long stretch from a relative", "A200000 | B120000", "A200000 | B120000/30", 0},
		{"a few differences more", "A5000 | B600", "A5000 | B600/75", 0},
		{"the same contig among distant ones", "A5000 | B1000", "A5000/70 | B1000/30", 0},
	} {
		must(t, alignerOf(t, Params{}, c.target, c.query).Run(t.Context(), func(result *Comparison) error {
			_, caller, err := result.Caller(t.Context())
			must(t, err)
			got := caller.Lines[len(caller.Lines)-1]
			if got.Filter != c.want || len(caller.Lines) != 1+strings.Count(c.query, "A") {
				t.Errorf("%s: the last of %d lines has %q, want %q", c.name, len(caller.Lines), got.Filter, c.want)
			}
			return nil
		}))
	}
}

func TestOnlyASecondHaplotypeCoversTheTargetTwice(t *testing.T) {
	for query, want := range map[string]bool{"A6000 | A6000/500": true, "A6000 | A1500": false, "A900 | A900": false} {
		must(t, alignerOf(t, Params{}, "A6000", query).Run(t.Context(), func(c *Comparison) error {
			if c.CoversTwice() != want {
				t.Errorf("%s: want %v", query, want)
			}
			return nil
		}))
	}
}

// The ends of a line must not run on into letters that happen to be somewhat alike.
func TestAQueryOfExactPiecesHasNoSmallVariant(t *testing.T) {
	target := "A2000 R500 B2000 R500~4 C2000 R500~4' D2000 S30*20~3 E1000"
	for _, query := range []string{"A2000 B2000 D2000' C2000 E1000", "A2000 R500 C2000' B2000' E1000 A500"} {
		must(t, alignerOf(t, Params{}, target, query).Run(t.Context(), func(c *Comparison) error {
			lines, caller, err := c.Caller(t.Context())
			must(t, err)
			if len(lines) < 3 {
				t.Errorf("%s: %d lines", query, len(lines))
			}
			return caller.Changes(t.Context(), func(change *variant.Change) error {
				if change.Longer() < 50 {
					t.Errorf("%s: %+v", query, change)
				}
				return nil
			}, func(pairwise.Interval) error { return nil })
		}))
	}
}

// A mismatch is cheaper than two jumps, so only the second choice leaves the copy that differs in one letter.
func TestAMosaicOfExactPiecesHasNoMismatch(t *testing.T) {
	a := alignerOf(t, Params{}, "A2000 R1000/1000 B2000 C20000 R1000 D3000", "A2000 R1000 B2000 D3000' C2000")
	must(t, a.Run(t.Context(), func(c *Comparison) error {
		lines, err := c.Lines(t.Context())
		equal := 0
		for _, l := range lines {
			equal += l.Equal
		}
		if equal != 10_000 {
			t.Errorf("%d equal letters in %s", equal, c.spellLines(t))
		}
		return err
	}))
}

func TestAMicrosatelliteInItsMiddleDoesNotCondemnALine(t *testing.T) {
	checkLines(t, Params{}, []linesCase{{"distant", "A9000 ac*2500 B9000", "A9000~15 ac*2500 B9000~15", "0-23000>0-23000"}})
}
