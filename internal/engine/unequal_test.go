package engine

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/seqjoin/seqjoin/internal/schedule"
)

func TestUnequalPagesStayWithinTheirCapacity(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i, plan := range schedule.Plans() {
		for _, shape := range []Shape{{Rows: 23, Cols: 23, Self: true}, {Rows: 9, Cols: 14}} {
			bytes, matrix := make([]int64, 23), shape.Full()
			for page := range bytes {
				bytes[page] = (1 + random.Int64N(40)) << 20
			}
			const capacity = 130 << 20
			var held, joined atomic.Int64
			sizeOf := func(side Side, page int) int64 { return bytes[page+int(side)*shape.Rows] }
			worker := testWorker{
				load: func(side Side, page int) error {
					if held.Add(sizeOf(side, page)) > capacity {
						return errors.New("the buffer overflows")
					}
					return nil
				},
				join: func(_ context.Context, a, b *testFrame) error {
					if joined.Add(1); a.page < 0 || b.page < 0 {
						return errors.New("a released frame is joined")
					}
					return nil
				},
			}
			job := newTestJob(t, 1+i%4, 0)
			job.Schedule.Plan = plan
			err := Join(t.Context(), job, matrix, PageJoin[*testFrame]{
				Unequal: &Unequal[*testFrame]{Bytes: bytes, Capacity: capacity, Release: func(f *testFrame) {
					held.Add(-sizeOf(f.side, f.page))
					f.page = -1
				}},
				NewFrame:  func() *testFrame { return new(testFrame) },
				NewWorker: func(int) Worker[*testFrame] { return worker },
			})
			if err != nil || held.Load() != 0 || joined.Load() != int64(matrix.Len()) {
				t.Errorf("%s, %v: %d of %d pairs, %d bytes left, %v", plan, shape, joined.Load(), matrix.Len(), held.Load(), err)
			}
		}
	}
}
