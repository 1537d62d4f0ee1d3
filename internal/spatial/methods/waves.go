package methods

import (
	"context"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
)

func init() {
	for name, strategy := range map[string]waveStrategy{
		"1":  {},
		"2":  {long: true},
		"3":  {inner: true},
		"4":  {inner: true, long: true},
		"5":  {inner: true, eitherSide: true},
		"1m": {collects: [2]bool{false, true}},
		"3m": {inner: true, collects: [2]bool{true, true}},
		"4m": {inner: true, long: true, collects: [2]bool{true, false}},
		"5m": {inner: true, eitherSide: true, collects: [2]bool{true, true}},
	} {
		register("waves:"+name, strategy.join)
	}
	register("waves", registry["waves:5m"])
}

// A waveStrategy is an algorithm of Kitsuregawa, Harada and Takagi, "Join Strategies on
// KD-Tree Indexed Relations". A wave of one input's pages moves along the join axis. At each
// step it is held and fixes a join range, and the other input's pages in that range pass by.
//
// The paper joins equal values, with more frames than a cluster has pages. These choices fill its gaps:
//   - The join axis is the widest. On it a record spans from its low end to its high end plus
//     the reach, so the spans of a near pair overlap. A page spans its records, not its cell.
//   - Two pages are joined in the first step that has both in range, and in no later one.
//   - A wave that leaves no frame free is read in parts, and the other input passes by each.
//   - Of the other input's frames, the one that ends first is evicted.
//   - Garbage is collected only when frames run short, which costs no read and saves copying.
//   - A self-join is a join of two inputs.
type waveStrategy struct {
	long       bool    // the wave takes all frames but one, and not just one cluster
	inner      bool    // the range ends where the wave's first page ends, and not its last
	eitherSide bool    // each wave comes from the input that advances further
	collects   [2]bool // by side: whether finished records are dropped from the frames
}

func (s waveStrategy) join(ctx context.Context, p *spatial.Problem) error {
	files, err := p.Indexes(ctx)
	if err != nil {
		return err
	}
	stats := &p.Job.Stats
	stats.PagesA, stats.PagesB = len(files[engine.A].Pages), len(files[engine.B].Pages)
	if stats.PagesA == 0 || stats.PagesB == 0 {
		return nil
	}
	stats.Marked, stats.Buffer = p.Predict(files, false).Len(), min(p.Buffer(), stats.PagesA+stats.PagesB)
	return p.Job.Stage("join", func() error {
		w := waves{waveStrategy: s, waveBuffer: newWaveBuffer(p, files, s.collects), front: math.Inf(-1)}
		for ; w.sides[engine.A].entered < stats.PagesA || w.sides[engine.B].entered < stats.PagesB; stats.Clusters++ {
			if err := w.step(ctx); err != nil {
				return err
			}
		}
		return context.Cause(ctx)
	})
}

// waves is a join under way.
type waves struct {
	waveStrategy
	*waveBuffer
	front float64 // where the latest join range ended
}

// step moves the wave once, and joins the pages that enter the range with all that are in it.
func (w *waves) step(ctx context.Context) error {
	wave, other := w.sides[engine.A], w.sides[engine.B]
	for side, in := range w.sides {
		in.begin(w.sides[1-side].nextStart())
		w.dropFinished(in)
	}
	if w.long {
		if err := w.collect(wave); err != nil {
			return err
		}
	}
	if w.eitherSide && other.clusterEnd(w.front) > wave.clusterEnd(w.front) {
		wave, other = other, wave
	}
	w.advance(wave)
	other.enter(w.front)

	wanted := slices.DeleteFunc(wave.missing(), func(page int) bool { return page < wave.old && other.entered == other.old })
	if len(wanted)+len(other.missing()) > w.free() {
		for _, in := range w.sides {
			if err := w.collect(in); err != nil {
				return err
			}
		}
	}
	for {
		part := min(len(wanted), w.capacity-1-len(wave.frames))
		if err := w.joinPart(ctx, wave, other, wanted[:part], part == len(wanted)); err != nil || part == len(wanted) {
			return err
		}
		wanted = wanted[part:]
		for len(wave.frames) > 0 {
			if err := w.evict(wave); err != nil {
				return err
			}
		}
	}
}

// advance lets the next wave's pages enter, and moves the front to the end of its join range.
func (w *waves) advance(wave *waveInput) {
	room := w.capacity - 1
	if w.inner {
		w.front = wave.clusterEnd(w.front)
		if w.long {
			wave.entered = min(wave.entered+max(room-len(wave.frames)-len(wave.missing()), 0), len(wave.spans))
			w.front = max(w.front, math.Nextafter(wave.nextStart(), math.Inf(-1)))
		}
		wave.enter(w.front)
		return
	}
	if w.long {
		wave.entered = min(wave.entered+room, len(wave.spans))
	} else {
		wave.enter(wave.firstEndAhead(math.Inf(1)))
	}
	if wave.entered == wave.old {
		w.front = math.Inf(1)
	}
	for _, span := range wave.spans[wave.old:wave.entered] {
		w.front = max(w.front, span.end)
	}
}

// joinPart adds pages to the wave's frames, and joins them all with the other input's pages in range.
func (w *waves) joinPart(ctx context.Context, wave, other *waveInput, pages []int, last bool) error {
	for _, page := range pages {
		if err := w.load(ctx, wave, page, other); err != nil {
			return err
		}
	}
	if err := w.meet(ctx, wave.frames, other.frames); err != nil {
		return err
	}
	passing := slices.DeleteFunc(other.missing(), func(page int) bool {
		return !w.awaits(wave, other.spans[page], page >= other.old)
	})
	for _, page := range passing {
		// What has met the wave's last part matters only to the pages that are still ahead.
		if last && w.free() == 0 {
			other.horizon = wave.nextStart()
			if err := w.collect(other); err != nil {
				return err
			}
		}
		if err := w.load(ctx, other, page, other); err != nil {
			return err
		}
		if err := w.meet(ctx, wave.frames, other.frames[len(other.frames)-1:]); err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

// awaits reports whether a page of the other input overlaps a frame of the wave that it has not met.
func (w *waves) awaits(wave *waveInput, span waveSpan, fresh bool) bool {
	return slices.ContainsFunc(wave.frames, func(frame *waveFrame) bool {
		return (fresh || frame.fresh) && frame.box.Lo[w.axis] <= span.end && span.start <= w.end(frame.box)
	})
}
