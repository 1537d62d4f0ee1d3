package split

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

const (
	farJump = 150
	// A transversion scores so much less than equal letters do.
	mismatchLoss = 10
)

// A place is a copy of the query's letters from lo to hi, which starts at a position of the target.
type place struct {
	lo, hi, at     int
	reverse        bool
	family, record int
	// mismatches are positions of the query.
	mismatches []int
}

func every(step, lo, hi int) (positions []int) {
	for at := lo + step/2; at < hi; at += step {
		positions = append(positions, at)
	}
	return positions
}

type fixture struct {
	Chooser
	candidates []Candidate
	// loaded counts the paths that were asked for.
	loaded int
}

// newFixture makes a candidate of each place. With the axis Target, the two sequences change roles.
func newFixture(t *testing.T, axis Axis, places []place) *fixture {
	t.Helper()
	f := &fixture{Chooser: Chooser{Letters: new(gapped.Pair), Axis: axis, FarJump: farJump}}
	var all pairwise.Box
	for _, p := range places {
		all.Q1, all.T1 = max(all.Q1, p.hi), max(all.T1, p.at+p.hi-p.lo)
	}
	query, target := seqtest.Random(rand.New(rand.NewPCG(1, 0)), all.Q1), slices.Repeat([]byte("A"), all.T1)
	for _, p := range places {
		letters := slices.Clone(query[p.lo:p.hi])
		for _, at := range p.mismatches {
			letters[at-p.lo] = seqtest.ReverseComplement(query[at : at+1])[0]
		}
		if p.reverse {
			letters = seqtest.ReverseComplement(letters)
		}
		copy(target[p.at:], letters)
		spans := [2]pairwise.Interval{{Lo: p.lo, Hi: p.hi}, {Lo: p.at, Hi: p.at + len(letters)}}
		next := Candidate{Box: pairwise.BoxOf(spans[1-axis], spans[axis], p.reverse), Family: p.family}
		next.Score, next.Records[1-axis] = gapped.Match*len(letters)-mismatchLoss*len(p.mismatches), p.record
		f.candidates = append(f.candidates, next)
	}
	reading := collection.Options{Alphabet: packed.DNA, Window: 1}
	sources := []archive.Source{seqtest.Source(query), seqtest.Source(target)}
	sides, err := collection.ReadAll(t.Context(), seqtest.Job(t), sources, [2]collection.Options{reading, reading})
	if err != nil {
		t.Fatal(err)
	}
	f.Letters.Use(sides[1-axis].File, sides[axis].File)
	f.Path = func(i int) (pairwise.Path, error) {
		f.loaded++
		return pairwise.Path{f.candidates[i].Diagonal()}, nil
	}
	return f
}

func (f *fixture) parts(t *testing.T) (all []Part) {
	t.Helper()
	for _, section := range Sections(f.Axis, f.candidates) {
		parts, err := f.Choose(f.candidates, section)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, parts...)
	}
	return all
}

func (p place) scoreOn(i pairwise.Interval) int {
	score := gapped.Match * i.Len()
	for _, at := range p.mismatches {
		if i.Lo <= at && at < i.Hi {
			score -= mismatchLoss
		}
	}
	return score
}

// naiveBest allows a far jump at every letter.
func naiveBest(places []place, letters int) (best int) {
	on := slices.Repeat([]int{-farJump}, len(places))
	for at := range letters {
		before := best
		for i, p := range places {
			if p.lo <= at && at < p.hi {
				on[i] = max(on[i], before-farJump) + p.scoreOn(pairwise.Interval{Lo: at, Hi: at + 1})
				best = max(best, on[i])
			}
		}
	}
	return best
}

