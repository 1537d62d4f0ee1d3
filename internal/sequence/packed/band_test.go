package packed

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

// changedArray repeats a unit, with changes and gaps, and now and then takes up a new unit.
func changedArray(random *rand.Rand, unit []byte, letters string, n int) (text []byte) {
	for at, rate := 0, 5+random.IntN(200); len(text) < n; at++ {
		switch letter := letters[random.IntN(len(letters))]; random.IntN(3 * rate) {
		case 0:
			text = append(text, letter)
		case 1:
			text, at = append(text, letter), at-1
		case 2:
			if random.IntN(8) == 0 {
				unit = append([]byte{letter}, unit[:random.IntN(len(unit))]...)
			}
		default:
			text = append(text, unit[at%len(unit)])
		}
	}
	return text[:n]
}

func TestBandsInMicrosatellitesReachAsFarAsLettersDo(t *testing.T) {
	const size = 1024
	arrays := 0
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		alphabet, letters := DNA, "ACGT"
		if random.IntN(4) == 0 {
			alphabet, letters = Protein, "QEK"
		}
		unit := make([]byte, 1+random.IntN(8))
		for i := range unit {
			unit[i] = letters[random.IntN(len(letters))]
		}
		var texts [2][]byte
		var seqs [2]Seq
		for side := range texts {
			texts[side] = changedArray(random, unit, letters, size)
			seqs[side].Reset(alphabet, size, 64)
			alphabet.Pack(seqs[side].Codes, make([]byte, size), texts[side], false)
		}
		x, y, lanes, limit, edits := random.IntN(100), random.IntN(100), 7+random.IntN(300), random.IntN(500), 1+random.IntN(6)
		var band Band
		pair := NewPair(&seqs[0], &seqs[1])
		band.Spread(&pair, x, y, lanes, limit, edits)
		if band.inArray {
			arrays++
		}
		cells, stride := band.Cells()
		var before []int
		for spent := range edits + 1 {
			row := make([]int, lanes)
			for lane := range row {
				reach := 0
				for from := max(lane-1, 0); spent > 0 && from <= min(lane+1, lanes-1); from++ {
					reach = max(reach, min(before[from]+min(from-lane+1, 1), limit))
				}
				for reach < limit && texts[0][x+reach] == texts[1][y+lane+reach] {
					reach++
				}
				row[lane] = reach
				dropped := max(edits/2-(edits-spent), 0)
				if got := int(cells[spent*stride+BandPadding+lane] >> simd.OriginBits); lane >= dropped && lane < lanes-dropped &&
					got != reach {
					t.Fatalf("lane %d reaches %d with %d edits, want %d", lane, got, spent, reach)
				}
			}
			before = row
		}
	})
	if arrays == 0 {
		t.Error("no band was taken for an array")
	}
}
