package methods

import (
	"math"
	"testing"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func (c trial) heaps(t *testing.T) (a, b *spatial.File) {
	dir := store.NewDir(t.TempDir())
	t.Cleanup(func() { dir.Close() })
	return writeHeap(t, dir, c.Format, c.records(0)), writeHeap(t, dir, c.Format, c.records(1))
}

func TestTheModelIsCloseOnUniformBoxes(t *testing.T) {
	c := uniformBoxes(24)
	a, b := c.heaps(t)
	inputs, err := describe(t.Context(), a, b)
	if err != nil {
		t.Fatal(err)
	}
	m, accesses := newModel(inputs[0], inputs[1], 0, c.Buffer, c.PageRecords), map[Method]float64{}
	for _, method := range singleIndex {
		stats := c.run(t.Context(), t, t.TempDir(), string(method))
		accesses[method] = float64(stats.PageReads + stats.PageWrites)
		t.Log(method, m.accesses(method), accesses[method])
		if math.Abs(m.accesses(method)/accesses[method]-1) > 0.2 {
			t.Errorf("%s: the model says %.0f accesses, and it takes %.0f", method, m.accesses(method), accesses[method])
		}
	}
	// The paper's ranking of the methods that build a tree against those that do not.
	if accesses["stj"] <= accesses["sisj"] || accesses["bam"] <= accesses["sam"] {
		t.Errorf("out of order: %v", accesses)
	}
}

func TestCheapestFollowsTheBuffer(t *testing.T) {
	small, wide := uniformBoxes(24), uniformBoxes(105)
	wide.Extent = 1500 // B fits, but not with its copies
	for want, c := range map[engine.Names]trial{"cheapest+sisj": small, "cheapest+inlj": {
		Format: small.Format, Rows: [2]int{200, 2000}, Grid: 99, Step: 1, Buffer: 24, Threads: 1,
	}, "cheapest+sam": wide} {
		if got := c.run(t.Context(), t, t.TempDir(), "cheapest").Method; got != want {
			t.Errorf("ran %s, want %s", got, want)
		}
	}
}

func TestTheMoreSelectiveJoinComesFirst(t *testing.T) {
	c := uniformBoxes(24)
	c.Extent = 400
	many, middle := c.heaps(t)
	c.Grid, c.Extent = 1000, 40 // as many records, all in the centre
	crowded, _ := c.heaps(t)
	for _, ends := range [][2]*spatial.File{{many, crowded}, {crowded, many}} {
		got, err := StartWithC(t.Context(), ends[0], middle, ends[1], 0, c.Buffer, c.PageRecords)
		if err != nil || got != (ends[1] == crowded) {
			t.Errorf("starts with C: %v, %v", got, err)
		}
	}
}
