package series

import (
	"context"
	"unsafe"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// pieceBytes returns about the memory of a page's pieces, if each series makes one.
func (j *Joiner) pieceBytes() int64 {
	var pieces int
	for _, side := range j.distinctSides() {
		pieces = max(pieces, min(len(j.sides[side].Series)/max(j.pages(side), 1), j.step/j.Window)+1)
	}
	return int64(8*j.Metric.StretchFloats(j.step) + pieces*(8*j.Metric.StretchFloats(0)+int(unsafe.Sizeof(metric.Stretch{}))))
}

// cutPieces lays all pieces out in one slab, so that a frame grows no larger than its largest page.
func (k *kernel) cutPieces(p *page) {
	clear(p.pieces)
	p.pieces = p.pieces[:0]
	var floats int
	for from, end := range metric.Unbroken(p.Values, k.Window) {
		for from < end {
			piece := metric.Stretch{Windows: &p.Windows, From: from, Len: end - from}
			wanted := true
			if start := p.start + int64(from); p.side == engine.A { // a piece has one owner
				piece.Len = int(min(int64(piece.Len), k.share.border(start)-start))
				piece.Len, wanted = k.wantedRun(start, piece.Len)
			}
			if wanted && k.Metric.Cut(&piece) {
				p.pieces = append(p.pieces, piece)
				floats += k.Metric.StretchFloats(piece.Len)
			}
			from += piece.Len
		}
	}
	p.slab = store.Resize(p.slab, floats)
	free := p.slab
	for i := range p.pieces {
		n := k.Metric.StretchFloats(p.pieces[i].Len)
		p.pieces[i].Floats, free = free[:n:n], free[n:]
		k.Metric.Lay(&p.pieces[i])
	}
}

// wantedRun returns how many of n windows of A from start on make a piece, or else how many want no neighbour.
func (k *kernel) wantedRun(start int64, n int) (length int, wanted bool) {
	if k.uneven == nil || k.halved {
		return n, true
	}
	for length < n && k.uneven.Bound(start+int64(length)) < 0 {
		length++
	}
	if length > 0 {
		return length, false
	}
	// Starting another piece costs about as much as walking a part of a window.
	length = 1
	for i := 1; i < n && i-length < k.Window/4+simd.Diagonals; i++ {
		if k.uneven.Bound(start+int64(i)) >= 0 {
			length = i + 1
		}
	}
	return length, true
}

// walkPages walks the diagonals of each two pieces that can hold a pair.
func (k *kernel) walkPages(ctx context.Context) {
	a, b := k.pair[engine.A], k.pair[engine.B]
	for x := range a.pieces {
		if !k.share.owns(a.start + int64(a.pieces[x].From)) {
			continue
		}
		for y := 0; y < len(b.pieces) && ctx.Err() == nil; y++ {
			k.walk.Rows, k.walk.Cols = &a.pieces[x], &b.pieces[y]
			if k.walk.Reach() >= 0 {
				k.walkPieces(ctx)
			}
		}
	}
}

func (k *kernel) walkPieces(ctx context.Context) {
	a, b, rows, cols := k.pair[engine.A], k.pair[engine.B], k.walk.Rows, k.walk.Cols
	walk := func(lo, hi int64) {
		if lo <= hi {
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

// A walkSink tells a walk what the kernel's collector wants.
type walkSink struct{ *kernel }

func (s walkSink) Reach() float64 {
	return s.Collector.Reach(s.pair[engine.A].start+int64(s.walk.Rows.From), s.pair[engine.B].start+int64(s.walk.Cols.From))
}

func (s walkSink) RowReach(i int) float64 {
	if s.uneven == nil {
		return s.Reach()
	}
	return s.uneven.Bound(s.pair[engine.A].start + int64(i))
}

func (s walkSink) ColReach(j int) float64 {
	if s.uneven == nil || !s.halved {
		return -1
	}
	return s.uneven.Bound(s.pair[engine.B].start + int64(j))
}
