package simd

import "math/bits"

const (
	// ScreenLanes is how many stretches of a text ScreenEdits follows at once.
	ScreenLanes = 32
	// ScreenRows is how many rows share one word of its result.
	ScreenRows = 4
)

// A ScreenRow holds the next four letters of each lane, the first in the lowest byte.
type ScreenRow [ScreenLanes]uint32

// HasVectorScreen reports whether ScreenEdits runs in assembly, which is several times as fast as its twin.
func HasVectorScreen() bool { return active >= avx2 }

// ScreenEdits finds where a pattern of 1 to 32 letters ends within the given edits, by the bit vectors of Myers,
// "A fast bit-vector algorithm for approximate string matching based on dynamic programming".
// Bit i of equal[c] says that letter i of the pattern matches the letters whose low three bits are c.
// Bit l of found[g] is set if it ends in lane l of the g-th ScreenRows rows. One more row follows the last of those.
func ScreenEdits(found []uint32, rows []ScreenRow, equal *[8]uint32, length, edits int) {
	if len(found) == 0 {
		return
	}
	_ = rows[ScreenRows*len(found)]
	// The pattern stands in the highest bits, above letters that match anything. The score is negative where it ends.
	var table [16]uint32
	unused := 32 - length
	for c := range table {
		table[c] = equal[c%8]<<unused | (1<<unused - 1)
	}
	rises, score := ^uint32(0)<<unused, uint32(length-edits-1)
	switch active {
	case avx512:
		screenEditsAVX512(found, &rows[0][0], &table, rises, score, 0)
	case avx2:
		screenEditsAVX2(found, &rows[0][0], &table, rises, score, 0)
		screenEditsAVX2(found, &rows[0][ScreenLanes/2], &table, rises, score, 2)
	default:
		clear(found)
		for lane := range ScreenLanes {
			screenLane(found, rows, lane, &table, rises, score)
		}
	}
}

func screenLane(found []uint32, rows []ScreenRow, lane int, table *[16]uint32, rises, score uint32) {
	var falls uint32
	for group := range found {
		var signs uint32
		for row := range ScreenRows {
			letters := rows[group*ScreenRows+row][lane]
			for range 4 {
				equal := table[letters&7]
				vertical, horizontal := equal|falls, ((equal&rises)+rises)^rises|equal
				up, down := falls|^(horizontal|rises), rises&horizontal
				score += up>>31 - down>>31
				rises, falls = down<<1|^(vertical|up<<1), up<<1&vertical
				signs, letters = signs|score, letters>>8
			}
		}
		found[group] |= bits.RotateLeft32(signs&(1<<31), lane+1)
	}
}

// MapLetters sets each byte of to by the low five bits of its letter in from, which is read from its end if backward.
// The two are of one length. They may be the same, unless backward.
func MapLetters(to, from []byte, table *[32]byte, backward bool) {
	from = from[:len(to)]
	done := whole(len(to), 32)
	switch {
	case done > 0 && backward:
		mapLettersBackwardAVX2(to[:done], from[len(from)-done:], table)
	case done > 0:
		mapLettersForwardAVX2(to[:done], from, table)
	}
	if backward {
		for i := done; i < len(to); i++ {
			to[i] = table[from[len(from)-1-i]&31]
		}
		return
	}
	for i := done; i < len(to); i++ {
		to[i] = table[from[i]&31]
	}
}
