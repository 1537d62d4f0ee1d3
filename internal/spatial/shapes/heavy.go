package shapes

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
)

// A heavyEntry is a shape that takes more memory than its frame has room for. Its entry has no figure: a figureCache
// loads that when it is needed.
type heavyEntry struct {
	entry
	heavyShape
}

type heavyShape struct {
	source *outlines
	place
}

// A figureCache keeps the figures of the heavy shapes that a kernel used last: one always, and more while it has room.
type figureCache struct {
	room    int64 // bytes
	figures map[heavyShape]*geometry.Figure
	order   []heavyShape // the oldest first
}

// figure returns the figure of a shape, which stays valid.
func (s *figureCache) figure(shape heavyShape) (*geometry.Figure, error) {
	if figure := s.figures[shape]; figure != nil {
		return figure, nil
	}
	for s.room -= shape.frameBytes(); s.room < 0 && len(s.order) > 0; s.order = s.order[1:] {
		s.room += s.order[0].frameBytes()
		delete(s.figures, s.order[0])
	}
	words := make([]float64, shape.words)
	if err := shape.source.fill(words, shape.start); err != nil {
		return nil, err
	}
	var arena geometry.Arena
	arena.Reset(shape.treeBytes)
	figure := new(arena.Figure(shape.decode(words, nil)))
	s.figures[shape], s.order = figure, append(s.order, shape)
	return figure, nil
}

// figureOn returns the figure of a page's entry, heavy or not.
func (s *figureCache) figureOn(p *page, at int) (*geometry.Figure, error) {
	if at < len(p.entries) {
		return p.entries[at].figure, nil
	}
	return s.figure(p.heavy[at-len(p.entries)].heavyShape)
}

// joinHeavy tests each of heavy against the entries and the heavy entries of the other
// page. If ahead is set, the pages are one, and each meets only the heavy entries after it.
func (k *kernel) joinHeavy(
	ctx context.Context, heavy []heavyEntry, light []entry, others []heavyEntry, fromB, ahead bool,
) (err error) {
	for i, h := range heavy {
		if ahead {
			others = heavy[i+1:]
		}
		wanted := func(f entry) bool { return h.near(&f, k.reach) }
		if !slices.ContainsFunc(light, wanted) &&
			!slices.ContainsFunc(others, func(f heavyEntry) bool { return wanted(f.entry) }) {
			continue
		}
		h.figure, err = k.cache.figure(h.heavyShape)
		if err != nil {
			return err
		}
		for n := 0; n < len(light) && ctx.Err() == nil; n++ {
			if wanted(light[n]) {
				k.decide(&h.entry, &light[n], fromB)
			}
		}
		for _, other := range others {
			if ctx.Err() != nil || !wanted(other.entry) {
				continue
			}
			other.figure, err = k.cache.figure(other.heavyShape)
			if err != nil {
				return err
			}
			k.decide(&h.entry, &other.entry, fromB)
		}
	}
	return nil
}
