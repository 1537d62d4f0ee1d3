package simd

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

func TestScreenEditsEqualsTheTable(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		length := 1 + random.IntN(32)
		edits, found := random.IntN((length+1)/2), make([]uint32, 1+random.IntN(5))
		var equal [8]uint32
		for c := range equal {
			equal[c] = (random.Uint32() | random.Uint32()&random.Uint32()) >> (32 - length)
		}
		rows := make([]ScreenRow, ScreenRows*len(found)+1)
		for i := range len(rows) * ScreenLanes {
			rows[i/ScreenLanes][i%ScreenLanes] = random.Uint32()
		}
		ScreenEdits(found, rows, &equal, length, edits)
		want := make([]uint32, len(found))
		for lane := range ScreenLanes {
			column := make([]int, length+1)
			for i := range column {
				column[i] = i
			}
			for at := range 4 * ScreenRows * len(found) {
				matches, diagonal := equal[rows[at/4][lane]>>(at%4*8)&7], 0
				for i := 1; i <= length; i++ {
					diagonal, column[i] = column[i], min(diagonal+int(^matches>>(i-1)&1), column[i]+1, column[i-1]+1)
				}
				if column[length] <= edits {
					want[at/4/ScreenRows] |= 1 << lane
				}
			}
		}
		for group := range want {
			if found[group] != want[group] {
				t.Fatalf("group %d has the lanes %x, want %x", group, found[group], want[group])
			}
		}
	})
}

func TestMapLetters(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		var table [32]byte
		n, backward := random.IntN(150), random.IntN(2) == 0
		to, from := make([]byte, n), make([]byte, n)
		for _, bytes := range [][]byte{table[:], from} {
			for i := range bytes {
				bytes[i] = byte(random.Uint32())
			}
		}
		MapLetters(to, from, &table, backward)
		for i, letter := range from {
			if backward {
				i = n - 1 - i
			}
			if to[i] != table[letter&31] {
				t.Fatalf("byte %d of %d is %d, want %d", i, n, to[i], table[letter&31])
			}
		}
	})
}
