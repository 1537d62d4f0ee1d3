package search

import (
	"context"
	"strings"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/search/distance"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// Hits are aligned in groups of up to so many, or of so many letters.
const alignedHits, alignedLetters = 2048, 1 << 20

// A Place is where a hit or a product lies.
type Place struct {
	Text int
	// Record names one of Length letters. Across the origin of a circle, End is above that.
	Record             string
	Length, Start, End int64
	Reverse            bool
}

// A Hit is a place of the letters [From, To) of a pattern.
type Hit struct {
	Place
	Pattern, From, To       int
	Edits, Matches, Columns int
	// Cigar and Letters read as the pattern does.
	Cigar, Letters string
}

// An aligned is a finding with its alignment.
type aligned struct {
	finding
	matches, columns int
	cigar, letters   string
}

// Hits passes the hits to emit, by text, record, start, end and pattern.
func (s *Searcher) Hits(ctx context.Context, emit func(Hit) error) error {
	findings, err := s.find(ctx, true)
	if err != nil {
		return err
	}
	places := placer{Searcher: s}
	return s.eachAligned(ctx, findings, func(a *aligned) error {
		place, err := places.of(&a.finding)
		if err != nil {
			return err
		}
		return emit(Hit{
			Place: place, Pattern: int(a.Pattern), From: int(a.From), To: int(a.To),
			Edits: int(a.Edits), Matches: a.matches, Columns: a.columns, Cigar: a.cigar, Letters: a.letters,
		})
	})
}

// eachAligned visits the hits in order, or the best of them. They are merged, aligned and visited at the same time.
func (s *Searcher) eachAligned(ctx context.Context, findings *spill.Sorter[finding], visit func(*aligned) error) error {
	best := chooser{visit: visit}
	if s.Best {
		visit = best.add
	}
	groups := parallel.Ahead(s.job.Threads, 1, func(ctx context.Context, pass func(*hitGroup) error) error {
		var turns [3]hitGroup // one is filled, one waits, and one is visited
		reader, turn := letterReader{Searcher: s}, 0
		err := s.drain(ctx, findings, s.Best, func(f finding) (err error) {
			g := &turns[turn%len(turns)]
			g.letters, err = reader.appendLetters(g.letters, &f)
			g.hits, g.ends = append(g.hits, aligned{finding: f}), append(g.ends, len(g.letters))
			if err != nil || len(g.hits) < alignedHits && len(g.letters) < alignedLetters {
				return err
			}
			turn++
			err = pass(g)
			if next := &turns[turn%len(turns)]; err == nil {
				*next = hitGroup{next.hits[:0], next.letters[:0], next.ends[:0]}
			}
			return err
		})
		if err != nil {
			return err
		}
		return pass(&turns[turn%len(turns)])
	})
	aligners := make([]distance.Aligner, s.job.Threads)
	return s.job.Stage("write", func() error {
		err := groups(ctx, func(g *hitGroup) error {
			err := s.align(ctx, aligners, g)
			for i := 0; err == nil && i < len(g.hits); i++ {
				err = visit(&g.hits[i])
			}
			return err
		})
		if err != nil {
			return err
		}
		return best.release(len(best.open))
	})
}

// A hitGroup is hits that are aligned together, with their letters end to end.
type hitGroup struct {
	hits    []aligned
	letters []byte
	ends    []int
}

// align fills in the hits of a group. Their strings share a few allocations.
func (s *Searcher) align(ctx context.Context, aligners []distance.Aligner, g *hitGroup) error {
	const sharesPerThread = 4 // since neighbouring hits are alike in their cost
	all, shares := string(g.letters), min(sharesPerThread*len(aligners), len(g.hits))
	return parallel.For(ctx, len(aligners), shares, func(thread, share int) error {
		aligner := &aligners[thread]
		aligner.Alphabet = s.Patterns.Alphabet
		var cigars strings.Builder
		var cigar []byte
		for i := share * len(g.hits) / shares; i < (share+1)*len(g.hits)/shares; i++ {
			a, start := &g.hits[i], 0
			if i > 0 {
				start = g.ends[i-1]
			}
			a.letters, cigar = all[start:g.ends[i]], cigar[:0]
			letters := s.Patterns.At(int(a.Pattern))[a.From:a.To]
			for _, run := range aligner.Align(letters, g.letters[start:g.ends[i]], int(a.Edits), s.ExactEnd) {
				if run.Op == pairwise.Equal {
					a.matches += run.Length
				}
				a.columns, cigar = a.columns+run.Length, run.AppendTo(cigar)
			}
			cigars.Write(cigar)
			a.cigar = cigars.String()[cigars.Len()-len(cigar):]
		}
		return nil
	})
}

// A placer names the records of findings, which come in order.
type placer struct {
	*Searcher
	last  finding
	place Place
}

func (p *placer) of(f *finding) (place Place, err error) {
	if p.place.Length == 0 || !f.sharesRecord(&p.last) {
		record := p.recordOf(f)
		p.last, p.place = *f, Place{Text: int(f.Text), Length: record.Length}
		p.place.Record, err = p.texts[f.Text].Name(record)
	}
	place = p.place
	place.Start, place.End, place.Reverse = f.Start, f.End, f.Strand != 0
	return place, err
}
