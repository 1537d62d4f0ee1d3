package search

import (
	"context"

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

// eachAligned visits the hits in order, or the best of them.
func (s *Searcher) eachAligned(ctx context.Context, findings *spill.Sorter[finding], visit func(*aligned) error) error {
	best := chooser{visit: visit}
	if s.Best {
		visit = best.add
	}
	var waiting []aligned
	reader, aligners, held := letterReader{Searcher: s}, make([]distance.Aligner, s.job.Threads), 0
	flush := func() error {
		err := parallel.InBlocks(ctx, s.job.Threads, len(waiting), func(thread, i int) error {
			s.align(&aligners[thread], &waiting[i])
			return nil
		})
		for i := 0; err == nil && i < len(waiting); i++ {
			err = visit(&waiting[i])
		}
		waiting, held = waiting[:0], 0
		return err
	}
	sorted := parallel.Ahead(s.job.Threads, alignedHits/8, func(ctx context.Context, visit func(finding) error) error {
		return s.drain(ctx, findings, s.Best, visit)
	})
	return s.job.Stage("write", func() error {
		err := sorted(ctx, func(f finding) error {
			letters, err := reader.lettersOf(&f)
			waiting, held = append(waiting, aligned{finding: f, letters: letters}), held+len(letters)
			if err != nil || len(waiting) < alignedHits && held < alignedLetters {
				return err
			}
			return flush()
		})
		if err == nil {
			err = flush()
		}
		if err != nil {
			return err
		}
		return best.release(len(best.open))
	})
}

func (s *Searcher) align(aligner *distance.Aligner, a *aligned) {
	letters, text := s.Patterns.At(int(a.Pattern))[a.From:a.To], []byte(a.letters)
	exact := min(s.ExactEnd, len(letters)-1, len(text))
	aligner.Alphabet = s.Patterns.Alphabet
	columns := aligner.Align(letters[:len(letters)-exact], text[:len(text)-exact], int(a.Edits))
	var cigar pairwise.CigarText
	a.matches, a.columns = exact, len(columns)+exact
	for len(columns) > 0 {
		run := 1
		for run < len(columns) && columns[run] == columns[0] {
			run++
		}
		if columns[0] == pairwise.Equal {
			a.matches += run
		}
		cigar.Add(columns[0], run)
		columns = columns[run:]
	}
	cigar.Add(pairwise.Equal, exact)
	a.cigar = cigar.String()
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
