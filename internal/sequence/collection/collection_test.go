package collection

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

func sourceOf(text string) archive.Source {
	return archive.Source{Name: "in", Data: strings.NewReader(text)}
}

// tightJob has so little memory that names and spans spill.
func tightJob(t *testing.T) *engine.Job {
	job := seqtest.Job(t)
	job.Memory = 64 << 10
	return job
}

func TestAscendingAgreesWithASlice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, spread := range []int64{1, 3, 300, 1 << 20, 1 << 50} {
		var list ascending
		want := []int64{0}
		for range 500 {
			list.add(want[len(want)-1])
			want = append(want, want[len(want)-1]+7+random.Int64N(spread))
		}
		for i, position := range want[:500] {
			if list.at(i) != position || list.upTo(position) != i+1 || list.upTo(position-1) != i {
				t.Fatalf("spread %d: entry %d is %d, want %d", spread, i, list.at(i), position)
			}
		}
	}
}

func TestRenamedNamesAreAllDifferent(t *testing.T) {
	const count = 9000
	var text strings.Builder
	var want []string
	for i := range count {
		fmt.Fprintf(&text, ">read%d\nACGT\n", i%(count/3))
		want = append(want, fmt.Sprint("read", i%(count/3), []string{"", "#2", "#3"}[i/(count/3)]))
	}
	text.WriteString(">read0#2\nAC\n>\n>\n")
	c, err := Read(t.Context(), tightJob(t), sourceOf(text.String()), Options{Alphabet: packed.DNA, Rename: true})
	if err != nil {
		t.Fatal(err)
	}
	for i, name := range append(want, "read0#2#2", "", "") {
		if got, err := c.Name(c.Listed.At(i)); got != name || err != nil {
			t.Fatalf("record %d is %q, %v; want %q", i, got, err, name)
		}
	}
	_, err = Read(t.Context(), tightJob(t), sourceOf(text.String()), Options{Alphabet: packed.DNA})
	if err == nil || !strings.HasPrefix(err.Error(), `in: line 6001: the name "read0" was already used at line 1;`) ||
		!strings.Contains(err.Error(), "--rename") {
		t.Errorf("got %v", err)
	}
}

func TestRefusalOfManyRecordsNamesASizeThatDoes(t *testing.T) {
	var text strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&text, ">%d\n%s\n", i, strings.Repeat("A", i%9))
	}
	job := seqtest.Job(t)
	job.InputCap = 16 << 10
	_, err := Read(t.Context(), job, sourceOf(text.String()), Options{Alphabet: packed.DNA})
	if !errors.Is(err, stream.ErrWindow) || !strings.Contains(err.Error(), "1M will do") {
		t.Errorf("got %v", err)
	}
	job.InputCap = 1 << 20
	if _, err := Read(t.Context(), job, sourceOf(text.String()), Options{Alphabet: packed.DNA}); err != nil {
		t.Error(err)
	}
}

// randomSpans returns spans of records, and calls apply on the letters of each.
func randomSpans(t *testing.T, random *rand.Rand, job *engine.Job, records [][]byte, apply func(record, from, to int)) *Spans {
	var bed strings.Builder
	for range 1500 {
		record := random.IntN(len(records)) * random.IntN(2)
		from := random.IntN(len(records[record]) + 1)
		to := from + random.IntN(40)
		fmt.Fprintf(&bed, "r%d\t%d\t%d\nabsent\t0\t9\n", record, from, to)
		apply(record, from, min(to, len(records[record])))
	}
	spans, err := ReadSpans(t.Context(), job, []archive.Source{sourceOf(bed.String())})
	if err != nil {
		t.Fatal(err)
	}
	return spans
}

func TestMasksAndRangesAgreeWithEditedText(t *testing.T) {
	for hole, alphabet := range map[byte]packed.Alphabet{'N': packed.DNA, 'X': packed.Protein} {
		random, job := rand.New(rand.NewPCG(2, 0)), tightJob(t)
		records := [][]byte{seqtest.Random(random, 2*chunkLetters+99)}
		for range 200 {
			records = append(records, seqtest.Random(random, random.IntN(150)))
		}
		records[0][5] = hole
		source, options := seqtest.Source(records...), Options{Alphabet: alphabet, Window: 1}
		options.Mask = randomSpans(t, random, job, records,
			func(record, from, to int) { copy(records[record][from:to], slices.Repeat([]byte{hole}, 40)) })
		chosen := map[[2]int]bool{}
		options.RangeSpans = randomSpans(t, random, job, records, func(record, from, to int) {
			for at := from; at < to; at++ {
				chosen[[2]int{record, at}] = true
			}
		})
		c, err := Read(t.Context(), job, source, options)
		if err != nil || c.Held != int64(len(chosen)) {
			t.Fatalf("%v, or other than %d letters", err, len(chosen))
		}
		for excerpt := range c.Records.All() {
			record, from := c.Locate(excerpt.Start)
			got, err := c.Text(excerpt.Start, excerpt.End(), false)
			to := from + excerpt.Length
			isWhole := chosen[[2]int{record.Number, int(from)}] && !chosen[[2]int{record.Number, int(from - 1)}] &&
				!chosen[[2]int{record.Number, int(to)}]
			if want := string(records[record.Number][from:to]); err != nil || got != want || !isWhole {
				t.Fatalf("r%d:%d-%d is %s, %v; want %s, and a whole range", record.Number, from, to, got, err, want)
			}
		}
	}
}
