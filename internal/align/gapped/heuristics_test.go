package gapped

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

// dna returns the first letters of the random sequence with that name.
func dna(name rune, letters int) []byte {
	return seqtest.Random(rand.New(rand.NewPCG(uint64(name), 0)), letters)
}

// transverted returns a copy in which the letters from first up to end, a step apart, are complemented.
func transverted(letters []byte, first, end, step int) []byte {
	letters = slices.Clone(letters)
	for i := first; i < end; i += step {
		letters[i] = seqtest.ReverseComplement(letters[i : i+1])[0]
	}
	return letters
}

func repeat(unit string, times int) []byte { return bytes.Repeat([]byte(unit), times) }

func cat(parts ...[]byte) []byte { return slices.Concat(parts...) }

func frameOf(target, query []byte) box { return box{T1: len(target), Q1: len(query)} }

func anchorAt(t, q int) chain.Anchor { return chain.Anchor{T: t, Q: q, Len: 30, Score: 30 * Match} }

// naiveParts lists the stretches of runs that score more than any within them, and that lie in no other such stretch.
func naiveParts(runs []Run) (parts []box) {
	for first := 0; first < len(runs); first++ {
		end, score, best := first, -runs[first].Score()+Match*runs[first].Len, 0
		for i := first; i < len(runs); i++ {
			if i > first && score+runs[i].Score()-Match*runs[i].Len <= 0 {
				break
			}
			score += runs[i].Score()
			if score > best {
				best, end = score, i
			}
		}
		parts, first = append(parts, runs[first].Box().Hull(runs[end].Box())), end
	}
	return parts
}

func TestRunsAndPayingPartsAreThoseOfTheirDefinitions(t *testing.T) {
	random, target := rand.New(rand.NewPCG(4, 0)), dna('a', 5000)
	query := slices.Clone(target)
	for i := range query {
		if random.IntN(100) < 45 {
			query[i] = "ACGTACGTN"[random.IntN(9)]
		}
	}
	a := alignerOf(t, target, query)
	for range 200 {
		at, n := random.IntN(4500), 10+random.IntN(200)
		whole := path{{T: at, Q: at, Len: n}, {T: at + n + 3, Q: at + n, Len: 5}, {T: at + n + 8, Q: at + n + 8, Len: 200}}
		whole = pairwise.Trim(a, whole)
		runs, score := a.Runs(nil, whole), 0
		for _, r := range runs {
			score += r.Score()
			if !bytes.Equal(target[r.T:r.TEnd()], query[r.Q:r.QEnd()]) {
				t.Fatalf("%v is not equal", r)
			}
		}
		var got []box
		for _, part := range a.PayingParts(whole) {
			got = append(got, part.Box())
		}
		if want := naiveParts(runs); !slices.Equal(got, want) || score != a.Tally(whole).Score {
			t.Fatalf("%v: got %v, want %v; the runs score %d", whole, got, want, score)
		}
	}
}

// shape spells a path by the ends of its parts on the query, to the nearest 50 letters, and counts its gaps.
func shape(parts ...path) (ends []int, gaps int) {
	for _, p := range parts {
		ends, gaps = append(ends, (p.Box().Q0+25)/50*50, (p.Box().Q1+25)/50*50), gaps+len(p)-1
	}
	return ends, gaps
}

