package schedule

import (
	"errors"
	"testing"

	"github.com/seqjoin/seqjoin/predmatrix"
)

func TestEveryPlanHasAFootprint(t *testing.T) {
	for _, plan := range Plans() {
		if Footprint(1, 0, plan) == 0 || Footprint(0, 1, plan) == 0 {
			t.Errorf("%s has none", plan)
		}
	}
}

func TestAutoLeavesOutATourThatWouldNotFit(t *testing.T) {
	builder := predmatrix.NewBuilder(1, 1000)
	visits := make([]Visit, 1000)
	for col := range visits {
		builder.Mark(0, col)
		visits[col].Hold = []Page{0, Page(1 + col)}
	}
	p := newProblem(builder.Matrix(), Options{Buffer: 2, Memory: 1 << 20})
	if _, err := p.tour(visits); err != nil {
		t.Errorf("a named plan must make its tour: %v", err)
	}
	p.searching = true
	if _, err := p.tour(visits); !errors.Is(err, errTourTooLarge) {
		t.Errorf("half a million pairs fit into a megabyte: %v", err)
	}
}
