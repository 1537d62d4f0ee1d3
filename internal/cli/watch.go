package cli

import (
	"context"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/seqjoin/seqjoin/internal/base/machine"
	"github.com/seqjoin/seqjoin/internal/engine"
)

const (
	// A reader can fill the whole of a small cap in 50 ms.
	watchEvery = 3 * time.Millisecond
	// Within reserveBytes of the cap, the program's own pages make way. More than that seldom comes between two looks.
	reserveBytes = 3 << 20
	// Fewer of them than usedProgramBytes would come back at once.
	usedProgramBytes = 11 << 20
)

// keepWithin tells the garbage collector of the cap, and watches the process until ctx ends.
// It calls exceeded if the live heap passes the cap, which only something that no budget counts can cause.
func keepWithin(ctx context.Context, memory int64, exceeded func()) {
	heap := memory - engine.ProgramBytes
	debug.SetMemoryLimit(heap - heap/8) // the collector aims at its limit, and may pass it
	// Starting has touched much of the program that the work never will. Under a small cap that is a large share.
	if heap/8 < 4*reserveBytes {
		machine.ReleaseProgram()
	}
	go func() {
		for range time.Tick(watchEvery) {
			if ctx.Err() != nil {
				return
			}
			all, program := machine.Resident()
			if all > memory-reserveBytes && program > usedProgramBytes {
				machine.ReleaseProgram()
			}
			// A large buffer counts as live before it is resident.
			if all != 0 && all <= memory || liveBytes() <= heap {
				continue
			}
			// What was allocated during a collection counts as live too, so it takes another to know.
			runtime.GC()
			if liveBytes() > heap {
				exceeded()
				return
			}
		}
	}()
}

func liveBytes() int64 {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	return int64(live[0].Value.Uint64())
}
