package variant

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// events spells each as its type, its span of the target, its letters of the query, and where they apply
// a minus for the reverse strand, its site and its filter.
func (f *fixture) events(t *testing.T) string {
	t.Helper()
	events, err := f.Events()
	if err != nil {
		t.Fatal(err)
	}
	var all []string
	for _, e := range events {
		text := fmt.Sprint(e.Type, " ", f.span(e.Target), " ", e.Query.Len())
		if e.Type == Duplication || e.Type == Translocation {
			site, _ := f.position(e.Site)
			text += map[bool]string{true: " -"}[e.Reverse] + " at " + site
		}
		all = append(all, strings.TrimSpace(text+" "+e.Filter.String()))
	}
	return strings.Join(all, "; ")
}

type eventCase struct{ name, query, want string }

func checkEvents(t *testing.T, isCircular bool, cases []eventCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			f := newFixture(t, c.query)
			f.Circular = isCircular
			if got := f.events(t); got != c.want {
				t.Errorf("%s:\n got %s\nwant %s", c.query, got, c.want)
			}
			// The other strand of the query has the same events, but for their own strands.
			f = newFixture(t, otherStrand(c.query))
			f.Circular = isCircular
			unsigned := strings.NewReplacer(" - ", " ").Replace
			if got := f.events(t); unsigned(got) != unsigned(c.want) {
				t.Errorf("%s:\n got %s\nwant %s", otherStrand(c.query), got, c.want)
			}
		})
	}
}

func otherStrand(query string) string {
	words := strings.Fields(query)
	slices.Reverse(words)
	for i, word := range words {
		if strings.Contains(word, "/-") {
			words[i] = strings.Replace(word, "/-", "", 1)
		} else if word != "|" {
			words[i] += "/-"
		}
	}
	return strings.Join(words, " ")
}

func TestIndelsAreEventsFromFiftyLetters(t *testing.T) {
	checkEvents(t, false, []eventCase{
		{"none", "0-10000", ""},
		{"49 letters", "0-2000,2049-4000,+49,4000-6000 6049-7000 +49 7000-8000", ""},
		{"in a line", "0-2000,2050-4000,+50,4000-8000", "DEL 2000-2050 0; INS 4000-4000 50"},
		{"between lines", "0-2000 2050-4000 +50 4000-8000", "DEL 2000-2050 0; INS 4000-4000 50"},
		{"longer than its flanks", "0-1000 7000-8000", "DEL 1000-7000 0"},
		{"with a few letters beside it", "0-2000 +10 2310-8000", "DEL 2000-2300 0"},
		{"replacements", "0-2000 +200 2300-4000 +300 4200-8000", "DEL 2000-2300 200; INS 4000-4200 300"},
		{"in a short record", "c0-400 +600 c600-1000", "INS c400-600 600"},
		{"near the end of the target", "0-10 3000-8000", "DEL 10-3000 0"},
		{"the filters of both flanks", "0-2000/rival 2300-8000/short", "DEL 2000-2300 0 Rival;Short"},
	})
}

func TestAnInversionIsOneEvent(t *testing.T) {
	checkEvents(t, false, []eventCase{
		{"plain", "0-3000 3000-4000/- 4000-8000", "INV 3000-4000 1000"},
		{"longer than its flanks", "0-1000 1000-7000/- 7000-8000", "INV 1000-7000 6000"},
		{"too short", "0-3000 3000-3049/- 3049-8000", ""},
		{"at the end of a contig", "1000-5000 5000-6000/-", "INV 5000-6000 1000"},
		{"within another", "0-2000 4000-6000/- 3500-4000 2000-3500/- 6000-8000", "INV 2000-6000 4000; INV 3500-4000 500"},
		{
			"within two others", "0-1000 6000-7000/- 2000-3000 3000-5000/- 5000-6000 1000-2000/- 7000-8000",
			"INV 1000-7000 6000; INV 2000-6000 4000; INV 3000-5000 2000",
		},
		{"two apart", "0-1000 1000-3000/- 3000-3500 3500-6000/- 6000-8000", "INV 1000-3000 2000; INV 3500-6000 2500"},
		{"two side by side", "0-3000 3000-3500/- 3500-4500/- 4500-8000", "INV 3000-3500 500; INV 3500-4500 1000"},
		{
			"three side by side", "0-3000 3000-4000/- 4000-4500/- 4500-5200/- 5200-8000",
			"INV 3000-4000 1000; INV 4000-4500 500; INV 4500-5200 700",
		},
		{"with a deletion inside", "0-2000 4000-5000/- 2000-3000/- 5000-8000", "INV 2000-5000 2000; DEL 3000-4000 0"},
		{
			"with an indel on each side", "0-3000 3200-4000/- +300 4000-8000",
			"DEL 3000-3200 0; INV 3200-4000 800; INS 4000-4000 300",
		},
		{"with unaligned edges", "0-3000 +80 3080-4000/- +80 4080-8000", "INV 3080-4000 920"},
		{"the filter of its longest line", "0-2000 4000-4200/-/short 2000-4000/-/rival 4200-8000", "INV 2000-4200 2200 Rival"},
	})
}

