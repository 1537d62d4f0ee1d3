package simd

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// portably runs the twins in Go.
func portably(run func()) {
	was := active
	defer func() { active = was }()
	active = portable
	run()
}

func randomCells(random *rand.Rand, n, reach int) []int32 {
	cells := make([]int32, n)
	for i := range cells {
		cells[i] = int32(random.IntN(reach+1)<<OriginBits | random.IntN(3))
	}
	return cells
}

func TestAdvanceEdits(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		lanes, limit, x, y := 1+random.IntN(40), random.IntN(100), random.IntN(20), random.IntN(20)
		a, b := randomBytes(random, 64), randomBytes(random, 64)
		for i := range a {
			if random.IntN(4) > 0 {
				a[i], b[i] = 0, 0
			}
		}
		before, row, long := randomCells(random, lanes+2*EditGroup, limit), make([]int32, lanes, lanes+EditGroup), make([]byte, 8)
		AdvanceEdits(row, before, long, a, b, x, y, limit, 1, false)
		for i, cell := range row {
			change := before[i+1] + 1<<OriginBits
			want := max(before[i], change, before[i+2]+1<<OriginBits)
			if want>>OriginBits == change>>OriginBits {
				want = change
			}
			reach := min(int(want>>OriginBits), limit)
			for reach < limit && baseAt(a, x+reach) == baseAt(b, y+i+reach) {
				reach++
			}
			got, mayGoOn := int(cell>>OriginBits), long[i/8]>>(i%8)&1 == 1
			if got > reach || got < reach && !mayGoOn || (cell^want)&(1<<OriginBits-1) != 0 {
				t.Fatalf("lane %d is %#x, and reaches %d", i, cell, reach)
			}
		}
	})
}

func TestExtendRepeats(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		const reach = 20
		groups := 1 + random.IntN(4)
		before := randomCells(random, groups*EditGroup, reach)
		a, b := make([]int32, reach+1), make([]int32, groups*EditGroup+reach)
		for i := range b {
			a[i%len(a)], b[i] = random.Int32N(3), random.Int32N(3)
		}
		wasLong := randomBytes(random, groups)
		row, long := slices.Clone(before), slices.Clone(wasLong)
		ExtendRepeats(row, long, a, b)
		for i, want := range before {
			at, staysLong := int(want>>OriginBits), false
			if wasLong[i/8]>>(i%8)&1 == 1 {
				want, staysLong = want+min(a[at], b[i+at])<<OriginBits, a[at] == b[i+at]
			}
			if row[i] != want || long[i/8]>>(i%8)&1 == 1 != staysLong {
				t.Fatalf("lane %d is %#x in %08b, want %#x and long %v", i, row[i], long[i/8], want, staysLong)
			}
		}
	})
}

func TestMeetEdits(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		edits, stride := random.IntN(9), EditGroup+random.IntN(5)
		ahead, behind := randomCells(random, (edits+1)*stride, 50), randomCells(random, (edits+1)*stride, 50)
		var wanted, covered, sure, wantCovered, wantSure WindowStarts
		for i := range EditGroup {
			wanted.First[i], wanted.Last[i] = -random.Int32N(60), -random.Int32N(30)
		}
		MeetEdits(&covered, &sure, &wanted, ahead, behind, stride, edits, 60, 2)
		portably(func() { MeetEdits(&wantCovered, &wantSure, &wanted, ahead, behind, stride, edits, 60, 2) })
		if covered != wantCovered || sure != wantSure {
			t.Fatalf("covered %v and sure %v, want %v and %v", covered, sure, wantCovered, wantSure)
		}
	})
}

func packBases(bases []byte) (word uint64) {
	for i, base := range bases {
		word |= uint64(base&3) << (2 * i)
	}
	return word
}

func TestFindKeys(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		groups, first, letters, factor := 1+random.IntN(5), random.IntN(9), 1+random.IntN(16), random.Uint32()
		stride, codes := 1+random.IntN(8), randomBytes(random, 100)
		present := []uint64{random.Uint64(), random.Uint64(), random.Uint64(), random.Uint64()}
		hashes, found := make([]uint32, groups*KeyGroup), randomBytes(random, groups)
		FindKeys(hashes, found, codes, first, stride, 1<<(2*letters)-1, factor, present, 24)
		for i, hash := range hashes {
			var key uint32
			for at := range letters {
				key |= uint32(baseAt(codes, first+i*stride+at)) << (2 * at)
			}
			want := key * factor
			if hash != want || uint64(found[i/8]>>(i%8)&1) != present[want>>30]>>(want>>24%64)&1 {
				t.Fatalf("key %d has the hash %#x in %08b, want %#x", i, hash, found[i/8], want)
			}
		}
	})
}

func TestFlanksPassOneEdit(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		piece, before := randomBytes(random, 20), random.Uint32()
		at, length := random.IntN(16), 1+random.IntN(16)
		after := packBases(slices.Concat(piece[:at], randomBytes(random, random.IntN(2)), piece[at+random.IntN(2):]))
		groups, near := make([]Flanks, 6), random.IntN(6*FlankGroup)
		for i := range len(groups) * FlankGroup {
			groups[i/FlankGroup].Set(i%FlankGroup, before^random.Uint32N(3),
				random.Uint32(), 2*random.IntN(16), 2+2*random.IntN(16))
		}
		groups[near/FlankGroup].Set(near%FlankGroup, before^1<<10, uint32(packBases(piece)), 10, 2*length)
		matchAll := func() (all [][2]uint32) {
			probes := make([]FlankProbe, 900, 900+ProbesAhead) // enough to fill the list of matches
			for i := range probes {
				probes[i] = FlankProbe{
					From: uint32(i % 20), To: uint32(6*FlankGroup - i%29), Before: before ^ uint32(i%3),
					After: uint32(after), Later: uint32(after >> 2),
				}
			}
			var found FlankMatches
			for next, matches := 0, 0; next < len(probes); {
				matches, next = MatchFlanks(&found, groups, probes, next, 2)
				for i := range matches {
					all = append(all, [2]uint32{found.Probes[i], found.Keys[i]})
				}
			}
			return all
		}
		var want [][2]uint32
		portably(func() { want = matchAll() })
		if got := matchAll(); !slices.Equal(got, want) || !slices.Contains(got, [2]uint32{0, uint32(near)}) {
			t.Fatalf("got %v, want %v, with key %d", got, want, near)
		}
	})
}
