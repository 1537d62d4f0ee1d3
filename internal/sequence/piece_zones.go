package sequence

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

const (
	// A zone serves 1<<zoneShift neighbouring diagonals, since two copies of a repeat drift by a few.
	zoneShift = 4
	// zoneSlots is a few times the young copies of a repeat that a page of a mammal has.
	zoneSlots = 1 << 13
	// A step that rules out less than one in minZoneGain of a window's starts is too near the threshold to go on with.
	minZoneGain = 16
)

// A deadZone says that on some diagonals no pair starts at a target offset in (from, last].
type deadZone struct{ diagonals, from, last int32 }

// deadZones spare the screen all but the first of the many hits between two copies of a repeat. A stretch that needs more
// than k edits rules out every window that holds it. So k+1 steps rule out a window's length of starts, less that stretch.
type deadZones struct {
	window, edits int
	bound         packed.FrontBound
	slots         []deadZone
}

func newDeadZones(params Params) deadZones {
	return deadZones{
		window: params.Window, edits: params.Edits, bound: packed.FrontBound{MaxShift: params.Edits/2 + 1<<zoneShift/2},
	}
}

// reset forgets all zones, for another strand or pair of pages.
func (z *deadZones) reset() { z.slots = z.slots[:0] }

func (z *deadZones) slot(diagonal int) (slot *deadZone, diagonals int32) {
	diagonals = int32(diagonal >> zoneShift)
	return &z.slots[uint32(diagonals)%zoneSlots], diagonals
}

// open begins an empty zone before a match, which the next match there will extend.
func (z *deadZones) open(start, diagonal int) {
	for len(z.slots) < zoneSlots {
		z.slots = append(z.slots, deadZone{diagonals: math.MinInt32})
	}
	slot, diagonals := z.slot(diagonal)
	*slot = deadZone{diagonals, int32(start - z.window), int32(start - z.window)}
}

// ruleOut reports whether no pair holds any of the match [start, end). It extends the zone of the match, if there is one.
func (z *deadZones) ruleOut(st *strand, start, end, diagonal int) bool {
	if len(z.slots) == 0 {
		return false
	}
	zone, diagonals := z.slot(diagonal)
	from := int32(start - z.window)
	if zone.diagonals != diagonals || zone.from > from || int(zone.last) < start-2*z.window {
		return false
	}
	if zone.last < from {
		zone.from, zone.last = from, from
	}
	for middle := int(diagonals)<<zoneShift + 1<<zoneShift/2; int(zone.last) < end-1; {
		gain := z.gain(st, int(zone.last)+1, middle)
		zone.last += int32(gain)
		if gain*minZoneGain < z.window {
			zone.diagonals = math.MinInt32
			return false
		}
	}
	return true
}

// gain returns how many starts from first on hold a stretch that needs too many edits: the one that ends with that window.
func (z *deadZones) gain(st *strand, first, diagonal int) int {
	end := first + z.window
	if end > st.target.Letters {
		return z.window
	}
	y := st.query.Mirror.Len - end - diagonal
	if y < z.bound.MaxShift || y > st.query.Mirror.Len {
		return 0
	}
	return z.window - z.bound.Reach(&st.behind, st.target.Mirror.Len-end, y, z.window, z.edits)
}
