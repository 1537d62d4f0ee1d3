package methods

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A trial is a join on a grid, so that duplicates, ties and touching borders abound.
type trial struct {
	spatial.Format
	Rows            [2]int
	Self            bool
	Grid, Extent    int     // the places along an axis, and the longest side of a box
	Step            float64 // between places
	Norm            simd.Norm
	Reach           float64 // in steps
	Buffer, Threads int
	Seed            uint64
}

func drawTrial(t *rapid.T) trial {
	rows := rapid.SampledFrom([]int{60, 150, 25, 9, 2, 1, 0})
	return trial{
		Format: spatial.Format{
			Dims:        rapid.SampledFrom([]int{2, 3, 1, 5, 70}).Draw(t, "dims"),
			Extended:    rapid.Bool().Draw(t, "extended"),
			Extra:       rapid.IntRange(0, 2).Draw(t, "extra"),
			PageRecords: rapid.SampledFrom([]int{4, 7, 1, 32}).Draw(t, "page"),
		},
		Rows:    [2]int{rows.Draw(t, "a"), rows.Draw(t, "b")},
		Self:    rapid.Bool().Draw(t, "self"),
		Grid:    rapid.SampledFrom([]int{12, 40, 3, 1}).Draw(t, "grid"),
		Extent:  rapid.SampledFrom([]int{2, 0, 15}).Draw(t, "extent"),
		Step:    rapid.SampledFrom([]float64{1, 0.1, 1e-30, 1e100}).Draw(t, "step"),
		Norm:    rapid.SampledFrom([]simd.Norm{simd.L2, simd.L1, simd.LInf}).Draw(t, "norm"),
		Reach:   rapid.SampledFrom([]float64{1, 0, 2, 5, 1000}).Draw(t, "reach"),
		Buffer:  rapid.SampledFrom([]int{2, 3, 4, 6, 11, 30, 0}).Draw(t, "buffer"),
		Threads: rapid.IntRange(1, 3).Draw(t, "threads"),
		Seed:    rapid.Uint64().Draw(t, "seed"),
	}
}

func (c trial) records(side int) (records [][]float64) {
	random := rand.New(rand.NewPCG(c.Seed, uint64(side)))
	for row := range c.Rows[side] {
		record := make([]float64, c.Width())
		box := c.BoxOf(record)
		for d := range c.Dims {
			place := random.IntN(c.Grid) - c.Grid/2
			box.Hi[d] = float64(place+random.IntN(c.Extent+1)) * c.Step
			box.Lo[d] = float64(place) * c.Step
		}
		record[c.Width()-c.Extra-1] = float64(row)
		for i := range c.Extra {
			c.ExtraOf(record)[i] = float64(side)
		}
		records = append(records, record)
	}
	return records
}

// run joins by the named method, and fails unless each near pair came before a kernel exactly once.
func (c trial) run(ctx context.Context, t rapid.TB, folder, name string) engine.Stats {
	job := &engine.Job{Threads: c.Threads, Memory: 16 << 20, Dir: store.NewDir(folder), Warn: func(string) {}}
	defer job.Dir.Close()
	job.Schedule.Buffer = c.Buffer
	p := &spatial.Problem{Job: job, Norm: c.Norm, Reach: c.Reach * c.Step, FrameBytes: int64(8 * c.Width() * c.PageRecords)}
	records := [2][][]float64{c.records(0), c.records(1)}
	for side := range records {
		p.Heaps[side] = writeHeap(t, job.Dir, c.Format, records[side])
	}
	if c.Self {
		records[1], p.Heaps[1] = records[0], p.Heaps[0]
	}
	met := make([]atomic.Int32, len(records[0])*len(records[1]))
	p.NewPrepared = func() spatial.Prepared { return &recordCopy{} }
	p.NewKernel = func(_ int, pairing spatial.Pairing) spatial.Kernel { return recorder{c, pairing, records, met} }

	method, err := Find(name)
	if err == nil {
		err = method.Join(ctx, p)
	}
	if errors.Is(err, ErrCannotServe) && c.Extended {
		return job.Stats // some methods are for points alone
	}
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	for i, a := range records[0] {
		for j, b := range records[1] {
			times := met[i*len(records[1])+j].Load()
			if (!c.Self || i < j) && times != 1 && p.Near(c.BoxOf(a), c.BoxOf(b)) {
				t.Fatalf("%s: %v and %v met %d times", name, a, b, times)
			}
		}
	}
	return job.Stats
}

func writeHeap(t rapid.TB, dir *store.Dir, format spatial.Format, records [][]float64) *spatial.File {
	file, err := spatial.NewFile(dir, format)
	out := file.Appender(1, nil)
	for _, record := range records {
		err = errors.Join(err, out.Add(record...))
	}
	err = errors.Join(err, out.Flush())
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// A recordCopy shows whether a page was prepared after it was last filled.
type recordCopy struct{ records []float64 }

func (c *recordCopy) Prepare(_ engine.Side, records []float64) error {
	c.records = append(c.records[:0], records...)
	return nil
}

// A recorder is a kernel that counts how often each two records meet.
type recorder struct {
	trial
	pairing spatial.Pairing
	inputs  [2][][]float64
	met     []atomic.Int32
}

func (r recorder) Join(_ context.Context, a, b *spatial.Page) error {
	if r.Self == (r.pairing == spatial.Distinct) {
		return errors.New("the pairing does not fit the join")
	}
	rowsA, errA := r.rowsOf(engine.A, a)
	rowsB, errB := r.rowsOf(engine.B, b)
	for at, i := range rowsA {
		others := rowsB
		if r.pairing == spatial.Once && a == b {
			others = rowsA[at+1:]
		}
		for _, j := range others {
			if r.pairing == spatial.Once {
				r.met[min(i, j)*len(r.inputs[1])+max(i, j)].Add(1)
			} else {
				r.met[i*len(r.inputs[1])+j].Add(1)
			}
		}
	}
	return errors.Join(errA, errB)
}

func (r recorder) rowsOf(side engine.Side, page *spatial.Page) (rows []int, err error) {
	if !slices.Equal(page.Prepared.(*recordCopy).records, page.Records) || (!r.Self && page.Side != side) {
		return nil, errors.New("a page is not prepared for its side")
	}
	for record := range slices.Chunk(page.Records, r.Width()) {
		row := int(r.RowOf(record))
		if row >= len(r.inputs[side]) || !slices.Equal(record, r.inputs[side][row]) || len(rows) == r.PageRecords {
			return nil, errors.New("a page holds a strange record, or too many")
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func TestEachNearPairMeetsOnce(t *testing.T) {
	for _, name := range Names() {
		t.Run(name, func(t *testing.T) {
			ctx, folder := t.Context(), t.TempDir()
			rapid.Check(t, func(t *rapid.T) { drawTrial(t).run(ctx, t, folder, name) })
		})
	}
}

func TestCoordinatesWhoseDifferencesOverflow(t *testing.T) {
	for _, name := range Names() {
		for _, extended := range []bool{false, true} {
			format := spatial.Format{Dims: 2, Extended: extended, PageRecords: 4}
			c := trial{Format: format, Rows: [2]int{
				90, 70,
			}, Grid: 13, Extent: 1, Step: math.MaxFloat64 / 8, Norm: simd.L1, Reach: 1, Buffer: 5, Threads: 2}
			t.Run(name, func(t *testing.T) { c.run(t.Context(), t, t.TempDir(), name) })
		}
	}
}

func TestAnUnknownNameIsRefused(t *testing.T) {
	if _, err := Find("sisj:none"); err == nil {
		t.Error("no error")
	}
}
