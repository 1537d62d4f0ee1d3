package engine

import (
	"errors"
	"fmt"
	"testing"
)

func TestARefusalNamesACapThatHoldsTheWholeNeed(t *testing.T) {
	for _, need := range []int64{10 << 20, 100<<20 + 7, 1 << 40} {
		l := NewLedger(32 << 20)
		if !l.Hold(1<<20) || l.Refusal("the rows") != nil {
			t.Fatal("a megabyte is refused")
		}
		if l.Hold(need - 1<<20) {
			t.Fatalf("%d bytes fit into 32M", need)
		}
		l.Release(need)
		err := l.Refusal("the rows")
		var megabytes int64
		_, errScan := fmt.Sscanf(fmt.Sprint(err), "the rows do not fit into --memory; %dM will do", &megabytes)
		if !errors.Is(err, ErrNoRoom) || errScan != nil {
			t.Fatalf("got %v", err)
		}
		if !NewLedger(megabytes<<20).Hold(need) || NewLedger((megabytes-3)<<20).Hold(need) {
			t.Errorf("%dM is not about the least cap for %d bytes", megabytes, need)
		}
	}
}

func TestWhatIsHeldLowersBudgetsAndThreads(t *testing.T) {
	job := Job{Threads: 3, Memory: 64 << 20, Ledger: NewLedger(64 << 20)}
	whole := job.Budget()
	job.FitThreads()
	if job.Threads != 3 {
		t.Errorf("%d threads with nothing held", job.Threads)
	}
	const held = 24 << 20
	job.Ledger.Hold(held)
	job.FitThreads()
	if all := ProgramBytes + int64(job.Threads)*ThreadBytes + held + 4*job.Budget(); job.Threads != 1 || all > job.Memory {
		t.Errorf("%d threads and %d bytes", job.Threads, all)
	}
	job.Ledger.Release(held)
	job.Threads = 3
	if job.Budget() != whole {
		t.Errorf("a budget of %d after the release, want %d", job.Budget(), whole)
	}
}