// Jumps are tried only at the borders of cells before they are moved, so a few points may be lost.
func TestTheChoiceScoresAsTheBestSplit(t *testing.T) {
	const letters, tries = 1000, 40
	random, exact := rand.New(rand.NewPCG(2, 0)), 0
	for try := range tries {
		places := make([]place, 2+random.IntN(4))
		for i := range places {
			lo := random.IntN(letters - 300)
			p := place{lo: lo, hi: lo + 200 + random.IntN(letters-200-lo), at: i * letters, record: i}
			p.reverse = random.IntN(2) == 0
			bad := p.lo + 1 + random.IntN(p.hi-p.lo-100)
			p.mismatches = every(3+random.IntN(8), bad, min(bad+random.IntN(400), p.hi-1))
			places[i] = p
		}
		score, done := 0, 0
		for _, part := range newFixture(t, Axis(try%2), places).parts(t) {
			p := places[part.Candidate]
			if part.Lo < max(done, p.lo) || part.Hi > p.hi || part.Len() <= 0 {
				t.Fatalf("%v: %v comes after %d", places, part, done)
			}
			score, done = score+p.scoreOn(part.Interval)-farJump, part.Hi
		}
		best := naiveBest(places, letters)
		if score > best || score < best-4*mismatchLoss {
			t.Errorf("%v: the score is %d, want %d", places, score, best)
		}
		if score == best {
			exact++
		}
	}
	if exact < tries*9/10 {
		t.Errorf("%d of %d have the best score", exact, tries)
	}
}

func TestWhichCandidatesAreChosen(t *testing.T) {
	flawed := func(step int) place { return place{hi: 2000, mismatches: every(step, 1024, 1152)} }
	distant := func(hi int) place { return place{hi: hi, mismatches: every(8, 0, hi)} }
	paralog := func(step int) place {
		return place{lo: 400, hi: 1400, at: 30_000, family: 1, record: 1, mismatches: every(step, 400, 1400)}
	}
	for _, c := range []struct {
		name   string
		places []place
		want   []int
	}{
		{"too short to start", []place{{hi: 37}}, nil},
		{"long enough to start", []place{{hi: 38}}, []int{0}},
		{"too short for a far jump", []place{{hi: 500}, {lo: 500, hi: 530, at: 600, record: 1}}, []int{0}},
		{"a near jump costs less", []place{{hi: 500}, {lo: 500, hi: 520, at: 600}}, []int{0, 1}},
		{"no jump costs nothing", []place{{hi: 500}, {lo: 500, hi: 502, at: 500}}, []int{0, 1}},
		{"nor does a cut on one diagonal", []place{{hi: 500}, {lo: 400, hi: 505, at: 400}}, []int{0, 1}},
		{
			"a jump over an insertion is near",
			[]place{{hi: 500}, {lo: 510, hi: 545, at: 900, record: 1}, {lo: 600, hi: 620, at: 500}},
			[]int{0, 2},
		},
		{"an inversion costs less", []place{{hi: 500}, {lo: 500, hi: 530, at: 500, reverse: true}}, []int{0, 1}},
		{"but not nothing", []place{{hi: 500}, {lo: 500, hi: 512, at: 500, reverse: true}}, []int{0}},
		{"the other strand far away", []place{{hi: 500}, {lo: 500, hi: 530, at: 40_000, reverse: true}}, []int{0}},
		{"a few mismatches are not traded for two gaps", []place{flawed(7), {lo: 1024, hi: 1152, at: 6000}}, []int{0}},
		{"many are", []place{flawed(5), {lo: 1024, hi: 1152, at: 6000}}, []int{0, 1, 0}},
		{
			"unless the copy must be cut too",
			[]place{flawed(5), {lo: 900, hi: 1300, at: 6000, mismatches: append(every(8, 900, 1020), every(8, 1160, 1300)...)}},
			[]int{0},
		},
		{"a tie goes to the main diagonal", []place{{lo: 900, hi: 1200, record: 1}, {lo: 900, hi: 1200, at: 900}}, []int{1}},
		{"a distant ortholog beats a somewhat closer paralog", []place{distant(5000), paralog(14)}, []int{0}},
		{"but not a far closer one", []place{distant(5000), paralog(60)}, []int{0, 1, 0}},
		{"nor one of a like score", []place{distant(1800), paralog(14)}, []int{0, 1, 0}},
		{
			"between close genomes the letters decide", []place{{hi: 15_000, mismatches: every(8, 400, 1400)}, paralog(14)},
			[]int{0, 1, 0},
		},
	} {
		for _, axis := range []Axis{Query, Target} {
			var got []int
			for _, part := range newFixture(t, axis, c.places).parts(t) {
				got = append(got, part.Candidate)
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("%s, on axis %d: got %v, want %v", c.name, axis, got, c.want)
			}
		}
	}
}

