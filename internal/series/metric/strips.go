package metric

import (
	"math"
	"slices"
	"unsafe"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

const (
	lanes = simd.WarpLanes
	// singleError, times the greatest magnitude on the way, bounds the error of a value or of a segment's mean in float32.
	singleError = 1.0 / (1 << 20)
	stripTerms  = int(unsafe.Sizeof(stripHead{}) / 8)
)

// A strip is one variable of a stretch in float32, for the walk under warping. Window i counts as values[i+t]*scales[i] +
// shifts[i]. That is its z-scores, or else its values less the origin, times the gain.
//
//	| head | values | their envelope's lo | and hi | the means of their segments | scales | shifts |
type strip struct {
	*stripHead
	// The means are those of the segment that starts at each value.
	plain, envelope, means simd.Lanes
}

type stripHead struct {
	// All variables have the same gain.
	origin, gain float64
	// rounding bounds the error of a z-score. It is not finite if the values have no room in float32.
	rounding float64
}

// Cut keeps apart what float32 could not hold together: spikes among z-scores, and different levels among raw values.
func (m *dtw) Cut(p *Stretch) bool {
	if m.normalised {
		return cutEach(p, znorm{}.Cut)
	}
	return cutEach(p, cutAtLeap)
}

// cutAtLeap ends a stretch where its values have moved so far that their usual step would keep only ten bits.
func cutAtLeap(p *Stretch) bool {
	const maxSteps = 1 << 14
	x, path := p.Values[p.From:][:p.Len], 0.0
	for i := 1; i < len(x); i++ {
		if path > 0 && math.Abs(x[i]-x[0])*float64(i-1) > maxSteps*path {
			p.Len = i
			break
		}
		path += math.Abs(x[i] - x[i-1])
	}
	return true
}

func (m *dtw) StretchFloats(windows int) int {
	return m.Variables * (stripTerms + 3*(windows+lanes) + 2*m.Window)
}

func (m *dtw) strip(p *Stretch, v int) strip {
	floats, windows := p.variable(v).Floats, p.Len+lanes
	n, free := windows+m.Window, singlesIn(floats[stripTerms:])
	values, means, scales, shifts := free[:n], free[3*n:4*n], free[4*n:][:windows], free[4*n+windows:][:windows]
	return strip{
		stripHead: (*stripHead)(unsafe.Pointer(&floats[0])),
		plain:     simd.Lanes{Lo: values, Hi: values, Scales: scales, Shifts: shifts},
		envelope:  simd.Lanes{Lo: free[n : 2*n], Hi: free[2*n : 3*n], Scales: scales, Shifts: shifts},
		means:     simd.Lanes{Lo: means, Hi: means, Scales: scales, Shifts: shifts},
	}
}

// singlesIn returns the memory of some floats, for twice as many of float32.
func singlesIn(floats []float64) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(&floats[0])), 2*len(floats))
}

// spanOf returns a middle value that is no lone spike, and how far the others lie from it. That is 1 if they do not.
func spanOf(x []float64) (origin, level float64) {
	three := [...]float64{x[0], x[len(x)/2], x[len(x)-1]}
	slices.Sort(three[:])
	for _, value := range x {
		if math.Abs(value-three[1]) > level {
			level = math.Abs(value - three[1])
		}
	}
	if level < 1e-300 {
		level = 1
	}
	return three[1], level
}

func (m *dtw) Lay(p *Stretch) {
	clear(p.Floats)
	valuesOf := func(v int) []float64 { return p.Variable(v).Values[p.From:][:p.Len+m.Window-1] }
	var widest float64
	for v := 0; !m.normalised && v < m.Variables; v++ {
		_, level := spanOf(valuesOf(v))
		widest = max(widest, level)
	}
	for v := range m.Variables {
		s, x := m.strip(p, v), valuesOf(v)
		origin, level := spanOf(x)
		level = max(level, widest)
		values, gain := s.plain.Lo[:len(x)], 1/level
		for t, value := range x {
			values[t] = float32((value - origin) * gain)
		}
		if m.normalised {
			m.normaliseStrip(s, p, v, origin, level)
		} else {
			// Raw values have no z-scores to round. The product is NaN if their level has overflowed.
			*s.stripHead = stripHead{origin: origin, gain: gain, rounding: 0 * level}
			fill(s.plain.Scales, 1)
		}
		simd.Envelope(s.envelope.Lo, s.envelope.Hi, values, m.Band)
		segmentMeans(s.means.Lo, values, m.segmentLen())
	}
}

// normaliseStrip makes the values of a strip, which are in units of level, count as z-scores.
func (m *dtw) normaliseStrip(s strip, p *Stretch, v int, origin, level float64) {
	w := p.Variable(v)
	scales := w.scales[p.From:][:p.Len]
	for i, scale := range scales {
		s.plain.Scales[i] = float32(level * scale)
		s.plain.Shifts[i] = float32(-(w.Values[p.From+i] - origin + w.means[p.From+i]) * scale)
	}
	*s.stripHead = stripHead{gain: 1, rounding: singleError * level * maxOf(scales)}
	if w.Rough {
		s.rounding += 4 * roughError * math.Sqrt(float64(m.Window))
	}
}
