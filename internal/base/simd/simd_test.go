package simd

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// atEachLevel checks a property with every instruction set that this machine has.
func atEachLevel(t *testing.T, property func(*rapid.T, *rand.Rand)) {
	t.Helper()
	defer func() { active = detect() }()
	for active = portable; active <= detect(); active++ {
		if active == neon && detect() != neon {
			continue
		}
		t.Run([]string{"portable", "neon", "avx2", "avx512"}[active], rapid.MakeCheck(func(t *rapid.T) {
			property(t, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)))
		}))
	}
}

func randomBytes(random *rand.Rand, n int) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(random.Uint32())
	}
	return data
}

func baseAt(codes []byte, i int) int { return int(codes[i/4] >> (i % 4 * 2) & 3) }

func TestPackDNA(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		letters := randomBytes(random, 4*random.IntN(60))
		fold, clean := []byte{0xff, 0xdf}[random.IntN(2)], random.IntN(2) == 0
		for i := range letters {
			if clean || random.IntN(4) > 0 {
				letters[i] = "ACGTUacgtu"[random.IntN(10)]
			}
		}
		codes, holes := make([]byte, len(letters)/4), make([]byte, len(letters)/4)
		found, want := PackDNA(codes, holes, letters, fold), false
		for i, letter := range letters {
			code, hole := strings.IndexByte("ACTGU", letter&fold), baseAt(holes, i)
			want = want || code < 0
			if code < 0 && hole != 3 || code >= 0 && (hole != 0 || baseAt(codes, i) != []int{0, 1, 2, 3, 2}[code]) {
				t.Fatalf("letter %d, %q: code %d, hole %d", i, letter, baseAt(codes, i), hole)
			}
		}
		if found != want {
			t.Fatalf("found is %v", found)
		}
	})
}

func TestUnpackDNA(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		codes := randomBytes(random, random.IntN(100))
		letters := make([]byte, 4*len(codes))
		UnpackDNA(letters, codes)
		for i, letter := range letters {
			if int(letter) != baseAt(codes, i) {
				t.Fatalf("letter %d is %d, want %d", i, letter, baseAt(codes, i))
			}
		}
	})
}

func TestRankDNA(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		ranks := make([]uint16, random.IntN(200))
		codes := randomBytes(random, len(ranks)/4+8)
		RankDNA(ranks, codes)
		for i, rank := range ranks {
			var forward, reverse uint16
			for j := range 8 {
				forward |= uint16(baseAt(codes, i+j)) << (2 * j)
				reverse |= uint16(baseAt(codes, i+7-j)^2) << (2 * j)
			}
			if want := Rank(min(forward, reverse)); rank != want {
				t.Fatalf("rank %d is %d, want %d", i, rank, want)
			}
		}
	})
}

func TestWordRoutines(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		n, gap := random.IntN(300), random.IntN(70)
		words := make([]uint16, n+gap)
		for i := range words {
			words[i] = uint16(random.IntN(4) * 20000)
		}
		mins, maxes, mask := slices.Clone(words), slices.Clone(words), slices.Repeat([]uint64{1<<64 - 1}, (n+63)/64)
		MinWords(mins[:n], mins, mins[gap:])
		MaxWords(maxes[:n], maxes, maxes[gap:])
		EqualWords(mask, words[:n], words[gap:])
		for i := range 64 * len(mask) {
			if (mask[i/64]>>(i%64)&1 == 1) != (i < n && words[i] == words[i+gap]) {
				t.Fatalf("bit %d of the mask is wrong", i)
			}
			if i < n && (mins[i] != min(words[i], words[i+gap]) || maxes[i] != max(words[i], words[i+gap])) {
				t.Fatalf("word %d: min %d, max %d", i, mins[i], maxes[i])
			}
		}
	})
}

func TestEqualBlocks(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		most, x, y := random.IntN(6), random.IntN(40), random.IntN(40)
		a, b, common := randomBytes(random, 256), randomBytes(random, 256), random.IntN(7*BlockBits)
		for i := range common + 1 {
			bit := a[(x+i)/8] >> ((x + i) % 8) & 1
			if i == common {
				bit ^= 1
			}
			b[(y+i)/8] = b[(y+i)/8]&^(1<<((y+i)%8)) | bit<<((y+i)%8)
		}
		if got, want := EqualBlocks(a, b, x, y, most), min(common/BlockBits, most); got != want {
			t.Fatalf("got %d blocks, want %d", got, want)
		}
	})
}

func TestReverseBases(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		from, complement := randomBytes(random, 8*random.IntN(20)), random.IntN(2)
		to := make([]byte, len(from))
		ReverseBases(to, from, complement == 1)
		for i := range 4 * len(to) {
			if want := baseAt(from, 4*len(to)-1-i) ^ 2*complement; baseAt(to, i) != want {
				t.Fatalf("base %d is %d, want %d", i, baseAt(to, i), want)
			}
		}
	})
}
