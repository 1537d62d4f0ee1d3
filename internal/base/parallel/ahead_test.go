package parallel_test

import (
	"context"
	"errors"
	"testing"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
)

func countTo(n int, failure error) parallel.Stream[int] {
	return func(_ context.Context, visit func(int) error) error {
		for i := range n {
			if err := visit(i); err != nil {
				return err
			}
		}
		return failure
	}
}

func TestAheadKeepsTheItemsAndTheFailure(t *testing.T) {
	for _, failure := range []error{nil, errors.New("made to fail")} {
		for _, n := range []int{0, 1, 7, 70_000} {
			seen := 0
			err := parallel.Ahead(2, 7, countTo(n, failure))(t.Context(), func(i int) error {
				if i != seen {
					t.Fatalf("item %d is %d", seen, i)
				}
				seen++
				return nil
			})
			if seen != n || !errors.Is(err, failure) {
				t.Errorf("saw %d and %v, want %d and %v", seen, err, n, failure)
			}
		}
	}
}

func TestAheadStopsTheStreamWhenAVisitFails(t *testing.T) {
	enough := errors.New("enough")
	err := parallel.Ahead(2, 3, countTo(1<<62, nil))(t.Context(), func(int) error { return enough })
	if !errors.Is(err, enough) {
		t.Errorf("got %v, want %v", err, enough)
	}
}
