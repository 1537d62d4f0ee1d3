package tournament

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
)

func TestMinEqualsNaive(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 600).Draw(t, "items")
		tree, keys := New(n), slices.Repeat([]int64{Absent}, n)
		for range 100 {
			item, key := rapid.IntRange(0, n-1).Draw(t, "item"), rapid.SampledFrom([]int64{Absent, 3, 0, -2}).Draw(t, "key")
			tree.Set(item, key)
			keys[item] = key
			if rapid.Bool().Draw(t, "skip") {
				continue
			}
			want := slices.Min(keys)
			if got, ok := tree.Min(); got != slices.Index(keys, want) || ok != (want != Absent) {
				t.Fatalf("got %d, %v of %v", got, ok, keys)
			}
		}
	})
}
