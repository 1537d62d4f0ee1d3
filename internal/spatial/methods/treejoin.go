package methods

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/mrindex"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// An rtree is a tree of boxes with a leaf for each page of a file.
type rtree interface {
	Root() (mrindex.Node, bool)
	Box(mrindex.Node) mrindex.Box
	Children(mrindex.Node) (first, end mrindex.Node)
	Pages(mrindex.Node) (minPage, maxPage int)
}

// A treeJoin descends the R-trees of both inputs together, and lists the pairs of leaves in the order in which they meet.
type treeJoin struct {
	*spatial.Problem
	a, b     rtree
	oneTree  bool // whether a and b are the same
	firstCol int
	marks    *predmatrix.Builder
	visits   []schedule.Visit
}

// A traversal calls meet on each two leaves that are near.
type traversal func(ctx context.Context, t *treeJoin, rootA, rootB mrindex.Node)

// joinTrees returns the method that is given both trees.
func joinTrees(traverse traversal) joinFunc {
	return func(ctx context.Context, p *spatial.Problem) error {
		files, err := p.Indexes(ctx)
		if err != nil {
			return err
		}
		t := &treeJoin{Problem: p, a: files[engine.A].Tree(), b: files[engine.B].Tree(), oneTree: p.Self()}
		return t.run(ctx, files, traverse)
	}
}

// run reads leaves under LRU, in the order in which traverse lets them meet.
func (t *treeJoin) run(ctx context.Context, files [2]*spatial.File, traverse traversal) error {
	shape := spatial.ShapeOf(files, t.oneTree)
	t.marks = shape.NewBuilder()
	if !shape.Self {
		t.firstCol = shape.Rows
	}
	err := t.Job.Stage("predict", func() error {
		rootA, okA := t.a.Root()
		rootB, okB := t.b.Root()
		if okA && okB {
			traverse(ctx, t, rootA, rootB)
		}
		return context.Cause(ctx)
	})
	if err != nil {
		return err
	}
	return t.Join(ctx, files, t.marks.Matrix(), &schedule.Route{Visits: t.visits, Evict: "lru"})
}

func (t *treeJoin) meet(leafA, leafB mrindex.Node) {
	row, _ := t.a.Pages(leafA)
	col, _ := t.b.Pages(leafB)
	t.marks.Mark(row, col)
	t.visits = append(t.visits,
		schedule.Visit{Hold: slices.Compact([]schedule.Page{schedule.Page(row), schedule.Page(t.firstCol + col)})})
}

// entriesOf returns a node's children. A leaf stands for its own child while the taller tree descends.
func entriesOf(tree rtree, node mrindex.Node) (first, end mrindex.Node) {
	if isLeaf(tree, node) {
		return node, node + 1
	}
	return tree.Children(node)
}

func isLeaf(tree rtree, node mrindex.Node) bool {
	first, end := tree.Children(node)
	return first == end
}
