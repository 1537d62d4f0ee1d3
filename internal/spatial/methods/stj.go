package methods

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/mrindex"
)

func init() { register("stj", seededTreeJoin) }

// grownFanout is the fanout of the subtrees, which equals that of the given trees.
const grownFanout = 16

// seededTreeJoin is the join of Lo and Ravishankar, "Spatial Joins Using Seeded Trees", as Mamoulis and
// Papadias run it. The top levels of the first input's R-tree seed a tree for the second. Each record that is
// near a slot goes down to the one that it enlarges least, and is kept in that slot's bucket. The buckets
// are packed into subtrees by STR, those with the least on disk first, and the two trees are joined by rj.
//
// Where the paper leaves a choice, or its trees differ from these:
//   - The slots are the first level below the root at which an average bucket fills half the buffer or less.
//   - Levels that have as many entries as the buffer has frames are not copied. The root may so be the only slot.
//   - The new leaves are all read back; the paper keeps the last in the buffer.
func seededTreeJoin(ctx context.Context, p *spatial.Problem) error {
	return joinBuiltTree(ctx, p, func(pager *pager, index, leaves *spatial.File) (rtree, error) {
		input := wholeFile(p.Heaps[engine.B])
		seed := newSeed(index.Tree(), 2*input.pages()/pager.room+2, pager.room)
		overflow, err := spatial.NewFile(p.Job.Dir, index.Format)
		if err != nil {
			return nil, err
		}
		table, err := pager.partition(ctx, input, overflow, int(seed.end-seed.first), func(chosen []int, box mrindex.Box) []int {
			if !seed.reaches(p, seed.root, box) {
				return chosen
			}
			return append(chosen, seed.slotFor(box))
		})
		if err != nil {
			return nil, err
		}
		grown, err := growSubtrees(ctx, table, leaves)
		if err != nil {
			return nil, err
		}
		tree := &seededTree{}
		root := tree.copySeed(seed, seed.root, grown)
		tree.nodes = append(tree.nodes, root...)
		return tree, nil
	})
}

// A seed is the top levels of a tree, down to the nodes from first up to end, which are its slots.
type seed struct {
	*mrindex.Tree
	root, first, end mrindex.Node
	extents          []mrindex.Box // scratch
}

// newSeed copies levels until one has the wanted slots, or the next has more than maxSlots.
func newSeed(tree *mrindex.Tree, wanted, maxSlots int) *seed {
	root, _ := tree.Root()
	s := &seed{Tree: tree, root: root, first: root, end: root + 1}
	for int(s.end-s.first) < wanted && !isLeaf(tree, s.first) {
		first, _ := tree.Children(s.first)
		_, end := tree.Children(s.end - 1)
		if int(end-first) > maxSlots {
			break
		}
		s.first, s.end = first, end
	}
	return s
}

func (s *seed) isSlot(n mrindex.Node) bool { return s.first <= n && n < s.end }

// reaches reports whether box is near a slot under n. If not, it is near no record there.
func (s *seed) reaches(p *spatial.Problem, n mrindex.Node, box mrindex.Box) bool {
	if near := p.Near(s.Box(n), box); !near || s.isSlot(n) {
		return near
	}
	for child, end := s.Children(n); child < end; child++ {
		if s.reaches(p, child, box) {
			return true
		}
	}
	return false
}

// slotFor descends along the entries that box enlarges least.
func (s *seed) slotFor(box mrindex.Box) int {
	n := s.root
	for !s.isSlot(n) {
		first, end := s.Children(n)
		s.extents = s.extents[:0]
		for child := first; child < end; child++ {
			s.extents = append(s.extents, s.Box(child))
		}
		n = first + mrindex.Node(chooseExtent(s.extents, box))
	}
	return int(n - s.first)
}

// growSubtrees packs each bucket into new leaves, and returns those of each.
func growSubtrees(ctx context.Context, table *hashTable, leaves *spatial.File) ([][]seededNode, error) {
	grown := make([][]seededNode, len(table.buckets))
	for order := table.byStoredPages(); len(order) > 0; order = order[1:] {
		slot, b := order[0], &table.buckets[order[0]]
		var err error
		if b.pages() <= table.room {
			err = table.free(order[1:], len(b.stored)+1)
		} else {
			err = table.flushAll()
		}
		if err != nil {
			return nil, err
		}
		err = table.packSTR(ctx, b, func(leaf *spatial.Page) error {
			page, err := table.buffer.Write(leaves, leaf)
			grown[slot] = append(grown[slot], seededNode{box: table.Bound(leaf.Records), minPage: page, maxPage: page})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return grown, nil
}

// A seededTree is an R-tree whose subtrees may differ in height. The root is its last node.
type seededTree struct{ nodes []seededNode }

type seededNode struct {
	box              mrindex.Box
	first, end       mrindex.Node
	minPage, maxPage int
}

// copySeed returns the node for n, or none if nothing has grown under it. Its box covers what has grown, and no longer the seed.
func (t *seededTree) copySeed(s *seed, n mrindex.Node, grown [][]seededNode) (level []seededNode) {
	if s.isSlot(n) {
		level = grown[n-s.first]
	} else {
		for child, end := s.Children(n); child < end; child++ {
			level = append(level, t.copySeed(s, child, grown)...)
		}
	}
	for len(level) > 1 {
		var parents []seededNode
		for children := range slices.Chunk(level, grownFanout) {
			parents = append(parents, t.adopt(children))
		}
		level = parents
	}
	return level
}

// adopt stores children, and returns their parent.
func (t *seededTree) adopt(children []seededNode) seededNode {
	parent := seededNode{
		first: mrindex.Node(len(t.nodes)), end: mrindex.Node(len(t.nodes) + len(children)), minPage: children[0].minPage,
	}
	for _, child := range children {
		spatial.Cover(&parent.box, child.box)
		parent.minPage, parent.maxPage = min(parent.minPage, child.minPage), max(parent.maxPage, child.maxPage)
	}
	t.nodes = append(t.nodes, children...)
	return parent
}

func (t *seededTree) Root() (mrindex.Node, bool) {
	return mrindex.Node(len(t.nodes) - 1), len(t.nodes) > 0
}

func (t *seededTree) Box(n mrindex.Node) mrindex.Box { return t.nodes[n].box }

func (t *seededTree) Children(n mrindex.Node) (first, end mrindex.Node) {
	return t.nodes[n].first, t.nodes[n].end
}

func (t *seededTree) Pages(n mrindex.Node) (minPage, maxPage int) {
	return t.nodes[n].minPage, t.nodes[n].maxPage
}
