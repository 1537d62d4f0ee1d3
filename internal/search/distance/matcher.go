// Package distance measures and aligns one pattern against a text, at unit costs and with ambiguity codes.
package distance

import (
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/search/pattern"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Matcher fills the table of edit distances of a pattern, which has a row for each of its letters, one column at a time.
// It holds a column as the differences between its rows, 64 to a block: see Myers, "A fast bit-vector algorithm for
// approximate string matching based on dynamic programming".
type Matcher struct {
	length int
	// equal has, for each letter of a text, a word for each block.
	equal  []uint64
	blocks []block
}

type block struct {
	// rises and falls mark the rows that are one above, and one below, the row before.
	rises, falls uint64
	// score is the distance in the last row, which is that of bit last.
	score int
	last  uint
}

// Set makes m a matcher of letters, which it reads from their end if backward.
func (m *Matcher) Set(alphabet *pattern.Alphabet, letters []byte, backward bool) {
	n := (len(letters) + 63) / 64
	m.length, m.equal, m.blocks = len(letters), store.Resize(m.equal, 32*n), store.Resize(m.blocks, n)
	clear(m.equal)
	for i, letter := range letters {
		if backward {
			i = len(letters) - 1 - i
		}
		for set := alphabet.Set(letter); set != 0; set &= set - 1 {
			m.equal[bits.TrailingZeros32(set)*n+i/64] |= 1 << (i % 64)
		}
	}
}

// begin sets the first column, in which each row costs one more than the last.
func (m *Matcher) begin() {
	for i := range m.blocks {
		rows := min(64*(i+1), m.length)
		m.blocks[i] = block{rises: ^uint64(0), score: rows, last: uint(rows-1) % 64}
	}
}

// advance moves b to the next column. Up or down is 1 if the row above it rises or falls; it returns the same for its last row.
func (b *block) advance(equal, up, down uint64) (uint64, uint64) {
	vertical := equal | b.falls
	equal |= down
	horizontal := ((equal & b.rises) + b.rises) ^ b.rises | equal
	ups, downs := b.falls|^(horizontal|b.rises), b.rises&horizontal
	b.rises, b.falls = downs<<1|down|^(vertical|ups<<1|up), (ups<<1|up)&vertical
	up, down = ups>>(b.last&63)&1, downs>>(b.last&63)&1
	b.score += int(up) - int(down)
	return up, down
}

// step moves all blocks on by a letter, and returns the distance in the last row. Skipping a letter of the text costs skip.
func (m *Matcher) step(letter byte, skip uint64) int {
	up, down := skip, uint64(0)
	for i, equal := range m.equal[int(letter&31)*len(m.blocks):][:len(m.blocks)] {
		up, down = m.blocks[i].advance(equal, up, down)
	}
	return m.blocks[len(m.blocks)-1].score
}

// Ends sets distances[i] to the least distance of the pattern to a stretch that ends with text[i], or to limit+1 if that is more.
// It leaves out the blocks in which every distance is above limit, as Ukkonen does.
func (m *Matcher) Ends(distances []uint16, text []byte, limit int) {
	m.begin()
	blocks, last := m.blocks, len(m.blocks)-1
	active := min(last, limit/64)
	for i, letter := range text {
		equal := m.equal[int(letter&31)*len(blocks):][:len(blocks)]
		var up, down uint64
		for b := range active + 1 {
			up, down = blocks[b].advance(equal[b], up, down)
		}
		if before := blocks[active].score - int(up) + int(down); active < last && before <= limit {
			active++
			b := &blocks[active]
			b.rises, b.falls, b.score = ^uint64(0), 0, before+int(b.last)+1
			b.advance(equal[active], up, down)
		}
		for active > 0 && blocks[active].score > limit+int(blocks[active].last) {
			active--
		}
		distances[i] = uint16(limit + 1)
		if active == last {
			distances[i] = uint16(min(blocks[last].score, limit+1))
		}
	}
}

// Lengths returns, for each n, the distance of a backward pattern to the last n letters of text. It reuses distances.
func (m *Matcher) Lengths(distances []uint16, text []byte) []uint16 {
	m.begin()
	distances = append(distances[:0], uint16(m.length))
	for _, letter := range slices.Backward(text) {
		distances = append(distances, uint16(m.step(letter, 1)))
	}
	return distances
}

// A Start says where the two sides of an alignment may begin.
type Start int

// The starts. Whatever comes before the start is free.
const (
	AtBothStarts Start = iota
	AnywhereInText
	AnywhereInPattern
)

// Prefixes returns, for each n, the least cost of an alignment that ends with the pattern's n-th letter and the text's last.
// It reuses distances.
func (m *Matcher) Prefixes(distances []uint16, text []byte, start Start) []uint16 {
	m.begin()
	skip, distance := uint64(1), len(text)
	switch start {
	case AnywhereInText:
		skip, distance = 0, 0
	case AnywhereInPattern:
		for i := range m.blocks {
			m.blocks[i].rises = 0
		}
	}
	for _, letter := range text {
		m.step(letter, skip)
	}
	distances = append(distances[:0], uint16(distance))
	for row := range m.length {
		b := &m.blocks[row/64]
		distance += int(b.rises>>(row%64)&1) - int(b.falls>>(row%64)&1)
		distances = append(distances, uint16(distance))
	}
	return distances
}

// Nearest returns the index that holds distance and is nearest to want, and of two the lower. It returns -1 if there is none.
func Nearest(distances []uint16, distance, want int) int {
	for away := range max(want+1, len(distances)) {
		for _, i := range [2]int{want - away, want + away} {
			if 0 <= i && i < len(distances) && int(distances[i]) == distance {
				return i
			}
		}
	}
	return -1
}
