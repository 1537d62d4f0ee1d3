package parallel_test

import (
	"cmp"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
)

func TestRelayKeepsTheOrderAndSplitsNoAddition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var want, got []int
		relay := parallel.NewRelay(rapid.IntRange(1, 2).Draw(t, "threads"), rapid.IntRange(1, 20).Draw(t, "batch"),
			func(items []int) error {
				if len(got) > 0 && got[len(got)-1] == items[0] {
					return errors.New("an addition was split")
				}
				got = append(got, items...)
				return nil
			})
		var err error
		for i, size := range rapid.SliceOf(rapid.IntRange(0, 30)).Draw(t, "sizes") {
			items := slices.Repeat([]int{i}, size)
			want, err = append(want, items...), cmp.Or(err, relay.Add(items...))
		}
		err = cmp.Or(err, relay.Flush())
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v and %v, want %v", got, err, want)
		}
	})
}

func TestRelayReportsAFailureInAnyBatch(t *testing.T) {
	const items = 10
	failure := errors.New("made to fail")
	for failing := range items {
		relay := parallel.NewRelay(2, 3, func(batch []int) error {
			if slices.Contains(batch, failing) {
				return failure
			}
			return nil
		})
		var err error
		for i := 0; i < items && err == nil; i++ {
			err = relay.Add(i)
		}
		err = cmp.Or(err, relay.Flush())
		if !errors.Is(err, failure) {
			t.Errorf("at item %d: got %v", failing, err)
		}
	}
}
