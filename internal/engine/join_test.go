package engine

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

type testFrame struct {
	side Side
	page int
}

type testWorker struct {
	load func(side Side, page int) error
	join func(ctx context.Context, a, b *testFrame) error
}

func (w testWorker) Load(side Side, page int, frame *testFrame) error {
	*frame = testFrame{side, page}
	if w.load == nil {
		return nil
	}
	return w.load(side, page)
}

func (w testWorker) Join(ctx context.Context, a, b *testFrame) error {
	if w.join == nil {
		return nil
	}
	return w.join(ctx, a, b)
}

func newTestJob(t *testing.T, threads, buffer int) *Job {
	dir := store.NewDir(t.TempDir())
	t.Cleanup(dir.Close)
	return &Job{Threads: threads, Memory: 1 << 30, Schedule: schedule.Options{Plan: "pm-nlj", Buffer: buffer}, Dir: dir}
}

// run joins all pairs of pages, and counts the frames made.
func (w testWorker) run(ctx context.Context, job *Job, shape Shape, frameBytes int64) (frames int, err error) {
	err = Join(ctx, job, shape.Full(), PageJoin[*testFrame]{
		FrameBytes: frameBytes,
		NewFrame:   func() *testFrame { frames++; return new(testFrame) },
		NewWorker:  func(int) Worker[*testFrame] { return w },
	})
	return frames, err
}

func TestEachPairIsJoinedOnceWithinTheBuffer(t *testing.T) {
	const rows, cols = 13, 17
	for _, threads := range []int{1, 2, 7} {
		for _, buffer := range []int{2, 3, 9} {
			var joined [rows][cols]atomic.Int32
			worker := testWorker{join: func(_ context.Context, a, b *testFrame) error {
				if a.side != A || b.side != B {
					return fmt.Errorf("got the frames %v and %v", a, b)
				}
				joined[a.page][b.page].Add(1)
				return nil
			}}
			frames, err := worker.run(t.Context(), newTestJob(t, threads, buffer), Shape{Rows: rows, Cols: cols}, 1)
			if err != nil || frames > buffer {
				t.Fatalf("%d threads: %d frames for a buffer of %d, %v", threads, frames, buffer, err)
			}
			for i := range rows * cols {
				if n := joined[i/cols][i%cols].Load(); n != 1 {
					t.Fatalf("%d threads, buffer %d: entry %d is joined %d times", threads, buffer, i, n)
				}
			}
		}
	}
}

// With one thread, nothing but the order of the tasks can bring a third page in before the first kernel.
func TestReadsRunAheadOfTheKernels(t *testing.T) {
	loads, first := 0, errors.New("the first kernel")
	worker := testWorker{
		load: func(Side, int) error { loads++; return nil },
		join: func(context.Context, *testFrame, *testFrame) error { return first },
	}
	if _, err := worker.run(t.Context(), newTestJob(t, 1, 8), Shape{Rows: 1, Cols: 20}, 1); !errors.Is(err, first) || loads < 3 {
		t.Errorf("%d pages were read before %v", loads, err)
	}
}

// Each kernel but the last waits for the next to begin, which it never would if a load held the other thread.
func TestBothThreadsJoinWithAFrameEach(t *testing.T) {
	const cols = 10
	for buffer := 3; buffer <= 5; buffer++ {
		var begun [cols + 1]chan struct{}
		for i := range begun {
			begun[i] = make(chan struct{})
		}
		close(begun[cols])
		worker := testWorker{join: func(ctx context.Context, _, b *testFrame) error {
			close(begun[b.page])
			select {
			case <-begun[b.page+1]:
				return nil
			case <-ctx.Done():
				return fmt.Errorf("column %d was joined alone", b.page)
			}
		}}
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		_, err := worker.run(ctx, newTestJob(t, 2, buffer), Shape{Rows: 1, Cols: cols}, 1)
		cancel()
		if err != nil {
			t.Errorf("a buffer of %d: %v", buffer, err)
		}
	}
}

func TestAnErrorEndsTheJoin(t *testing.T) {
	const side = 40
	failure := errors.New("failure")
	for turn := range int32(30) {
		var calls atomic.Int32
		call := func() error {
			if calls.Add(1) == turn+1 {
				return failure
			}
			return nil
		}
		for name, worker := range map[string]testWorker{
			"Load": {load: func(Side, int) error { return call() }},
			"Join": {join: func(context.Context, *testFrame, *testFrame) error { return call() }},
		} {
			calls.Store(0)
			_, err := worker.run(t.Context(), newTestJob(t, 1+int(turn%3), 2), Shape{Rows: side, Cols: side}, 1)
			if !errors.Is(err, failure) || calls.Load() > side*side/2 {
				t.Fatalf("%s %d: %v after %d calls", name, turn, err, calls.Load())
			}
		}
	}
}

func TestOnlySmallPagesAreFused(t *testing.T) {
	const pages, pageBytes = 200, 512
	calls := func(frameBytes int64) int64 {
		job := newTestJob(t, 1, 4)
		file, err := job.Dir.Create()
		if err == nil {
			_, err = file.Append(make([]byte, pages*pageBytes))
		}
		if err == nil {
			worker := testWorker{load: func(_ Side, page int) error {
				return file.Fill(make([]byte, pageBytes), int64(page)*pageBytes)
			}}
			_, err = worker.run(t.Context(), job, Shape{Rows: 1, Cols: pages}, frameBytes)
		}
		if err != nil {
			t.Fatal(err)
		}
		return job.Stats.ReadCalls
	}
	if small, large := calls(pageBytes), calls(maxFusedFrame+1); small == 0 || small > pages/8 || large != pages+1 {
		t.Errorf("%d calls for small frames and %d for large ones", small, large)
	}
}
