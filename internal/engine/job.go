// Package engine runs the part of a join that is the same for every kind of
// data: it follows a schedule, reads pages into a pool of frames, and hands
// each marked pair of pages to a kernel.
package engine

import (
	"math"
	"time"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Job holds what all stages of one join share.
type Job struct {
	Threads  int
	Memory   int64            // bytes
	Ledger   *Ledger          // of what cannot spill; nil unless Memory is a cap
	InputCap stream.Cap       // on what reading an input may take
	PageSize int              // bytes; 0 leaves the choice to the kind
	Schedule schedule.Options // a Buffer of 0 follows from Memory
	Dir      *store.Dir
	Warn     func(message string)
	Stats    Stats
	Progress *Progress // may be nil
	Exchange

	warnedOfTime bool
}

// Stats counts what a join did.
type Stats struct {
	Predictor, Plan, Method Names
	Order                   string // of a join of three

	PagesA, PagesB int
	Marked         int
	Clusters       int
	Buffer         int
	PageReads      int64
	Seeks          int64
	PredictorReads int64
	PageWrites     int64
	ReadCalls      int64 // on the files of Dir, up to the end of the latest stage
	Seconds        map[string]float64
}

// entryBytes is what a marked entry takes, in the matrix and in its schedule.
const entryBytes = 12

// MaxEntries returns how many entries a matrix may have.
func (j *Job) MaxEntries() int64 { return max(j.Budget()/entryBytes, 1<<16) }

// MaxPages returns how many pages a side should have at most, for even a full matrix to fit and be planned quickly.
func (j *Job) MaxPages() int64 { return min(int64(math.Sqrt(float64(j.MaxEntries()))), 2048) }

// Frames returns how many pages of the given size the buffer holds.
func (j *Job) Frames(frameBytes int64) int {
	if j.Schedule.Buffer > 0 {
		return j.Schedule.Buffer
	}
	return int(max(2, min(j.Budget()/max(frameBytes, 1), math.MaxInt32)))
}

// Stage runs one stage of the pipeline and records its time under name.
func (j *Job) Stage(name string, run func() error) error {
	defer j.Progress.enter(name)()
	start := time.Now()
	err := run()
	if j.Stats.Seconds == nil {
		j.Stats.Seconds = map[string]float64{}
	}
	j.Stats.Seconds[name] += time.Since(start).Seconds()
	if j.Dir != nil {
		j.Stats.ReadCalls = j.Dir.ReadCalls()
	}
	return err
}

// InStage is [Job.Stage] for a stage that has a result.
func InStage[T any](j *Job, name string, run func() (T, error)) (result T, err error) {
	err = j.Stage(name, func() error {
		result, err = run()
		return err
	})
	return result, err
}

// Predict runs the stage "predict". A predictor that runs joins of its own does so on the job that it is given, whose
// counts are kept apart.
func (j *Job) Predict(run func(*Job) error) error {
	inner := *j
	inner.Stats = Stats{}
	err := j.Stage("predict", func() error { return run(&inner) })
	j.Stats.PredictorReads += inner.Stats.PageReads + inner.Stats.PredictorReads
	return err
}
