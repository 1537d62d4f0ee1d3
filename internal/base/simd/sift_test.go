package simd

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// similarBases returns n random bases, and n of a copy in which about one in rarity is an edit.
func similarBases(random *rand.Rand, n, rarity int) (a, b []byte) {
	a = randomBytes(random, 2*n)
	for _, base := range a {
		other := byte(random.Uint32())
		b = append(b, [][]byte{{base}, {other}, {}, {other, base}}[max(random.IntN(3*rarity)-3*rarity+4, 0)]...)
	}
	return a[:n], slices.Concat(b, a)[:n]
}

func planeOf(bases []byte, bit int) (plane uint64) {
	for i, base := range bases {
		plane |= uint64(base>>bit&1) << i
	}
	return plane
}

// leastEdits returns the edits that each prefix of a needs, against any prefix of b. Letters after b match all.
func leastEdits(a, b []byte) (least []int) {
	row := make([]int, 2*len(b))
	for j := range row {
		row[j] = j
	}
	for i := range a {
		least = append(least, slices.Min(row))
		corner := row[0]
		row[0]++
		for j := 1; j < len(row); j++ {
			if j <= len(b) && (a[i]^b[j-1])&3 != 0 {
				corner++
			}
			corner, row[j] = row[j], min(corner, row[j]+1, row[j-1]+1)
		}
	}
	return append(least, slices.Min(row))
}

func TestSiftHitsEqualsTheTable(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		blocks, lead := make([]SiftBlock, 3), 1+random.IntN(4)
		want, got := make([]byte, len(blocks)), randomBytes(random, len(blocks))
		for i := range len(blocks) * SiftGroup {
			a, b := similarBases(random, 64, 3+random.IntN(6))
			var borders uint64
			for end := 4 + random.IntN(8); end < 64; end += 5 + random.IntN(10) {
				borders |= 1 << end
			}
			block, hit, least := &blocks[i/SiftGroup], i%SiftGroup, leastEdits(a, b)
			block.TargetLow[hit], block.TargetHigh[hit], block.Borders[hit] = planeOf(a, 0), planeOf(a, 1), borders
			block.QueryLow[hit], block.QueryHigh[hit] = planeOf(b, 0), planeOf(b, 1)
			for edits := 0; ; edits++ {
				beyond, _ := slices.BinarySearch(least, edits+1)
				pieces := bits.OnesCount64(borders << (65 - beyond))
				if beyond > 64 || pieces >= edits+lead || pieces >= edits && edits == siftedEdits {
					want[i/SiftGroup] |= 1 << hit
				} else if pieces >= edits {
					continue
				}
				break
			}
		}
		if SiftHits(got, blocks, lead); !slices.Equal(got, want) {
			t.Fatalf("%08b pass, want %08b", got, want)
		}
	})
}

// In the table, a base of the target meets the query's 64 bases from the last multiple of 8 on.
func TestExtendCommonEqualsTheTable(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		blocks := make([]CommonBlock, 2)
		var want [][64 / CommonStep]int
		for i := range len(blocks) * CommonGroup {
			a, b := similarBases(random, 128, 1+random.IntN(6))
			a = a[random.IntN(64):][:64]
			block, lane := &blocks[i/CommonGroup], i%CommonGroup
			block.TargetLow[lane], block.TargetHigh[lane], block.Free[lane] = planeOf(a, 0), planeOf(a, 1), 1<<64-1
			block.QueryLow[lane], block.QueryHigh[lane] = planeOf(b[:64], 0), planeOf(b[:64], 1)
			block.NextLow[lane], block.NextHigh[lane] = planeOf(b[64:], 0), planeOf(b[64:], 1)
			var row [129]int
			var common [64 / CommonStep]int
			for x, base := range a {
				above := row
				for y := range b {
					row[y+1] = max(row[y], above[y+1])
					if (base^b[y])&3 == 0 && y >= x&^7 && y < x&^7+64 {
						row[y+1] = max(row[y+1], above[y]+1)
					}
				}
				common[x/CommonStep] = row[128]
			}
			want = append(want, common)
		}
		ExtendCommon(blocks)
		for i := range len(want) * len(want[0]) {
			block, lane, step := &blocks[i%len(want)/CommonGroup], i%CommonGroup, i/len(want)
			got := bits.OnesCount64(^block.Frees[step][lane]) + bits.OnesCount64(^block.Left[lane]<<(64-(step+1)*CommonStep))
			if got != want[i%len(want)][step] {
				t.Fatalf("lane %d has %d bases in common at step %d, want %v", lane, got, step, want[i%len(want)])
			}
		}
	})
}
