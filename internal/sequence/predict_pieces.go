package sequence

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/rare"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/predmatrix"
)

const (
	// countedLetters is how many letters of the query are read at a time.
	countedLetters = 1 << 15
	// blocksPerShard is how many blocks of the target a shard owns, so that all get a like mix of repeats.
	blocksPerShard = 128
	// The target is cut into up to maxRows pages so that threads can share it, and the query into columnsPerThread
	// pages for each thread.
	maxRows          = 8
	columnsPerThread = 16
	// The steps of pages are multiples of stepUnit.
	stepUnit = 1 << 12
	// lookupsPerKey keys of the query are looked up in the time that one of the target is indexed.
	lookupsPerKey = 40
)

// rarePieces is the seeding for distant joins (see package rare). A shard owns the
// windows that start in some blocks of the target, and cuts and indexes only those.
type rarePieces struct {
	*Joiner
	scheme rare.Scheme
	counts rare.Counts // of the query, from the forecast until the cut
	// borders holds the borders of each block's pieces, and blocks lists the shard's own blocks by page of the target.
	borders *store.File
	blocks  [][]ownBlock
}

// An ownBlock is the windows of one block that start in one page, and where the borders of their pieces are.
// What lies between two of them is one piece, longer than a window.
type ownBlock struct {
	page    int
	starts  span // on the page
	borders store.Extent
}

// newRarePieces takes the stride with the least work. A longer one spares look-ups, but indexes more keys, in smaller pages.
func newRarePieces(j *Joiner) *rarePieces {
	var choices []*rarePieces
	for _, scheme := range rare.NewScheme(j.Alphabet, j.Window, j.Edits).Sifted().Strides() {
		choices = append(choices, &rarePieces{Joiner: j, scheme: scheme})
	}
	return slices.MinFunc(choices, func(a, b *rarePieces) int { return cmp.Compare(a.keyWork(), b.keyWork()) })
}

// keyWork returns the time of indexing the keys and of looking them up, in look-ups.
func (r *rarePieces) keyWork() int64 {
	step := r.targetStep()
	rows, frames := r.ownPages(step), r.job.Frames(r.pageBytes(r, step))
	loads := 1 // of each page of the target
	if rows >= frames {
		loads += r.pagesOf(r.sides[engine.B], step) / (frames - 1)
	}
	return int64(rows)*r.queryLetters()/int64(r.scheme.Stride)>>bit(r.self) +
		int64(loads)*lookupsPerKey*r.scheme.Keys(r.sides[engine.A].Letters/r.shards())
}

func (r *rarePieces) shards() int64 { return int64(max(r.job.Shard.Count, 1)) }

// stepOf returns the step of a page of about so many units.
func (r *rarePieces) stepOf(units int64) int {
	return r.stepFrom(int(min(max(units*stepUnit, defaultPageLetters), maxPageLetters)))
}

// targetStep makes the target's pages large, since the whole query is looked up in each. They are still small enough for
// the threads to share the indexing, and for the buffer to hold a few beside a page of the query for each thread.
func (r *rarePieces) targetStep() int {
	rows := max(int64(min(max(r.job.Threads, 2), maxRows))/r.shards(), 1)
	fitting := r.job.Budget() / (rows + int64(max(r.job.Threads, 2))) / (r.letterBytes(stepUnit) + r.seedBytes(stepUnit))
	units := min(r.sides[engine.A].Letters/rows/stepUnit+1, fitting, maxPageLetters/stepUnit)
	best := r.stepOf(units)
	if r.shards() == 1 || r.blockLetters() < int64(best)/2 {
		return best
	}
	// A shard's long blocks should not each be cut in two by the end of a page.
	fewest := r.ownPages(best)
	for fewer := units - 1; fewer > units/2; fewer-- {
		if pages := r.ownPages(r.stepOf(fewer)); pages < fewest {
			best, fewest = r.stepOf(fewer), pages
		}
	}
	return best
}

// newLayout makes the query's pages smaller if the buffer has room for more, so that the threads finish together.
func (r *rarePieces) newLayout() layout {
	step := r.targetStep()
	spare := int64(r.job.Frames(r.pageBytes(r, step))) - r.sides[engine.A].Letters/int64(step) - 1
	columns := max(min(spare, int64(columnsPerThread*r.job.Threads)), 1)
	return layout{[2]int{step, min(r.stepOf(r.sides[engine.B].Letters/columns/stepUnit+1), step)}}
}

func (r *rarePieces) seedBytes(letters int64) int64 {
	// A page that is smaller than a shard's blocks may be all its own.
	owned := min(letters, letters/r.shards()+r.blockLetters())
	return r.scheme.IndexBytes(owned) + int64(bit(r.scheme.Sifts()))*r.letterBytes(letters)/2 // for the planes
}

