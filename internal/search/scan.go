package search

import (
	"encoding/binary"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// scanGroup is how many ends the scan reports together.
	scanGroup = 4 * simd.ScreenRows
	// laneOverlap is how far a lane runs into the next: a part's stretch is shorter, since its edits are below half.
	laneOverlap = maxPart + maxPart/2
)

// A scanner is the scratch memory for scanning a view.
type scanner struct {
	rows  []simd.ScreenRow
	found []uint32
}

// scan adds the candidates of each group. The view is cut into one stretch for each lane, and laid out once for all groups.
func (k *kernel) scan(b *builtBatch) {
	s, n := &k.scanner, len(k.view.letters)
	// An odd number of cache lines between the lanes keeps them from sharing one set of the cache.
	stride := (n/simd.ScreenLanes/64 + 1 | 1) * 64
	s.layOut(k.view.padded(simd.ScreenLanes*stride+laneOverlap), stride)
	for i := range b.groups {
		g := &b.groups[i]
		if g.length == 0 {
			k.candidates.add(g.member, 1, n)
			continue
		}
		var equal [8]uint32
		for class, letters := range g.equal {
			equal[class] = uint32(letters)
		}
		simd.ScreenEdits(s.found, s.rows, &equal, int(g.length), int(g.edits))
		var lanes uint32
		for _, some := range s.found {
			lanes |= some
		}
		slack := k.slack(int(g.limit))
		for ; lanes != 0; lanes &= lanes - 1 { // in the order of the view, so that neighbouring candidates become one
			lane := bits.TrailingZeros32(lanes)
			for at, some := range s.found {
				if some&lanes&-lanes != 0 {
					end := lane*stride + at*scanGroup + int(g.after)
					k.candidates.add(g.member, end+1-slack, end+scanGroup+slack)
				}
			}
		}
	}
}

func (s *scanner) layOut(letters []byte, stride int) {
	s.found = store.Resize(s.found, (stride+laneOverlap)/scanGroup)
	s.rows = store.Resize(s.rows, len(s.found)*simd.ScreenRows+1)
	for at := range s.found {
		rows, from := (*[simd.ScreenRows]simd.ScreenRow)(s.rows[at*simd.ScreenRows:]), at*scanGroup
		for lane := range simd.ScreenLanes {
			some := (*[scanGroup]byte)(letters[from : from+scanGroup])
			rows[0][lane], rows[1][lane] = binary.LittleEndian.Uint32(some[0:]), binary.LittleEndian.Uint32(some[4:])
			rows[2][lane], rows[3][lane] = binary.LittleEndian.Uint32(some[8:]), binary.LittleEndian.Uint32(some[12:])
			from += stride
		}
	}
}
