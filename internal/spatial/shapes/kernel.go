package shapes

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A kernel sweeps the boxes of two pages, and gives the pairs that are left to the exact test.
type kernel struct {
	test
	reach   float64
	pairing spatial.Pairing
	found   func(a, b int64, distance float64) rows
	out     *spill.SortWriter[rows]
	near    [2][]*entry
	cache   figureCache
}

// near loses no match: rounding cannot carry a difference past reach, which is a float.
func (e *entry) near(f *entry, reach float64) bool {
	return e.lo[1]-f.hi[1] <= reach && f.lo[1]-e.hi[1] <= reach &&
		e.lo[0]-f.hi[0] <= reach && f.lo[0]-e.hi[0] <= reach &&
		e.lo[2]-f.hi[2] <= reach && f.lo[2]-e.hi[2] <= reach
}

// Join collects the matches between two pages.
func (k *kernel) Join(ctx context.Context, pageA, pageB *spatial.Page) error {
	first, second := pageA.Prepared.(*page), pageB.Prepared.(*page)
	a := k.clip(0, first, second)
	var err error
	if k.pairing == spatial.Once && first == second {
		err = k.joinHeavy(ctx, first.heavy, first.entries, nil, false, true)
		for ; len(a) > 0 && ctx.Err() == nil; a = a[1:] {
			k.scan(a[0], a[1:], false)
		}
	} else {
		err = cmp.Or(k.joinHeavy(ctx, first.heavy, second.entries, second.heavy, false, false),
			k.joinHeavy(ctx, second.heavy, first.entries, nil, true, false))
		for b := k.clip(1, second, first); len(a) > 0 && len(b) > 0 && ctx.Err() == nil; {
			if a[0].lo[0] <= b[0].lo[0] {
				k.scan(a[0], b, false)
				a = a[1:]
			} else {
				k.scan(b[0], a, true)
				b = b[1:]
			}
		}
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return cmp.Or(err, k.out.Err())
}

// clip returns the entries of p that are near the box around other.
func (k *kernel) clip(slot int, p, other *page) []*entry {
	near := k.near[slot][:0]
	for i := range p.entries {
		if e := &p.entries[i]; e.near(&other.bound, k.reach) {
			near = append(near, e)
		}
	}
	k.near[slot] = near
	return near
}

// scan tests e against the entries that the sweep has yet to pass.
func (k *kernel) scan(e *entry, ahead []*entry, fromB bool) {
	for _, f := range ahead {
		if f.lo[0]-e.hi[0] > k.reach {
			return
		}
		if e.near(f, k.reach) {
			k.decide(e, f, fromB)
		}
	}
}

// decide collects a pair if it matches. FromB says that e is of side B.
func (k *kernel) decide(e, f *entry, fromB bool) {
	if fromB {
		e, f = f, e
	}
	if k.pairing == spatial.Once && e.row > f.row {
		e, f = f, e
	}
	if k.pairing == spatial.Twice && (e.row == f.row || e.row > f.row && k.predicate.isSymmetric()) {
		return
	}
	k.collect(e, f)
	if k.pairing == spatial.Once && !k.predicate.isSymmetric() {
		k.collect(f, e)
	}
}

func (k *kernel) collect(a, b *entry) {
	if distance, ok := k.apply(a.figure, b.figure); ok {
		k.out.Add(k.found(a.row, b.row, distance))
	}
}
