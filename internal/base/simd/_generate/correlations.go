package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	// A Row is two vectors of AVX2. These are the bytes of one, and of what a window has in a, in b and in scratch.
	seriesRowBytes                     = 64
	termBytes, laneBytes, scratchBytes = 4 * 8, 4 * seriesRowBytes, 2 * seriesRowBytes

	ordered = operand.U8(7) // true unless a side is NaN
)

// correlationRoutines use no fused operation, so that they round as their twins do.
func correlationRoutines() {
	t := targets[0]
	routine("addCorrelations"+t.name, "func(state, a, b, scratch *float64, blocks, window int)")
	t.sumBlocks()
	t.sumUpWindows()
	finish()
	t.addCoMoments()
}

// windowPointers lead to one window in a, in b and in scratch.
type windowPointers struct{ a, b, scratch operand.Mem }

func firstWindow() windowPointers {
	p := pointers("a", "b", "scratch")
	return windowPointers{p[0], p[1], p[2]}
}

func (p windowPointers) each(do func(pointer reg.Register, bytes uint32)) {
	do(p.a.Base, termBytes)
	do(p.b.Base, laneBytes)
	do(p.scratch.Base, scratchBytes)
}

func (p windowPointers) next() {
	p.each(func(pointer reg.Register, bytes uint32) { build.ADDQ(operand.U32(bytes), pointer) })
}

// skip moves on by n windows.
func (p windowPointers) skip(n reg.Register) {
	p.each(func(pointer reg.Register, bytes uint32) {
		distance := build.GP64()
		build.IMUL3Q(operand.U32(bytes), n, distance)
		build.ADDQ(distance, pointer)
	})
}

// sumBlocks writes the running sums of heads and of tails into scratch. The two run against each other in one loop, so that
// neither waits for its last addition.
func (t target) sumBlocks() {
	forward, backward, window := firstWindow(), firstWindow(), integer("window")
	loop("block", integer("blocks"), 1, func(reg.Register) {
		backward.skip(window)
		sums := t.zeros(4)
		loop("sum", window, 1, func(reg.Register) {
			backward.each(func(pointer reg.Register, bytes uint32) { build.SUBQ(operand.U32(bytes), pointer) })
			for field, at := range []windowPointers{backward, forward} {
				term := t.spread64(at.a.Offset(8 * field))
				for i, sum := range sums[2*field:][:2] {
					product, offset := t.vector(), field*seriesRowBytes+i*t.bytes
					build.VMULPD(at.b.Offset(offset), term, product)
					build.VADDPD(product, sum, sum)
					build.VMOVUPD(sum, at.scratch.Offset(offset))
				}
			}
			forward.next()
		})
		backward.skip(window)
	})
}

// sumUpWindows turns the running sums into correlations, and adds those to the state.
func (t target) sumUpWindows() {
	at, state, windows := firstWindow(), pointers("state")[0], integer("window")
	build.IMULQ(integer("blocks"), windows)
	kept := t.loadAll(state, 5*seriesRowBytes)
	loop("window", windows, 1, func(reg.Register) {
		mean, scale := t.spread64(at.a.Offset(16)), t.spread64(at.a.Offset(24))
		for i := range 2 {
			sum, lo, hi, last, count := kept[i], kept[2+i], kept[4+i], kept[6+i], kept[8+i]
			b, scratch := at.b.Offset(i*t.bytes), at.scratch.Offset(i*t.bytes)
			r, means, valid := t.load(scratch), t.vector(), t.vector()
			build.VADDPD(scratch.Offset(seriesRowBytes), r, r)
			build.VMULPD(b.Offset(2*seriesRowBytes), mean, means)
			build.VSUBPD(means, r, r)
			build.VMULPD(b.Offset(3*seriesRowBytes), r, r)
			build.VMULPD(scale, r, r)
			build.VCMPPD(ordered, r, r, valid)
			build.VMINPD(lo, r, lo) // NaN gives the first operand
			build.VMAXPD(hi, r, hi)
			build.VBLENDVPD(valid, r, last, last)
			build.VANDPD(valid, r, r)
			build.VADDPD(r, sum, sum)
			build.VPSUBQ(valid, count, count) // true is -1
		}
		at.next()
	})
	t.store(kept, state)
}

// addCoMoments does one half of the lanes after the other, since the sums of both do not fit into the registers.
func (t target) addCoMoments() {
	routine("addCoMoments"+t.name, "func(state, x, y *float64, n int)")
	for half := range 2 {
		p := pointers("state", "x", "y")
		state, x, y := p[0].Offset(half*t.bytes), p[1], p[2].Offset(half*t.bytes)
		var kept []reg.VecVirtual
		for field := range 8 {
			kept = append(kept, t.load(state.Offset(field*seriesRowBytes)))
		}
		loop(fmt.Sprint("half", half), integer("n"), 1, func(i reg.Register) {
			uv, valid := []reg.VecVirtual{t.spread64(x.Idx(i, 8)), t.load(y)}, t.vector()
			build.VSUBPD(kept[0], uv[0], uv[0])
			build.VSUBPD(kept[1], uv[1], uv[1])
			build.VCMPPD(ordered, uv[0], uv[1], valid)
			for side, value := range uv {
				build.VANDPD(valid, value, value)
				build.VADDPD(value, kept[2+side], kept[2+side])
			}
			for k, factors := range [][2]int{{0, 0}, {1, 1}, {0, 1}} {
				product := t.vector()
				build.VMULPD(uv[factors[0]], uv[factors[1]], product)
				build.VADDPD(product, kept[4+k], kept[4+k])
			}
			build.VPSUBQ(valid, kept[7], kept[7])
			build.ADDQ(operand.U32(seriesRowBytes), y.Base)
		})
		for field, v := range kept {
			build.VMOVUPD(v, state.Offset(field*seriesRowBytes))
		}
	}
	finish()
}
