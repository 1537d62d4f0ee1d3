package pairwise

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// texts are a Matcher that panics at a letter outside them.
type texts struct{ target, query string }

func (s texts) Equal(t, q int) bool { return s.target[t] == s.query[q] }

func (s texts) Match(t, q, limit int) (equal int) {
	for equal < limit && s.Equal(t+equal, q+equal) {
		equal++
	}
	return equal
}

// drawn reads an alignment from its two rows, with a dash for each gap.
func drawn(target, query string) Alignment {
	var a Alignment
	for i := range target {
		if target[i] != '-' && query[i] != '-' {
			a.Path = a.Path.Add(Block{a.Box.T1, a.Box.Q1, 1})
		}
		a.Box.T1, a.Box.Q1 = a.Box.T1+1-strings.Count(target[i:i+1], "-"), a.Box.Q1+1-strings.Count(query[i:i+1], "-")
	}
	a.Letters = texts{strings.ReplaceAll(target, "-", ""), strings.ReplaceAll(query, "-", "")}
	return a
}

func cigarOf(a Alignment) string {
	cigar, _, _ := a.Describe(CigarEqX)
	return cigar
}

// placed spells a path as its start on each side and its CIGAR.
func placed(letters Matcher, path Path) string {
	if len(path) == 0 {
		return ""
	}
	return strconv.Itoa(path[0].T) + " " + strconv.Itoa(path[0].Q) + " " + cigarOf(Alignment{letters, path.Box(), path})
}

// randomAlignment has two letters, so that most gaps can move.
func randomAlignment(random *rand.Rand) Alignment {
	columns := []string{"AA", "AA", "AA", "AA", "CC", "CC", "AC", "CA", "A-", "C-", "-A", "-C"}
	var target, query string
	for range random.IntN(30) {
		column := columns[random.IntN(len(columns))]
		target, query = target+column[:1], query+column[1:]
	}
	return drawn(target, query)
}

func TestDescribe(t *testing.T) {
	a := drawn("GACGTTC--ATT-", "-ACCATCGGA-AC")
	for style, want := range map[CigarStyle]string{NoCigar: "", CigarM: "1D6M2I1M1D1M1I", CigarEqX: "1D2=2X2=2I1=1D1X1I"} {
		if cigar, equal, columns := a.Describe(style); cigar != want || equal != 5 || columns != 13 {
			t.Errorf("got %q with %d of %d equal, want %q", cigar, equal, columns, want)
		}
	}
}

func TestRunsCoverTheBoxInOrder(t *testing.T) {
	for seed := range uint64(500) {
		a := randomAlignment(rand.New(rand.NewPCG(seed, 0)))
		var last Run
		var path Path
		for run := range a.Runs {
			if run.T0 != last.T1 || run.Q0 != last.Q1 || run.Op == last.Op || run.Longer() == 0 {
				t.Fatalf("seed %d: %+v follows %+v", seed, run, last)
			}
			for i := range run.Shorter() {
				if a.Letters.Equal(run.T0+i, run.Q0+i) != (run.Op == Equal) {
					t.Fatalf("seed %d: column %d of %+v", seed, i, run)
				}
			}
			last, path = run, path.Add(Block{run.T0, run.Q0, run.Shorter()})
		}
		if last.T1 != a.Box.T1 || last.Q1 != a.Box.Q1 || !slices.Equal(path, a.Path) {
			t.Fatalf("seed %d: the runs spell %v, want %v", seed, path, a.Path)
		}
	}
}

func TestLeftAlign(t *testing.T) {
	for _, c := range []struct{ name, target, query, endToEnd, spansKept, free string }{
		{"a repeat", "GCACACAT", "GCACA--T", "1=2D5=", "0 0 1=2D5=", "0 0 1=2D5="},
		{"past a mismatch", "GTC-T", "GTAGT", "2=1I1X1=", "0 0 2=1I1X1=", "0 0 2=1I1X1="},
		{"out at the start", "AAAC", "AA-C", "1D3=", "0 0 1=1D2=", "1 0 3="},
		{"in from the end", "GAAA", "GAA-", "1=1D2=", "0 0 3=", "0 0 3="},
		{"gaps that meet", "GCAAAAT", "G-AA-AT", "1=2D4=", "0 0 1=2D4=", "0 0 1=2D4="},
		{"the earlier moves right", "GAAACT", "G-AA-T", "3=2D1=", "0 0 3=2D1=", "0 0 3=2D1="},
		{"gaps of two kinds", "GAAA-T", "G-AACT", "1=1D2=1I1=", "0 0 1=1D2=1I1=", "0 0 1=1D2=1I1="},
		{"a break", "GCC-T", "G--AT", "1=1D1X1=", "0 0 1=1D1X1=", "0 0 1=1D1X1="},
		{"unequal ends", "CGTC", "AGTA", "1X2=1X", "1 1 2=", "1 1 2="},
		{"nothing equal", "CC", "A-", "1D1X", "", ""},
	} {
		a := drawn(c.target, c.query)
		spansKept := placed(a.Letters, LeftAlign(a.Letters, slices.Clone(a.Path), true))
		free := placed(a.Letters, LeftAlign(a.Letters, slices.Clone(a.Path), false))
		a.LeftAlign()
		if cigarOf(a) != c.endToEnd || spansKept != c.spansKept || free != c.free {
			t.Errorf("%s: got %q, %q and %q", c.name, cigarOf(a), spansKept, free)
		}
	}
}

func costOf(a Alignment) (edits, gaps int) {
	for run := range a.Runs {
		if run.Op != Equal {
			edits += run.Longer()
		}
		if run.Shorter() == 0 {
			gaps++
		}
	}
	return edits, gaps
}

func TestLeftAlignCostsNothingAndLeavesNoStep(t *testing.T) {
	for seed := range uint64(2000) {
		a := randomAlignment(rand.New(rand.NewPCG(seed, 1)))
		before := cigarOf(a)
		oldEdits, oldGaps := costOf(a)
		a.LeftAlign()
		if edits, gaps := costOf(a); edits > oldEdits || gaps > oldGaps {
			t.Fatalf("seed %d: %s became %s", seed, before, cigarOf(a))
		}
		var last Run
		for run := range a.Runs {
			if run.Shorter() == 0 && last.Op != 0 && (last.Op != Equal || a.Letters.Equal(run.T1-1, run.Q1-1)) {
				t.Fatalf("seed %d: the gap at %d of %s can move left", seed, run.T0, cigarOf(a))
			}
			last = run
		}
	}
}

func TestBestPart(t *testing.T) {
	for _, c := range [][3]string{
		{"ACCGATTACATTG", "AGGGATTACACCG", "3 3 7="},
		{"GATTACAGATTACA", "GATTACA-ATTACA", "0 0 7=1D6="},
		{"GATCCCGATTACA", "GAT---GATTACA", "6 3 7="},
		{"C-AGATTACAT-C", "CAA-ATTACA-TG", "3 3 7="},
		{"TA-GATTACA", "TACGATTACA", "2 3 7="},
		{"GCT-ATTACA", "-CCTATTACA", "1 1 8="},
		{"CC", "AA", ""},
	} {
		best := drawn(c[0], c[1]).BestPart()
		if got := placed(best.Letters, best.Path); got != c[2] || got != "" && best.Box != best.Path.Box() {
			t.Errorf("%s: got %q in %v, want %q", c[0], got, best.Box, c[2])
		}
	}
}
