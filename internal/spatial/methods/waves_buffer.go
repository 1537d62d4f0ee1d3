package methods

import (
	"cmp"
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/mrindex"
)

// A waveFrame holds a page, or after garbage collection up to a page of records from several.
type waveFrame struct {
	*spatial.Page
	origins []int // by record: its page
	box     mrindex.Box
	fresh   bool // whether it holds a page that entered in this step
}

// A waveBuffer knows which records of which pages are in the engine's frames.
type waveBuffer struct {
	problem  *spatial.Problem
	format   spatial.Format
	sides    [2]*waveInput
	kernels  []spatial.Kernel
	axis     int
	capacity int
	frames   *engine.Buffer[*spatial.Page]
}

func newWaveBuffer(p *spatial.Problem, files [2]*spatial.File, collects [2]bool) *waveBuffer {
	b := &waveBuffer{problem: p, format: files[engine.A].Format, capacity: p.Job.Stats.Buffer}
	b.frames = engine.NewBuffer(p.Job, b.capacity, p.NewFrame)
	box := files[engine.A].Box()
	for d := range box.Lo {
		if box.Hi[d]-box.Lo[d] > box.Hi[b.axis]-box.Lo[b.axis] {
			b.axis = d
		}
	}
	for side, file := range files {
		in := &waveInput{side: engine.Side(side), file: file, collects: collects[side], held: make([]bool, len(file.Pages))}
		for stored, page := range file.Pages {
			in.spans = append(in.spans, waveSpan{page.Box.Lo[b.axis], b.end(page.Box), stored})
		}
		slices.SortStableFunc(in.spans, func(x, y waveSpan) int { return cmp.Compare(x.start, y.start) })
		b.sides[side] = in
	}
	for thread := range p.Job.Threads {
		b.kernels = append(b.kernels, p.NewKernel(thread, p.AsTwoInputs()))
	}
	return b
}

// end returns where a box's span ends. The margin covers gaps that round down to the reach.
func (b *waveBuffer) end(box mrindex.Box) float64 {
	return box.Hi[b.axis] + float64(b.problem.Reach*(1+1e-9))
}

func (b *waveBuffer) free() int { return b.frames.Free() }

// load reads a page into a new last frame of its input. If no frame is free, the input yielding gives one up.
func (b *waveBuffer) load(ctx context.Context, in *waveInput, page int, yielding *waveInput) error {
	if b.free() == 0 {
		if err := b.evict(yielding); err != nil {
			return err
		}
	}
	stored := in.spans[page].stored
	info := in.file.Pages[stored]
	frame := &waveFrame{
		Page: b.frames.Take(), origins: slices.Repeat([]int{page}, info.Records), box: info.Box, fresh: page >= in.old,
	}
	in.frames, in.held[page] = append(in.frames, frame), true
	if err := b.frames.Read(ctx, in.file, stored, frame.Page); err != nil {
		return err
	}
	return frame.Prepare(in.side)
}

// meet joins frames of one input with frames of the other. Two that are not fresh met in an earlier step.
func (b *waveBuffer) meet(ctx context.Context, wave, others []*waveFrame) error {
	var pairs [][2]*spatial.Page
	for _, x := range wave {
		for _, y := range others {
			if (x.fresh || y.fresh) && b.problem.Near(x.box, y.box) {
				var pair [2]*spatial.Page
				pair[x.Side], pair[y.Side] = x.Page, y.Page
				pairs = append(pairs, pair)
			}
		}
	}
	return parallel.For(ctx, len(b.kernels), len(pairs), func(thread, i int) error {
		return b.kernels[thread].Join(ctx, pairs[i][engine.A], pairs[i][engine.B])
	})
}

func (b *waveBuffer) release(in *waveInput, unwanted func(*waveFrame) bool) {
	in.frames = slices.DeleteFunc(in.frames, func(frame *waveFrame) bool {
		if !unwanted(frame) {
			return false
		}
		b.frames.Release(frame.Page)
		return true
	})
}

func (b *waveBuffer) dropFinished(in *waveInput) {
	b.release(in, func(frame *waveFrame) bool { return b.end(frame.box) < in.horizon })
}

// evict frees the frame that ends first. Its pages leave other frames too, as they will be read whole.
func (b *waveBuffer) evict(in *waveInput) error {
	victim := slices.MinFunc(in.frames, func(x, y *waveFrame) int { return cmp.Compare(b.end(x.box), b.end(y.box)) })
	for _, page := range victim.origins {
		in.held[page] = false
	}
	for _, frame := range in.frames {
		// A page's records lie together, so one that is shared is at an end of the frame.
		if !in.held[frame.origins[0]] || !in.held[frame.origins[len(frame.origins)-1]] {
			if err := b.pack([]*waveFrame{frame}, func(page int, _ []float64) bool { return in.held[page] }); err != nil {
				return err
			}
		}
	}
	b.release(in, (*waveFrame).empty)
	return nil
}

func (f *waveFrame) empty() bool { return len(f.origins) == 0 }

// collect drops an input's finished records and packs the rest, if that frees a frame.
// Frames that are fresh must have no more frames to meet in this step.
func (b *waveBuffer) collect(in *waveInput) error {
	b.dropFinished(in)
	if !in.collects {
		return nil
	}
	unfinished := func(_ int, record []float64) bool { return b.end(b.format.BoxOf(record)) >= in.horizon }
	left := 0
	for _, frame := range in.frames {
		for record := range slices.Chunk(frame.Records, b.format.Width()) {
			if unfinished(0, record) {
				left++
			}
		}
	}
	if left > (len(in.frames)-1)*b.format.PageRecords {
		return nil
	}
	err := b.pack(in.frames, unfinished)
	b.release(in, (*waveFrame).empty)
	return err
}

// pack moves the records to keep to the first frames, in order. It needs no spare
// frame, because it never writes further than it has read.
func (b *waveBuffer) pack(frames []*waveFrame, keep func(page int, record []float64) bool) error {
	width, kept := b.format.Width(), 0
	for _, frame := range frames {
		records, origins := frame.Records, frame.origins
		frame.Records, frame.origins = records[:0], origins[:0]
		for i, page := range origins {
			if record := records[i*width:][:width]; keep(page, record) {
				to := frames[kept/b.format.PageRecords]
				to.Records, to.origins = append(to.Records, record...), append(to.origins, page)
				kept++
			}
		}
	}
	for _, frame := range frames {
		if frame.empty() {
			break
		}
		frame.box = b.format.Bound(frame.Records)
		if err := frame.Prepare(frame.Side); err != nil {
			return err
		}
	}
	return nil
}
