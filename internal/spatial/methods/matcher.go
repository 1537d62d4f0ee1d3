package methods

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/mrindex"
)

// A matcher serves the methods that send records which are on no stored page to the leaves
// of a tree, which no route can express. It calls the kernel on one thread.
type matcher struct {
	*pager
	kernel spatial.Kernel
	// probe is the kernel's copy of the records that are sent to one leaf.
	probe *spatial.Page
	// near counts, by depth in a query, the leading records that are near the node above.
	near []int
}

// runMatcher runs a join stage that takes a self-join as two inputs.
func runMatcher(p *spatial.Problem, a *spatial.File, minFrames int, join func(*matcher) error) error {
	stats := &p.Job.Stats
	stats.PagesA, stats.PagesB, stats.Buffer = len(a.Pages), len(p.Heaps[engine.B].Pages), p.Buffer()
	if stats.PagesA == 0 || stats.PagesB == 0 {
		return nil
	}
	m := &matcher{pager: newPager(p, minFrames, p.NewFrame), kernel: p.NewKernel(0, p.AsTwoInputs()), probe: p.NewFrame()}
	return p.Job.Stage("join", func() error { return join(m) })
}

// indexFirst builds the R-tree that a single-index join takes as given.
func indexFirst(ctx context.Context, p *spatial.Problem) (*spatial.File, error) {
	return engine.InStage(p.Job, "index", func() (*spatial.File, error) { return spatial.Index(ctx, p.Job, p.Heaps[engine.A]) })
}

// loadLeaf reads a page of the first input's index into a frame.
func (m *matcher) loadLeaf(ctx context.Context, index *spatial.File, page int, frame *spatial.Page) error {
	if err := m.buffer.Read(ctx, index, page, frame); err != nil {
		return err
	}
	return frame.Prepare(engine.A)
}

// match joins a leaf with records of the other side.
func (m *matcher) match(ctx context.Context, leaf *spatial.Page, records [][]float64) error {
	for some := range slices.Chunk(records, m.PageRecords) {
		m.probe.Records = m.probe.Records[:0]
		for _, record := range some {
			m.probe.Records = append(m.probe.Records, record...)
		}
		if err := m.probe.Prepare(engine.B - leaf.Side); err != nil {
			return err
		}
		if err := m.join(ctx, leaf, m.probe); err != nil {
			return err
		}
	}
	return nil
}

// join calls the kernel on two prepared pages, one of each side.
func (m *matcher) join(ctx context.Context, x, y *spatial.Page) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if x.Side == engine.B {
		x, y = y, x
	}
	m.Job.Stats.Marked++
	return m.kernel.Join(ctx, x, y)
}

// query runs the window queries of records together, and reorders them. It visits each leaf once,
// with the records near it. A record that is not near a node is near nothing under it.
func (m *matcher) query(tree *mrindex.Tree, records [][]float64, visit func(leaf int, near [][]float64) error) error {
	m.near = append(m.near[:0], len(records))
	enter := func(node mrindex.Node, depth int) bool {
		box, kept := tree.Box(node), 0
		for i, record := range records[:m.near[depth]] {
			if m.Near(box, m.BoxOf(record)) {
				records[i], records[kept] = records[kept], record
				kept++
			}
		}
		m.near = append(m.near[:depth+1], kept)
		return kept > 0
	}
	for leaf := range tree.Search(enter) {
		if err := visit(leaf, records[:m.near[len(m.near)-1]]); err != nil {
			return err
		}
	}
	return nil
}

// probeFrames joins the leaves in some frames with a bucket, in one scan of it, and frees the frames.
func (m *matcher) probeFrames(ctx context.Context, frames []*spatial.Page, b *bucket) error {
	defer m.buffer.Release(frames...)
	m.Job.Stats.Clusters++
	leaves := make([]mrindex.Leaf, len(frames))
	for i := range leaves {
		leaves[i] = mrindex.Leaf{Page: i, Box: m.Bound(frames[i].Records)}
	}
	tree := mrindex.New(leaves)
	var records [][]float64
	return m.scan(ctx, b, func(page []float64) error {
		records = slices.AppendSeq(records[:0], slices.Chunk(page, m.Width()))
		return m.query(tree, records, func(leaf int, near [][]float64) error { return m.match(ctx, frames[leaf], near) })
	})
}
