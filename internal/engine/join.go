package engine

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// readCost is about what reading a page takes, mostly from the system's cache.
const readCost = 25 * time.Microsecond

// maxFusedFrame is the largest frame whose reads are fused. A larger page is worth its own calls.
const maxFusedFrame = 64 << 10

// A Side is one of a join's two inputs. A self-join has only side A.
type Side int

// The sides: A's pages are the rows of the matrix, and B's are its columns.
const (
	A Side = iota
	B
)

// A Worker does a kind's work on one thread. The engine sees to it that no
// frame is read and written at once.
type Worker[Frame comparable] interface {
	// Load reads a page into frame, which is new or holds a page no longer wanted.
	Load(side Side, page int, frame Frame) error
	// Join is the kernel: it finds the results between a page of A and a page of B.
	Join(ctx context.Context, a, b Frame) error
}

// A PageJoin tells the engine how a kind of data loads and joins its pages. Frame is a pointer to a page in memory.
type PageJoin[Frame comparable] struct {
	FrameBytes int64
	// Unequal, if set, takes the place of FrameBytes.
	Unequal *Unequal[Frame]
	// Route, if set, is followed in place of the job's plan.
	Route    *schedule.Route
	NewFrame func() Frame
	// NewWorker is called once for each thread, with its number.
	NewWorker func(thread int) Worker[Frame]
}

// Join calls the kernel once on each marked entry of matrix, reading pages in the order of the job's plan.
func Join[Frame comparable](ctx context.Context, job *Job, matrix *predmatrix.Matrix, join PageJoin[Frame]) error {
	options := job.Schedule
	options.Route, options.Buffer = join.Route, min(job.Frames(join.FrameBytes), max(matrix.Rows()+matrix.Cols(), 2))
	options.ReadCost, options.Memory, options.Overlap = readCost, job.Budget(), true
	frames := options.Buffer
	if join.Unequal == nil {
		job.WarnOfPaging(float64(matrix.Len()), frames, join.FrameBytes)
	} else {
		frames = join.Unequal.size(job, matrix, &options)
	}
	plan, err := InStage(job, "plan", func() (*schedule.Schedule, error) { return schedule.New(matrix, options) })
	if err != nil {
		return err
	}
	stats := &job.Stats
	if join.Route == nil {
		stats.Plan.Add(plan.Name())
	}
	stats.PagesA, stats.PagesB, stats.Marked = matrix.Rows(), matrix.Cols(), matrix.Len()
	stats.Clusters, stats.Buffer = plan.Clusters(), frames

	return job.Stage("join", func() error {
		if job.Dir != nil && join.Unequal == nil && join.FrameBytes <= maxFusedFrame {
			defer job.Dir.Fuse()()
		}
		job.Progress.Expect(matrix.Len())
		group, ctx := errgroup.WithContext(ctx)
		tasks := make(chan task[Frame], queuedTasks)
		pool := newPool(matrix, options.Buffer, job.Threads, join.NewFrame, tasks)
		if join.Unequal != nil {
			pool.room = &room[Frame]{sizes: options.Sizes, free: int64(options.Buffer), release: join.Unequal.Release}
			defer pool.releaseAll()
		}
		for thread := range job.Threads {
			worker := join.NewWorker(thread)
			group.Go(func() error { return pool.work(ctx, worker, job.Progress) })
		}
		group.Go(func() error {
			defer close(tasks)
			return pool.follow(ctx, plan)
		})
		err := group.Wait()
		stats.PageReads += pool.reads.Load()
		stats.Seeks += pool.seeks
		return err
	})
}
