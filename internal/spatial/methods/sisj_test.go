package methods

import (
	"maps"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/spatial"
)

func uniformBoxes(buffer int) trial {
	format := spatial.Format{Dims: 2, Extended: true, PageRecords: 20}
	return trial{Format: format, Rows: [2]int{2000, 2000}, Grid: 10000, Extent: 50, Step: 1, Buffer: buffer, Threads: 1}
}

func TestAnAmpleBufferReadsEachPageOnce(t *testing.T) {
	for _, name := range []string{"sisj", "inlj", "rj", "sam"} {
		stats := uniformBoxes(300).run(t.Context(), t, t.TempDir(), name)
		if stats.PageReads != 200 || stats.PageWrites != 0 {
			t.Errorf("%s: %d reads and %d writes for 200 pages", name, stats.PageReads, stats.PageWrites)
		}
	}
}

func TestPageAccessesRankAsPublished(t *testing.T) {
	accesses := map[string]int64{}
	for _, name := range []string{"sisj", "sisj:xl", "sisj:hc", "sisj:str", "inlj", "rj", "hash"} {
		stats := uniformBoxes(24).run(t.Context(), t, t.TempDir(), name)
		accesses[name] = stats.PageReads + stats.PageWrites
		// Both inputs are read once, and so is each page of a bucket that was flushed.
		if name == "sisj" && stats.PageReads != 200+stats.PageWrites {
			t.Errorf("sisj: %d reads and %d writes for 200 pages", stats.PageReads, stats.PageWrites)
		}
	}
	t.Log(accesses)
	if !slices.IsSorted([]int64{accesses["rj"], accesses["sisj"], accesses["hash"], accesses["inlj"]}) ||
		accesses["sisj"] > accesses["sisj:xl"] {
		t.Errorf("out of order: %v", accesses)
	}
}

func TestTheHilbertCurveMovesOneCellAtATime(t *testing.T) {
	cells := map[string][3]int{}
	for i := range 512 {
		x, y, z := i&7, i>>3&7, i>>6
		cells[hilbertValue([]uint16{uint16(x << 13), uint16(y << 13), uint16(z << 13)})] = [3]int{x, y, z}
	}
	order := slices.Sorted(maps.Keys(cells))
	for i := range 511 {
		from, to, steps := cells[order[i]], cells[order[i+1]], 0
		for d := range from {
			steps += max(from[d]-to[d], to[d]-from[d])
		}
		if steps != 1 {
			t.Fatalf("from %v to %v", from, to)
		}
	}
}
