package cli

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/base/machine"
	"github.com/seqjoin/seqjoin/internal/engine"
)

// hugeHeapBytes of heap get huge pages, if the cap leaves room for all of them at once.
const hugeHeapBytes = 192 << 20

var preferHugePages = sync.OnceFunc(func() { machine.PreferHugePages(hugeHeapBytes) })

func (c *Call) declareLimits() {
	threads := c.Positive(Resources, "threads t", "use `N` threads").Otherwise("the cores available")
	memory := Declare(c, Resources, "memory", "keep the whole process within `SIZE` (512M, 8G)", ParseSize).
		Otherwise("half of the machine's")
	tmp := c.Text(Resources, "tmp", "keep pages and spills in `DIR`").Otherwise("the system's, if that is on a disk")
	c.Check(func() error {
		o := &c.Options
		if o.StrictMemory { // a merge has set the limits before it became its join
			return nil
		}
		o.Threads, o.Memory, o.TempDir, o.Warn = threads.Value, memory.Value, tmp.Value, func(text string) { warn("%s", text) }
		o.Stats, o.Progress, o.Split = new(seqjoin.Stats), (*seqjoin.Progress)(&c.Progress), (*seqjoin.Split)(&c.Split)
		return c.capMemory(o, memory.String())
	})
}

// capMemory makes options.Memory a cap on the process. The joins size their
// structures to stay below it, and the garbage collector is told of it. Should what
// cannot spill outgrow it all the same, the context ends with an error.
func (c *Call) capMemory(options *seqjoin.Options, asked string) error {
	minMemory := engine.MinMemory(1)
	if options.Memory == 0 {
		options.Memory = max(machine.Memory()/2, minMemory)
	}
	if options.Memory < minMemory {
		return Usagef("--memory %s is too small to work in; the least that will do is %dM", asked, minMemory>>20)
	}
	if limit := max(machine.MemoryLimit(), minMemory); options.Memory > limit {
		options.Memory = limit
		warn("--memory %s is more than this process's limits allow; keeping within %dM", asked, limit>>20)
	}
	if options.Threads == 0 {
		options.Threads = machine.Cores()
	}
	// Threads may take up to half of what is beyond the minimum.
	options.Threads = int(min(int64(options.Threads), 1+(options.Memory-minMemory)/2/engine.ThreadBytes))
	// The collector and the writing of rows keep to these threads too.
	if procs := min(options.Threads, runtime.NumCPU()); procs != runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(procs)
	}

	options.StrictMemory = true
	if options.Memory >= 4*hugeHeapBytes && !machine.IsAddressSpaceLimited() {
		preferHugePages()
	}
	ctx, cancel := context.WithCancelCause(c.Context)
	c.Context = ctx
	advice := "raise --memory"
	for _, flag := range c.Flags {
		if flag.Given() && flag.takesMemory {
			advice += ", or leave --" + flag.Name + " to its default"
		}
	}
	tooLarge := fmt.Errorf("this join does not fit into %dM; %s", options.Memory>>20, advice)
	keepWithin(ctx, options.Memory, func() { cancel(tooLarge) })
	return nil
}
