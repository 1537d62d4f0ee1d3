package wavefront

import "github.com/seqjoin/seqjoin/internal/sequence/pairwise"

const (
	// Edits with no more than 2*margin equal columns between them are aligned anew together.
	margin = 16
	// A cluster ends at a shorter run of equal columns once it is long, and at any once it is four times that.
	longCluster, shortRun = 512, 6
)

// A cluster is edits that lie close together, with the equal columns between them.
type cluster struct {
	pairwise.Box
	runs, columns int
	// lo and hi bound its diagonals, counted from the one on which it starts.
	lo, hi int
}

func (c *cluster) add(run pairwise.Run) {
	if c.runs == 0 {
		c.Box = run.Box
	}
	c.T1, c.Q1 = run.T1, run.Q1
	c.runs, c.columns = c.runs+1, c.columns+run.Longer()
	target, query := c.Sides()
	c.lo, c.hi = min(c.lo, query-target), max(c.hi, query-target)
}

func (c *cluster) endsAt(equalColumns int) bool {
	return equalColumns > 2*margin || c.columns > longCluster && equalColumns >= shortRun || c.columns > 4*longCluster
}

// mayImprove reports whether the cluster has a gap and another edit to trade it with, and fits into the table.
func (c *cluster) mayImprove() bool {
	return c.runs > 1 && c.lo < c.hi && (c.Target().Len()+2*margin)*(c.hi-c.lo+1+2*spareDiagonals) <= maxTableCells
}

// regroup appends an alignment to out, with each cluster of edits aligned anew.
// Many alignments have the same number of edits, and this chooses one with the fewest gaps.
func (a *Aligner) regroup(in pairwise.Alignment, out pairwise.Path) pairwise.Path {
	var open cluster
	for run := range in.Runs {
		isLast := run.T1 == in.Box.T1 && run.Q1 == in.Box.Q1
		switch {
		case run.Op != pairwise.Equal || open.runs > 0 && !isLast && !open.endsAt(run.Longer()):
			open.add(run)
		case open.mayImprove():
			taken := min(run.Longer(), margin)
			run.T0, run.Q0 = run.T0+taken, run.Q0+taken
			out, open = a.realign(out, open, taken), cluster{}
		default:
			open = cluster{}
		}
		out = out.Add(pairwise.Block{T: run.T0, Q: run.Q0, Len: run.Shorter()})
	}
	if open.mayImprove() {
		return a.realign(out, open, 0)
	}
	return out
}

// realign replaces the cluster that path ends with. It takes in a margin of equal columns before it, and so many after it.
func (a *Aligner) realign(path pairwise.Path, c cluster, after int) pairwise.Path {
	box := pairwise.Box{T0: c.T0, T1: c.T1 + after, Q0: c.Q0, Q1: c.Q1 + after}
	path = path.Before(box.T0)
	if n := len(path); n > 0 && path[n-1].TEnd() == box.T0 && path[n-1].QEnd() == box.Q0 {
		for first := max(path[n-1].T, box.T0-margin); box.T0 > first && a.letters.Equal(box.T0-1, box.Q0-1); {
			box.T0, box.Q0 = box.T0-1, box.Q0-1
		}
	}
	a.table.target = a.letters.target.appendTo(a.table.target[:0], box.T0, box.T1)
	a.table.query = a.letters.query.appendTo(a.table.query[:0], box.Q0, box.Q1)
	return a.table.align(path.Before(box.T0), box, c.lo-spareDiagonals, c.hi+spareDiagonals)
}
