package adjacency

import (
	"slices"
	"testing"
)

func TestInvertListsTheHoldersOfEachValue(t *testing.T) {
	lists := [][]int32{{3, 0}, {}, {0, 1, 1}, {3}}
	want := [][]int32{{0, 2}, {2, 2}, {}, {0, 3}, {}}
	inverse := Invert(len(lists), len(want), func(i int) []int32 { return lists[i] })
	if inverse.Len() != len(want) {
		t.Fatalf("%d lists, want %d", inverse.Len(), len(want))
	}
	for value, holders := range want {
		if got := inverse.At(value); !slices.Equal(got, holders) {
			t.Errorf("%d is in the lists %v, want %v", value, got, holders)
		}
	}
}