func TestWhatIsAlignedAlongAnchors(t *testing.T) {
	a, b, c := dna('a', 1000), dna('b', 1000), dna('c', 1000)
	for _, test := range []struct {
		name          string
		target, query []byte
		anchors       []chain.Anchor
		ends          []int
		gaps          int
	}{
		{"up to unrelated letters", cat(b, a, b), cat(c, a, c), []chain.Anchor{anchorAt(1500, 1500)}, []int{1000, 2000}, 0},
		{"over a short gap", cat(a, c[:35], b), cat(a, b), []chain.Anchor{anchorAt(0, 0)}, []int{0, 2000}, 1},
		{
			"not over unrelated letters",
			cat(a, c[:400], b), cat(a, c[500:900], b), []chain.Anchor{anchorAt(0, 0)}, []int{0, 1000}, 0,
		},
		{
			"over two gaps that cancel", cat(a[:100], c[:5], a[100:120], b), cat(a[:120], c[10:15], b),
			[]chain.Anchor{anchorAt(0, 0), anchorAt(300, 300)}, []int{0, 1150}, 2,
		},
		{
			"a match between two long gaps", cat(a, c[:500], c[500:700], b), cat(a, c[500:700], dna('d', 500), b),
			[]chain.Anchor{anchorAt(0, 0), anchorAt(2500, 2500)}, []int{0, 2700}, 2,
		},
		{
			"a break between unrelated letters", cat(a, c[:400], b), cat(a, c[500:900], b),
			[]chain.Anchor{anchorAt(0, 0), anchorAt(2000, 2000)}, []int{0, 1000, 1400, 2400}, 0,
		},
		{
			"no detour in a tandem repeat", cat(a, repeat("ACGGT", 60), b), cat(a, repeat("ACGGT", 60), b),
			[]chain.Anchor{anchorAt(0, 0), anchorAt(1100, 1120), anchorAt(2000, 2000)}, []int{0, 2300}, 0,
		},
		{
			"not through each of close anchors", cat(a, repeat("AC", 60), b), cat(a, repeat("AC", 60), b),
			[]chain.Anchor{anchorAt(990, 990), anchorAt(1020, 1022), anchorAt(2000, 2000)}, []int{0, 2100}, 0,
		},
	} {
		found := alignerOf(t, test.target, test.query).Along(test.anchors, frameOf(test.target, test.query))
		if ends, gaps := shape(found.Split(1 << 20)...); !slices.Equal(ends, test.ends) || gaps != test.gaps {
			t.Errorf("%s: got %v", test.name, found)
		}
	}
}

func TestLettersWithFewMismatchesTakeNoTable(t *testing.T) {
	target := dna('a', 3000)
	for _, c := range []struct {
		query   []byte
		maxRows int
	}{{transverted(target, 50, 3000, 100), 0}, {cat(target[:1500], target[1503:]), 150}} {
		a := alignerOf(t, target, c.query)
		found := a.fill(nil, frameOf(target, c.query), 0)
		if found.Box() != frameOf(target, c.query) || len(a.table.lows) > c.maxRows || a.matcher.heads != nil {
			t.Errorf("%v took %d rows and %d slots", found, len(a.table.lows), len(a.matcher.heads))
		}
	}
}

func TestALongGapTakesASmallTable(t *testing.T) {
	a, b := dna('a', 30), dna('b', 30)
	target, query := cat(a, dna('c', 9000), b), cat(a, b)
	for _, sides := range [][2][]byte{{target, query}, {query, target}} {
		aligner := alignerOf(t, sides[0], sides[1])
		found := aligner.Bridge(nil, frameOf(sides[0], sides[1]))
		if tally := aligner.Tally(found); tally.Equal != 60 || tally.Gaps != 1 || len(aligner.table.lows) > 400 {
			t.Errorf("%v took %d rows", found, len(aligner.table.lows))
		}
	}
}

func TestAnExtensionFollowsADriftingDiagonal(t *testing.T) {
	target := dna('a', 6000)
	var query []byte
	for part := range slices.Chunk(target, 100) {
		query = append(query, part[:90]...)
	}
	a := alignerOf(t, target, query)
	if tally := a.Tally(a.Extend(path{{T: 3010, Q: 2710, Len: 20}}, frameOf(target, query))); tally.Equal != len(query) {
		t.Errorf("got %+v", tally)
	}
}

type others struct {
	perLetter int
	pass      bool
}

func (o others) Score(query pairwise.Interval) int { return o.perLetter * query.Len() }
func (o others) Pass(int, int) bool                { return o.pass }