// Both strands match the 100 letters at each end of the inversion. Its ends must not be one inner edge and one outer.
func TestAnInversionInInvertedRepeatsHasMatchingEnds(t *testing.T) {
	f := newFixture(t, Query, []place{{hi: 1100}, {lo: 1900, hi: 3000, at: 1900}, {lo: 1000, hi: 2000, at: 4000, reverse: true}})
	if parts := f.parts(t); len(parts) != 3 || parts[1].Lo-1000 != 2000-parts[1].Hi {
		t.Errorf("got %v", parts)
	}
}

func TestTheRivalIsTheBestOtherFamilyOnTheSameLetters(t *testing.T) {
	other := func(lo, hi, family int) place { return place{lo: lo, hi: hi, at: 2000*family + lo, family: family} }
	for _, c := range []struct {
		name   string
		others []place
		want   int
	}{
		{"none", nil, 0},
		{"the better of two", []place{other(100, 200, 1), other(300, 500, 2)}, 200},
		{"a family adds up", []place{other(100, 200, 1), other(300, 500, 1)}, 300},
		{"its overlaps count once", []place{other(100, 400, 1), other(300, 500, 1)}, 400},
		{"the same place is none", []place{{lo: 100, hi: 400, at: 100, family: 1}}, 0},
	} {
		parts := newFixture(t, Query, append([]place{{hi: 1000}}, c.others...)).parts(t)
		if len(parts) != 1 || parts[0].Rival != gapped.Match*c.want {
			t.Errorf("%s: got %v, want the score of %d letters", c.name, parts, c.want)
		}
	}
}

func TestLettersWithOneCandidateAreNotRead(t *testing.T) {
	f := newFixture(t, Query, []place{{hi: 300}, {lo: 400, hi: 5000, at: 400}})
	if parts := f.parts(t); len(parts) != 2 || f.loaded > 0 || len(f.borders) != 4 {
		t.Errorf("got %v from %d paths and %d borders", parts, f.loaded, len(f.borders))
	}
}

// The first candidate has its mismatches where it is alone. Its score as a whole does not show that.
func TestAShortStretchWithOneCandidateIsRead(t *testing.T) {
	f := newFixture(t, Query, []place{{hi: 500, mismatches: every(2, 20, 200)}, {lo: 200, hi: 500, at: 1000, record: 1}})
	if parts := f.parts(t); len(parts) != 1 || parts[0].Lo < 200 {
		t.Errorf("got %v", parts)
	}
}

func TestSectionsAreCutOnlyWhereTheChoiceIsSure(t *testing.T) {
	const k = 1000
	for _, c := range []struct {
		name string
		// Each is a start and an end in thousands, and a record.
		spans [][3]int
		want  string
	}{
		{"none", nil, ""},
		{"short records stay together", [][3]int{{0, 10, 0}, {11, 20, 1}}, "0-20 [0 1]"},
		{"long ones do not", [][3]int{{0, 200, 0}, {201, 300, 1}}, "0-200 [0], 201-300 [1]"},
		{"in the middle of a lone stretch", [][3]int{{0, 300, 0}, {50, 100, 0}, {200, 250, 0}}, "0-150 [0 1], 150-300 [0 2]"},
		{"not in a short one", [][3]int{{0, 300, 0}, {50, 199, 0}, {200, 250, 0}}, "0-300 [0 1 2]"},
	} {
		var candidates []Candidate
		for _, s := range c.spans {
			candidates = append(candidates, Candidate{Box: pairwise.Box{Q0: s[0] * k, Q1: s[1] * k}, Records: [2]int{s[2]}})
		}
		var got []string
		for _, s := range Sections(Query, candidates) {
			got = append(got, fmt.Sprint(s.Lo/k, "-", s.Hi/k, " ", s.Members))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %v, want %s", c.name, got, c.want)
		}
	}
}
