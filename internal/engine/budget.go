package engine

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/base/machine"
)

// The cap is divided so:
//
//	| the program | the threads' scratch | what is held | three budgets, and one for the garbage collector |
//
// What is held cannot spill, and grows with the records or the results. The more there is of it, the smaller are
// the budgets of all that can spill, and the fewer the threads.
const (
	// ProgramBytes is resident whatever a join does: code, and the runtime's own.
	ProgramBytes = 12 << 20
	// ThreadBytes is the scratch memory that one thread may use beside the budgets.
	ThreadBytes = 6 << 20
	// floorBytes are taken by the program and the buffers of its inputs and outputs.
	floorBytes = ProgramBytes + 6<<20
	// heldEighths of the rest may be held. One eighth is the margin below the cap, and the budgets keep two.
	heldEighths = 5
	// yieldBytes may be held between two turns of the garbage collector. They bring about five times as much garbage.
	yieldBytes = 128 << 10
)

// ErrNoRoom is in the chain of the error for what cannot be held under the cap.
var ErrNoRoom = errors.New("do not fit into --memory")

// MinMemory returns the smallest cap that the given number of threads can work in.
func MinMemory(threads int) int64 { return ProgramBytes + 14<<20 + int64(threads)*ThreadBytes }

// A Ledger counts what a job holds. Copies of the job share it, and any thread may use it. A nil Ledger allows everything.
type Ledger struct {
	room       int64
	held, peak atomic.Int64
}

// NewLedger returns an empty Ledger for a cap on the process.
func NewLedger(memory int64) *Ledger { return &Ledger{room: (memory - floorBytes) / 8 * heldEighths} }

// Hold counts bytes that are about to be allocated, and reports whether all so far has fitted. If not, the caller
// allocates nothing more but goes on counting, so that [Ledger.Refusal] knows the whole need.
func (l *Ledger) Hold(bytes int64) bool {
	if l == nil {
		return true
	}
	held := l.held.Add(bytes)
	for peak := l.peak.Load(); held > peak && !l.peak.CompareAndSwap(peak, held); {
		peak = l.peak.Load()
	}
	// A collection ends only when its worker gets a turn. Until then, lists that grow leave their old copies behind.
	if bytes > 0 && held/yieldBytes != (held-bytes)/yieldBytes {
		runtime.Gosched()
	}
	return l.Fits()
}

// Release takes back a Hold, whether that fitted or not.
func (l *Ledger) Release(bytes int64) { l.Hold(-bytes) }

// Fits reports whether every Hold has fitted.
func (l *Ledger) Fits() bool { return l == nil || l.peak.Load() <= l.room }

// Refusal returns nil if every Hold has fitted. Otherwise it blames what, a plural, and names a cap under which all would have.
func (l *Ledger) Refusal(what string) error {
	if l.Fits() {
		return nil
	}
	return fmt.Errorf("%s %w; %dM will do", what, ErrNoRoom, (l.peak.Load()/heldEighths*8+floorBytes)>>20+2)
}

// Sweep gives garbage and the program's unused pages back before so many bytes are allocated at once, if they would
// pass the margin under the cap. The collector would start only afterwards.
func (l *Ledger) Sweep(bytes int64) {
	if l != nil && bytes > l.room/heldEighths {
		debug.FreeOSMemory()
		machine.ReleaseProgram()
	}
}

// taken returns the bytes held, and a quarter more for the garbage collector.
func (l *Ledger) taken() int64 {
	if l == nil {
		return 0
	}
	return l.held.Load() / 4 * 5
}

// Budget returns the bytes that the buffer, the matrix, or one collection that can spill,
// may hold. Three are alive at a time, and the garbage collector needs room besides.
func (j *Job) Budget() int64 {
	whole := max(j.Memory-ProgramBytes-int64(j.Threads)*ThreadBytes, j.Memory/4)
	return max(whole-j.Ledger.taken(), j.Memory/8) / 4
}

// FitThreads lowers the threads until their scratch takes at most half of what is not held. No stage may be under way.
func (j *Job) FitThreads() {
	if taken := j.Ledger.taken(); taken > 0 {
		j.Threads = int(min(int64(j.Threads), max((j.Memory-ProgramBytes-taken)/2/ThreadBytes, 1)))
	}
}
