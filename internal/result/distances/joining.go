package distances

import (
	"context"
	"math"
	"slices"
)

// tieShare of the greatest distance is the margin within which two criteria count as equal. It is above the rounding
// that a bound gathers. Without it, a table with many equal distances would have every row searched at every step.
const tieShare = 1e-11

// A branch leads to a node of an unrooted tree. The first nodes are the names.
type branch struct {
	to     int
	length float64
}

// A joiner runs neighbour joining (Saitou and Nei, 1987). With m rows left, let u(i) be the sum of row i over m - 2.
// Each step joins the two rows with the smallest d(i, j) - u(i) - u(j).
//
// To search all pairs at each step takes cubic time. So each row i keeps a lower bound on d(i, j) - u(j) over its
// columns j < i. A step lowers the bounds by the most that any u has grown, and to the values in the columns that it
// has rewritten. A row is searched only if its bound could beat the best pair so far, which therefore is never missed.
type joiner struct {
	rows           [][]float64 // row i has the distances to the rows before it
	sums, u, bound []float64
	nodes          []int // by row
	tie            float64
	branches       [][]branch // by node
	searched       int64      // cells
}

// Tree returns the neighbour-joining tree.
func (t *Table) Tree(ctx context.Context) (*Tree, error) {
	j, err := t.newJoiner(ctx)
	if err != nil {
		return nil, err
	}
	if err := j.run(ctx); err != nil {
		return nil, err
	}
	return rootAtMidpoint(t.names, j.branches), nil
}

func (t *Table) newJoiner(ctx context.Context) (*joiner, error) {
	if err := t.CheckMemory(true, false); err != nil {
		return nil, err
	}
	n := len(t.names)
	j := &joiner{
		sums: make([]float64, n), u: make([]float64, n), bound: slices.Repeat([]float64{math.Inf(-1)}, n),
		tie: tieShare * max(t.max, t.StandIn()), branches: make([][]branch, n),
	}
	all, _ := t.Pairs()
	cells := slices.Repeat([]float64{t.StandIn()}, int(all))
	for i := range n {
		j.rows, j.nodes, cells = append(j.rows, cells[:i]), append(j.nodes, i), cells[i:]
	}
	err := t.scan(ctx, func(pairs []pair) {
		for _, p := range pairs {
			j.rows[p.a][p.b] = p.distance
		}
	})
	for i, row := range j.rows {
		for k, distance := range row {
			j.sums[i] += distance
			j.sums[k] += distance
		}
	}
	return j, err
}

func (j *joiner) run(ctx context.Context) error {
	for i, sum := range j.sums {
		j.u[i] = sum / float64(max(len(j.rows)-2, 1))
	}
	for len(j.rows) > 2 {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		a, b := j.closest()
		j.join(a, b)
		j.remove(b)
		j.lowerBounds(a, b)
	}
	if len(j.rows) == 2 {
		j.connect(j.nodes[0], j.nodes[1], max(j.rows[1][0], 0))
	}
	return nil
}

// closest returns the rows to join, with a < b.
func (j *joiner) closest() (a, b int) {
	b = 1 // the row with the lowest bound goes first, since it most often holds the best pair
	for i := 2; i < len(j.rows); i++ {
		if j.bound[i]-j.u[i] < j.bound[b]-j.u[b] {
			b = i
		}
	}
	a = j.search(b)
	best := j.bound[b] - j.u[b]
	for i := 1; i < len(j.rows); i++ {
		if j.bound[i]-j.u[i] >= best-j.tie {
			continue
		}
		column := j.search(i)
		if criterion := j.bound[i] - j.u[i]; criterion < best {
			a, b, best = column, i, criterion
		}
	}
	return a, b
}

// search returns the best column of row i, and makes the row's bound exact.
func (j *joiner) search(i int) (column int) {
	row, lowest := j.rows[i], math.Inf(1)
	u := j.u[:len(row)]
	for k, distance := range row {
		if distance-u[k] < lowest {
			column, lowest = k, distance-u[k]
		}
	}
	j.bound[i], j.searched = lowest, j.searched+int64(len(row))
	return column
}

func (j *joiner) cell(i, k int) *float64 { return &j.rows[max(i, k)][min(i, k)] }

func (j *joiner) connect(x, y int, length float64) {
	j.branches[x], j.branches[y] = append(j.branches[x], branch{y, length}), append(j.branches[y], branch{x, length})
}

// join gives rows a and b a parent, which takes the place of a.
func (j *joiner) join(a, b int) {
	between, parent := j.rows[b][a], len(j.branches)
	j.branches = append(j.branches, nil)
	// A negative branch becomes 0, and its sibling keeps the distance between the two (Kuhner and Felsenstein, 1994).
	span := max(between, 0)
	toA := min(max(half(between+j.u[a]-j.u[b]), 0), span)
	j.connect(parent, j.nodes[a], toA)
	j.connect(parent, j.nodes[b], span-toA)
	j.nodes[a], j.sums[a] = parent, 0
	for k := range j.rows {
		if k == a || k == b {
			continue
		}
		cell := j.cell(a, k)
		both := *cell + *j.cell(b, k)
		*cell = half(both - between)
		j.sums[k] += *cell - both
		j.sums[a] += *cell
	}
}

// half converts its result, so that the compiler cannot fuse it with a later addition.
func half(x float64) float64 { return float64(x / 2) }

// remove puts the last row in the place of row b.
func (j *joiner) remove(b int) {
	last := len(j.rows) - 1
	for k, distance := range j.rows[last] {
		if k != b {
			*j.cell(b, k) = distance
		}
	}
	j.nodes[b], j.sums[b], j.u[b] = j.nodes[last], j.sums[last], j.u[last]
	j.rows = j.rows[:last]
}

// lowerBounds renews u, and keeps the bounds true, after rows and columns a and b have been rewritten.
func (j *joiner) lowerBounds(a, b int) {
	growth, others := math.Inf(-1), float64(max(len(j.rows)-2, 1))
	for i := range j.rows {
		u := j.sums[i] / others
		if i != a && u-j.u[i] > growth {
			growth = u - j.u[i]
		}
		j.u[i] = u
	}
	for i, row := range j.rows {
		j.bound[i] -= growth
		for _, k := range [2]int{a, b} {
			if k < i {
				j.bound[i] = min(j.bound[i], row[k]-j.u[k])
			}
		}
	}
	j.bound[a], j.bound[b] = math.Inf(-1), math.Inf(-1)
}
