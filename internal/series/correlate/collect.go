package correlate

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// maxTracked bounds the memory that follows the best values. For a larger Top, all pairs are sorted.
const maxTracked = 1 << 16

// A score is the rank value of a pair. Parts store its memory, so it never changes.
type score struct {
	a, b  int32
	value float64
}

// A collector takes the pairs of all threads.
type collector struct {
	*Joiner
	pairs  *spill.Sorter[Pair]
	scores *spill.Sorter[score] // only in a shard

	mu sync.Mutex
	// No pair below floor is wanted. Best holds the values that may raise it.
	floor  float64
	best   []float64
	paired [2][]bool // by side and series
}

// collect returns the pairs that may be wanted. A shard exports them, and returns engine.ErrExported.
// A merge may be asked for a table of all distances, so a shard's findings have three sections:
//
//	its wanted pairs | the scores of all its pairs | the bytes of the first section, as a uint64
func (j *Joiner) collect(ctx context.Context) (*spill.Sorter[Pair], error) {
	c := &collector{Joiner: j, floor: j.MinValue}
	c.paired = [2][]bool{make([]bool, len(j.sides[0].Series)), make([]bool, len(j.sides[1].Series))}
	if j.isSelfJoin() {
		c.paired[1] = c.paired[0]
	}
	j.collector = c
	if j.job.Export != nil {
		byPair := func(x, y score) int { return cmp.Or(cmp.Compare(x.a, y.a), cmp.Compare(x.b, y.b)) }
		c.scores = spill.NewSorter(j.job.Dir, j.job.Threads, j.job.Budget()/2, byPair)
	}
	for i, file := range j.job.Imports {
		var err error
		j.job.Imports[i], err = c.importScores(ctx, file)
		if err != nil {
			return nil, err
		}
	}
	seen := 0
	pairs, err := engine.Collect(ctx, j.job, engine.Findings[Pair]{
		Order: j.order,
		Find: func(pairs *spill.Sorter[Pair]) error {
			c.pairs = pairs
			return j.join(ctx)
		},
		Valid: func(p Pair) bool {
			return j.isValid(score{p.A, p.B, p.Mean}) && -j.maxLag <= p.Lag && p.Lag <= j.maxLag
		},
		Surplus: func(Pair) bool {
			seen++
			return seen > j.Top
		},
	})
	if errors.Is(err, engine.ErrExported) {
		err = cmp.Or(c.exportScores(ctx, min(seen, j.Top)*store.SizeOf[Pair]()), err)
	}
	return pairs, err
}

func (j *Joiner) isValid(s score) bool {
	return min(s.a, s.b) >= 0 && int(s.a) < len(j.sides[0].Series) && int(s.b) < len(j.sides[1].Series) && math.Abs(s.value) <= 1
}

// add takes the results of two pages. Those with no window are none.
func (c *collector) add(thread int, pairs []Pair) error {
	floor, err := c.observe(pairs)
	out := c.pairs.Writer(thread)
	for _, p := range pairs {
		if p.Windows > 0 && c.value(p.Mean) >= floor {
			out.Add(p)
		}
		if p.Windows > 0 && c.scores != nil {
			c.scores.Writer(thread).Add(score{p.A, p.B, c.value(p.Mean)})
			err = cmp.Or(err, c.scores.Writer(thread).Err())
		}
	}
	return cmp.Or(err, out.Err())
}

// observe reports the pairs, and raises the floor. That loses no wanted pair, since Top others are at least as good as it.
func (c *collector) observe(pairs []Pair) (floor float64, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, p := range pairs {
		if p.Windows == 0 {
			continue
		}
		value := c.value(p.Mean)
		if err := c.report(score{p.A, p.B, value}); err != nil {
			return 0, err
		}
		if c.Top <= maxTracked && value > c.floor {
			c.best = append(c.best, value)
		}
		if len(c.best)/2 >= c.Top {
			slices.Sort(c.best)
			c.best = slices.Delete(c.best, 0, len(c.best)-c.Top)
			c.floor = c.best[0]
		}
	}
	return c.floor, nil
}

func (c *collector) report(s score) error {
	c.paired[0][s.a], c.paired[1][s.b] = true, true
	if c.observer.Score == nil {
		return nil
	}
	return c.observer.Score(int(s.a), c.number(1, s.b), s.value)
}

// number counts the series of both sides together.
func (j *Joiner) number(side int, series int32) int {
	if side == 0 || j.isSelfJoin() {
		return int(series)
	}
	return len(j.sides[0].Series) + int(series)
}

func (c *collector) exportScores(ctx context.Context, pairBytes int) error {
	return c.job.Stage("export", func() error {
		out, one := bufio.NewWriterSize(c.job.Export, 1<<16), make([]score, 1)
		err := c.scores.Drain(ctx, func(s score) error {
			one[0] = s
			_, err := out.Write(store.Bytes(one))
			return err
		})
		return cmp.Or(err, binary.Write(out, binary.LittleEndian, uint64(pairBytes)), out.Flush())
	})
}

// importScores reports the scores in a shard's findings, and returns its section of pairs.
func (c *collector) importScores(ctx context.Context, file *store.File) (*store.File, error) {
	var trailer [8]byte
	end, size := file.Size()-int64(len(trailer)), int64(store.SizeOf[score]())
	if end >= 0 {
		if err := file.Fill(trailer[:], end); err != nil {
			return nil, err
		}
	}
	start := int64(binary.LittleEndian.Uint64(trailer[:]))
	if start < 0 || start > end || (end-start)%size != 0 {
		return nil, archive.Damaged("its findings are not whole")
	}
	block := make([]score, 4096)
	for at := start; at < end; at += int64(len(block)) * size {
		some := block[:min(int64(len(block)), (end-at)/size)]
		if err := cmp.Or(context.Cause(ctx), file.Fill(store.Bytes(some), at)); err != nil {
			return nil, err
		}
		for _, s := range some {
			if !c.isValid(s) {
				return nil, archive.Damaged("a finding lies outside the inputs")
			}
			if err := c.report(s); err != nil {
				return nil, err
			}
		}
	}
	return file.Slice(0, start), nil
}