func TestTheSmallerPartHasMoved(t *testing.T) {
	checkEvents(t, false, []eventCase{
		{"forwards", "0-1000 1500-5000 1000-1500 5000-8000", "TRANS 1000-1500 500 at 5000"},
		{"backwards", "0-1000 5000-5500 1000-5000 5500-8000", "TRANS 5000-5500 500 at 1000"},
		{"and turned", "0-1000 1500-5000 1000-1500/- 5000-8000", "TRANS 1000-1500 500 - at 5000"},
		{"from another record", "0-4000 b3000-3500 4000-8000 | b0-3000 b3500-8000", "TRANS b3000-3500 500 at 4000"},
		{"a whole record", "0-4000 c0-1000 4000-8000", "TRANS c0-1000 1000 at 4000"},
		{"to the end of a contig", "1000-6000 b3000-4000", "TRANS b3000-4000 1000 at 6000"},
		{"past another contig", "1000-3000 7000-8000 | 3000-7000", "TRANS 7000-8000 1000 at 3000"},
		{
			"and left a deletion", "0-1000 1800-5000 1000-1500 5000-8000",
			"TRANS 1000-1500 500 at 5000; DEL 1500-1800 0",
		},
		{"within a contig of two parts", "3000-8000 1000-3000", "TRANS 1000-3000 2000 at 8000"},
	})
}

func TestADuplicationHasItsSourceAndItsSite(t *testing.T) {
	checkEvents(t, false, []eventCase{
		{"in tandem", "0-3000 2000-3000/copy 3000-8000", "DUP 2000-3000 1000 at 3000"},
		{"in tandem, cut elsewhere", "0-2400 2400-3000/copy 2000-2400/copy 2400-8000", "DUP 2000-3000 1000 at 2400"},
		{"far away", "0-6000 1000-1500/copy 6000-8000", "DUP 1000-1500 500 at 6000"},
		{"turned", "0-6000 1000-1500/copy/- 6000-8000", "DUP 1000-1500 500 - at 6000"},
		{"from another record", "0-6000 b1000-1500/copy 6000-8000 | b0-8000", "DUP b1000-1500 500 at 6000"},
		{"of a mere relative", "0-6000 1000-1500/divergent 6000-8000", "INS 6000-6000 500"},
		{"of less than half", "0-6000 1000-1200/copy +300 6000-8000", "INS 6000-6000 500"},
		{"of less than 50 letters", "0-6000 1000-1040/copy +20 6000-8000", "INS 6000-6000 60"},
		{"of three places", "0-6000 1000-1200/copy 3000-3200/copy 5000-5200/copy 6000-8000", "INS 6000-6000 600"},
		{"with new letters", "0-6000 +100 1000-1500/copy 6000-8000", "DUP 1000-1500 500 at 6000; INS 6000-6000 100"},
		{"in the place of others", "0-6000 1000-1500/copy 6200-8000", "DUP 1000-1500 500 at 6000; DEL 6000-6200 0"},
		{"at the end of a contig", "0-6000 1000-1500/copy", "DUP 1000-1500 500 at 6000"},
	})
}

