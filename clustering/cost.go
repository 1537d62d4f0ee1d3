package clustering

import (
	"math/rand/v2"
	"slices"

	"github.com/seqjoin/seqjoin/predmatrix"
)

// Cost returns clusters that together cover every marked entry of m, by the
// cost-based clustering of Kahveci, Lang and Singh, "Joining Massive
// High-Dimensional Datasets". It favours pages that lie side by side on a disk.
// Each cluster takes time linear in the entries of its pages and their neighbours.
//
// A cluster starts from a random entry in the fullest bucket of a 10 by 10
// histogram of the unassigned entries. Until the buffer is full, it grows to
// cover the entry that adds least to the cost of reading it, which Fagin's
// threshold algorithm finds. What the paper leaves open is read so:
//
//   - A cluster is a set of rows and columns, not a range of them.
//   - Reading it costs a transfer for each page, and a seek, worth ten transfers,
//     for each run of consecutive pages.
//   - An entry adds the cost of its row plus that of its column, each priced
//     alone, also in a self matrix. It is passed over if the two would not fit.
//   - Among entries of equal cost, the one that has had that cost longest wins.
//   - The random numbers have a fixed seed, so the result is deterministic.
func Cost(m *predmatrix.Matrix, o Options) ([]Cluster, error) {
	if err := o.checkEqualPages(); err != nil {
		return nil, err
	}
	g, err := newGraph(m)
	if err != nil {
		return nil, err
	}
	var clusters []Cluster
	for c := newGrower(g, m, o.Buffer); c.unassigned > 0; c.reset() {
		for entry := c.density.draw(c.assigned); entry != none; entry = c.cheapest() {
			c.cover(entry)
		}
		clusters = append(clusters, clusterOf(c.covered, g.firstCol))
	}
	return clusters, nil
}

const histogramSide = 10

// A histogram counts the unassigned entries in each bucket of a grid over the matrix.
type histogram struct {
	bucketOf []uint8 // by entry
	counts   [histogramSide * histogramSide]int
	entries  [histogramSide * histogramSide][]int32 // shuffled; assigned ones are dropped lazily
}

func newHistogram(g graph, m *predmatrix.Matrix) *histogram {
	h := &histogram{bucketOf: make([]uint8, len(g.links))}
	band := func(at int32, of int) int64 { return int64(at) * histogramSide / int64(of) }
	for _, entry := range rand.New(rand.NewPCG(1, 2)).Perm(len(g.links)) {
		l := g.links[entry]
		bucket := band(l[0], m.Rows())*histogramSide + band(l[1]-g.firstCol, m.Cols())
		h.bucketOf[entry] = uint8(bucket)
		h.counts[bucket]++
		h.entries[bucket] = append(h.entries[bucket], int32(entry))
	}
	return h
}

func (h *histogram) remove(entry int32) { h.counts[h.bucketOf[entry]]-- }

// draw returns a random unassigned entry of the fullest bucket. There must be one.
func (h *histogram) draw(assigned []bool) int32 {
	fullest := slices.Index(h.counts[:], slices.Max(h.counts[:]))
	for assigned[h.entries[fullest][0]] {
		h.entries[fullest] = h.entries[fullest][1:]
	}
	return h.entries[fullest][0]
}
