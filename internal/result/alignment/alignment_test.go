package alignment_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/biogo/hts/bam"
	"github.com/biogo/hts/sam"

	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A made alignment has its two rows, with dashes, as the judge of every format.
type made struct {
	alignment.Record
	target, query string
	qualities     string // along the alignment
}

func makeAlignment(random *rand.Rand, query string, runs int) made {
	var m made
	var rows [2][]byte
	var cigar strings.Builder
	for run := range 2*runs + 1 {
		op, length := byte('='), 1+random.IntN(9)
		if run%2 == 1 {
			op = "XID"[random.IntN(3)]
		}
		fmt.Fprintf(&cigar, "%d%c", length, op)
		for range length {
			base := random.IntN(4)
			column := map[byte][2]byte{'=': {"ACGT"[base], "ACGT"[base]}, 'X': {"ACGT"[base], "CGTN"[base]},
				'I': {'-', "ACGT"[base]},
				'D': {"ACGT"[base], '-'}}[op]
			rows[0], rows[1] = append(rows[0], column[0]), append(rows[1], column[1])
			if op == '=' {
				m.Matches++
			}
		}
	}
	m.target, m.query, m.Cigar, m.Columns = string(rows[0]), string(rows[1]), cigar.String(), int64(len(rows[0]))
	m.Reverse = random.IntN(2) == 0
	target, letters := ungapped(m.target), []byte(ungapped(m.query))
	qualities := make([]byte, len(letters))
	for i := range qualities {
		qualities[i] = byte('!' + random.IntN(60))
	}
	m.qualities = string(qualities)
	if m.Reverse {
		slices.Reverse(qualities)
		slices.Reverse(letters)
		letters = []byte(strings.NewReplacer("A", "T", "C", "G", "G", "C", "T", "A").Replace(string(letters)))
	}
	span := func(name string, letters int) alignment.Span {
		start := random.Int64N(100_000)
		return alignment.Span{Name: name, Length: recordLength, Start: start, End: start + int64(letters)}
	}
	m.Target, m.Query = span(targets[random.IntN(len(targets))], len(target)), span(query, len(letters))
	m.TargetLetters, m.QueryLetters, m.Qualities = strings.NewReader(target), bytes.NewReader(letters), bytes.NewReader(qualities)
	m.Scores = &alignment.Scores{MappingQuality: random.IntN(61), Alignment: random.Int64N(1000), Chain: 7, Rival: 3}
	return m
}

const recordLength = 2_000_000

var targets = []string{"z", "a"}

func ungapped(row string) string { return strings.ReplaceAll(row, "-", "") }

// sample has three queries, and a line with more operations than BAM counts and more letters than are fetched at once.
func sample() (all []made) {
	random := rand.New(rand.NewPCG(1, 2))
	for i, runs := range []int{0, 3, 20, 33_000, 5, 1, 8, 2, 40} {
		all = append(all, makeAlignment(random, fmt.Sprint("q", i/3), runs))
	}
	return all
}

func write(t *testing.T, format string, options alignment.Options, all ...made) (string, error) {
	t.Helper()
	options.Dir = store.NewDir(t.TempDir())
	defer options.Dir.Close()
	options.Targets = func(yield func(string, int64) bool) {
		_ = yield("empty", 0) && yield(targets[0], recordLength) && yield(targets[1], recordLength)
	}
	var out bytes.Buffer
	w := alignment.Formats.Get(format).NewWriter(t.Context(), &out, options)
	for i := range all {
		if err := w.Add(&all[i].Record); err != nil {
			return "", err
		}
	}
	err := w.Close()
	return out.String(), err
}

