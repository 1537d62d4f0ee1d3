package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	rowBytes = 64 * 4 // one coordinate of a block
	// exitEvery is how many coordinates are added between looks at whether any point is still near.
	exitEvery = 8
)

var norms = []string{"L2", "L1", "LInf"}

func blockRoutines(t target) {
	for _, norm := range norms {
		for _, each := range []bool{false, true} {
			t.nearBoxes(norm, each)
			t.nearPoints(norm, each)
		}
	}
}

// accumulate adds to sum a gap, which must not be negative unless the norm is L2.
func accumulate(norm string, gap, sum reg.VecVirtual) {
	switch norm {
	case "L2":
		build.VFMADD231PS(gap, gap, sum)
	case "L1":
		build.VADDPS(gap, sum, sum)
	default:
		build.VMAXPS(gap, sum, sum)
	}
}

// A routine has one limit, or one for each member of a block.
var (
	limitSuffix    = map[bool]string{true: "Each"}
	limitParameter = map[bool]string{false: "limit float32", true: "limits *[64]float32"}
)

func (t target) nearBoxes(norm string, each bool) {
	routine("nearBoxes"+limitSuffix[each]+norm+t.name,
		"func(lo, hi, otherLo, otherHi *float32, dims int, "+limitParameter[each]+") uint64")
	lo, hi := operand.Mem{Base: integer("lo")}, operand.Mem{Base: integer("hi")}
	otherLo, otherHi := operand.Mem{Base: integer("otherLo")}, operand.Mem{Base: integer("otherHi")}
	sums, zero, end := t.zeros(rowBytes/t.bytes), t.zeros(1)[0], integer("dims")
	build.SHLQ(operand.U8(8), end)
	loop("coordinate", end, rowBytes, func(at reg.Register) {
		from, to := t.spread32(lo.Idx(at, 1)), t.spread32(hi.Idx(at, 1))
		for i, sum := range sums {
			above, below := t.load(otherLo.Idx(at, 1).Offset(i*t.bytes)), t.vector()
			build.VSUBPS(to, above, above)
			build.VSUBPS(otherHi.Idx(at, 1).Offset(i*t.bytes), from, below)
			build.VMAXPS(below, above, above)
			build.VMAXPS(zero, above, above)
			accumulate(norm, above, sum)
		}
	})
	limit := zero
	if each {
		limits := operand.Mem{Base: integer("limits")}
		for i, sum := range sums {
			build.VSUBPS(limits.Offset(i*t.bytes), sum, sum)
		}
	} else {
		limit = t.spread32(float("limit"))
	}
	build.Store(t.maskAtMost(sums, limit), build.ReturnIndex(0))
	finish()
}

func (t target) nearPoints(norm string, each bool) {
	routine("nearPoints"+limitSuffix[each]+norm+t.name,
		"func(partners *[64]uint64, a, b *float32, chosen uint64, dims int, "+limitParameter[each]+") uint64")
	partners, a, b := operand.Mem{Base: integer("partners")}, integer("a"), operand.Mem{Base: integer("b")}
	chosen, end, limit, magnitudes := integer("chosen"), integer("dims"), t.vector(), t.magnitudes(4)
	if !each {
		build.VBROADCASTSS(float("limit"), limit)
	}
	found, point, own, at := build.GP64(), build.GP64(), build.GP64(), build.GP64()
	build.SHLQ(operand.U8(8), end)
	build.XORQ(found, found)

	build.Label("point")
	build.TZCNTQ(chosen, point)
	build.JCS(operand.LabelRef("done"))
	build.BLSRQ(chosen, chosen)
	if each {
		build.VBROADCASTSS(operand.Mem{Base: integer("limits"), Index: point, Scale: 4}, limit)
	}
	build.LEAQ(operand.Mem{Base: a, Index: point, Scale: 4}, own)
	sums := t.zeros(rowBytes / t.bytes)
	build.XORQ(at, at)

	build.Label("coordinate")
	coordinate := t.spread32(operand.Mem{Base: own, Index: at, Scale: 1})
	for i, sum := range sums {
		gap := t.vector()
		build.VSUBPS(b.Idx(at, 1).Offset(i*t.bytes), coordinate, gap)
		if norm != "L2" {
			build.VANDPS(magnitudes, gap, gap)
		}
		accumulate(norm, gap, sum)
	}
	build.ADDQ(operand.U32(rowBytes), at)
	build.CMPQ(at, end)
	build.JGE(operand.LabelRef("decide"))
	build.TESTQ(operand.U32(exitEvery*rowBytes-1), at)
	build.JNE(operand.LabelRef("coordinate"))
	smallest := t.vector()
	build.VMINPS(sums[0], sums[1], smallest)
	for _, sum := range sums[2:] {
		build.VMINPS(sum, smallest, smallest)
	}
	near := t.maskAtMost([]reg.VecVirtual{smallest}, limit)
	build.TESTQ(near, near)
	build.JNE(operand.LabelRef("coordinate"))
	build.JMP(operand.LabelRef("point"))

	build.Label("decide")
	mask := t.maskAtMost(sums, limit)
	build.TESTQ(mask, mask)
	build.JEQ(operand.LabelRef("point"))
	build.MOVQ(mask, partners.Idx(point, 8))
	build.BTSQ(point, found)
	build.JMP(operand.LabelRef("point"))

	build.Label("done")
	build.Store(found, build.ReturnIndex(0))
	finish()
}
