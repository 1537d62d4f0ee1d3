package methods

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/mrindex"
)

func init() { register("hash", spatialHash) }

// samplePerSeed is how many records are sampled for each partition.
const samplePerSeed = 32

// spatialHash is the spatial hash join of Lo and Ravishankar, as Mamoulis and Papadias describe it. Partitions
// start at points found from a sample, and grow as each record of the first input goes to the one that it enlarges
// least. The second input is hashed by the final extents. All buckets are written out, then joined in pairs.
//
// The partitions are enough for an average bucket of the first input to fill half the buffer, and the sample
// comes from one page for each. The smaller bucket of a pair is packed into an R-tree in memory, and probed
// with the other. If it does not fit, that is done for a bufferful at a time, where the paper builds one tree on disk.
func spatialHash(ctx context.Context, p *spatial.Problem) error {
	heap := p.Heaps[engine.A]
	overflow, err := spatial.NewFile(p.Job.Dir, heap.Format)
	if err != nil {
		return err
	}
	return runMatcher(p, heap, 0, func(m *matcher) error {
		extents, err := m.bootstrapSeeds(ctx, heap, min(2*len(heap.Pages)/m.room+1, m.room, len(heap.Pages)))
		if err != nil {
			return err
		}
		first, err := m.partition(ctx, wholeFile(heap), overflow, len(extents), func(chosen []int, box mrindex.Box) []int {
			i := chooseExtent(extents, box)
			spatial.Cover(&extents[i], box)
			return append(chosen, i)
		})
		if err != nil {
			return err
		}
		if err := first.flushAll(); err != nil {
			return err
		}
		second, err := m.replicate(ctx, wholeFile(p.Heaps[engine.B]), overflow, extents)
		if err != nil {
			return err
		}
		err = second.flushAll()
		for i := 0; i < len(extents) && err == nil; i++ {
			err = m.joinStored(ctx, [2]*bucket{&first.buckets[i], &second.buckets[i]})
		}
		return err
	})
}

// bootstrapSeeds returns n points that follow the distribution of heap, which has n pages or more.
// In two passes, each record of a sample draws the nearest point towards its centre.
func (m *matcher) bootstrapSeeds(ctx context.Context, heap *spatial.File, n int) (seeds []mrindex.Box, err error) {
	frame := m.buffer.Take()
	defer m.buffer.Release(frame)
	var sample []mrindex.Box
	for i := range n {
		if err := m.buffer.Read(ctx, heap, i*len(heap.Pages)/n, frame); err != nil {
			return nil, err
		}
		page := frame.Records
		for records := range slices.Chunk(page, max(len(page)/m.Width()/samplePerSeed, 1)*m.Width()) {
			sample = append(sample, m.Bound(records[:m.Width()]))
		}
		seeds = append(seeds, m.Bound(page[:m.Width()]))
	}
	for range 2 {
		members := make([]float64, n)
		for _, box := range sample {
			nearest, minApart := 0, middlesApart(seeds[0], box)
			for i, seed := range seeds {
				if apart := middlesApart(seed, box); apart < minApart {
					nearest, minApart = i, apart
				}
			}
			members[nearest]++
			seed, share := seeds[nearest], 1/members[nearest]
			for d := range seed.Lo {
				from, to := seed.Lo[d], boxMiddle(box, d)
				moved := min(max(from*(1-share)+to*share, min(from, to)), max(from, to)) // rounding must not overflow
				seed.Lo[d], seed.Hi[d] = moved, moved
			}
		}
	}
	return seeds, nil
}

// joinStored joins two buckets that are all on disk.
func (m *matcher) joinStored(ctx context.Context, pair [2]*bucket) error {
	side := engine.A
	if pair[engine.B].pages() < pair[engine.A].pages() {
		side = engine.B
	}
	for pages := range slices.Chunk(pair[side].stored, m.room) {
		frames, err := m.load(ctx, pair[side], pages)
		if err != nil {
			return err
		}
		m.tile(frames, 0)
		for _, frame := range frames {
			if err := frame.Prepare(side); err != nil {
				return err
			}
		}
		if err := m.probeFrames(ctx, frames, pair[engine.B-side]); err != nil {
			return err
		}
	}
	return nil
}
