package main

import (
	"cmp"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These follow from the types and constants in package simd.
const (
	siftedEdits    = 6
	siftFieldBytes = 64
)

// eachBlock emits body for each vector of the lanes of each block, and stores the signs of its results as a byte of passed.
func (w words) eachBlock(blockBytes uint32, body func(lanes operand.Mem, part int) reg.VecVirtual) {
	passed, block := base("passed"), operand.Mem{Base: integer("blocks")}
	loop("block", length("passed"), 1, func(i reg.Register) {
		all := w.signs(body(block, 0))
		if !w.wide() {
			high := w.signs(body(block.Offset(w.bytes), 1))
			build.SHLL(operand.U8(4), high)
			build.ORL(high, all)
		}
		build.MOVB(all.As8(), passed.Idx(i, 1))
		build.ADDQ(operand.U32(blockBytes), block.Base)
	})
}

func siftHits(t target) {
	build.TEXT("siftHits"+t.name, 0, "func(passed []byte, blocks *uint64, lead int)")
	build.Pragma("noescape")
	const shifts = 2*siftedEdits + 1
	// The scratch space is aligned, so that no vector lies in two cache lines.
	scratch, lead := operand.Mem{Base: build.GP64()}, integer("lead")
	build.LEAQ(build.AllocLocal((2*shifts+1)*t.bytes).Offset(t.bytes-1), scratch.Base)
	build.ANDQ(operand.I8(-t.bytes), scratch.Base)
	differ := func(shift int) operand.Mem { return scratch.Offset((siftedEdits + shift) * t.bytes) }
	spill := func(shift int) operand.Mem { return differ(shift).Offset(shifts * t.bytes) }
	w := t.words()
	last := w.up(w.ones, 63)
	// The last letter stands for each border beyond it.
	nextBorders := func(borders reg.VecVirtual) reg.VecVirtual {
		return w.or(last, w.and(w.plain(build.VPADDQ, w.ones, borders), borders))
	}
	w.eachBlock(5*siftFieldBytes, func(lanes operand.Mem, part int) reg.VecVirtual {
		w.storeDifferences(lanes, differ)
		needed, leading, skipped := w.or(lanes.Offset(2*siftFieldBytes), last), w.vector(), build.GP64()
		build.VMOVAPD(needed, leading)
		build.MOVQ(lead, skipped)
		label := []string{"skip", "skipAgain"}[part]
		build.JMP(operand.LabelRef(label + "Test"))
		build.Label(label)
		build.VMOVAPD(nextBorders(leading), leading)
		build.Label(label + "Test")
		build.DECQ(skipped)
		build.JG(operand.LabelRef(label))

		var reaches []operand.Op
		var uncovered reg.VecVirtual
		alive, passed := w.ones, w.zero
		for edits := range siftedEdits + 1 {
			reaches, uncovered = w.advanceWords(reaches, differ, spill)
			if edits > 0 {
				alive, needed = w.and(alive, w.fromLowest(w.without(needed, uncovered))), nextBorders(needed)
			}
			if edits < siftedEdits {
				passed, leading = w.or(passed, w.and(alive, w.fromLowest(w.without(leading, uncovered)))), nextBorders(leading)
			}
		}
		return w.or(passed, alive)
	})
	finish()
}

// storeDifferences stores the letters of the target that differ from those of the query at each shift.
func (w words) storeDifferences(lanes operand.Mem, differ func(shift int) operand.Mem) {
	field := func(i int) reg.VecVirtual { return w.load(lanes.Offset(i * siftFieldBytes)) }
	aLow, aHigh, bLow, bHigh := field(0), field(1), field(3), field(4)
	build.VMOVAPD(w.differing(aLow, aHigh, bLow, bHigh), differ(0))
	for shift := 1; shift <= siftedEdits; shift++ {
		build.VMOVAPD(w.differing(aLow, aHigh, w.up(bLow, shift), w.up(bHigh, shift)), differ(-shift))
		build.VMOVAPD(w.down(w.differing(w.up(aLow, shift), w.up(aHigh, shift), bLow, bHigh), shift), differ(shift))
	}
}

// advanceWords takes the reaches of each shift, from the lowest, to one more edit. It also returns the letters that none covers.
// AVX2 has too few registers for the reaches, and keeps them in spill.
func (w words) advanceWords(
	old []operand.Op, differ, spill func(shift int) operand.Mem,
) (reaches []operand.Op, uncovered reg.VecVirtual) {
	edits := (len(old) + 1) / 2
	var below, here reg.VecVirtual // nil where the shift had no reach
	for shift := -edits; shift <= edits; shift++ {
		var above reg.VecVirtual
		if i := shift + edits; i < len(old) {
			above = w.inRegister(old[i])
		}
		var stops reg.VecVirtual
		switch open := w.both(here, above); {
		case open == nil:
			stops = w.both(below, w.load(differ(shift)))
		case below == nil:
			stops = w.and(differ(shift), w.plain(build.VPADDQ, open, open))
		default:
			stops = w.andAll(w.plain(build.VPADDQ, open, open), below, differ(shift))
		}
		reach := w.fromLowest(stops)
		if w.wide() {
			reaches = append(reaches, reach)
		} else {
			build.VMOVAPD(reach, spill(shift))
			reaches = append(reaches, spill(shift))
		}
		uncovered, below, here = w.both(uncovered, reach), here, above
	}
	return reaches, uncovered
}

func (w words) inRegister(op operand.Op) reg.VecVirtual {
	if memory, ok := op.(operand.Mem); ok {
		return w.load(memory)
	}
	return op.(reg.VecVirtual)
}

// both is and, where nil stands for all bits.
func (w words) both(a, b reg.VecVirtual) reg.VecVirtual {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return w.and(a, b)
}
