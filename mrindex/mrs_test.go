package mrindex

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin/frequency"
	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
)

func naiveCover(boxes []Box) Box {
	cover := Box{slices.Clone(boxes[0].Lo), slices.Clone(boxes[0].Hi)}
	for _, box := range boxes {
		for d := range box.Lo {
			cover.Lo[d], cover.Hi[d] = min(cover.Lo[d], box.Lo[d]), max(cover.Hi[d], box.Hi[d])
		}
	}
	return cover
}

func TestSequenceLeavesEqualNaive(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		alphabet := rapid.SampledFrom([]int{1, 4, 20, 256}).Draw(t, "alphabet")
		hi := min(alphabet-1+rapid.IntRange(0, 2).Draw(t, "unknown codes"), 255)
		length := rapid.IntRange(0, 200).Draw(t, "length")
		letters := rapid.SliceOfN(rapid.ByteRange(0, byte(hi)), length, length).Draw(t, "letters")
		window := rapid.IntRange(1, 20).Draw(t, "window")
		perBox := rapid.SampledFrom([]int{1, 2, 7, 64, math.MaxInt}).Draw(t, "perBox")
		maxUnknown := rapid.IntRange(0, 5).Draw(t, "maxUnknown")

		groups := make([][]Box, length)
		for start := 0; start+window <= length; start++ {
			point, unknown := make([]float64, alphabet), window
			for d, count := range frequency.Count(letters[start:start+window], alphabet) {
				point[d] = float64(count)
				unknown -= count
			}
			if unknown <= maxUnknown {
				groups[start/perBox] = append(groups[start/perBox], Box{point, point})
			}
		}
		var want []Leaf
		for _, group := range groups {
			if len(group) > 0 {
				want = append(want, Leaf{7, naiveCover(group)})
			}
		}
		got := SequenceLeaves(7, letters, alphabet, window, perBox, maxUnknown)
		if len(got)+len(want) > 0 && !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func BenchmarkSequenceLeaves(b *testing.B) {
	const windows, window = 1 << 16, 500
	random := rand.New(rand.NewPCG(1, 2))
	letters := make([]byte, windows+window-1)
	for i := range letters {
		letters[i] = byte(random.IntN(4))
	}
	for b.Loop() {
		SequenceLeaves(0, letters, 4, window, 64, 5)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/windows, "ns/window")
}
