package seqjoin

import (
	"errors"
	"fmt"
	"sync"

	"github.com/seqjoin/seqjoin/internal/base/machine"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// maxThreads keeps a mistyped number from using up the memory.
const maxThreads = 1024

// ErrInvalidOption is in the chain of every error that a wrong call causes, as opposed to bad data.
var ErrInvalidOption = errors.New("invalid option")

func invalid(format string, values ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalidOption, fmt.Sprintf(format, values...))
}

// Options say how a join runs. Apart from Split, they never change its results. The zero value of each field is its default.
type Options struct {
	// Threads defaults to the cores available.
	Threads int
	// Memory is the bytes from which the buffer and the other large structures are
	// sized. It defaults to half of the machine's or the container's.
	Memory int64
	// Buffer is the number of pages held at once, at least 2.
	Buffer int
	// PageSize is the bytes of data that a page owns.
	PageSize int
	// TempDir is where pages and spills go. The default is the system's, or /var/tmp if that is in memory.
	TempDir string
	// Plan names the order in which pages are read. The default is "auto".
	Plan string
	// Evict is "optimal", the default, or "lru".
	Evict string
	// Warn, if set, receives each warning, one at a time.
	Warn func(message string)
	// Stats, if set, is filled in when the iteration ends.
	Stats *Stats
	// Progress, if set, follows the work.
	Progress *Progress
	// StrictMemory refuses an input with a row, or a window of compression, that takes over a quarter of Memory,
	// and more series or alignments than Memory can hold.
	StrictMemory bool
	// Split, if set, makes a join a [Shard] or a [Merge].
	Split *Split
}

func (o Options) newJob() (*engine.Job, error) {
	scheduling := schedule.Options{Plan: o.Plan, Evict: o.Evict, Buffer: o.Buffer}
	if err := scheduling.Validate(); err != nil {
		return nil, invalid("%v", err)
	}
	if o.Threads < 0 || o.Memory < 0 || o.PageSize < 0 {
		return nil, invalid("threads, memory and page size cannot be negative")
	}
	if role := o.Split.role(); role.Shard != nil || role.Parts != nil {
		return nil, invalid("only a join can be a shard or a merge")
	}
	job := &engine.Job{
		Threads: min(o.Threads, maxThreads), Memory: o.Memory, PageSize: o.PageSize,
		Schedule: scheduling, Warn: oneAtATime(o.Warn), Progress: (*engine.Progress)(o.Progress),
	}
	if job.Threads == 0 {
		job.Threads = machine.Cores()
	}
	if job.Memory == 0 {
		job.Memory = machine.Memory() / 2
	}
	if o.StrictMemory {
		job.InputCap, job.Ledger = stream.Cap(job.Memory), engine.NewLedger(job.Memory)
	}
	const much = 256 << 20 // of temporary files in memory, which then draw a warning
	job.Dir = store.NewDir(o.TempDir)
	job.Dir.WarnInMemory(min(job.Memory/4, much), job.Warn)
	return job, nil
}

// oneAtATime lets any thread warn. warn may be nil.
func oneAtATime(warn func(string)) func(string) {
	var mu sync.Mutex
	return func(message string) {
		mu.Lock()
		defer mu.Unlock()
		if warn != nil {
			warn(message)
		}
	}
}
