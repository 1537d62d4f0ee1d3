package search

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A Product is what a pair of primers amplifies, primers included. It is reverse if the forward primer is.
type Product struct {
	Place
	// Pattern is the forward primer.
	Pattern, ForwardEdits, ReverseEdits int
	// Letters start with the forward primer's site.
	Letters string
}

// A product has the forward primer's pattern, strand and edits.
type product struct {
	finding
	reverseEdits int64
}

func compareProducts(a, b product) int {
	return cmp.Or(compareFindings(a.finding, b.finding), cmp.Compare(a.reverseEdits, b.reverseEdits))
}

// Products passes the products to emit, by text, record, start, end and pair. Patterns 2i and 2i+1 are a pair.
func (s *Searcher) Products(ctx context.Context, emit func(Product) error) error {
	findings, err := s.find(ctx, true)
	if err != nil {
		return err
	}
	return s.job.Stage("write", func() error {
		products := spill.NewSorter(s.job.Dir, 1, s.sorting().Budget(), compareProducts)
		p := pairer{Searcher: s, out: products.Writer(0), waiting: map[uint32][]finding{}}
		if err := s.drain(ctx, findings, true, p.add); err != nil {
			return err
		}
		places, reader := placer{Searcher: s}, letterReader{Searcher: s}
		return products.Drain(ctx, func(p product) error {
			place, errPlace := places.of(&p.finding)
			letters, errLetters := reader.appendLetters(nil, &p.finding)
			if err := cmp.Or(errPlace, errLetters); err != nil {
				return err
			}
			return emit(Product{place, int(p.Pattern), int(p.Edits), int(p.reverseEdits), string(letters)})
		})
	})
}

// A pairer makes a product of each hit on the forward strand and each hit of the other primer on the reverse strand
// that neither starts nor ends before it.
type pairer struct {
	*Searcher
	out *spill.SortWriter[product]
	// waiting has each primer's recent hits on the forward strand. Hits come by start and end.
	waiting map[uint32][]finding
	// tied has the hits on the reverse strand with the latest span, which a later hit of the same span faces too.
	tied []finding
}

func (p *pairer) add(f finding) error {
	if len(p.tied) > 0 && (!f.sharesRecord(&p.tied[0]) || f.Start != p.tied[0].Start || f.End != p.tied[0].End) {
		p.tied = p.tied[:0]
	}
	switch {
	case f.Strand != 0:
		for _, left := range p.recent(f.Pattern^1, &f) {
			p.pair(left, f)
		}
		p.tied = append(p.tied, f)
	case f.Kind == hit:
		for _, right := range p.tied {
			if right.Pattern == f.Pattern^1 {
				p.pair(f, right)
			}
		}
		p.waiting[f.Pattern] = append(p.recent(f.Pattern, &f), f)
	}
	return p.out.Err()
}

// recent drops a primer's hits that are too far before f, and returns the rest.
func (p *pairer) recent(primer uint32, f *finding) []finding {
	hits := p.waiting[primer]
	for len(hits) > 0 && (!hits[0].sharesRecord(f) || hits[0].Start+int64(p.MaxProduct) <= f.Start) {
		hits = hits[1:]
	}
	p.waiting[primer] = hits
	return hits
}

func (p *pairer) pair(left, right finding) {
	if right.End < left.End || right.End-left.Start > min(int64(p.MaxProduct), p.recordOf(&left).Length) {
		return
	}
	forward, reverse := left, right
	if left.Pattern%2 == 1 {
		forward, reverse = right, left
	}
	forward.Start, forward.End, forward.Kind = left.Start, right.End, hit
	if forward.Strand == 0 || !p.ForwardOnly {
		p.out.Add(product{forward, int64(reverse.Edits)})
	}
}
