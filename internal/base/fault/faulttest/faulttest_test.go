package faulttest

import (
	"maps"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/base/fault"
)

func TestSweepFailsEachOperationOnce(t *testing.T) {
	var failed []int
	counts := Sweep(t, func() (string, error) {
		for i, op := range []fault.Op{fault.OpenInput, fault.ReadInput, fault.ReadInput} {
			if err := fault.At(op); err != nil {
				failed = append(failed, i)
				return "", err
			}
		}
		return "result", nil
	})
	slices.Sort(failed)
	if !slices.Equal(failed, []int{0, 1, 2}) || !maps.Equal(counts, map[fault.Op]int{fault.OpenInput: 1, fault.ReadInput: 2}) {
		t.Errorf("the operations %v failed, of %v", failed, counts)
	}
}