func TestTheEndsOfContigsAreNoEvents(t *testing.T) {
	checkEvents(t, false, []eventCase{
		{"a draft query", "5000-8000 | 0-2000/- | 2500-5000", ""},
		{"contigs that overlap", "0-4000 | 3873-4000/copy 4000-8000", ""},
		{"a draft target", "5000-10000 c0-1000/- b0-5000", ""},
		{"a draft target with gaps", "5000-10000 +700 c0-1000 +300 b0-5000", ""},
		{"a draft target with ragged ends", "5000-9800 b200-5000", ""},
		{"a draft target with long unaligned ends", "5000-9400 +600 b600-5000", ""},
		{"a junction inside both records", "5000-9700 b300-1300", "TRANS b300-1300 1000 at 9700"},
		{"a collapsed repeat at the end of a contig", "1000-9000 9000-10000/copy b2000-3000 | 9000-10000", ""},
		{"a copy beyond the end of a record", "5000-10000 b1000-1500/copy | b0-8000", ""},
		{"a copy of the start of a record", "1000-5000 b0-500/copy | b0-8000", ""},
		{"a rotated circle", "6000-10000 0-6000", ""},
		{"a rotated circle with ragged ends", "6000-9900 100-6000", ""},
		{"one side at the origin", "6000-9990 1000-3000", ""},
		{"one side near the origin", "6000-9900 1000-3000", "TRANS 1000-3000 2000 at 9900"},
	})
}

func TestEventsCrossTheOriginsOfCircles(t *testing.T) {
	checkEvents(t, true, []eventCase{
		{"none", "0-10000", ""},
		{"rotated", "6000-10000 0-6000", ""},
		{"a contig is no circle", "2000-5000", ""},
		{"a plasmid within a chromosome is none", "c0-1000 +3000", ""},
		{"a deletion across the target's origin", "6000-9800 300-6000", "DEL 9800-10300 0"},
		{"a deletion at the query's origin", "6000-10000 0-5500", "DEL 5500-6000 0"},
		{"a deletion at both origins", "300-9800", "DEL 9800-10300 0"},
		{"an insertion across the query's origin", "+100 6000-10000 0-6000 +200", "INS 6000-6000 300"},
		{"an inversion across the target's origin", "5000-9500 0-700/- 9500-10000/- 700-5000", "INV 9500-10700 1200"},
		{"an inversion across the query's origin", "5000-5400/- 6000-10000 0-5000 5400-6000/-", "INV 5000-6000 1000"},
		{"a move across the target's origin", "5000-9000 9500-10000 0-2000 9000-9500 2000-5000", "TRANS 9000-9500 500 at 2000"},
	})
}

func TestAGapAtUnknownLettersIsNoEvent(t *testing.T) {
	checkEvents(t, false, []eventCase{
		{"a scaffold's gap in a line", "0-3000,N100,3000-8000", ""},
		{"a scaffold's gap of the wrong size", "0-3000 N100 3700-8000", ""},
		{"in the target", "b5000-9000 +400 b9100-10000", ""},
		{"touching them", "b5000-8700 b9000-10000", ""},
		{"beside an inversion", "0-3000 N300 3000-4000/- 4000-8000", "INV 3000-4000 1000"},
	})
}

func TestAHiddenLineGivesNoEvent(t *testing.T) {
	checkEvents(t, false, []eventCase{
		{"its gaps", "0-3000,3500-8000/hidden", ""},
		{"its junctions", "0-3000 3500-4000/hidden +200 4000-8000", ""},
		{"its inversion", "0-3000 3000-4000/-/hidden 4000-8000", ""},
		{"its move", "0-1000 1800-5000 1000-1500/hidden 5000-8000", ""},
		{"its copy", "0-6000/hidden 1000-1500/copy", ""},
		{"an inversion that is partly shown", "0-2000 4000-4200/-/hidden 2000-4000/- 4200-8000", "INV 2000-4200 2200"},
	})
}

// A third unit is inserted before the two of the target, where left-aligning puts it, and the copy is the last of the three.
func TestACopyInTandemMayLieWhereItsGapCouldSlide(t *testing.T) {
	f := newFixture(t, "0-9400 9200-9400/copy 9400-10000")
	refs, err := f.Paths.Put(pairwise.Path{{Len: 9000}, {T: 9000, Q: 9200, Len: 1000}})
	if err != nil {
		t.Fatal(err)
	}
	f.Lines = []Line{{Ref: refs[0], Frame: f.Lines[0].Frame, HasLongGap: true}}
	if got, want := f.events(t), "DUP 9200-9400 200 at 9000"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Unaligned letters might be the rest of the target's record, but copied ones are not.
func TestACopyDoesNotExplainTheEndOfARecord(t *testing.T) {
	got := newFixture(t, "5000-9400 1000-1600/copy b600-1600 | 0-5000").events(t)
	if want := "DUP 1000-1600 600 at 9400; TRANS b600-1600 1000 at 9400"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
