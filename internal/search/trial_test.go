package search

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/search/pattern"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// failer is what tests and rapid's trials have in common.
type failer interface {
	Helper()
	Fatalf(format string, values ...any)
}

func recordName(number int) string { return fmt.Sprintf("r%04d", number) }

func recordNumber(name string) int {
	number, _ := strconv.Atoi(name[1:])
	return number
}

// settings are whatever must not change a result. The zero value is the usual ones, on one thread.
type settings struct {
	threads, pageSize, buffer, shards int
	memory                            int64
	prices                            *prices
}

func (c *trial) searcher(t failer, o settings, dir *store.Dir, exchange engine.Exchange) *Searcher {
	job := &engine.Job{Threads: max(o.threads, 1), Memory: 1 << 30, PageSize: o.pageSize, Dir: dir, Warn: func(string) {}}
	job.Exchange, job.Schedule.Buffer = exchange, o.buffer
	if o.memory > 0 {
		job.Memory = o.memory
	}
	params := c.Params
	params.Patterns, params.Rate, params.Code = pattern.NewSet(pattern.DNA, 0), float64(c.percent)/100, CodeOf(1)
	if c.protein {
		params.Patterns.Alphabet = pattern.Protein
	}
	if params.MinCover == 0 {
		params.MinCover, c.MinCover = 100, 100
	}
	for _, letters := range c.patterns {
		if err := params.Patterns.Add(letters); err != nil {
			t.Fatalf("%v", err)
		}
	}
	var sources []Source
	for _, records := range c.texts {
		var fasta strings.Builder
		for i, letters := range records {
			fmt.Fprintf(&fasta, ">%s\n%s\n", recordName(i), letters)
		}
		data := archive.Source{Name: "text", Data: strings.NewReader(fasta.String())}
		sources = append(sources, Source{Source: data, IsProtein: c.textIsProtein})
	}
	s := New(job, params, sources, nil)
	if o.prices != nil {
		s.planner.prices = *o.prices
	}
	return s
}

// results runs one call of a search, or its shards and then their merge. Each shard has pages of another size.
func results[R comparable](
	t failer, c *trial, o settings, call func(*Searcher, context.Context, func(R) error) error,
) ([]R, *Searcher) {
	t.Helper()
	c.prepare()
	dir := store.NewDir("")
	defer dir.Close()
	var all []R
	var merge engine.Exchange
	collect := func(r R) error {
		all = append(all, r)
		return nil
	}
	for index := range o.shards {
		part, own := dir.CreateInMemory(1<<30), o
		own.pageSize <<= index
		s := c.searcher(t, own, dir, engine.Exchange{Shard: engine.Shard{Index: index, Count: o.shards}, Export: part})
		if err := call(s, context.Background(), collect); !errors.Is(err, engine.ErrExported) {
			t.Fatalf("shard %d: %v", index, err)
		}
		merge.Imports = append(merge.Imports, part)
	}
	s := c.searcher(t, o, dir, merge)
	if err := call(s, context.Background(), collect); err != nil {
		t.Fatalf("%v", err)
	}
	return all, s
}

func requireSame[R comparable](t failer, got, want []R) {
	t.Helper()
	for i := range max(len(got), len(want)) {
		if i >= len(got) || i >= len(want) || got[i] != want[i] {
			t.Fatalf("result %d of %d, where %d are wanted:\ngot  %+v\nwant %+v", i, len(got), len(want),
				got[i:min(i+2, len(got))], want[i:min(i+2, len(want))])
		}
	}
}

// checkHits compares the hits with the naive ones, and checks each alignment.
func checkHits(t failer, c *trial, o settings) ([]Hit, *Searcher) {
	t.Helper()
	hits, s := results(t, c, o, (*Searcher).Hits)
	var bare []Hit
	for _, h := range hits {
		h.Matches, h.Columns, h.Cigar = 0, 0, ""
		bare = append(bare, h)
	}
	requireSame(t, bare, c.naiveHits(!c.ForwardOnly))
	for _, h := range hits {
		c.checkCigar(t, h)
	}
	return hits, s
}

func (c *trial) checkCigar(t failer, h Hit) {
	letters, text := c.patterns[h.Pattern][h.From:h.To], h.Letters
	count, equal, columns := 0, 0, 0
	for _, op := range []byte(h.Cigar) {
		if '0' <= op && op <= '9' {
			count = 10*count + int(op-'0')
			continue
		}
		for ; count > 0; count, columns = count-1, columns+1 {
			if (op == '=' || op == 'X') && (op == 'X') != (c.differs[letters[0]][text[0]] == 1) {
				t.Fatalf("column %d is wrong in %+v", columns, h)
			}
			equal += sign(op == '=')
			letters, text = letters[sign(op != 'D'):], text[sign(op != 'I'):]
		}
	}
	hasGap := strings.ContainsAny(h.Cigar, "ID")
	if letters != "" || text != "" || equal != h.Matches || columns != h.Columns ||
		columns-equal != h.Edits || c.Gapless && hasGap {
		t.Fatalf("the alignment does not fit %+v", h)
	}
}

func pick[T comparable](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func randomLetters(random *rand.Rand, alphabet string, n int) string {
	letters := make([]byte, n)
	for i := range letters {
		letters[i] = alphabet[random.IntN(len(alphabet))]
	}
	return string(letters)
}

func mutated(random *rand.Rand, alphabet, letters string, edits int, gapless bool) string {
	for ; edits > 0 && letters != ""; edits-- {
		at, removed, added := random.IntN(len(letters)), 1, 1
		if !gapless {
			removed, added = random.IntN(2), random.IntN(2)
			added = max(added, 1-removed)
		}
		letters = letters[:at] + randomLetters(random, alphabet, added) + letters[at+removed:]
	}
	return letters
}
