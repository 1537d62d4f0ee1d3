package chance

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestScoreGrowsWithTheLogarithmOfThePlaces(t *testing.T) {
	for _, sides := range [][2]int{{0, 0}, {1, 1}, {1000, 2}, {5e6, 5e6}, {3e9, 3e9}, {1 << 36, 1 << 36}} {
		want := 2.5 * math.Log2(float64(max(sides[0], 1))*float64(max(sides[1], 1)))
		if got := float64(Score(sides[0], sides[1])); got > want || got < want-3 {
			t.Errorf("%v: got %v, want about %.1f", sides, got, want)
		}
	}
}

func TestRedundancyIsHighOnlyForSimpleLetters(t *testing.T) {
	const letters = 3210
	random := rand.New(rand.NewPCG(1, 0))
	// A periodic sequence repeats the letter so far back, but for one in noise.
	periodic := func(period, noise int) func([]byte) byte {
		return func(before []byte) byte {
			if len(before) < period || random.IntN(noise) == 0 {
				return byte(random.IntN(4))
			}
			return before[len(before)-period]
		}
	}
	for _, c := range []struct {
		name string
		next func(before []byte) byte
		// The bounds are in percent of the score of a match.
		low, high int
	}{
		{"random", periodic(1, 1), 0, 1},
		{"one letter", periodic(1, math.MaxInt), 95, 99},
		{"a microsatellite", periodic(3, math.MaxInt), 95, 99},
		{"a decayed one", periodic(5, 8), 55, 80},
		{"the longest period", periodic(32, math.MaxInt), 95, 99},
		{"a longer one", periodic(41, math.MaxInt), 0, 2},
		{"only A and T", func([]byte) byte { return byte(2 * random.IntN(2)) }, 42, 48},
		{"only C and G", func([]byte) byte { return byte(2*random.IntN(2) + 1) }, 42, 48},
	} {
		var all []byte
		for range Context + letters {
			all = append(all, c.next(all))
		}
		if got := 100 * Redundancy(all) / (4 * letters); got < c.low || got > c.high {
			t.Errorf("%s: got %d%%, want %d to %d", c.name, got, c.low, c.high)
		}
	}
}

func TestAPartOfAWordCountsForItsShare(t *testing.T) {
	word := Redundancy(make([]byte, Context+32))
	for _, letters := range []int{0, 8, 16, 40} {
		if got, want := Redundancy(make([]byte, Context+letters)), word*letters/32; got != want {
			t.Errorf("%d letters: got %d, want %d", letters, got, want)
		}
	}
}
