package series

import (
	"context"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/parallel"
	"github.com/seqjoin/seqjoin/internal/vectors"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// estimateEntries marked entries are tried, one block of each, to estimate the cost of them all.
const estimateEntries = 128

// A sortedIndex holds the features of all windows, sorted into boxes like points.
// Joining it through the engine gives the candidates, which mark the pages of values.
type sortedIndex struct {
	*Joiner
	sets   [2]*vectors.Set
	matrix *predmatrix.Matrix
}

func (j *Joiner) sortFeatures(ctx context.Context, job *engine.Job, eps float64) (*sortedIndex, error) {
	t := j.newTransform(eps, featureCount(j.Window))
	layout := vectors.Layout{Dims: t.dims, Lead: min(t.dims, leadFeatures), Payload: 2, PagePoints: min(max(j.step, 16), vectors.MostPagePoints)}
	index := &sortedIndex{Joiner: j}
	for _, side := range j.distinctSides() {
		sample, err := j.sampleRecords(side, t, layout.SampleSize(j.starts(side)))
		if err != nil {
			return nil, err
		}
		builder, projectors := vectors.NewBuilder(job, layout, j.starts(side), sample), make([]projector, job.Threads)
		err = parallel.InRuns(ctx, job.Threads, j.pages(side), func(thread, page int) error {
			p := &projectors[thread]
			p.transform = t
			err := j.readPage(side, page, &p.page)
			if err != nil {
				return err
			}
			record := make([]uint32, 0, layout.Width())
			for i, features := range p.features() {
				position := p.page.start + int64(i)
				if err := builder.Add(thread, position, appendRecord(record, features, position)); err != nil {
					return err
				}
			}
			return nil
		})
		if err == nil {
			index.sets[side], err = builder.Finish(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
	if j.self {
		index.sets[engine.B] = index.sets[engine.A]
	}
	index.matrix = vectors.Predict(index.sets[engine.A], index.sets[engine.B], j.Metric.norm(), 1)
	return index, nil
}

func appendRecord(record []uint32, features []float64, position int64) []uint32 {
	for _, x := range features {
		record = append(record, vectors.Encode(x))
	}
	return append(record, uint32(position), uint32(position>>32))
}

func positionOf(p *vectors.Page, i int) int64 {
	payload := p.PayloadOf(i)
	return int64(payload[0]) | int64(payload[1])<<32
}

// scatter returns the i-th of a sequence of numbers below n that is spread evenly and has no period.
func scatter(i int, n int64) int64 {
	hi, _ := bits.Mul64(uint64(i+1)*0x9e3779b97f4a7c15, uint64(n))
	return int64(hi)
}

func (j *Joiner) sampleRecords(side engine.Side, t *transform, n int) (records []uint32, err error) {
	p := projector{transform: t}
	for i := range n {
		if err := j.readWindows(side, scatter(i, j.starts(side)), 1, &p.page); err != nil {
			return nil, err
		}
		for _, features := range p.features() {
			records = appendRecord(records, features, 0)
		}
	}
	return records, nil
}

// estimate returns the cost of finding and deciding the candidates.
func (x *sortedIndex) estimate() (float64, error) {
	var a, b vectors.Page
	var cost float64
	entries, row, before := x.matrix.Len(), 0, 0
	tries := min(entries, estimateEntries)
	for try := range tries {
		entry := int((int64(try)*int64(entries) + scatter(try, int64(entries))) / int64(tries))
		for ; entry >= before+len(x.matrix.Row(row)); row++ {
			before += len(x.matrix.Row(row))
		}
		col, other := int(x.matrix.Row(row)[entry-before]), &b
		err := x.sets[engine.A].Load(row, &a)
		if x.self && col == row {
			other = &a
		} else if err == nil {
			err = x.sets[engine.B].Load(col, &b)
		}
		if err != nil {
			return 0, err
		}
		screen, candidates := vectors.Screen{Norm: x.Metric.norm(), Radius: 1}, 0
		screen.JoinBlock(&a, int(scatter(try, int64(a.Blocks()))), other, func(_, _ int, partners uint64) {
			candidates += bits.OnesCount64(partners)
		})
		cost += float64(a.Blocks()) * (boxTestCost*float64(screen.BoxTests+1) + probeCost*float64(screen.Probes) +
			(candidateCost+measureCost*float64(x.Window))*float64(candidates))
	}
	return cost * float64(entries) / float64(max(tries, 1)), nil
}

func (x *sortedIndex) findCandidates(ctx context.Context, job *engine.Job) (prediction, error) {
	found := x.newCandidateLists(job)
	err := engine.Join(ctx, job, x.matrix, engine.Kind[*vectors.Page]{
		FrameBytes: x.sets[engine.A].PageBytes(),
		NewFrame:   func() *vectors.Page { return new(vectors.Page) },
		NewWorker: func(thread int) engine.Worker[*vectors.Page] {
			return &featureKernel{sortedIndex: x, screen: vectors.Screen{Norm: x.Metric.norm(), Radius: 1}, found: found, thread: thread}
		},
	})
	if err != nil {
		return prediction{}, err
	}
	return found.finish(ctx, job)
}

// A featureKernel joins two pages of features.
type featureKernel struct {
	*sortedIndex
	screen vectors.Screen
	found  *candidateLists
	thread int
}

// Load reads a page of features.
func (k *featureKernel) Load(side engine.Side, index int, p *vectors.Page) error {
	return k.sets[side].Load(index, p)
}

// Join lists the windows whose features are close.
func (k *featureKernel) Join(_ context.Context, a, b *vectors.Page) error {
	k.screen.Join(a, b, func(i, j int, partners uint64) {
		for own := positionOf(a, i); partners != 0; partners &= partners - 1 {
			first, second := own, positionOf(b, j+bits.TrailingZeros64(partners))
			if k.self {
				first, second = min(first, second), max(first, second)
			}
			if !k.excludes(first, second) {
				k.found.add(k.thread, first, second)
			}
		}
	})
	return k.found.byRow.Writer(k.thread).Err()
}
