package methods

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// evenPages is the size of each input of joinEvenPoints. A cluster has about 16 pages.
const evenPages = 256

type idleKernel struct{}

func (idleKernel) Join(context.Context, *spatial.Page, *spatial.Page) error { return nil }

// joinEvenPoints counts a method's work on uniform points, and fails if it makes more frames than the buffer has.
func joinEvenPoints(t *testing.T, name string, buffer int, reach float64) engine.Stats {
	t.Helper()
	c := trial{
		Format: spatial.Format{Dims: 2, PageRecords: 8}, Rows: [2]int{8 * evenPages, 8 * evenPages}, Grid: 4000, Step: 1, Seed: 1,
	}
	job := &engine.Job{Threads: 1, Memory: 16 << 20, Dir: store.NewDir(t.TempDir())}
	defer job.Dir.Close()
	job.Schedule.Buffer = buffer
	var frames atomic.Int64
	p := &spatial.Problem{
		Job: job, Norm: simd.L2, Reach: reach,
		Heaps: [2]*spatial.File{
			writeHeap(t, job.Dir, c.Format, c.records(0)), writeHeap(t, job.Dir, c.Format, c.records(1)),
		},
		NewPrepared: func() spatial.Prepared { frames.Add(1); return &recordCopy{} },
		NewKernel:   func(int, spatial.Pairing) spatial.Kernel { return idleKernel{} },
	}
	if err := registry[name](t.Context(), p); err != nil {
		t.Fatal(err)
	}
	if frames.Load() > int64(buffer) {
		t.Errorf("%s made %d frames for a buffer of %d", name, frames.Load(), buffer)
	}
	return job.Stats
}

func TestWaveStrategiesRankAsPublished(t *testing.T) {
	reads := func(s engine.Stats) int64 { return s.PageReads }
	steps := func(s engine.Stats) int64 { return int64(s.Clusters) }
	for _, c := range []struct {
		claim  string
		buffer int
		count  func(engine.Stats) int64
		rising []string
	}{
		{"fast waves read less of a small buffer", 17, reads, []string{"2", "1", "4", "3"}},
		{"long waves and outer ranges take fewer steps", 20, steps, []string{"2", "1", "4", "3"}},
		{"a choice of side saves steps", 20, steps, []string{"5", "3"}},
		{"collection favours slow waves", 20, reads, []string{"5m", "3m", "1m"}},
		{"collection keeps more of the other input", 28, reads, []string{"1m", "1"}},
		{"collection lengthens the wave", 20, steps, []string{"4m", "4"}},
	} {
		var before int64
		for _, variant := range c.rising {
			count := c.count(joinEvenPoints(t, "waves:"+variant, c.buffer, 5))
			if count <= before {
				t.Errorf("%s: %s counts %d after %d", c.claim, variant, count, before)
			}
			before = count
		}
	}
}

func TestGarbageCollectionReachesOneScan(t *testing.T) {
	for _, name := range []string{"waves:3", "waves:5"} {
		plain, collecting := joinEvenPoints(t, name, 28, 5), joinEvenPoints(t, name+"m", 28, 5)
		if collecting.PageReads != 2*evenPages || plain.PageReads <= 2*evenPages {
			t.Errorf("%s reads %d of %d pages, and %d with collection", name, plain.PageReads, 2*evenPages, collecting.PageReads)
		}
	}
}

func TestEgoCountsItsSortAndCrabSteps(t *testing.T) {
	// Runs of 64 pages take one merge, and then the join gallops.
	if s := joinEvenPoints(t, "ego", 64, 5); s.PageWrites != 2*2*evenPages || s.PageReads != 3*2*evenPages {
		t.Errorf("galloping: %d reads and %d writes", s.PageReads, s.PageWrites)
	}
	// An interval has about 50 pages, which pass by once for every 19 that are pinned.
	s := joinEvenPoints(t, "ego", 20, 400)
	if scans := float64(s.PageReads-s.PageWrites) / (2 * evenPages); scans < 2 || scans > 5 {
		t.Errorf("crab steps: %.1f scans", scans)
	}
}

func TestEgoRefusesShapes(t *testing.T) {
	heap := &spatial.File{Format: spatial.Format{Dims: 2, Extended: true}}
	if err := ego(t.Context(), &spatial.Problem{Heaps: [2]*spatial.File{heap, heap}}); !errors.Is(err, ErrCannotServe) {
		t.Errorf("got %v", err)
	}
}

func TestBfrjOrderReadsNoPageTwiceOnceASweepFits(t *testing.T) {
	if s := joinEvenPoints(t, "bfrj", 40, 5); s.PageReads > 2*evenPages {
		t.Errorf("%d reads of %d pages", s.PageReads, 2*evenPages)
	}
}
