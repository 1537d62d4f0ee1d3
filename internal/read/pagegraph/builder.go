package pagegraph

import (
	"fmt"

	"github.com/seqjoin/seqjoin/predmatrix"
)

const edgesInChunk = 1 << 14

// A builder collects edges while they fit. From then on it only counts them, so that the error can name a cap that is enough.
type builder struct {
	Options
	rows, cols numbering
	chunks     [][]predmatrix.Entry // never copied, unlike one growing slice
	edges      int64
	// unkept counts the edges that came after the graph had grown too large.
	unkept   int64
	tooLarge bool
}

func (b *builder) warn(message string) {
	if b.Warn != nil {
		b.Warn(message)
	}
}

func (b *builder) add(pageR, pageS []byte) error {
	if b.edges%edgesInChunk == 0 && b.Need != nil && !b.tooLarge && b.need() > b.Memory {
		b.tooLarge, b.chunks = true, nil
	}
	b.edges++
	if b.tooLarge && b.Need(0, b.pages())+b.nameBytes() > b.Memory {
		b.unkept++
		return nil
	}
	row, err := b.rows.add(pageR)
	if err != nil {
		return err
	}
	col, err := b.cols.add(pageS)
	if err != nil || b.tooLarge {
		return err
	}
	if b.edges%edgesInChunk == 1 {
		b.chunks = append(b.chunks, make([]predmatrix.Entry, 0, edgesInChunk))
	}
	last := &b.chunks[len(b.chunks)-1]
	*last = append(*last, predmatrix.Entry{Row: row, Col: col})
	return nil
}

func (b *builder) pages() int64     { return int64(len(b.rows.pages) + len(b.cols.pages)) }
func (b *builder) nameBytes() int64 { return b.rows.nameBytes + b.cols.nameBytes }

// need is an upper bound, in which each edge that was not kept has two new pages with names of the mean length.
func (b *builder) need() int64 {
	pages := b.pages() + 2*b.unkept
	return b.Need(b.edges, pages) + (b.nameBytes()/max(b.pages(), 1)+1)*pages
}

func (b *builder) graph() (*Graph, error) {
	if b.Need != nil && b.need() > b.Memory {
		return nil, fmt.Errorf("a graph of %d edges does not fit into --memory, with this plan; %dM will do",
			b.edges, b.need()>>20+1)
	}
	g := new(Graph)
	for side, n := range []*numbering{&b.rows, &b.cols} {
		if word, found := n.strayWord(); found {
			b.warn(fmt.Sprintf("the pages of %c are numbers, but %.40q is taken as a name", "RS"[side], word))
		}
	}
	rowRank, colRank := g.addSide(&b.rows), g.addSide(&b.cols)
	matrix := predmatrix.NewBuilder(len(rowRank), len(colRank))
	for i, chunk := range b.chunks {
		for _, edge := range chunk {
			matrix.Mark(int(rowRank[edge.Row]), int(colRank[edge.Col]))
		}
		b.chunks[i] = nil
	}
	g.Matrix = matrix.Matrix()
	return g, nil
}
