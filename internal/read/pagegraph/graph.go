// Package pagegraph reads a page connectivity graph, and the sizes of its pages.
//
// A page is a name, or a whole number that is its position in its side's file. Only
// the pages that have an edge take part: they become the rows and columns of a matrix
// in ascending order, so memory does not depend on how large the numbers are.
package pagegraph

import (
	"context"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/predmatrix"
)

var formats = []stream.Format[func(context.Context, *stream.Data, *builder) error]{
	{Name: "Matrix Market", Sniff: func(head []byte) bool { return marketBanner(head) != nil }, Open: readMatrixMarket},
	{Name: "edge list", Open: readEdgeList},
}

// Options say how a graph is read. Each may be left out.
type Options struct {
	// Warn is told of what had to be guessed.
	Warn func(message string)
	// Need returns the bytes that a graph of this size will take. One that needs more than Memory is refused.
	Need   func(edges, pages int64) int64
	Memory int64
}

// A Graph has the pages of R as rows, and those of S as columns.
type Graph struct {
	Matrix *predmatrix.Matrix
	Sizes  []int64 // by page; nil until ReadSizes
	// By page:
	numbers []uint64
	names   []string
}

// Read reads a graph in any of the formats.
func Read(ctx context.Context, r io.Reader, options Options) (*Graph, error) {
	data, err := stream.Decompress(r)
	if err != nil {
		return nil, err
	}
	defer func() { _ = data.Close() }()
	b := &builder{Options: options}
	if err := stream.Recognise(formats, data.Head).Open(ctx, data, b); err != nil {
		return nil, err
	}
	return b.graph()
}

// Pages returns the number of pages on both sides.
func (g *Graph) Pages() int { return len(g.names) }

// Name returns a page's side, "r" or "s", and its number or name as the file writes it.
func (g *Graph) Name(page schedule.Page) (side, number string) {
	if int(page) < g.Matrix.Rows() {
		return "r", g.names[page]
	}
	return "s", g.names[page]
}

// Position returns a page's number. Named pages lie in the order of their names, after any numbered ones.
func (g *Graph) Position(page schedule.Page) uint64 { return g.numbers[page] }

func (g *Graph) label(page schedule.Page) string {
	side, number := g.Name(page)
	return side + " " + number
}

// Follows reports whether page lies right after previous on the disk: on the same side, and with no gap in the numbers.
func (g *Graph) Follows(previous, page schedule.Page) bool {
	return page == previous+1 && int(page) != g.Matrix.Rows() && g.numbers[page] == g.numbers[previous]+1
}

// Size returns the size of a page, which is 1 where there are no sizes.
func (g *Graph) Size(page schedule.Page) int64 {
	if g.Sizes == nil {
		return 1
	}
	return g.Sizes[page]
}

// TotalSize returns the size of all pages together.
func (g *Graph) TotalSize() (total int64) {
	for page := range schedule.Page(g.Pages()) {
		total += g.Size(page)
	}
	return total
}

// Fits returns an error that names the edge which needs most room, if that is more than buffer.
func (g *Graph) Fits(buffer int64) error {
	var r, s schedule.Page
	need := buffer
	for row := range schedule.Page(g.Matrix.Rows()) {
		for _, col := range g.Matrix.Row(int(row)) {
			page := schedule.Page(g.Matrix.Rows()) + schedule.Page(col)
			if both := g.Size(row) + g.Size(page); both > need {
				r, s, need = row, page, both
			}
		}
	}
	if need > buffer {
		return fmt.Errorf("a buffer of %d is too small for the edge between %s and %s; give %d or more",
			buffer, g.label(r), g.label(s), need)
	}
	return nil
}
