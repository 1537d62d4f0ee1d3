package spatial

import (
	"container/heap"
	"context"
	"iter"
	"sync"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/internal/vectors"
	"github.com/seqjoin/seqjoin/mrindex"
	"github.com/seqjoin/seqjoin/predmatrix"
)

const (
	// boundBytes is what Bounds hold for a record.
	boundBytes = 12
	noHome     = -1
)

// A Search finds nearest neighbours in two joins. In the first, each record of A meets its
// home: a near page of B that holds k others. The k-th distance there is the record's
// bound, which no true neighbour exceeds. In the second, it meets the other pages within its bound.
type Search struct {
	K int
	// Self is set if no row may be its own neighbour.
	Self bool
	// Limit is the greatest distance of a neighbour.
	Limit float64
	// Norm measures between boxes.
	Norm simd.Norm
	// Reach returns how far apart the boxes of two records within a distance can be, and under which norm.
	Reach func(distance float64) (float64, simd.Norm)
	// Span returns a distance that no two records in a box exceed.
	Span func(mrindex.Box) float64

	// In a shard, Rest holds more records of B. Those within a bound are added for the second join, after Thin, if that
	// is set, has removed the surplus copies.
	Rest *Remainder
	Thin func(context.Context, *File) (*File, error)

	// Files and Second tell the workers what is being joined.
	Files  [2]*File
	Second bool

	tree    *mrindex.Tree // over B
	queries []query       // by page of A
	bounds  *store.File
}

// A query is what is known of a page of A.
type query struct {
	homes []int
	mutex sync.Mutex
	// maxBound is a bound for all the records.
	maxBound float64
	saved    []savedBounds
}

// savedBounds locates the bounds of those of a page's records that have one home.
type savedBounds struct {
	home   int
	extent store.Extent
}

// A FoundBound is the bound of a record, by its place on its page.
type FoundBound struct {
	Record int
	Bound  float64
}

// FindNearest indexes the heaps of a problem, and runs both joins.
// The kind's workers collect each record's nearest neighbours, and some others.
func FindNearest[Frame comparable](ctx context.Context, s *Search, p *Problem, pages engine.PageJoin[Frame]) (err error) {
	job := p.Job
	job.Stats.Predictor.Add("rtree")
	s.Files, err = p.Indexes(ctx)
	if err != nil {
		return err
	}
	s.bounds, err = job.Dir.Create()
	if err != nil {
		return err
	}
	s.tree, s.queries = s.Files[engine.B].Tree(), make([]query, len(s.Files[engine.A].Pages))
	pages.FrameBytes = p.FrameBytes + int64(boundBytes*s.Files[engine.A].PageRecords)
	shape := engine.Shape{Rows: len(s.queries), Cols: len(s.Files[engine.B].Pages)}
	join := func(stripe *predmatrix.Matrix) error { return engine.Join(ctx, job, stripe, pages) }
	if err := InStripes(ctx, job, shape, s.markHomes, join); err != nil {
		return err
	}
	first := job.Stats
	s.Second = true
	if s.Rest != nil {
		if err := job.Stage("index", func() error { return s.takeRest(ctx, job) }); err != nil {
			return err
		}
		s.tree, shape.Cols = s.Files[engine.B].Tree(), len(s.Files[engine.B].Pages)
	}
	err = InStripes(ctx, job, shape, s.markWithinBound, join)
	job.Stats.Marked += first.Marked
	job.Stats.Clusters += first.Clusters
	return err
}

// takeRest adds to B the remaining records that may be within the bound of one of A.
func (s *Search) takeRest(ctx context.Context, job *engine.Job) (err error) {
	a, wanted := s.Files[engine.A], s.Rest.share.emptyExtent()
	var records []float64
	var bounds Bounds
	for page := 0; page < len(a.Pages) && ctx.Err() == nil; page++ {
		records, err = a.Read(page, records)
		if err != nil {
			return err
		}
		if err := s.LoadBounds(page, records, &bounds); err != nil {
			return err
		}
		for i := range a.Pages[page].Records {
			reach, _ := s.Reach(bounds.Of(i))
			wanted.cover(records[i*a.Width():], reach)
		}
	}
	rest, err := s.Rest.within(ctx, wanted)
	if err == nil && s.Thin != nil {
		rest, err = s.Thin(ctx, rest)
	}
	if err != nil {
		return err
	}
	s.Files[engine.B], err = s.Files[engine.B].with(ctx, job, rest)
	return err
}

// enough reports whether so many records of B hold k neighbours for any record.
func (s *Search) enough(records int) bool { return records > s.K || records == s.K && !s.Self }

// markHomes marks the nearest pages of B that each hold enough records. If only several together do, the box around
// them gives the bound, and the page has no homes.
func (s *Search) markHomes(page int, mark func(int)) {
	q, own, pages := &s.queries[page], s.Files[engine.A].Pages[page], s.Files[engine.B].Pages
	if s.Files[engine.A] == s.Files[engine.B] && s.enough(own.Records) {
		q.homes = []int{page}
		mark(page)
		return
	}
	var around mrindex.Box
	Cover(&around, own.Box)
	records := 0
	for other, gap := range s.pagesByGap(own.Box) {
		if gap > 0 && (q.homes != nil || s.enough(records/2)) {
			break
		}
		if !s.enough(records) {
			Cover(&around, pages[other].Box)
		}
		records += pages[other].Records
		if s.enough(pages[other].Records) {
			q.homes = append(q.homes, other)
			mark(other)
		}
	}
	if !s.enough(records) {
		q.maxBound = s.Limit
	} else if q.homes == nil {
		q.maxBound = min(s.Span(around), s.Limit)
	}
}

func (s *Search) markWithinBound(page int, mark func(int)) {
	q, box := &s.queries[page], s.Files[engine.A].Pages[page].Box
	reach, norm := s.Reach(q.maxBound)
	near := func(node mrindex.Node, _ int) bool {
		return vectors.BoxDistance(norm, box, s.tree.Box(node), len(box.Lo)) <= reach
	}
	for other := range s.tree.Search(near) {
		if len(q.saved) != 1 || q.saved[0].home != other {
			mark(other)
		}
	}
}

// pagesByGap yields the pages of B with their distances from box, the nearest first.
func (s *Search) pagesByGap(box mrindex.Box) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		root, _ := s.tree.Root()
		for queue := (nodeQueue{{node: root}}); len(queue) > 0; {
			next, _ := heap.Pop(&queue).(queuedNode)
			child, end := s.tree.Children(next.node)
			if page, _ := s.tree.Pages(next.node); child == end && !yield(page, next.gap) {
				return
			}
			for ; child < end; child++ {
				heap.Push(&queue, queuedNode{child, vectors.BoxDistance(s.Norm, box, s.tree.Box(child), len(box.Lo))})
			}
		}
	}
}

type queuedNode struct {
	node mrindex.Node
	gap  float64
}

type nodeQueue []queuedNode

func (q *nodeQueue) Len() int           { return len(*q) }
func (q *nodeQueue) Less(i, j int) bool { return (*q)[i].gap < (*q)[j].gap }
func (q *nodeQueue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }

func (q *nodeQueue) Push(x any) { *q = append(*q, x.(queuedNode)) }

func (q *nodeQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
