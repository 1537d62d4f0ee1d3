package spatial

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
)

// These are part of the stored format: all shards of a join must cut it alike.
const (
	// Each shard gets cellsPerShard cells that lie apart, so that all get a like mix of dense and sparse places.
	cellsPerShard  = 8
	maxDepth       = 12
	samplePerLeaf  = 128
	maxSampleWords = 1 << 18
	// spreadSample is how many records are looked at to choose the coordinate to cut by.
	spreadSample = 64
	// tieBits of a key come from the row, so that equal places are shared out too.
	tieBits = 16
	tieMask = 1<<tieBits - 1
)

// A partition cuts space into the cells of a KD-tree, and shares them out among the shards. Each record belongs to the
// cell of its centre. No step depends on a setting or a processor.
type partition struct {
	Format
	shard engine.Shard
	// cuts start from 1, with the children of i at 2i and 2i+1. The leaves follow the last.
	cuts   []cut
	leaves []cellRange
}

// A cut sends the records whose key in a coordinate exceeds border to the right.
type cut struct {
	dim    int
	border uint64
}

// A cellRange is the cells [first, end). A leaf has several only if there are very many shards.
type cellRange struct{ first, end int }

func newPartition(shard engine.Shard, format Format, source Source) (*partition, error) {
	cells := shard.Count * cellsPerShard
	leaves := 1 << min(bits.Len(uint(cells-1)), maxDepth)
	t := &partition{Format: format, shard: shard, cuts: make([]cut, leaves), leaves: make([]cellRange, leaves)}
	sample, err := Sample(source, max(min(samplePerLeaf*leaves, maxSampleWords/format.Width()), 8))
	if err != nil {
		return nil, err
	}
	order := make([]keyed, len(sample)/format.Width())
	for i := range order {
		order[i].record = sample[i*format.Width():][:format.Width()]
	}
	t.grow(1, cellRange{0, cells}, order)
	return t, nil
}

type keyed struct {
	key    uint64
	record []float64
}

func (t *partition) grow(node int, cells cellRange, sample []keyed) {
	if node >= len(t.cuts) {
		t.leaves[node-len(t.cuts)] = cells
		return
	}
	middle := (cells.first + cells.end + 1) / 2
	left := len(sample) * (middle - cells.first) / max(cells.end-cells.first, 1)
	t.cuts[node].border = math.MaxUint64
	if left > 0 && left < len(sample) {
		dim := t.widestDim(sample)
		for i := range sample {
			sample[i].key = t.key(sample[i].record, dim)
		}
		slices.SortStableFunc(sample, func(a, b keyed) int { return cmp.Compare(a.key, b.key) })
		t.cuts[node] = cut{dim, sample[left-1].key}
	} else {
		left, middle = len(sample), cells.end
	}
	t.grow(2*node, cellRange{cells.first, middle}, sample[:left])
	t.grow(2*node+1, cellRange{middle, cells.end}, sample[left:])
}

// widestDim returns the coordinate in which records half the sample apart differ most.
func (t *partition) widestDim(sample []keyed) (dim int) {
	half, maxValue := len(sample)/2, 0.0
	for d := range t.Dims {
		var spread float64
		for i := 0; i < half; i += half/spreadSample + 1 {
			spread += math.Abs(sample[i].record[d] - sample[half+i].record[d])
		}
		if spread > maxValue {
			dim, maxValue = d, spread
		}
	}
	return dim
}

// key ranks a record by a coordinate of its centre, and then by a hash of its row.
func (t *partition) key(record []float64, dim int) uint64 {
	centre := record[dim]
	if t.Extended {
		centre = (centre + record[t.Dims+dim]) / 2
	}
	word := math.Float64bits(centre)
	return (word^(uint64(int64(word)>>63)|1<<63))&^tieMask | t.rowHash(record)>>(64-tieBits)
}

// coordinateOf undoes the ranking in key.
func coordinateOf(key uint64) float64 {
	return math.Float64frombits(key ^ (uint64(int64(^key)>>63) | 1<<63))
}

func (t *partition) rowHash(record []float64) uint64 {
	return uint64(t.RowOf(record)) * 0x9e3779b97f4a7c15
}

// child returns the side of a node's cut that a record belongs to.
func (t *partition) child(node int, record []float64) int {
	c := &t.cuts[node]
	_, right := bits.Sub64(c.border, t.key(record, c.dim), 0)
	return 2*node + int(right)
}

// owner returns the shard that a record belongs to.
func (t *partition) owner(record []float64) int {
	node := 1
	for node < len(t.cuts) {
		node = t.child(node, record)
	}
	cells := t.leaves[node-len(t.cuts)]
	cell := cells.first
	if cells.end-cells.first > 1 {
		cell += int(t.rowHash(record) >> tieBits % uint64(cells.end-cells.first))
	}
	return t.ownerOfCell(cell)
}

// ownerOfCell gives the cells to the shards in turn, and starts each round one shard further on.
func (t *partition) ownerOfCell(cell int) int {
	return int((uint32(cell) + uint32(cell)/uint32(t.shard.Count)) % uint32(t.shard.Count))
}

// meets reports whether this shard, and not the other, finds the pairs between their records in a self-join.
func (t *partition) meets(other int) bool {
	ahead := (other - t.shard.Index + t.shard.Count) % t.shard.Count
	return ahead > 0 && (2*ahead < t.shard.Count || 2*ahead == t.shard.Count && t.shard.Index < other)
}
