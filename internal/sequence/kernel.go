package sequence

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A kernel joins two pages: its finder follows hits, those that could lie in a pair
// give candidate stretches of diagonals, and a scan of those gives the pairs.
type kernel struct {
	*Joiner
	finder  finder
	scanner scanner
	strands []strand
}

// A finder is the part of a kernel that depends on the type of seed.
type finder interface {
	// load gives a page, whose letters are read, its seeds.
	load(number int, p *page) error
	// find adds candidates to the kernel's strands. It may scan them at any time.
	find(ctx context.Context) error
}

// A strand is a target page and a query page as they are compared: with the query reverse-complemented (mirrored) if
// reverse is set. Target offset x and query offset y lie on diagonal y-x.
type strand struct {
	reverse       bool
	target, query *page
	// behind holds the mirrors of the sequences in ahead.
	ahead, behind packed.Pair
	// queryStart and queryEnd bound the query's letters as they lie here.
	queryStart, queryEnd int
	candidates           candidates
}

func newKernel(j *Joiner, out *spill.SortWriter[pairSpan], measure bool) *kernel {
	k := &kernel{
		Joiner: j, strands: []strand{{}},
		scanner: scanner{
			Params: j.Params, self: j.self, measure: measure, front: packed.NewFront(j.Edits), out: pairSpanWriter{sorter: out},
		},
	}
	if !measure {
		k.scanner.out.chainGap = int64(j.Window)
	}
	if j.BothStrands {
		k.strands = append(k.strands, strand{reverse: true})
	}
	k.scanner.band = newBandScanner(&k.scanner)
	k.finder = j.seeding.newFinder(k)
	return k
}

// Load reads a page's letters and seeds.
func (k *kernel) Load(side engine.Side, index int, p *page) error {
	if err := k.readLetters(side, index, p); err != nil {
		return err
	}
	return k.finder.load(k.number(side, index), p)
}

func (s *strand) lay(target, query *page) {
	s.target, s.query = target, query
	along, against := s.queryLetters()
	s.queryStart, s.queryEnd = 0, query.Letters
	if s.reverse {
		s.queryStart, s.queryEnd = along.Len-query.Letters, along.Len
	}
	s.ahead, s.behind = packed.NewPair(&target.Forward, along), packed.NewPair(&target.Mirror, against)
	s.candidates.reset()
}

// queryLetters returns the query's letters as they lie here, and their mirror.
func (s *strand) queryLetters() (along, against *packed.Seq) {
	if s.reverse {
		return &s.query.Mirror, &s.query.Forward
	}
	return &s.query.Forward, &s.query.Mirror
}

// queryPlanes returns the planes of queryLetters.
func (s *strand) queryPlanes() (along, against packed.Planes) {
	return s.query.planes[bit(s.reverse)], s.query.planes[bit(!s.reverse)]
}

// matchBehind returns how many letters just before x and y are the same, up to limit.
func (s *strand) matchBehind(x, y, limit int) int {
	return s.behind.Match(s.target.Mirror.Len-x, s.query.Mirror.Len-y, limit)
}

// Join finds the pairs whose windows the two pages own.
func (k *kernel) Join(ctx context.Context, target, query *page) error {
	for i := range k.strands {
		k.strands[i].lay(target, query)
	}
	if err := k.finder.find(ctx); err != nil {
		return err
	}
	for i := range k.strands {
		if err := k.scanCandidates(ctx, &k.strands[i]); err != nil {
			return err
		}
	}
	return nil
}

// scanCandidates finds the pairs around a strand's candidates, and forgets those.
func (k *kernel) scanCandidates(ctx context.Context, s *strand) error {
	// A pair has as many insertions as deletions, so its pieces lie within Edits/2 of its diagonal.
	for stretch := range s.candidates.widened(k.Edits / 2) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		k.scanner.scan(s, stretch)
	}
	s.candidates.reset()
	return k.scanner.flush()
}

// onlyExcluded reports whether a self-join leaves out every pair with a piece on diagonal.
func (k *kernel) onlyExcluded(s *strand, diagonal int) bool {
	apart := s.query.start - s.target.start + int64(diagonal)
	// Windows of different records start more than a window apart.
	return k.self && !s.reverse && apart+int64(k.Edits/2) <= int64(min(k.Exclude, k.Window))
}
