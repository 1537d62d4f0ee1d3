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
)

// A pieceFinder looks up each key of the query among the pieces of the target.
type pieceFinder struct {
	*kernel
	cut      *rarePieces
	searcher rare.Searcher
	screen   pieceScreen
	repeats  rare.RepeatBlock
	hits     int64
}

func (r *rarePieces) newFinder(k *kernel) finder {
	k.scanner.matchLen = r.scheme.KeyLen
	return &pieceFinder{kernel: k, cut: r, screen: newPieceScreen(k.Params)}
}

func (f *pieceFinder) load(number int, p *page) (err error) {
	if number >= len(f.cut.blocks) {
		return nil // a page of the query has only its letters
	}
	p.pieces.Borders = p.pieces.Borders[:0]
	for _, block := range f.cut.blocks[number] {
		p.pieces.Borders, err = store.Get(f.cut.borders, block.borders, p.pieces.Borders)
		if err != nil {
			return err
		}
	}
	p.pieces.Build(f.cut.scheme, &p.Forward, &p.Mirror)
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
	follow := func(hits []rare.Hit) error {
		f.hits += int64(len(hits))
		for _, h := range hits {
			f.hit(s, int(h.Piece), int(h.QueryEnd))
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
			err := f.searcher.Search(&s.target.pieces, along, against, from, min(from+searched, end), gather, follow)
			if err == nil && from-scanned > gatheredLetters+16*f.Window {
				scanned, err = from, f.scanCandidates(ctx, s)
			}
			if err := cmp.Or(context.Cause(ctx), err); err != nil {
				return err
			}
		}
	}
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
	gap := s.candidates.gap(diagonal, x-1)
	start, end := x-before, x+s.ahead.Match(x, y, min(s.target.Letters-x, s.queryEnd-y))
	// Beside a candidate, scanning the gap costs less than the screen.
	if gap <= f.Window || f.screen.passes(s, number, start, end, diagonal) {
		s.candidates.add(diagonal, start, end)
	}
}
