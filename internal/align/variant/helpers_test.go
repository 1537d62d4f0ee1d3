package variant

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/pathstore"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// The target has three random records, a, b and c. Record b has N from 9000 to 9100, and c is short.
// In a, the letters from 9000 to 9200 stand twice in tandem.
func targetRecords() [][]byte {
	random := rand.New(rand.NewPCG(1, 0))
	a, b, c := seqtest.Random(random, 10_000), seqtest.Random(random, 10_000), seqtest.Random(random, 1000)
	copy(a[9200:], a[9000:9200])
	copy(b[9000:], bytes.Repeat([]byte("N"), 100))
	return [][]byte{a, b, c}
}

// A fixture is a query with the alignments from which it was spelt, so that no aligner takes part.
//
// In its text, " | " parts the records, a space the alignments, and a comma the pieces of one. A piece is:
//
//	100-200    those letters of record a
//	b100-200   those of record b
//	+60, N60   so many letters that the target lacks, random or unknown
//	x, y, n    one column whose letter is substituted, in one of two ways, or unknown
//
// An alignment may end in flags: /- for the reverse strand, /copy, /divergent, /hidden, /rival and /short.
// One that has no letter of the target stays unaligned.
type fixture struct {
	Caller
	target, query [][]byte
	sides         []*collection.Collection
}

// A spelt alignment has positions that count from the start of its target's record, and from its own first letter.
type spelt struct {
	path                pairwise.Path
	letters             []byte
	flags               []string
	target, query, from int
}

func (f *fixture) spell(random *rand.Rand, text string) (s spelt) {
	text, flags, _ := strings.Cut(text, "/")
	s.flags = strings.Split(flags, "/")
	at := 0
	for piece := range strings.SplitSeq(text, ",") {
		count, _ := strconv.Atoi(piece[1:])
		var columns []byte
		switch piece[0] {
		case '+':
			s.letters = append(s.letters, seqtest.Random(random, count)...)
		case 'N':
			s.letters = append(s.letters, bytes.Repeat([]byte("N"), count)...)
		case 'n':
			columns = []byte("N")
		case 'x', 'y':
			columns = []byte{"ACGTAC"[bytes.IndexByte([]byte("ACGT"), f.target[s.target][at])+1+int(piece[0]-'x')]}
		default:
			s.target = strings.IndexByte("bc", piece[0]) + 1
			lo, hi, _ := strings.Cut(strings.TrimLeft(piece, "bc"), "-")
			at, _ = strconv.Atoi(lo)
			end, _ := strconv.Atoi(hi)
			columns = f.target[s.target][at:end]
		}
		s.path = s.path.Add(pairwise.Block{T: at, Q: len(s.letters), Len: len(columns)})
		s.letters, at = append(s.letters, columns...), at+len(columns)
	}
	if s.has("-") {
		s.letters = seqtest.ReverseComplement(s.letters)
	}
	return s
}

func (s spelt) has(flag string) bool { return slices.Contains(s.flags, flag) }

func newFixture(t *testing.T, text string) *fixture {
	t.Helper()
	f, random := &fixture{target: targetRecords()}, rand.New(rand.NewPCG(2, 0))
	var all []spelt
	for number, record := range strings.Split(text, " | ") {
		var letters []byte
		for word := range strings.FieldsSeq(record) {
			s := f.spell(random, word)
			s.query, s.from = number, len(letters)
			all, letters = append(all, s), append(letters, s.letters...)
		}
		f.query = append(f.query, letters)
	}
	job, reading := seqtest.Job(t), collection.Options{Alphabet: packed.DNA, Window: 1}
	sources := []archive.Source{seqtest.Source(f.target...), seqtest.Source(f.query...)}
	sides, err := collection.ReadAll(t.Context(), job, sources, [2]collection.Options{reading, reading})
	if err != nil {
		t.Fatal(err)
	}
	f.sides, f.Letters, f.Paths = sides, new(gapped.Pair), pathstore.Store{File: job.Dir.CreateInMemory(1 << 20)}
	f.Letters.Use(sides[0].File, sides[1].File)
	for _, s := range all {
		if len(s.path) > 0 {
			f.add(t, s)
		}
	}
	return f
}

func (f *fixture) record(side, number int) pairwise.Interval {
	record := f.sides[side].Records.At(number)
	return pairwise.Interval{Lo: int(record.Start), Hi: int(record.End())}
}

func (f *fixture) add(t *testing.T, s spelt) {
	t.Helper()
	frame := pairwise.BoxOf(f.record(0, s.target), f.record(1, s.query), s.has("-"))
	start := frame.Query().Lo + s.from
	if s.has("-") {
		start = -start - len(s.letters)
	}
	for i := range s.path {
		s.path[i].T += frame.T0
		s.path[i].Q += start
	}
	refs, err := f.Paths.Put(s.path)
	if err != nil {
		t.Fatal(err)
	}
	if s.has("copy") || s.has("divergent") {
		f.Copies = append(f.Copies, Copy{Ref: refs[0], Frame: frame, IsDivergent: s.has("divergent")})
		return
	}
	line := Line{Ref: refs[0], Frame: frame, Hidden: s.has("hidden"), HasLongGap: len(s.path.Split(gapped.LongGap-1)) > 1}
	for flag, filter := range map[string]Filter{"rival": Rival, "short": Short} {
		if s.has(flag) {
			line.Filter |= filter
		}
	}
	f.Lines = append(f.Lines, line)
}

// position spells one of the target as a piece does.
func (f *fixture) position(at int) (text string, start int) {
	number := len(f.target) - 1
	for at < f.record(0, number).Lo {
		number--
	}
	start = f.record(0, number).Lo
	return fmt.Sprint([]string{"", "b", "c"}[number], at-start), start
}

func (f *fixture) span(i pairwise.Interval) string {
	text, start := f.position(i.Lo)
	return fmt.Sprint(text, "-", i.Hi-start)
}
