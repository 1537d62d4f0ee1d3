package predmatrix

import (
	"fmt"
	"math"
	"math/bits"
)

// smallBitmapWords is the size up to which a bitmap is used from the start.
const smallBitmapWords = 1 << 16

// Builder collects the entries of a Matrix. It is not safe for concurrent
// use: give each goroutine its own and Merge them.
//
// A large matrix starts as a hash set and becomes a bitmap once that is the
// smaller of the two, so memory follows the number of distinct entries.
type Builder struct {
	rows, cols int
	self       bool
	bitmap     []uint64 // nil while the cells are in sparse
	sparse     cellSet
}

// NewBuilder returns an empty builder for a join of two inputs. It panics if a
// size is negative or does not fit an int32.
func NewBuilder(rows, cols int) *Builder {
	if rows < 0 || cols < 0 || rows > math.MaxInt32 || cols > math.MaxInt32 {
		panic(fmt.Sprintf("predmatrix: invalid size %d x %d", rows, cols))
	}
	b := &Builder{rows: rows, cols: cols}
	if words := b.bitmapWords(); words <= smallBitmapWords {
		b.bitmap = make([]uint64, words)
	} else {
		b.sparse = newCellSet()
	}
	return b
}

// NewSelfBuilder returns an empty builder for a join of an input with itself.
func NewSelfBuilder(pages int) *Builder {
	b := NewBuilder(pages, pages)
	b.self = true
	return b
}

// Mark adds an entry; repeats take no memory. A self builder orders the two
// pages. Mark panics if the entry is outside the matrix.
func (b *Builder) Mark(row, col int) {
	cell := b.cell(row, col)
	if word := cell / 64; word < uint64(len(b.bitmap)) {
		b.bitmap[word] |= 1 << (cell % 64)
		return
	}
	b.add(cell)
}

// Merge adds the entries of other, which stays as it is. It panics unless both
// builders were made with the same arguments.
func (b *Builder) Merge(other *Builder) {
	if b.rows != other.rows || b.cols != other.cols || b.self != other.self {
		panic("predmatrix: Merge of builders of different shapes")
	}
	if other.bitmap == nil {
		for _, cell := range other.sparse.sorted() {
			b.add(cell)
		}
		return
	}
	if b.bitmap == nil {
		b.switchToBitmap()
	}
	for i, word := range other.bitmap {
		b.bitmap[i] |= word
	}
}

// Matrix returns the entries marked so far. The builder stays usable.
func (b *Builder) Matrix() *Matrix {
	count := b.sparse.count
	for _, word := range b.bitmap {
		count += bits.OnesCount64(word)
	}
	m := &Matrix{cols: b.cols, self: b.self, rowStart: make([]int, b.rows+1), columns: make([]int32, 0, count)}
	appendCell := func(cell uint64) {
		m.rowStart[cell/uint64(b.cols)+1]++
		m.columns = append(m.columns, int32(cell%uint64(b.cols)))
	}
	for _, cell := range b.sparse.sorted() {
		appendCell(cell)
	}
	for i, word := range b.bitmap {
		for ; word != 0; word &= word - 1 {
			appendCell(uint64(i)*64 + uint64(bits.TrailingZeros64(word)))
		}
	}
	for r := range b.rows {
		m.rowStart[r+1] += m.rowStart[r]
	}
	return m
}

// cell numbers the entries row by row.
func (b *Builder) cell(row, col int) uint64 {
	if uint(row) >= uint(b.rows) || uint(col) >= uint(b.cols) {
		panic("predmatrix: entry outside the matrix")
	}
	if b.self {
		row, col = min(row, col), max(row, col)
	}
	return uint64(row)*uint64(b.cols) + uint64(col)
}

func (b *Builder) marked(row, col int) bool {
	cell := b.cell(row, col)
	if b.bitmap == nil {
		return b.sparse.has(cell)
	}
	return b.bitmap[cell/64]&(1<<(cell%64)) != 0
}

func (b *Builder) add(cell uint64) {
	if b.bitmap != nil {
		b.bitmap[cell/64] |= 1 << (cell % 64)
		return
	}
	b.sparse.add(cell)
	if uint64(len(b.sparse.slots)) >= b.bitmapWords() {
		b.switchToBitmap()
	}
}

func (b *Builder) bitmapWords() uint64 {
	return (uint64(b.rows)*uint64(b.cols) + 63) / 64
}

func (b *Builder) switchToBitmap() {
	b.bitmap = make([]uint64, b.bitmapWords())
	for _, cell := range b.sparse.sorted() {
		b.add(cell)
	}
	b.sparse = cellSet{}
}
