package align

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

var piecePattern = regexp.MustCompile(`^(?:([A-Z])(?:(\d+)-)?(\d+)|([acgt]+))(?:\*(\d+))?(?:~(\d+))?(?:/(\d+))?(')?$`)

// spell returns the records of a text, in which " | " parts the records and a space their pieces. A piece is:
//
//	A500       the first 500 letters of the random sequence A, or with N so many unknown letters
//	A200-500   those letters of it
//	acg        these very letters
//
// It may go on, in this order, with *3 to be repeated three times, ~5 to have 5% of its letters substituted at random,
// /9 to have each ninth letter substituted, and ' to be turned.
func spell(text string, seed uint64) (records [][]byte) {
	random := rand.New(rand.NewPCG(seed, 1))
	for record := range strings.SplitSeq(text, " | ") {
		var all []byte
		for piece := range strings.FieldsSeq(record) {
			all = append(all, spellPiece(random, piecePattern.FindStringSubmatch(piece))...)
		}
		records = append(records, all)
	}
	return records
}

func spellPiece(random *rand.Rand, fields []string) []byte {
	number := func(i int) int {
		n, _ := strconv.Atoi(fields[i])
		return n
	}
	letters := bytes.ToUpper([]byte(fields[4]))
	if fields[1] == "N" {
		letters = bytes.Repeat([]byte("N"), number(3))
	} else if fields[1] != "" {
		letters = seqtest.Random(rand.New(rand.NewPCG(uint64(fields[1][0]), 0)), number(3))[number(2):]
	}
	letters = bytes.Repeat(letters, max(number(5), 1))
	percent, step := number(6), number(7)
	for i, letter := range letters {
		if percent > 0 && random.IntN(100) < percent || step > 0 && i%step == step/2 {
			letters[i] = "ACGTACG"[strings.IndexByte("ACGT", letter)+1+random.IntN(3)]
		}
	}
	if fields[8] != "" {
		return seqtest.ReverseComplement(letters)
	}
	return letters
}

// alignerOf reads a target and its queries from their texts.
func alignerOf(t *testing.T, params Params, texts ...string) *Aligner {
	t.Helper()
	var sources []archive.Source
	for i, text := range texts {
		if text != "" {
			sources = append(sources, seqtest.Source(spell(text, uint64(i))...))
		}
	}
	job, reading := seqtest.Job(t), collection.Options{Alphabet: packed.DNA, Window: 1}
	sides, err := collection.ReadAll(t.Context(), job, sources, [2]collection.Options{reading, reading})
	must(t, err)
	if params.MaxGap == 0 {
		params.MaxGap = 10_000
	}
	return New(job, params, sides)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// comparisonOf returns one in which nothing has been aligned yet.
func comparisonOf(t *testing.T, params Params, target, query string) *Comparison {
	t.Helper()
	a := alignerOf(t, params, target, query)
	b := a.newBatch(0)
	t.Cleanup(b.close)
	t.Cleanup(a.Close)
	return b.comparisons[0]
}

// span spells an interval to the nearest 100 letters, since an alignment may run a few further by chance.
// The records after the first are named b, c and so on.
func span(in *collection.Collection, i interval) string {
	s := SpanIn(in, i)
	name := strings.TrimPrefix(string(rune('a'+s.Record.Number)), "a")
	return fmt.Sprint(name, (s.Start+50)/100*100, "-", (s.End+50)/100*100)
}

// spellBox spells a box as its span of the query, ' for the reverse strand, and its span of the target.
func (c *Comparison) spellBox(b box) string {
	return span(c.Query, b.Query()) + map[bool]string{true: "'"}[b.Reverse()] + ">" + span(c.Target, b.Target())
}

// spellLines adds + to a secondary line, and ? to any other whose mapping quality is too low for its variants to pass.
func (c *Comparison) spellLines(t *testing.T) string {
	t.Helper()
	lines, err := c.Lines(t.Context())
	must(t, err)
	var all []string
	for _, l := range lines {
		text := c.spellBox(l.Box)
		if l.Secondary {
			text += "+"
		} else if l.MapQ < minSureMapQ {
			text += "?"
		}
		all = append(all, text)
	}
	return strings.Join(all, " ")
}

// A linesCase without a query aligns the target with itself.
type linesCase struct{ name, target, query, want string }

func checkLines(t *testing.T, params Params, cases []linesCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			got := "no comparison"
			must(t, alignerOf(t, params, c.target, c.query).Run(t.Context(), func(result *Comparison) error {
				got = result.spellLines(t)
				return nil
			}))
			if got != c.want {
				t.Errorf("%s against %s:\n got %s\nwant %s", c.query, c.target, got, c.want)
			}
		})
	}
}