// blockLetters returns the length of the blocks in which the shards share out the target. A shard looks up the whole
// query in each page that it has a part of, so a target of many pages is cut into few, long blocks.
func (r *rarePieces) blockLetters() int64 {
	shards, letters := r.shards(), r.sides[engine.A].Letters
	if shards == 1 {
		return letters
	}
	blocks := int64(blocksPerShard)
	if letters > 4*maxPageLetters {
		blocks = letters/(shards*maxPageLetters) + 1
	}
	return max(letters/(shards*blocks)+1, 2*int64(r.Window))
}

// countQuery counts the words of stretches that are spread evenly over the query.
func (r *rarePieces) countQuery(ctx context.Context) (rare.Counts, error) {
	query := r.sides[engine.B]
	counts := rare.NewCounts(r.scheme, r.queryLetters(), r.job.Budget())
	stride := countedLetters * (r.queryLetters()/counts.SampleLetters() + 1)
	if r.job.Shard.Count > 2 {
		stride *= 2 // each shard counts anew, for a smaller cut
	}
	var forward, mirror packed.Seq
	for start := int64(0); start < query.Letters && ctx.Err() == nil; start += stride {
		letters := int(min(countedLetters, query.Letters-start))
		if _, err := query.File.Read(&forward, start, letters, 0); err != nil {
			return nil, err
		}
		counts.Add(&forward, 0, letters)
		if r.BothStrands {
			mirror.Mirror(&forward)
			counts.Add(&mirror, mirror.Len-letters, mirror.Len)
		}
	}
	counts.Finish(r.queryLetters())
	return counts, context.Cause(ctx)
}

// prepare cuts each page of the target.
func (r *rarePieces) prepare(ctx context.Context) error {
	counts := r.counts
	r.counts = nil
	return r.cutTarget(ctx, counts)
}

func (r *rarePieces) cutTarget(ctx context.Context, counts rare.Counts) (err error) {
	r.borders, err = r.job.Dir.Create()
	if err != nil {
		return err
	}
	blocks := slices.Collect(r.ownBlocks(r.layout.steps[engine.A]))
	threads := make([]struct {
		letters packed.Seq
		borders []uint32
	}, r.job.Threads)
	err = parallel.For(ctx, r.job.Threads, len(blocks), r.job.Progress.Counted(len(blocks), func(thread, i int) error {
		t, b := &threads[thread], &blocks[i]
		start := int64(b.page)*int64(r.layout.steps[engine.A]) + int64(b.starts.first)
		letters := b.starts.last - b.starts.first + r.Window
		offset, err := r.sides[engine.A].File.Read(&t.letters, start, letters, 0)
		if err != nil {
			return err
		}
		t.borders = r.scheme.Cut(append(t.borders[:0], uint32(offset)), counts, &t.letters, offset, offset+letters)
		for i := range t.borders {
			t.borders[i] += uint32(b.starts.first - offset)
		}
		b.borders, err = store.Put(r.borders, t.borders)
		return err
	}))
	r.blocks = make([][]ownBlock, r.pages(engine.A))
	for _, b := range blocks {
		r.blocks[b.page] = append(r.blocks[b.page], b)
	}
	return err
}

// ownBlocks yields the shard's blocks in order, cut at the ends of pages with the given step.
func (r *rarePieces) ownBlocks(pageStep int) iter.Seq[ownBlock] {
	return func(yield func(ownBlock) bool) {
		length, step, target := r.blockLetters(), int64(pageStep), r.sides[engine.A]
		end := min(int64(r.pagesOf(target, pageStep))*step, target.Letters-int64(r.Window)+1)
		for from := int64(0); from < end; {
			page, number := from/step, from/length
			to := min((page+1)*step, (number+1)*length, end)
			starts := span{int(from - page*step), int(to - 1 - page*step)}
			if r.job.Shard.Owns(uint64(number)) && !yield(ownBlock{page: int(page), starts: starts}) {
				return
			}
			from = to
		}
	}
}

// ownPages counts the pages with the given step of which the shard has a part.
func (r *rarePieces) ownPages(step int) (pages int) {
	last := -1
	for block := range r.ownBlocks(step) {
		pages, last = pages+int(bit(block.page != last)), block.page
	}
	return pages
}

// predict marks every pair of pages: pages so large all share a piece, and the kernel's look-up is the cheapest test.
func (r *rarePieces) predict(context.Context) (*predmatrix.Matrix, error) {
	r.job.Stats.Predictor.Add("pieces")
	builder := r.shape().NewBuilder()
	for row := range r.pages(engine.A) {
		if len(r.blocks[row]) == 0 { // other shards own all of it
			continue
		}
		first := 0
		if r.self { // no query starts before its target
			first = int(int64(row) * int64(r.layout.steps[engine.A]) / int64(r.layout.steps[engine.B]))
		}
		for col := first; col < r.pages(engine.B); col++ {
			builder.Mark(row, col)
		}
	}
	return builder.Matrix(), nil
}