func TestAnExtensionEndsWhereOthersAreBetter(t *testing.T) {
	target := dna('a', 6000)
	query := transverted(target, 25, 5990, 10)
	for o, isWhole := range map[others]bool{{}: true, {perLetter: Match}: false, {pass: true}: false} {
		a := alignerOf(t, target, query)
		a.Others = o
		if found := a.Extend(path{{Len: 20}}, frameOf(target, query)); found.Box().Q1 > 3000 != isWhole {
			t.Errorf("%+v: got %v", o, found)
		}
	}
}

func TestOnlyLettersThatGoOnMatchingAreExtendedIntoAGap(t *testing.T) {
	target := dna('a', 1000)
	for _, c := range []struct {
		query []byte
		want  block
	}{{target, block{Len: 1000}}, {transverted(transverted(target, 380, 400, 1), 600, 620, 1), block{T: 400, Q: 400, Len: 200}}} {
		a := alignerOf(t, target, c.query)
		got := a.ExtendIntoGaps(path{{T: 400, Q: 400, Len: 200}}, frameOf(target, c.query), true, true)
		if !slices.Equal(got, path{c.want}) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}

func TestAPathHopsOnlyToMatchesNearby(t *testing.T) {
	a, b, c := dna('a', 500), dna('b', 300), dna('c', 300)
	for _, test := range []struct {
		deleted, inserted int
		hops              bool
	}{{5000, 0, true}, {0, 1000, true}, {12_000, 0, false}, {0, 2000, false}} {
		deleted, inserted := dna('d', test.deleted), dna('i', test.inserted)
		target, query := cat(b, deleted, a, deleted, c), cat(b, inserted, a, inserted, c)
		start, frame := block{T: 300 + test.deleted, Q: 300 + test.inserted, Len: 500}, frameOf(target, query)
		want := map[bool]box{false: start.Box(), true: frame}[test.hops]
		if got := alignerOf(t, target, query).Hop(path{start}, frame); got.Box() != want {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}

func TestAnInversionNeedsMoreThanChance(t *testing.T) {
	target := dna('a', 2000)
	for letters, isFound := range map[int]bool{16: false, 60: true} {
		query := cat(dna('b', 900), seqtest.ReverseComplement(target[900:][:letters]), dna('c', 1000))
		if got := alignerOf(t, target, query).Inversion(frameOf(target, query), frameOf(target, query)); len(got) > 0 != isFound {
			t.Errorf("%d letters: got %v", letters, got)
		}
	}
}

func TestWhichLocalMatchesAreFound(t *testing.T) {
	a, weak := dna('a', 1000), dna('w', 2000)
	transitions := slices.Clone(a)
	for i := 0; i < len(a); i += 5 {
		transitions[i] = "GTAC"[bytes.IndexByte([]byte("ACGT"), a[i])]
	}
	for i := range weak {
		weak[i] = "AT"[weak[i]>>1&1]
	}
	for _, c := range []struct {
		name          string
		target, query []byte
		minOffset     int
		low, high     int
	}{
		{"one for one diagonal", a, a, 0, 1, 3},
		{"with no five equal letters in a row", a, transitions, 0, 1, 3},
		{"few by chance", dna('b', 2400), dna('c', 2400), 0, 0, 12},
		{"few by chance in a large box", dna('b', 8000), dna('c', 8000), 0, 0, 16},
		{"none of a skewed composition", weak[:1000], weak[1000:], 0, 0, 0},
		{"not all of a tandem repeat", repeat("ACGGTCAT", 300), repeat("ACGGTCAT", 300), 0, 10, maxMatches},
		{"two for a diagonal with a break", a, cat(a[:300], weak[:30], a[330:]), 0, 2, 4},
		{"not a genome's own diagonal", a[:300], a[:300], 50, 0, 0},
	} {
		aligner := alignerOf(t, c.target, c.query)
		aligner.MinOffset = c.minOffset
		if got := len(aligner.matches(frameOf(c.target, c.query))); got < c.low || got > c.high {
			t.Errorf("%s: got %d, want %d to %d", c.name, got, c.low, c.high)
		}
	}
}

func TestWhereAPathIsCutIntoSegments(t *testing.T) {
	a := dna('a', 10_000)
	whole := path{{Len: len(a)}}
	for _, c := range []struct {
		name  string
		query []byte
		path  path
		ends  []int
	}{
		{"nowhere", transverted(a, 50, 10_000, 100), whole, []int{0, 10_000}},
		{"at unlike letters", transverted(a, 5000, 5020, 1), whole, []int{0, 5000, 5000, 10_000}},
		{
			"however many of them there are", transverted(transverted(a, 2000, 2200, 1), 5000, 5020, 1), whole,
			[]int{0, 2000, 2200, 5000, 5000, 10_000},
		},
		{"not as few between distant genomes", transverted(transverted(a, 5001, 5019, 1), 20, 9990, 20), whole, []int{0, 10_000}},
		{"but at more", transverted(transverted(a, 5001, 5049, 1), 10, 9990, 10), whole, []int{0, 5000, 5050, 10_000}},
		{"not at a short gap", cat(a[:5000], a[5049:]), path{{Len: 5000}, {T: 5049, Q: 5000, Len: 4951}}, []int{0, 9950}},
		{"at a long one", cat(a[:5000], a[5050:]), path{{Len: 5000}, {T: 5050, Q: 5000, Len: 4950}}, []int{0, 5000, 5000, 9950}},
		{
			"before ends that are far less alike", transverted(transverted(a, 1004, 1050, 5), 8950, 9000, 5),
			path{{T: 1000, Q: 1000, Len: 8000}}, []int{1050, 8950},
		},
		{"not at the ends of the records", transverted(transverted(a, 4, 50, 5), 9950, 10_000, 5), whole, []int{0, 10_000}},
		{
			"nor far from the ends", transverted(transverted(a, 1004, 1300, 5), 8700, 9000, 5),
			path{{T: 1000, Q: 1000, Len: 8000}}, []int{1100, 8900},
		},
		{"nor where all is as unlike", transverted(a, 4, 9999, 5), path{{T: 1000, Q: 1000, Len: 8000}}, []int{1000, 9000}},
	} {
		var parts []path
		for _, s := range alignerOf(t, a, c.query).Segments(slices.Clone(c.path), frameOf(a, c.query)) {
			parts = append(parts, s.Path)
		}
		if ends, _ := shape(parts...); !slices.Equal(ends, c.ends) {
			t.Errorf("%s: got %v", c.name, parts)
		}
	}
}

func TestSettleMendsGapsThatWerePushedAside(t *testing.T) {
	target := dna('a', 1000)
	query := cat(target[:400], target[600:])
	a := alignerOf(t, target, query)
	for name, p := range map[string]path{
		"to the left":   {{Len: 390}, {T: 590, Q: 390, Len: 410}},
		"to the right":  {{Len: 410}, {T: 610, Q: 410, Len: 390}},
		"by an island":  {{Len: 400}, {T: 500, Q: 400, Len: 10}, {T: 610, Q: 410, Len: 390}},
		"if not at all": {{Len: 400}, {T: 600, Q: 400, Len: 400}},
	} {
		if got := a.Tally(a.Settle(p)); got.Gaps != 1 || got.Equal != len(query) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestAGapThatCouldTouchAHoleIsUnknown(t *testing.T) {
	a, b := []byte("GATTACAG"), []byte("CATGGTCA")
	for between, want := range map[string]int{"TTTTN": 1 + 1, "TTTTCN": 1} {
		target, query := cat(a, []byte("T"+between), b), cat(a, []byte(between), b)
		got := alignerOf(t, target, query).Tally(path{{Len: 8}, {T: 9, Q: 8, Len: len(query) - 8}})
		if got.Unknown != want {
			t.Errorf("%s: got %+v, want %d unknown", between, got, want)
		}
	}
}

func TestASmallOrThinBoxTakesNoSearch(t *testing.T) {
	a := alignerOf(t, dna('a', 3000), dna('b', 3000))
	for _, b := range []box{{T1: 300, Q1: 280}, {T1: 3000, Q1: 30}} {
		if a.fill(nil, b, 0); a.matcher.heads != nil {
			t.Errorf("%v was searched", b)
		}
	}
}

func TestTheDeepestBoxIsFilledFromItsEnds(t *testing.T) {
	a, b := dna('a', 500), dna('b', 500)
	for letters, parts := range map[int]int{180: 1, 400: 2} {
		// The gaps near both ends leave most of the box to the tables.
		target := cat(a, repeat("AAAAT", letters/5), b)
		query := cat(a[:20], a[25:], repeat("GGGGT", letters/5), b[:475], b[480:])
		aligner := alignerOf(t, target, query)
		found := aligner.fill(nil, frameOf(target, query), maxDepth)
		if aligner.matcher.heads != nil || len(found.Split(1<<20)) != parts || found.Box() != frameOf(target, query) {
			t.Errorf("%d unlike letters: got %v", letters, found)
		}
	}
}

func TestAnAnchorThatReachesPastAGapDoesNotMoveIt(t *testing.T) {
	target := dna('a', 1000)
	query := cat(target[:500], target[520:])
	a := alignerOf(t, target, query)
	if got := a.Tally(a.Along([]chain.Anchor{anchorAt(480, 480)}, frameOf(target, query))); got.Equal != len(query) {
		t.Errorf("got %+v", got)
	}
}

func TestTheEndOfATableDoesNotBendAnExtension(t *testing.T) {
	target := dna('a', 700)
	for at := 236; at < 276; at++ {
		query := cat(target[:at], target[at+15:])
		a := alignerOf(t, target, query)
		if got := a.Tally(a.Extend(path{{Len: 20}}, frameOf(target, query))); got.Equal != len(query) || got.Gaps != 1 {
			t.Errorf("a gap at %d: got %+v", at, got)
		}
	}
}

func TestAShortExtensionTakesASmallTable(t *testing.T) {
	a := alignerOf(t, dna('a', 3000), dna('b', 3000))
	if a.extend(box{T1: 3000, Q1: 3000}, false); a.table.n > 500 {
		t.Errorf("%d letters were copied", a.table.n)
	}
}

func TestAGenomeIsNotExtendedAlongItsOwnDiagonal(t *testing.T) {
	letters := repeat("ACGGTCAT", 500)
	a := alignerOf(t, letters, letters)
	a.MinOffset = 50
	for _, offset := range []int{0, 80} {
		if got := a.Extend(path{{Q: offset, Len: 20}}, frameOf(letters, letters)); got.Box().Q1 > 1000 != (offset > 0) {
			t.Errorf("%d apart: got %v", offset, got)
		}
	}
}

func TestAPathDoesNotHopToAChanceMatch(t *testing.T) {
	a, weak := dna('a', 300), []byte("GATCCGTAGCATGTC")
	target, query := cat(a, repeat("A", 1000), weak), cat(a, repeat("C", 300), weak)
	if got := alignerOf(t, target, query).Hop(path{{Len: 300}}, frameOf(target, query)); len(got) != 1 {
		t.Errorf("got %v", got)
	}
}

func TestAnInversionBeyondTheReachOfChainsIsLeftToTheSeeds(t *testing.T) {
	target := dna('a', 2*chain.Reach+1)
	a := alignerOf(t, target, seqtest.ReverseComplement(target))
	if got := a.Inversion(frameOf(target, target), frameOf(target, target)); got != nil {
		t.Errorf("got %v", got)
	}
}

func TestASeedOfARepeatTriesFewPartners(t *testing.T) {
	a := alignerOf(t, repeat("ACGGTCAT", 300), repeat("ACGGTCAT", 5))
	a.matcher.search(a.letters(box{T1: 2400, Q1: 40}))
	if got := len(a.matcher.found); got == 0 || got > 30 {
		t.Errorf("%d matches", got)
	}
}
