package sequence

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/sequence/rare"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// gatheredLetters is how many letters of the query are searched between two scans, beside a few windows. A diagonal
	// has only one hull, so this bounds what is scanned in vain between two of its matches.
	gatheredLetters = 1 << 15
	// maxHulls bounds the memory of the candidates.
	maxHulls = 1 << 16
	// boundedMatches fill the lanes of a windowBound, and leave its blocks in the nearest cache.
	boundedMatches = 128
)

// A pieceFinder looks up each key of the query among the pieces of the target.
type pieceFinder struct {
	*kernel
	cut      *rarePieces
	searcher rare.Searcher
	screen   pieceScreen
	// If hits are sifted, their matches wait until the windows around many can be bounded at once.
	bounds  bool
	windows windowBound
	waiting []grownHit
	repeats rare.RepeatBlock
	hits    int64
}

func (r *rarePieces) newFinder(k *kernel) finder {
	k.scanner.matchLen = r.scheme.KeyLen
	return &pieceFinder{
		kernel: k, cut: r, screen: newPieceScreen(k.Params, r.scheme.Surplus),
		bounds: r.scheme.Sifts() && canBoundWindows(k.Params), windows: windowBound{window: k.Window, edits: k.Edits},
	}
}

func (f *pieceFinder) load(number int, p *page) (err error) {
	p.pieces.Borders = p.pieces.Borders[:0]
	if number < len(f.cut.blocks) { // a page of the query has no pieces
		for _, block := range f.cut.blocks[number] {
			p.pieces.Borders, err = store.Get(f.cut.borders, block.borders, p.pieces.Borders)
			if err != nil {
				return err
			}
		}
	}
	p.indexPieces(f.cut.scheme)
	return nil
}

func (f *pieceFinder) find(ctx context.Context) error {
	for i := range f.strands {
		if s := &f.strands[i]; len(s.target.pieces.Borders) > 0 {
			if err := f.findOn(ctx, s); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *pieceFinder) findOn(ctx context.Context, s *strand) error {
	along, against := s.queryLetters()
	planes, _ := s.queryPlanes()
	query := rare.Letters{Forward: along, Mirror: against, Planes: planes}
	follow := func(hits []rare.Hit) error {
		f.hits += int64(len(hits))
		for _, h := range hits {
			f.hit(s, int(h.Piece), int(h.QueryEnd))
		}
		if len(f.waiting) >= boundedMatches {
			f.screenWaiting(s)
		}
		if len(s.candidates.hulls) >= maxHulls {
			return f.scanCandidates(ctx, s)
		}
		return ctx.Err()
	}
	gather := func(block rare.RepeatBlock) error { return f.addRepeats(ctx, s, block) }
	f.repeats = rare.RepeatBlock{Query: rare.Range{Last: -1}}
	f.screen.zones.reset()
	scanned, searched := 0, rare.SearchedKeys*f.cut.scheme.Stride
	for start, end := range along.Solid(s.queryEnd) {
		end -= f.cut.scheme.KeyLen - 1
		for from := max(start, s.queryStart); from < end; from += searched {
			err := f.searcher.Search(&s.target.pieces, query, from, min(from+searched, end), gather, follow)
			if err == nil && from-scanned > gatheredLetters+16*f.Window {
				f.screenWaiting(s)
				scanned, err = from, f.scanCandidates(ctx, s)
			}
			if err := cmp.Or(context.Cause(ctx), err); err != nil {
				return err
			}
		}
	}
	f.screenWaiting(s)
	return f.scanRepeats(ctx, s)
}

// hit grows a piece that may end at the given query letter into its whole exact
// match, and makes the windows around that candidates if it can lie in a pair.
func (f *pieceFinder) hit(s *strand, number, queryEnd int) {
	borders := s.target.pieces.Borders
	x, y := int(borders[number+1]), queryEnd
	diagonal := y - x
	if f.onlyExcluded(s, diagonal) || f.repeats.Holds(x, y) {
		return
	}
	// Only one piece grows each match: its first that can lie in a window, or its first beyond a block of repeats,
	// whose hits are skipped.
	length := x - int(borders[number])
	maxCompared := length + f.Window + 1
	if number > 0 {
		maxCompared = min(maxCompared, x-int(borders[number-1]))
	}
	before := s.matchBehind(x, y, min(maxCompared, x, y-s.queryStart))
	if before < length || before == maxCompared && maxCompared <= length+f.Window && y-length > f.repeats.Query.Last {
		return
	}
	match := grownHit{stretch{diagonal, x - before, x + s.ahead.Match(x, y, min(s.target.Letters-x, s.queryEnd-y))}, number}
	if f.bounds && !f.isBesideCandidate(s, match) {
		f.waiting = append(f.waiting, match)
		return
	}
	f.screenMatch(s, match)
}

func (f *pieceFinder) screenWaiting(s *strand) {
	if len(f.waiting) == 0 {
		return
	}
	for _, match := range f.windows.keep(s, f.waiting) {
		f.screenMatch(s, match)
	}
	f.waiting = f.waiting[:0]
}

func (f *pieceFinder) screenMatch(s *strand, m grownHit) {
	if f.isBesideCandidate(s, m) || f.screen.passes(s, m.number, m.start, m.end, m.diagonal) {
		s.candidates.add(m.diagonal, m.start, m.end)
	}
}

// isBesideCandidate reports whether scanning the gap to a candidate costs less than the screens.
func (f *pieceFinder) isBesideCandidate(s *strand, m grownHit) bool {
	return s.candidates.gap(m.diagonal, int(s.target.pieces.Borders[m.number+1])-1) <= f.Window
}