func mustWrite(t *testing.T, format string, options alignment.Options, all ...made) string {
	t.Helper()
	text, err := write(t, format, options, all...)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestPAFWithScores(t *testing.T) {
	var m made
	m.Record = alignment.Record{
		Target: alignment.Span{Name: "t", Length: 20, Start: 1, End: 11},
		Query:  alignment.Span{Name: "q", Length: 30, Start: 2, End: 11}, Reverse: true,
		Matches: 7, Columns: 11, Cigar: "2=1X2=2D2=1I1=",
		Scores:        &alignment.Scores{MappingQuality: 60, Secondary: true, Alignment: 5, Chain: 4, Rival: 3},
		TargetLetters: strings.NewReader("AACGGTTCCA"), QueryLetters: strings.NewReader("TCGGCCATT"),
	}
	const want = "q\t30\t2\t11\t-\tt\t20\t1\t11\t7\t11\t60\tNM:i:4\tAS:i:5\ttp:A:S" +
		"\ts1:i:4\ts2:i:3\tde:f:0.3000\tcg:Z:5M2D2M1I1M\tcs:Z::2*ct:2-tt:2+g:1\n"
	if got := mustWrite(t, "paf", alignment.Options{Cigar: alignment.CigarM, CS: true}, m); got != want {
		t.Errorf("got  %qwant %q", got, want)
	}
}

func TestDifferencesSpellTheQuery(t *testing.T) {
	all := sample()
	token := regexp.MustCompile(`:\d+|[*+-][a-z]+`)
	for i, line := range strings.Fields(strings.ReplaceAll(mustWrite(t, "paf", alignment.Options{CS: true}, all...), "\t", ",")) {
		_, cs, _ := strings.Cut(line, "cs:Z:")
		target := ungapped(all[i].target)
		var query strings.Builder
		for _, part := range token.FindAllString(cs, -1) {
			letters := strings.ToUpper(part[1:])
			gone, come := letters, ""
			switch part[0] {
			case ':':
				n, _ := strconv.Atoi(letters)
				gone, come = target[:n], target[:n]
			case '*':
				gone, come = letters[:1], letters[1:]
			case '+':
				gone, come = "", letters
			}
			target = strings.TrimPrefix(target, gone)
			query.WriteString(come)
		}
		if target != "" || query.String() != ungapped(all[i].query) {
			t.Errorf("the cs of line %d does not turn its target into its query", i)
		}
	}
}

func TestMAFHasTheRows(t *testing.T) {
	all, want := sample(), "##maf version=1 program=seqjoin\n\n"
	for _, m := range all {
		start := m.Query.Start
		if m.Reverse {
			start = recordLength - m.Query.End
		}
		want += fmt.Sprintf("a score=%d\ns %s %d %d + 2000000 %s\ns %s %d %d %s 2000000 %s\n\n", m.Scores.Alignment,
			m.Target.Name, m.Target.Start, m.Target.Len(), m.target, m.Query.Name, start, m.Query.Len(),
			alignment.Strand(m.Reverse),
			m.query)
	}
	if mustWrite(t, "maf", alignment.Options{}, all...) != want {
		t.Error("the blocks differ from the rows")
	}
}

func TestChainLiftsAsTheColumnsDo(t *testing.T) {
	all := sample()
	ragged := &all[0] // a chain cannot begin or end with a gap
	ragged.Cigar, ragged.target, ragged.query = "2D1I3=1I1D2=4I", "AA-CCC-GTT----", "--ACCCA-TTAAAA"
	ragged.Target.End, ragged.Query.End = ragged.Target.Start+8, ragged.Query.Start+11
	chains := strings.Split(mustWrite(t, "chain", alignment.Options{}, all...), "\n\n")
	for i, m := range all {
		var want, got [][2]int64
		at := [2]int64{m.Target.Start, m.Query.Start}
		if m.Reverse {
			at[1] = recordLength - m.Query.End
		}
		for column := range len(m.target) {
			if m.target[column] != '-' && m.query[column] != '-' {
				want = append(want, at)
			}
			at[0] += int64(len(ungapped(m.target[column : column+1])))
			at[1] += int64(len(ungapped(m.query[column : column+1])))
		}
		words := strings.Fields(chains[i])
		number := func(i int) int64 {
			n, _ := strconv.ParseInt(words[i], 10, 64)
			return n
		}
		at = [2]int64{number(5), number(10)}
		for w := 13; w < len(words); w += 3 {
			for range number(w) {
				got, at = append(got, at), [2]int64{at[0] + 1, at[1] + 1}
			}
			if w+1 < len(words) {
				at = [2]int64{at[0] + number(w+1), at[1] + number(w+2)}
			}
		}
		if !slices.Equal(got, want) || at != [2]int64{number(6), number(11)} || words[9] != alignment.Strand(m.Reverse) {
			t.Errorf("chain %d lifts otherwise than its alignment: %.200s", i, chains[i])
		}
	}
}

func readAll(t *testing.T, reader sam.RecordReader, err error) (records []*sam.Record) {
	t.Helper()
	for err == nil {
		var record *sam.Record
		record, err = reader.Read()
		if err == nil {
			records = append(records, record)
		}
	}
	if err != io.EOF { //nolint:errorlint // only a bare EOF is the end
		t.Fatal(err)
	}
	return records
}

func TestSAMAndBAMAgreeWithBiogo(t *testing.T) {
	all, options := sample(), alignment.Options{Cigar: alignment.CigarEqX, CS: true, QueryFiles: []string{"a/q.fa", "b/q.fa"}}
	all[8].QueryFile = 1 // a query of its own, though of the same name
	all[0].Scores.Secondary, all[0].Scores.Alignment = true, 5000
	samReader, err := sam.NewReader(strings.NewReader(mustWrite(t, "sam", options, all...)))
	records := readAll(t, samReader, err)
	for i, m := range all {
		want := sam.Flags(0)
		if m.Scores.Secondary {
			want, m.query, m.qualities = sam.Secondary, "", ""
		} else if slices.ContainsFunc(all, func(other made) bool {
			return other.Query.Name == m.Query.Name && other.QueryFile == m.QueryFile && !other.Scores.Secondary &&
				other.Scores.Alignment > m.Scores.Alignment
		}) {
			want = sam.Supplementary
		}
		if m.Reverse {
			want |= sam.Reverse
		}
		r := records[i]
		qualities := bytes.Map(func(q rune) rune { return q + '!' }, r.Qual)
		if r.Flags != want || string(r.Seq.Expand()) != ungapped(m.query) || string(qualities) != m.qualities ||
			int64(r.End()) != m.Target.End || !strings.Contains(r.Cigar.String(), m.Cigar) {
			t.Errorf("line %d, with flags %v and not %v, differs from its alignment", i, r.Flags, want)
		}
	}
	slices.SortStableFunc(records, func(a, b *sam.Record) int { return cmp.Or(a.RefID()-b.RefID(), a.Pos-b.Pos) })
	bamReader, err := bam.NewReader(strings.NewReader(mustWrite(t, "bam", options, all...)), 1)
	sorted := readAll(t, bamReader, err)
	if len(sorted) != len(all) || bamReader.Header().SortOrder != sam.Coordinate || len(bamReader.Header().RGs()) != 2 {
		t.Fatalf("%d records under %v", len(sorted), bamReader.Header())
	}
	for i, r := range sorted {
		if tagged := r.AuxFields.Get(sam.NewTag("CG")); tagged != nil {
			r.Cigar, r.AuxFields = nil, r.AuxFields[:len(r.AuxFields)-1]
			operations, _ := tagged.Value().([]uint32)
			for _, op := range operations {
				r.Cigar = append(r.Cigar, sam.CigarOp(op))
			}
		}
		got, _ := r.MarshalText()
		want, _ := records[i].MarshalText()
		if !bytes.Equal(got, want) || len(want) == 0 {
			t.Errorf("BAM has %.300s\nSAM has %.300s", got, want)
		}
	}
}

func TestLongClipIsRefused(t *testing.T) {
	m := sample()[0]
	for _, format := range []string{"sam", "bam"} {
		m.Query.Length = m.Query.End + 1<<28 - 1
		mustWrite(t, format, alignment.Options{}, m)
		m.Query.Length++
		_, err := write(t, format, alignment.Options{}, m)
		if err == nil || !strings.Contains(err.Error(), `"q0"`) || !strings.Contains(err.Error(), "2^28") {
			t.Errorf("%s: %v", format, err)
		}
	}
}
