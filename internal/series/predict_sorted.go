package series

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/vectors"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// estimateEntries is how many marked entries are tried, one block of each, to estimate the cost of them all.
const estimateEntries = 128

// A sortedIndex holds the features of all windows, sorted into boxes like points.
// Joining it through the engine gives the candidates, which mark the pages of values.
type sortedIndex struct {
	*Joiner
	features *metric.Features
	sets     [2]*vectors.Set
	// bounds, if set, give each window of A a radius of its own. Only the fraction reach of that radius is searched.
	bounds collect.Uneven
	reach  float64
}

// A selection is some of the windows of a side.
type selection interface {
	// size returns about how many windows are selected, and scatter the start of the i-th window of a sample of them.
	size() int64
	scatter(i int) int64
	// ownsPage reports whether a page of step windows may have any.
	ownsPage(page, step int) bool
	// choose marks the selected windows among those that p has read. Nil stands for all.
	choose(p *projector) []bool
}

// sortedParts are joins of features that together compare each pair of windows once.
type sortedParts []*sortedIndex

// sortParts sorts the windows that can be in a pair within eps that the shard owns.
func (j *Joiner) sortParts(ctx context.Context, job *engine.Job, f *metric.Features, eps float64) (sortedParts, error) {
	if j.zone == nil {
		index, err := j.sortFeatures(ctx, job, f, nil)
		return sortedParts{index}, err
	}
	own, err := j.sortSide(ctx, job, f, engine.A, j.zone.own())
	if err != nil {
		return nil, err
	}
	near, err := j.sortSide(ctx, job, f, engine.B, j.zone.near(eps, j.self))
	parts := sortedParts{{Joiner: j, features: f, sets: [2]*vectors.Set{own, near}}}
	if j.self {
		parts = append(parts, &sortedIndex{Joiner: j, features: f, sets: [2]*vectors.Set{own, own}})
	}
	return parts, err
}

func (parts sortedParts) estimate() (cost float64, err error) {
	for _, part := range parts {
		more, err := part.estimate(math.Inf(1), nil)
		if err != nil {
			return 0, err
		}
		cost += more
	}
	return cost, nil
}

// close frees the sets. The first part holds all of them.
func (parts sortedParts) close() {
	for _, set := range parts[0].sets {
		set.Close()
	}
}

// sortFeatures sorts the windows that the share owns, and all windows of B unless b holds them already. A self-join
// whose share is everything uses one set for both sides.
func (j *Joiner) sortFeatures(ctx context.Context, job *engine.Job, f *metric.Features, b *vectors.Set) (*sortedIndex, error) {
	a, err := j.sortSide(ctx, job, f, engine.A, j.share)
	if j.self && j.share.whole() {
		b = a
	}
	if err == nil && b == nil {
		b, err = j.sortSide(ctx, job, f, engine.B, newShare(engine.Shard{}, j.starts(engine.B)))
	}
	return &sortedIndex{Joiner: j, features: f, sets: [2]*vectors.Set{a, b}}, err
}

// radius returns how far from the features of a window of A those of its partners may lie, or a negative number.
func (x *sortedIndex) radius(position int64) float64 {
	bound := x.bounds.Bound(position)
	if bound < 0 {
		return -1
	}
	return x.features.Radius(bound) * x.reach
}

// rowMarker returns a function that gives a row of the matrix of the pages of features.
func (x *sortedIndex) rowMarker() (func(row int, mark func(col int)), error) {
	a := x.sets[engine.A]
	radii := slices.Repeat([]float64{1}, a.Pages())
	var p vectors.Page
	for row := 0; x.bounds != nil && row < len(radii); row++ {
		if err := a.Load(row, &p); err != nil {
			return nil, err
		}
		radii[row] = -1
		for i := range p.Len {
			radii[row] = max(radii[row], x.radius(positionOf(&p, i)))
		}
	}
	radiusOf := func(row int) float64 { return radii[row] }
	return vectors.NearPages(a, x.sets[engine.B], x.features.Norm, x.triangular(), radiusOf), nil
}

// A featureScreen keeps the radii of one page from one entry of its row to the next.
type featureScreen struct {
	*sortedIndex
	vectors.Screen
	radii vectors.Radii
	page  *vectors.Page
	// measured has a bit for each block of the page that starts with the window at first.
	measured uint64
	first    int64
}

func (x *sortedIndex) newScreen() *featureScreen {
	s := &featureScreen{sortedIndex: x, Screen: vectors.Screen{Norm: x.features.Norm, Radius: 1}}
	s.radii.Of = func(i int) float64 { return x.radius(positionOf(s.page, i)) }
	return s
}

