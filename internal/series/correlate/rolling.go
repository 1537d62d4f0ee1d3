package correlate

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

type terms = simd.Terms[float64]

// prepare describes the windows of an excerpt, which are whole blocks. One that is flat, or holds a gap or a break,
// gets a Scale of NaN.
func prepare(dst []terms, e *excerpt, window int) {
	values, root := e.values, 1/math.Sqrt(float64(window))
	for start := 0; start < len(dst); start += window {
		block, heads, tails := dst[start:][:window], values[start:][:window], values[start+window-1:][:window]
		origin := tails[0]
		var sum, squares float64
		for i := window - 1; i >= 0; i-- {
			head := heads[i] - origin
			sum, squares = sum+head, squares+float64(head*head)
			block[i] = terms{Head: head, Mean: sum, Scale: squares} // the sums wait here for those of the tail
		}
		sum, squares = 0, 0
		for i := range block {
			t := &block[i]
			t.Tail = tails[i] - origin
			sum, squares = sum+t.Tail, squares+float64(t.Tail*t.Tail)
			t.Mean = float64((t.Mean + sum) * root)
			t.Scale = inverseRoot(t.Scale + squares - float64(t.Mean*t.Mean))
		}
	}
	for i, broken := range e.broken {
		if broken {
			dst[i].Scale = math.NaN()
		}
	}
}

// inverseRoot is NaN for the squares of a flat window. The limits on values keep all others in range.
func inverseRoot(squares float64) float64 {
	if squares > 0 {
		return 1 / math.Sqrt(squares)
	}
	return math.NaN()
}

// rolling is the measure of windows of a fixed length.
type rolling struct {
	window, stretch int
	a, one          []terms // a has a stretch for each series
	b               []simd.Terms[simd.Row]
	scratch         [][2]simd.Row
	sums            []simd.Correlations
}

func newRolling(window, stretch int) *rolling {
	return &rolling{
		window: window, stretch: stretch,
		one: make([]terms, stretch), b: make([]simd.Terms[simd.Row], stretch), scratch: make([][2]simd.Row, stretch),
	}
}

func (r *rolling) reset(rows, cells int) {
	r.a, r.sums = store.Resize(r.a, rows*r.stretch), store.Resize(r.sums, cells)
	for i := range r.sums {
		r.sums[i].Reset()
	}
}

func (r *rolling) setA(row int, e *excerpt) {
	prepare(r.a[row*r.stretch:][:r.stretch], e, r.window)
}

func (r *rolling) setB(lane int, e *excerpt) {
	prepare(r.one, e, r.window)
	for i, t := range r.one {
		b := &r.b[i]
		b.Head[lane], b.Tail[lane], b.Mean[lane], b.Scale[lane] = t.Head, t.Tail, t.Mean, t.Scale
	}
}

func (r *rolling) add(cell, row, _ int) {
	simd.AddCorrelations(&r.sums[cell], r.a[row*r.stretch:][:r.stretch], r.b, r.scratch, r.window)
}

func (r *rolling) result(cell, lane int) (p Pair, overlap int64) {
	s := &r.sums[cell]
	p = Pair{Windows: s.Count[lane], Min: rounded(s.Min[lane]), Max: rounded(s.Max[lane]), Last: rounded(s.Last[lane])}
	p.Mean = rounded(s.Sum[lane] / float64(p.Windows))
	return p, p.Windows
}
