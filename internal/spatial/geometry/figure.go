package geometry

import (
	"cmp"
	"slices"
	"unsafe"
)

// leafEdges is the most edges in a leaf.
const leafEdges = 12

// A Figure is a shape under a binary tree of boxes, ready for tests. The upper levels group its chains (rings, lines
// and single points) by place. The lower levels halve each chain down to leaves of a few edges.
type Figure struct {
	xy    []float64
	nodes []node // in preorder
}

type node struct {
	Box
	first, last int32 // vertices; unset above the chains
	right       int32 // the second child, or 0 in a leaf; the first child is the next node
	polygon     int32 // of a ring: the part that is its shell
	partType    PartType
	inChain     bool
}

func (f *Figure) vertex(i int32) point { return point{f.xy[2*int(i)], f.xy[2*int(i)+1]} }

func (n *node) isRing() bool { return n.partType == Shell || n.partType == Hole }

// edges returns the number of edges in a leaf. A single point counts as an edge without length.
func (n *node) edges() int32 { return max(n.last-n.first, 1) }

func (f *Figure) edge(leaf *node, i int32) (from, to point) {
	return f.vertex(leaf.first + i), f.vertex(min(leaf.first+i+1, leaf.last))
}

// TreeBytes returns a bound on the memory that an Arena needs for shape.
func TreeBytes(shape Shape) int {
	leaves, start := 0, 0
	for _, part := range shape.Parts {
		if vertices := part.End - start; part.Type == Points {
			leaves += vertices
		} else {
			leaves += vertices/leafEdges + 1
		}
		start = part.End
	}
	return max(2*leaves-1, 0) * int(unsafe.Sizeof(node{}))
}

// An Arena makes figures in memory that it reuses.
type Arena struct {
	nodes, chains []node
}

// Reset ends the life of a's figures, and makes room for trees of so many bytes.
func (a *Arena) Reset(treeBytes int) {
	a.nodes = slices.Grow(a.nodes[:0], treeBytes/int(unsafe.Sizeof(node{})))
}

// Figure returns the figure of shape, which shares shape.XY. Coordinates must be finite.
func (a *Arena) Figure(shape Shape) Figure {
	a.chains = a.chains[:0]
	first, polygon := int32(0), int32(-1)
	for i, part := range shape.Parts {
		if part.Type == Shell {
			polygon = int32(i)
		}
		for end := int32(part.End); first < end; {
			chain := node{first: first, last: end - 1, polygon: polygon, partType: part.Type, inChain: true}
			if part.Type == Points {
				chain.last = first
			}
			a.chains, first = append(a.chains, chain), chain.last+1
		}
	}
	figure := Figure{xy: shape.XY, nodes: a.nodes[len(a.nodes):]}
	if len(a.chains) > 0 {
		figure.group(a.chains)
	}
	if end := len(a.nodes) + len(figure.nodes); end <= cap(a.nodes) { // or else the tree has moved out
		a.nodes = a.nodes[:end]
	} else {
		a.nodes = slices.Clip(a.nodes)
	}
	return figure
}

// group adds the tree over some chains, which it parts by their first vertices.
func (f *Figure) group(chains []node) {
	if len(chains) == 1 {
		f.halve(chains[0])
		return
	}
	spread := edgeBox(f.vertex(chains[0].first), f.vertex(chains[1].first))
	for i := range chains {
		p := f.vertex(chains[i].first)
		spread = spread.union(&Box{p.x, p.y, p.x, p.y})
	}
	along := f.xy
	if spread.MaxY-spread.MinY > spread.MaxX-spread.MinX {
		along = f.xy[1:]
	}
	slices.SortFunc(chains, func(a, b node) int { return cmp.Compare(along[2*int(a.first)], along[2*int(b.first)]) })
	at := len(f.nodes)
	f.nodes = append(f.nodes, node{})
	f.group(chains[:len(chains)/2])
	right := len(f.nodes)
	f.group(chains[len(chains)/2:])
	f.adopt(at, right)
}

// halve adds the tree over a stretch of a chain.
func (f *Figure) halve(stretch node) {
	at, leaves := len(f.nodes), (stretch.edges()+leafEdges-1)/leafEdges
	f.nodes = append(f.nodes, stretch)
	if leaves == 1 {
		f.nodes[at].Box = Bound(f.xy[2*int(stretch.first) : 2*int(stretch.last)+2])
		return
	}
	front, back := stretch, stretch
	front.last = stretch.first + leaves/2*leafEdges
	back.first = front.last
	f.halve(front)
	right := len(f.nodes)
	f.halve(back)
	f.adopt(at, right)
}

func (f *Figure) adopt(parent, right int) {
	f.nodes[parent].right, f.nodes[parent].Box = int32(right), f.nodes[parent+1].union(&f.nodes[right].Box)
}