// screenBlock passes on the candidates of one block of a.
func (s *featureScreen) screenBlock(a *vectors.Page, own int, b *vectors.Page, visit vectors.Visit) {
	if s.bounds == nil {
		s.JoinBlock(a, own, b, visit)
		return
	}
	s.page = a
	if s.first != positionOf(a, 0) {
		s.first, s.measured = positionOf(a, 0), 0
	}
	if s.measured>>own&1 == 0 {
		s.measured |= 1 << own
		s.Measure(&s.radii, a, own)
	}
	s.SearchBlock(a, own, b, &s.radii, visit)
}

func (j *Joiner) sortSide(
	ctx context.Context, job *engine.Job, f *metric.Features, side engine.Side, own selection,
) (*vectors.Set, error) {
	layout := vectors.Layout{
		Dims: f.Dims, Lead: min(f.Dims, max(leadFeatures, f.Dims/3)), Coarse: f.Coarse,
		Payload: j.positionWords(), PagePoints: min(max(j.step, 16), vectors.MaxPagePoints),
	}
	sample, err := j.sampleRecords(side, own, f, layout)
	if err != nil {
		return nil, err
	}
	builder, projectors := vectors.NewBuilder(job, layout, own.size(), sample), make([]projector, job.Threads)
	step := min(j.step, max(defaultPageWindows, 4*j.Window)) // a page may be much larger than a thread's scratch
	err = parallel.InBlocks(ctx, job.Threads, int((j.starts(side)+int64(step)-1)/int64(step)), func(thread, block int) error {
		p, start := &projectors[thread], int64(block)*int64(step)
		if !own.ownsPage(block, step) {
			return nil
		}
		if err := j.readWindows(side, start, int(min(int64(step), j.starts(side)-start)), &p.page); err != nil {
			return err
		}
		record := make([]uint32, 0, layout.Width())
		for i, features := range p.ProjectSome(f, &p.Windows, own.choose(p)) {
			position := start + int64(i)
			if err := builder.Add(thread, position, appendRecord(record, layout, features, position)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return builder.Finish(ctx)
}

// triangular reports whether the join of the features meets each pair of windows in one order only.
func (x *sortedIndex) triangular() bool { return x.halved && x.sets[engine.A] == x.sets[engine.B] }

func appendRecord(record []uint32, layout vectors.Layout, features []float64, position int64) []uint32 {
	for _, x := range features {
		if layout.Coarse {
			x = vectors.Coarsen(x)
		}
		record = append(record, vectors.Encode(x))
	}
	words := [2]uint32{uint32(position), uint32(position >> 32)}
	return append(record, words[:layout.Payload]...)
}

func positionOf(p *vectors.Page, i int) int64 {
	payload := p.PayloadOf(i)
	if len(payload) == 1 {
		return int64(payload[0])
	}
	return int64(payload[0]) | int64(payload[1])<<32
}

// scatter returns the i-th of a sequence of numbers below n that is spread evenly and has no period.
func scatter(i int, n int64) int64 {
	hi, _ := bits.Mul64(uint64(i+1)*0x9e3779b97f4a7c15, uint64(n))
	return int64(hi)
}

// sampleFeatures passes to visit the features of those that can match among n scattered windows of a selection.
func (j *Joiner) sampleFeatures(
	side engine.Side, own selection, f *metric.Features, n int, visit func(features []float64),
) error {
	var p projector
	for i := range n {
		if err := j.readWindows(side, own.scatter(i), 1, &p.page); err != nil {
			return err
		}
		for _, features := range p.Project(f, &p.Windows) {
			visit(features)
		}
	}
	return nil
}

func (j *Joiner) sampleRecords(side engine.Side, own selection, f *metric.Features, layout vectors.Layout) ([]uint32, error) {
	n := layout.SampleSize(own.size())
	records := make([]uint32, 0, n*layout.Width())
	err := j.sampleFeatures(side, own, f, n, func(features []float64) { records = appendRecord(records, layout, features, 0) })
	return records, err
}

// estimate returns the cost of finding and deciding the candidates. It stops early once that exceeds affordable. If
// decide is set, it measures the candidates of the sample. Those that lower a window's bound are then not counted,
// because a bound falls only a few times in the whole join.
func (x *sortedIndex) estimate(affordable float64, decide func(a, b int64) error) (float64, error) {
	var a, b vectors.Page
	var cost float64
	screen := x.newScreen()
	markRow, err := x.rowMarker()
	if err != nil {
		return 0, err
	}
	measured := x.Metric.Costs().Measured
	rows := x.sets[engine.A].Pages()
	tries := min(4*rows, estimateEntries)
	for try := 0; try < tries && cost*float64(rows) <= affordable*float64(tries); try++ {
		row := int((int64(try)*int64(rows) + scatter(try, int64(rows))) / int64(tries))
		var cols []int
		markRow(row, func(col int) { cols = append(cols, col) })
		if len(cols) == 0 {
			continue
		}
		col, other := cols[scatter(try*try, int64(len(cols)))], &b
		err := x.sets[engine.A].Load(row, &a)
		if x.triangular() && col == row {
			other = &a
		} else if err == nil {
			err = x.sets[engine.B].Load(col, &b)
		}
		if err != nil {
			return 0, err
		}
		own := int(scatter(try, int64(a.Blocks())))
		if decide != nil && x.sets[engine.A] == x.sets[engine.B] { // its own page lowers most bounds
			_, err = screen.countCandidates(&a, own, &a, decide)
		}
		screen.BoxTests, screen.Probes = 0, 0
		candidates, errCount := screen.countCandidates(&a, own, other, decide)
		if err := cmp.Or(err, errCount); err != nil {
			return 0, err
		}
		cost += float64(len(cols)*a.Blocks()) * (boxTestCost*float64(screen.BoxTests+1) + probeCost*float64(screen.Probes) +
			(candidateCost+measured)*float64(candidates))
	}
	return cost * float64(rows) / float64(max(tries, 1)), nil
}

func (s *featureScreen) countCandidates(
	a *vectors.Page, own int, b *vectors.Page, decide func(a, b int64) error,
) (candidates int, err error) {
	s.screenBlock(a, own, b, func(i, j int, partners uint64) {
		count := bits.OnesCount64(partners)
		if position := positionOf(a, i); decide != nil {
			before := s.bounds.Bound(position)
			for ; partners != 0 && err == nil; partners &= partners - 1 {
				err = decide(position, positionOf(b, j+bits.TrailingZeros64(partners)))
			}
			if s.bounds.Bound(position) < before {
				count = 0
			}
		}
		candidates += count
	})
	return candidates, err
}

func findCandidates(
	ctx context.Context, job *engine.Job, collectors collect.PerThread, parts ...*sortedIndex,
) (prediction, error) {
	found := parts[0].newCandidateLists(job, collectors)
	for _, part := range parts {
		if err := part.listCandidates(ctx, job, found); err != nil {
			return prediction{}, err
		}
	}
	return found.finish(ctx, job)
}

func (x *sortedIndex) listCandidates(ctx context.Context, job *engine.Job, found *candidateLists) error {
	markRow, err := x.rowMarker()
	if err != nil {
		return err
	}
	pages := engine.PageJoin[*vectors.Page]{
		FrameBytes: x.sets[engine.A].PageBytes(),
		NewFrame:   func() *vectors.Page { return new(vectors.Page) },
		NewWorker: func(thread int) engine.Worker[*vectors.Page] {
			return &featureKernel{x.newScreen(), &found.writers[thread]}
		},
	}
	shape := engine.Shape{Rows: x.sets[engine.A].Pages(), Cols: x.sets[engine.B].Pages(), Self: x.triangular()}
	for stripe := range predmatrix.Stripes(shape.NewBuilder, job.MaxEntries()/2, markRow) { // the boxes take the other half
		if err := engine.Join(ctx, job, stripe, pages); err != nil {
			return err
		}
	}
	return nil
}

// A featureKernel joins two pages of features.
type featureKernel struct {
	*featureScreen
	found *candidateWriter
}

// Load reads a page of features.
func (k *featureKernel) Load(side engine.Side, index int, p *vectors.Page) error {
	return k.sets[side].Load(index, p)
}

// Join lists the windows whose features are close.
func (k *featureKernel) Join(_ context.Context, a, b *vectors.Page) error {
	visit := func(i, j int, partners uint64) {
		for own := positionOf(a, i); partners != 0; partners &= partners - 1 {
			first, second := own, positionOf(b, j+bits.TrailingZeros64(partners))
			if k.halved && k.share.whole() { // the pair is met in this order only
				first, second = min(first, second), max(first, second)
			}
			if !k.excludes(first, second) {
				k.found.add(first, second)
			}
		}
	}
	for own := range a.Blocks() {
		k.screenBlock(a, own, b, visit)
	}
	return k.found.err()
}
