package metric

import (
	"math"
	"unsafe"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

const (
	// corePadding positions on each side let a group on any of the screened diagonals hang over a stretch's edges.
	corePadding = simd.CoreLanes + simd.MaxStride
	// coreArrays is the number of arrays of a coreLayout.
	coreArrays = 8
	// maxNorm bounds the norm of a window's levels, so that the dot product of any two fits into 32 bits.
	maxNorm = 46_000
	// floatSlack, times both ratios of a span's norm to its centred norm, covers the rounding of a gap in float32.
	floatSlack = 1.0 / (1 << 11)
)

// A coreLayout holds a stretch's values as levels of 16 bits, and describes each window and the core of the group
// that begins with it. Window i of the stretch has the index corePadding+i. The package's doc explains the bound.
type coreLayout struct {
	couples        []simd.Couple
	windows, cores simd.Spans // without reaches, which belong to a walk
	sines          []float32
	gain           float64 // levels for each unit of the values
}

func coreFloats(windows, window int) int {
	return (coreArrays*(windows+2*corePadding) + window + 1) / 2
}

// layCores fills floats, which has coreFloats numbers. Equal values have no cores.
func layCores(p *Stretch, floats []float64, window, stride int) (c coreLayout) {
	n, free := p.Len+2*corePadding, singlesIn(floats)
	for _, array := range [...]*[]float32{
		&c.windows.Scale, &c.windows.Shift, &c.windows.Slack, &c.cores.Scale, &c.cores.Shift, &c.cores.Slack, &c.sines,
	} {
		*array, free = free[:n:n], free[n:]
	}
	c.couples = unsafe.Slice((*simd.Couple)(unsafe.Pointer(&free[0])), n+window)
	values := p.Values[p.From:][:p.Len+window-1]
	q := newQuantiser(values, window)
	if math.IsInf(q.gain, 1) {
		return coreLayout{}
	}
	clear(floats)
	c.gain = q.gain
	for t, x := range values {
		level := int16(math.RoundToEven(q.scale(x)))
		c.couples[corePadding+t][0], c.couples[corePadding+t-1][1] = level, level
	}
	c.describeWindows(p, q, window)
	c.describeCores(p.Len, window, stride)
	return c
}

// A quantiser maps values to levels before they are rounded.
type quantiser struct{ centre, gain float64 }

func (q quantiser) scale(x float64) float64 { return (x - q.centre) * q.gain }

// newQuantiser takes the greatest gain that keeps each level within 16 bits, and each window within maxNorm.
func newQuantiser(values []float64, window int) quantiser {
	var sum, peak, energy, maxEnergy float64
	for _, x := range values {
		sum += x - values[0]
	}
	centre := values[0] + sum/float64(len(values))
	for t, x := range values {
		square := (x - centre) * (x - centre)
		energy += square
		if t >= window {
			energy -= (values[t-window] - centre) * (values[t-window] - centre)
		}
		if square > peak {
			peak = square
		}
		if energy > maxEnergy {
			maxEnergy = energy
		}
	}
	roundingNorm := math.Sqrt(float64(window)) / 2
	return quantiser{centre, min((math.MaxInt16-1)/math.Sqrt(peak), (maxNorm-roundingNorm)/math.Sqrt(maxEnergy))}
}

// levelSums are the exact sums of the levels of a span, and of their squares.
type levelSums struct{ length, sum, squares int64 }

func sumLevels(couples []simd.Couple) (s levelSums) {
	for _, c := range couples {
		s.move(0, c[0])
	}
	s.length = int64(len(couples))
	return s
}

func (s *levelSums) move(out, in int16) {
	s.sum += int64(in) - int64(out)
	s.squares += int64(in)*int64(in) - int64(out)*int64(out)
}

// describe sets a span's scale and shift, and returns its centred sum of squares, times its length.
// A flat span correlates with all others by 0.
func (s *levelSums) describe(spans *simd.Spans, i int, root float64) (energy float64) {
	energy = float64(s.length*s.squares - s.sum*s.sum)
	if energy > 0 {
		inverse := 1 / math.Sqrt(energy)
		spans.Scale[i], spans.Shift[i] = float32(root*inverse), float32(float64(s.sum)*inverse)
	}
	return energy
}

// describeWindows leaves in the cores' arrays what describeCores needs of each window: in Slack how far its levels may point
// away from its values, and in sines its centred sum of squares. Both are -1 for a window that matches nothing.
func (c *coreLayout) describeWindows(p *Stretch, q quantiser, window int) {
	for i := range c.sines {
		c.windows.Slack[i], c.cores.Slack[i], c.sines[i] = float32(math.NaN()), -1, -1
	}
	values, couples, root := p.Values[p.From:], c.couples[corePadding:], math.Sqrt(float64(window))
	squaredError := func(t int) float64 {
		e := q.scale(values[t]) - float64(couples[t][0])
		return e * e
	}
	sums, errors := sumLevels(couples[:window]), 1e-3 // more than this sum's own rounding
	for t := range window - 1 {
		errors += squaredError(t)
	}
	for n := range p.Len {
		errors += squaredError(n + window - 1)
		if i := corePadding + n; !p.flat(p.From + n) {
			energy := sums.describe(&c.windows, i, root)
			// The root of 1 - cos, divided by the sine, is convex in the sine, and so lies under its chord.
			away := float32(2)
			if sine := float32(math.Sqrt(errors)) * c.windows.Scale[i]; energy > 0 && sine < 1 {
				away = sine * (0.7072 + 0.3*sine)
			}
			c.windows.Slack[i] = away + roundingSlack(c.windows.Shift[i])
			c.cores.Slack[i], c.sines[i] = away, float32(energy/float64(window))
		}
		errors -= squaredError(n)
		sums.move(couples[n][0], couples[n+window][0])
	}
}

// cone returns the root of a gap that window i has with any other within a distance under l2. Their centred parts are no
// further apart, so the sine of their angle is at most the distance over the norm of this one.
func (c *coreLayout) cone(i int, distance float64) float64 {
	// The slack is over two thirds of the share of the levels' norm that may be error.
	sine := distance * c.gain * float64(c.windows.Scale[i]) * (1 + gapRounding) / (1 - 1.5*float64(c.windows.Slack[i]))
	if !(sine < 1) || c.windows.Slack[i] > 0.5 {
		return 2
	}
	return sine / math.Sqrt(1+math.Sqrt(1-sine*sine))
}

func roundingSlack(shift float32) float32 {
	return floatSlack * (1 + float32(math.Abs(float64(shift))))
}

func (c *coreLayout) describeCores(windows, window, stride int) {
	spreadMax(c.cores.Slack, c.cores.Slack, stride)
	spreadMax(c.sines, c.sines, stride)
	first, length := corePadding-stride+1, (window/stride-1)*stride
	sums, root := sumLevels(c.couples[first+stride:][:length]), math.Sqrt(float64(length))
	for i, maxEnergy := range c.sines {
		isInside := i >= first && i < corePadding+windows
		if maxEnergy < 0 {
			c.cores.Slack[i] = float32(math.NaN())
		} else {
			inCore := sums.describe(&c.cores, i, root) / (float64(length) * (float64(maxEnergy) + 1e-9) * (1 + 1e-6))
			c.sines[i] = float32(math.Sqrt(1 - inCore))
			c.cores.Slack[i] += roundingSlack(c.cores.Shift[i])
		}
		if isInside {
			sums.move(c.couples[i+stride][0], c.couples[i+stride+length][0])
		}
	}
}

// spreadMax sets dst[i] to the greatest of the stride values from src[i] on. They are compared by their bits, which takes no
// branch, and puts -1 or simd.NoReach below all that are not negative. Dst may be src.
func spreadMax(dst, src []float32, stride int) {
	in := unsafe.Slice((*int32)(unsafe.Pointer(&src[0])), len(src))
	out := unsafe.Slice((*int32)(unsafe.Pointer(&dst[0])), len(src))
	for start := 0; start < len(in); start += stride {
		end, greatest := min(start+stride, len(in)), int32(math.MinInt32)
		for i := end - 1; i >= start; i-- {
			greatest = max(greatest, in[i])
			out[i] = greatest
		}
		greatest = math.MinInt32
		for i := start + 1; i < end; i++ {
			if ahead := i + stride - 1; ahead < len(in) {
				greatest = max(greatest, in[ahead])
			}
			out[i] = max(out[i], greatest)
		}
	}
}
