package shapes

import (
	"cmp"
	"slices"
	"sync"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// recordBytes is the memory of a record, its entry and its figure, apart from the outline.
	recordBytes = 240
	// Reading maxGapWords words between two outlines takes less time than a second call does.
	maxGapWords = 512
)

// An entry is a shape on a page. In the plane its third dimension is 0.
type entry struct {
	lo, hi [3]float64
	row    int64
	record int // its place on the page
	figure *geometry.Figure
}

// A page holds the shapes of some records, ready for the kernel.
type page struct {
	format  spatial.Format
	sources [2]*outlines
	// room is the bytes of shapes that the page may hold. The heaviest beyond that are listed in heavy, and not in entries.
	room    int64
	heavy   []heavyEntry
	entries []entry // by lo[0]
	bound   entry
	figures []geometry.Figure
	words   []float64
	arena   geometry.Arena
}

// len counts the entries, with the heavy ones.
func (p *page) len() int { return len(p.entries) + len(p.heavy) }

// entry numbers the heavy entries after the others.
func (p *page) entry(at int) *entry {
	if at < len(p.entries) {
		return &p.entries[at]
	}
	return &p.heavy[at-len(p.entries)].entry
}

// A loader is the memory that is needed only while a page is prepared.
type loader struct {
	wanted   []wantedShape
	transfer []float64
	parts    []geometry.Part
}

type wantedShape struct {
	place
	figure *geometry.Figure
}

var (
	loaders  sync.Pool
	onePoint = []geometry.Part{{Type: geometry.Points, End: 1}}
)

// Prepare loads the geometry of records.
func (p *page) Prepare(side engine.Side, records []float64) error {
	width := p.format.Width()
	shapes := len(records) / width
	p.entries, p.figures = store.Resize(p.entries, shapes), slices.Grow(p.figures[:0], shapes)[:shapes]
	words, treeBytes, heaviest := 0, 0, p.heaviestHeld(records)
	for record := range slices.Chunk(records, width) {
		if at := placeOf(p.format.ExtraOf(record)); at.heldUpTo(heaviest) {
			words, treeBytes = words+at.words, treeBytes+at.treeBytes
		}
	}
	if cap(p.words) > 4*words+transferWords { // a frame must not keep the size of its heaviest page
		p.words, p.arena = nil, geometry.Arena{}
		clear(p.figures[:cap(p.figures)])
	}
	p.words = store.Resize(p.words, words)
	p.arena.Reset(treeBytes)

	l, _ := loaders.Get().(*loader)
	if l == nil {
		l = new(loader)
	}
	defer loaders.Put(l)
	l.wanted, p.heavy = l.wanted[:0], p.heavy[:0]
	for i := range p.entries {
		record, e := records[i*width:][:width], &p.entries[i]
		box := p.format.BoxOf(record)
		*e = entry{row: p.format.RowOf(record), record: i, figure: &p.figures[i]}
		copy(e.lo[:], box.Lo)
		copy(e.hi[:], box.Hi)
		if i == 0 {
			p.bound = *e
		}
		for d := range e.lo {
			p.bound.lo[d], p.bound.hi[d] = min(p.bound.lo[d], e.lo[d]), max(p.bound.hi[d], e.hi[d])
		}
		if at := placeOf(p.format.ExtraOf(record)); !at.heldUpTo(heaviest) {
			p.figures[i], e.figure = geometry.Figure{}, nil
			p.heavy = append(p.heavy, heavyEntry{*e, heavyShape{p.sources[side], at}})
		} else if at.words > 0 {
			l.wanted = append(l.wanted, wantedShape{at, e.figure})
		} else {
			*e.figure = p.arena.Figure(geometry.Shape{XY: box.Lo, Parts: onePoint})
		}
	}
	if len(p.heavy) > 0 {
		p.entries = slices.DeleteFunc(p.entries, func(e entry) bool { return e.figure == nil })
	}
	slices.SortFunc(p.entries, func(a, b entry) int { return cmp.Compare(a.lo[0], b.lo[0]) })
	return l.load(p, p.sources[side])
}

// heaviestHeld returns a size in bytes such that all shapes up to that size fit into the page's room together.
func (p *page) heaviestHeld(records []float64) int64 {
	limit := p.room
	for ; limit > 0; limit /= 2 {
		var held int64
		for record := range slices.Chunk(records, p.format.Width()) {
			if weight := placeOf(p.format.ExtraOf(record)).frameBytes(); weight <= limit {
				held += weight
			}
		}
		if held <= p.room {
			break
		}
	}
	return limit
}

// heldUpTo is true of any point, which its record holds anyway.
func (p place) heldUpTo(weight int64) bool { return p.words == 0 || p.frameBytes() <= weight }

// load makes the wanted figures, and reads outlines that are neighbours in the file together.
func (l *loader) load(p *page, source *outlines) error {
	slices.SortFunc(l.wanted, func(a, b wantedShape) int { return cmp.Compare(a.start, b.start) })
	for wanted, free := l.wanted, p.words; len(wanted) > 0; {
		start, n := wanted[0].start, 1
		for n < len(wanted) && wanted[n].start-wanted[n-1].end() <= maxGapWords && wanted[n].end()-start <= transferWords {
			n++
		}
		read := free[:wanted[0].words]
		if n > 1 {
			l.transfer = store.Resize(l.transfer, transferWords)
			read = l.transfer[:wanted[n-1].end()-start]
		}
		if err := source.fill(read, start); err != nil {
			return err
		}
		for _, w := range wanted[:n] {
			copy(free[:w.words], read[w.start-start:])
			shape := w.decode(free, l.parts)
			*w.figure, l.parts, free = p.arena.Figure(shape), shape.Parts, free[w.words:]
		}
		wanted = wanted[n:]
	}
	return nil
}
