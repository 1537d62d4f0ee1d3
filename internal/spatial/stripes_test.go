package spatial

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// meetings counts how often two rows come before the kernel, on pages of one record.
type meetings struct {
	counts [][]int
	once   bool
}

func (meetings) Prepare(engine.Side, []float64) error { return nil }

func (m meetings) Join(_ context.Context, a, b *Page) error {
	i, j := int(a.Records[1]), int(b.Records[1])
	if m.once {
		i, j = min(i, j), max(i, j)
	}
	m.counts[i][j]++
	return nil
}

func TestStripesMeetEachNearPairOnce(t *testing.T) {
	const rows, reach = 600, 0.4
	for _, self := range []bool{true, false} {
		job := &engine.Job{
			Threads: 1, Memory: 1 << 20, Dir: store.NewDir(t.TempDir()), Schedule: schedule.Options{Plan: "pm-nlj"},
		}
		t.Cleanup(func() { job.Dir.Close() })
		random, m := rand.New(rand.NewPCG(1, 2)), meetings{once: self}
		p := &Problem{
			Job: job, Norm: simd.L1, Reach: reach, FrameBytes: 16,
			NewPrepared: func() Prepared { return m }, NewKernel: func(int, Pairing) Kernel { return m },
		}
		var xs [2][]float64
		for side := range xs {
			file, err := NewFile(job.Dir, Format{Dims: 1, PageRecords: 1})
			for row := 0; row < rows && err == nil; row++ {
				xs[side] = append(xs[side], random.Float64())
				err = file.Appender(1, nil).Add(xs[side][row], float64(row))
			}
			p.Heaps[side] = file
			if err != nil {
				t.Fatal(err)
			}
		}
		if self {
			xs[1], p.Heaps[1] = xs[0], p.Heaps[0]
		}
		want, marked := make([][]int, rows), 0
		for i, x := range xs[0] {
			want[i], m.counts = make([]int, rows), append(m.counts, make([]int, rows))
			for j, y := range xs[1] {
				if math.Abs(x-y) <= reach && (!self || i <= j) {
					want[i][j], marked = 1, marked+1
				}
			}
		}
		if int64(marked) < job.MaxEntries()+rows {
			t.Fatalf("%d entries make only one stripe", marked)
		}
		if err := Scheduled(t.Context(), p); err != nil {
			t.Fatal(err)
		}
		if !slices.EqualFunc(m.counts, want, slices.Equal) || job.Stats.Marked != marked {
			t.Errorf("self %v: the meetings are not the %d near pairs; %d were marked", self, marked, job.Stats.Marked)
		}
	}
}
