package methods

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/spatial"
)

// packSTR visits the records of input as full pages, by the sort-tile-recursive packing of Leutenegger,
// Lopez and Edgington. It frees the frames that input holds. While it visits, at least one frame is free.
//
// An input that does not fit must be all on disk. It is sorted on the first axis, and its slabs are tiled as the
// last merge yields them. A slab takes at most half of the buffer, so in many dimensions there are more than usual.
func (p *pager) packSTR(ctx context.Context, input *bucket, visit func(*spatial.Page) error) error {
	if len(input.stored) < p.buffer.Free() {
		frames, err := p.loadAll(ctx, input)
		p.tile(frames, 0)
		for i := 0; i < len(frames) && err == nil; i++ {
			err = visit(frames[i])
			p.buffer.Release(frames[i])
		}
		return err
	}
	slab := make([]*spatial.Page, min(slabPages(input.pages(), p.Dims), (p.buffer.Free()-1)/2))
	byFirstAxis := sorter{pager: p, compare: func(a, b []float64) int {
		return cmp.Compare(boxMiddle(p.BoxOf(a), 0), boxMiddle(p.BoxOf(b), 0))
	}}
	_, runs, err := byFirstAxis.sort(ctx, input, p.buffer.Free()-1-len(slab))
	if err != nil {
		return err
	}
	for i := range slab {
		slab[i] = p.emptyFrame()
	}
	defer p.buffer.Release(slab...)
	records := 0
	endSlab := func() error {
		filled := slab[:(records+p.PageRecords-1)/p.PageRecords]
		p.tile(filled, 1)
		records = 0
		for _, frame := range filled {
			if err := visit(frame); err != nil {
				return err
			}
			frame.Records = frame.Records[:0]
		}
		return nil
	}
	err = byFirstAxis.merge(ctx, runs, func(record []float64) error {
		frame := slab[records/p.PageRecords]
		frame.Records = append(frame.Records, record...)
		records++
		if records < len(slab)*p.PageRecords {
			return nil
		}
		return endSlab()
	})
	if err != nil {
		return err
	}
	return endSlab()
}

// slabPages returns the pages of a slab, when so many axes are left to cut.
func slabPages(pages, axes int) int {
	slabs := int(math.Ceil(math.Pow(float64(pages), 1/float64(axes))))
	return (pages + slabs - 1) / slabs
}

// tile packs frames, which are all full but the last, from the given axis on.
func (p *pager) tile(frames []*spatial.Page, axis int) {
	(&tiling{p.Format, p.recordsOf(frames), axis}).tile()
}

// A tiling sorts records along one axis. It moves their words, so each place keeps its memory.
type tiling struct {
	spatial.Format
	records [][]float64
	axis    int
}

// tile cuts slabs along each axis in turn, until each page is a tile.
func (t *tiling) tile() {
	pages := (t.Len() + t.PageRecords - 1) / t.PageRecords
	if pages <= 1 || t.axis == t.Dims {
		return
	}
	sort.Sort(t)
	for slab := range slices.Chunk(t.records, slabPages(pages, t.Dims-t.axis)*t.PageRecords) {
		(&tiling{t.Format, slab, t.axis + 1}).tile()
	}
}

func (t *tiling) Len() int { return len(t.records) }

func (t *tiling) Less(i, j int) bool {
	return boxMiddle(t.BoxOf(t.records[i]), t.axis) < boxMiddle(t.BoxOf(t.records[j]), t.axis)
}

func (t *tiling) Swap(i, j int) {
	a, b := t.records[i], t.records[j]
	for k := range a {
		a[k], b[k] = b[k], a[k]
	}
}
