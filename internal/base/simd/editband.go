package simd

import (
	"encoding/binary"
	"math/bits"
)

// OriginBits are the low bits of a cell of a band, which is the end of a path of edits:
//
//	31                              10 9                    0
//	| letters of the first sequence   | lane where it began |
const OriginBits = 10

// EditGroup is how many cells a vector holds.
const EditGroup = 8

// ComparedBits is how many bits are always valid after an unaligned load of 32 bits and its shift.
const ComparedBits = 24

// AdvanceEdits allows one more edit. Lane i of row takes the furthest of lanes i, i+1 and i+2 of before,
// after an insertion, a change and a deletion, and then the equal letters that follow, up to limit. The change
// wins a tie, so that a path keeps to the lane where it began if it can. The lane lies where letter x of a meets
// letter y+i of b, and a letter takes 1<<shift bits. Bit i%8 of long[i/8] is set where more equal letters may
// follow those of ComparedBits. With blind, no letter is compared and every such bit is set.
//
// Row, before and long have room for a group more, and a and b for 8 bytes. What is left in that room is arbitrary.
func AdvanceEdits(row, before []int32, long, a, b []byte, x, y, limit int, shift uint, blind bool) {
	if active >= avx2 && !blind {
		_, _, _ = row[:len(row)+EditGroup-1], before[:len(row)+EditGroup+1], long[len(row)/EditGroup]
		_, _ = a[(x+limit)<<shift>>3+3], b[(y+len(row)+EditGroup+limit)<<shift>>3+3]
		advanceEditsAVX2(row, &before[0], &long[0], &a[0], &b[0], uint32(x), uint32(y), uint32(limit), uint32(shift))
		return
	}
	const letter = 1 << OriginBits
	load := func(codes []byte, at int) uint32 {
		at <<= shift & 3
		return binary.LittleEndian.Uint32(codes[at>>3:]) >> (at & 7)
	}
	clear(long[:len(row)/EditGroup+1])
	for i := range row {
		cell := before[i+1] + letter
		if gap := max(before[i], before[i+2]+letter); gap > cell|(letter-1) {
			cell = gap
		}
		t, run := min(int(cell>>OriginBits), limit), 0
		if !blind {
			run = bits.TrailingZeros32(load(a, x+t) ^ load(b, y+i+t) | 1<<ComparedBits)
			t = min(t+run>>(shift&3), limit)
		}
		if (blind || run == ComparedBits) && t < limit {
			long[i/EditGroup] |= 1 << (i % EditGroup)
		}
		row[i] = int32(t<<OriginBits) | cell&(letter-1)
	}
}

// ExtendRepeats adds to the reach t of each long cell of row the less of a[t] and b[lane+t], which must exist.
// The cell stays long only if the two are equal. Row has room for a group more.
func ExtendRepeats(row []int32, long []byte, a, b []int32) {
	if active >= avx2 {
		_ = row[:len(long)*EditGroup]
		extendRepeatsAVX2(long, &row[0], &a[0], &b[0])
		return
	}
	for group, cells := range long {
		for ; cells != 0; cells &= cells - 1 {
			lane := group*EditGroup + bits.TrailingZeros8(cells)
			t := int(row[lane] >> OriginBits)
			row[lane] += min(a[t], b[lane+t]) << OriginBits
			if a[t] != b[lane+t] {
				long[group] &^= cells & -cells
			}
		}
	}
}

// WindowStarts holds, for a group of lanes, the first and last of some starts of windows. None is first > last.
type WindowStarts struct{ First, Last [EditGroup]int32 }

// MeetEdits joins the paths of two bands that spread from one letter, ahead and, with its lanes in reverse,
// behind. Ahead starts at the group's first lane, and behind at its last. Starts count from that letter.
// Among the wanted starts of windows, it finds those that some two paths cover with the given edits
// between them, and the sure ones, for which the sum of the lanes where both paths began is origins.
func MeetEdits(covered, sure, wanted *WindowStarts, ahead, behind []int32, stride, edits, window, origins int) {
	_, _ = ahead[edits*stride+EditGroup-1], behind[edits*stride+EditGroup-1]
	if active >= avx2 {
		meetEditsAVX2(&covered.First[0], &sure.First[0], &wanted.First[0],
			&ahead[0], &behind[0], stride, edits, uint32(window), uint32(origins))
		return
	}
	for i := range EditGroup {
		covered.First[i], covered.Last[i], sure.First[i], sure.Last[i] = noStart, -noStart, noStart, -noStart
		for spent := range edits + 1 {
			back, on := behind[spent*stride+EditGroup-1-i], ahead[(edits-spent)*stride+i]
			first, last := max(-(back>>OriginBits), wanted.First[i]), min(on>>OriginBits-int32(window), wanted.Last[i])
			if first > last {
				continue
			}
			covered.First[i], covered.Last[i] = min(covered.First[i], first), max(covered.Last[i], last)
			if int((back+on)&(1<<OriginBits-1)) == origins {
				sure.First[i], sure.Last[i] = min(sure.First[i], first), max(sure.Last[i], last)
			}
		}
	}
}

const noStart = 1 << 30
