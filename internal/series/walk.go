package series

import (
	"context"
	"sync"
	"unsafe"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// stretchBytes returns about the memory of a page's stretches, if each series makes one.
func (j *Joiner) stretchBytes() int64 {
	var stretches int
	for _, side := range j.distinctSides() {
		stretches = max(stretches, min(len(j.sides[side].Series)/max(j.pages(side), 1), j.step/j.Window)+1)
	}
	return int64(8*j.Metric.StretchFloats(j.step) + stretches*(8*j.Metric.StretchFloats(0)+int(unsafe.Sizeof(metric.Stretch{}))))
}

// A laidPage is a page of B with its stretches, once it is ready.
type laidPage struct {
	sync.Mutex
	page
	ready bool
}

// layStretches gives a page that has been read its stretches. Those of rows depend on what is wanted, unless the join is halved.
func (k *kernel) layStretches(p *page) error {
	if k.laid == nil || p.side == engine.A && !k.halved {
		k.cutStretches(p)
		return nil
	}
	kept := &k.laid[p.index]
	kept.Lock()
	defer kept.Unlock()
	if !kept.ready {
		if err := k.readPage(engine.B, p.index, &kept.page); err != nil {
			return err
		}
		k.cutStretches(&kept.page)
	}
	p.stretches, kept.ready = kept.stretches, true
	return nil
}

// tune makes the walk suit pairs within about so far.
func (j *Joiner) tune(reach float64) {
	var changed bool
	j.Metric, changed = metric.Tuned(j.Metric, reach)
	for i := 0; changed && i < len(j.laid); i++ {
		j.laid[i].ready = false
	}
}

// cutStretches lays all stretches out in one slab, so that a frame grows no larger than its largest page.
func (k *kernel) cutStretches(p *page) {
	clear(p.cut)
	p.stretches = p.cut[:0]
	var floats int
	for from, end := range metric.Unbroken(p.Values, k.Window) {
		for from < end {
			stretch := metric.Stretch{Windows: &p.Windows, From: from, Len: end - from}
			wanted := true
			if start := p.start + int64(from); p.side == engine.A { // a stretch has one owner
				stretch.Len = int(min(int64(stretch.Len), k.share.border(start)-start))
				stretch.Len, wanted = k.wantedStretch(start, stretch.Len)
			}
			if wanted && k.Metric.Cut(&stretch) {
				p.stretches = append(p.stretches, stretch)
				floats += k.Metric.StretchFloats(stretch.Len)
			}
			from += stretch.Len
		}
	}
	p.cut, p.slab = p.stretches, store.Resize(p.slab, floats)
	free := p.slab
	for i := range p.stretches {
		n := k.Metric.StretchFloats(p.stretches[i].Len)
		p.stretches[i].Floats, free = free[:n:n], free[n:]
		k.Metric.Lay(&p.stretches[i])
	}
}

// wantedStretch looks at n windows of A from start on. It returns the length of the stretch to walk that begins there,
// or else how many windows want no neighbour and can be skipped.
func (k *kernel) wantedStretch(start int64, n int) (length int, wanted bool) {
	if k.uneven == nil || k.halved {
		return n, true
	}
	for length < n && k.uneven.Bound(start+int64(length)) < 0 {
		length++
	}
	if length > 0 {
		return length, false
	}
	// Starting another stretch costs about as much as walking a part of a window.
	length = 1
	for i := 1; i < n && i-length < k.Window/4+simd.Diagonals; i++ {
		if k.uneven.Bound(start+int64(i)) >= 0 {
			length = i + 1
		}
	}
	return length, true
}

// walkPages walks the diagonals of each two stretches that can hold a pair.
func (k *kernel) walkPages(ctx context.Context) {
	a, b := k.pair[engine.A], k.pair[engine.B]
	for x := range a.stretches {
		if !k.share.owns(a.start + int64(a.stretches[x].From)) {
			continue
		}
		for y := 0; y < len(b.stretches) && ctx.Err() == nil; y++ {
			k.walk.Rows, k.walk.Cols = &a.stretches[x], &b.stretches[y]
			wrong := k.inWrongSeries(a.start+int64(k.walk.Rows.From), b.start+int64(k.walk.Cols.From))
			if !wrong && k.walk.Reach() >= 0 {
				k.walkStretches(ctx)
			}
		}
	}
}

func (k *kernel) walkStretches(ctx context.Context) {
	a, b, rows, cols := k.pair[engine.A], k.pair[engine.B], k.walk.Rows, k.walk.Cols
	walk := func(lo, hi int64) {
		k.walk.Lowest = int(lo)
		if lo <= hi && k.wantsAny() {
			k.Metric.Walk(ctx, &k.walk, int(lo), int(hi))
		}
	}
	lo, hi := 1-rows.Len, cols.Len-1
	if k.Lag.Set {
		lo, hi = k.Lag.diagonals(a.times[rows.From:][:rows.Len], b.times[cols.From:][:cols.Len])
	}
	if k.near > 0 {
		lo, hi = max(lo, rows.From-cols.From-k.near), min(hi, rows.From-cols.From+k.near)
	}
	if !k.self {
		walk(int64(lo), int64(hi))
		return
	}
	// On the main diagonal a window meets itself.
	main, excluded := a.start+int64(rows.From)-b.start-int64(cols.From), int64(min(k.Exclude, k.Window))
	walk(max(int64(lo), main+excluded+1), int64(hi))
	if !k.halved {
		walk(int64(lo), min(int64(hi), main-excluded-1))
	}
}

// wantsAny reports whether some window of the walk wants a pair.
func (k *kernel) wantsAny() bool {
	w := &k.walk
	for i := range w.Rows.Len {
		if w.Mutual || w.RowReach(w.Rows.From+i) >= 0 {
			return true
		}
	}
	return false
}

// A walkSink tells a walk what the kernel's collector wants.
type walkSink struct{ *kernel }

func (s walkSink) Reach() float64 {
	return s.Collector.Reach(s.pair[engine.A].start+int64(s.walk.Rows.From), s.pair[engine.B].start+int64(s.walk.Cols.From))
}

func (s walkSink) RowReach(i int) float64 {
	a, b := s.pair[engine.A].start+int64(i), s.pair[engine.B].start+int64(s.walk.Cols.From)
	if s.uneven == nil {
		return s.Collector.Reach(a, b)
	}
	return s.uneven.BoundFrom(a, b+int64(max(i-s.walk.Rows.From+s.walk.Lowest, 0)))
}

func (s walkSink) RowBounds(dst []float64, first int) {
	s.uneven.Bounds(dst, s.pair[engine.A].start+int64(first))
}

func (s walkSink) ColBounds(dst []float64, first int) {
	s.uneven.Bounds(dst, s.pair[engine.B].start+int64(first))
}

func (s walkSink) ColReach(j int) float64 {
	if !s.walk.Mutual {
		return -1
	}
	return s.uneven.Bound(s.pair[engine.B].start + int64(j))
}
