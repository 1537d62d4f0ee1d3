package collect

// A pairGrid is a set of pairs. It tells whether another pair starts less than reach from one of them, on both sides.
type pairGrid struct {
	reach int64
	len   int
	// cells is a grid of squares two reaches wide. A pair is listed in each that it is near to.
	cells map[[2]int64][]Pair
}

func newPairGrid(reach int64) *pairGrid {
	return &pairGrid{reach: reach, cells: map[[2]int64][]Pair{}}
}

func (n *pairGrid) cell(position int64) int64 { return position / (2 * n.reach) }

func (n *pairGrid) add(p Pair) {
	n.len++
	for a := n.cell(p.A - n.reach); a <= n.cell(p.A+n.reach); a++ {
		for b := n.cell(p.B - n.reach); b <= n.cell(p.B+n.reach); b++ {
			n.cells[[2]int64{a, b}] = append(n.cells[[2]int64{a, b}], p)
		}
	}
}

func (n *pairGrid) near(a, b int64) bool {
	if n.len == 0 {
		return false
	}
	for _, p := range n.cells[[2]int64{n.cell(a), n.cell(b)}] {
		if max(a-p.A, p.A-a, b-p.B, p.B-b) < n.reach {
			return true
		}
	}
	return false
}
