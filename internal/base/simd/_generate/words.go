package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// words computes on lanes of 64 bits. Each result is a new register, and a first operand may be memory.
type words struct {
	target
	zero, ones reg.VecVirtual
}

func (t target) words() words {
	w := words{target: t, zero: t.zeros(1)[0], ones: t.vector()}
	if t.wide() {
		build.VPTERNLOGQ(operand.U8(0xff), w.zero, w.zero, w.ones)
	} else {
		build.VPCMPEQQ(w.zero, w.zero, w.ones)
	}
	return w
}

func (w words) apply(narrow func(a, b, to operand.Op), wide func(...operand.Op), a, b operand.Op) reg.VecVirtual {
	v := w.vector()
	if w.wide() {
		wide(a, b, v)
	} else {
		narrow(a, b, v)
	}
	return v
}

func (w words) plain(instruction func(...operand.Op), a, b operand.Op) reg.VecVirtual {
	v := w.vector()
	instruction(a, b, v)
	return v
}

func (w words) and(a, b operand.Op) reg.VecVirtual { return w.apply(build.VPAND, build.VPANDQ, a, b) }
func (w words) or(a, b operand.Op) reg.VecVirtual  { return w.apply(build.VPOR, build.VPORQ, a, b) }
func (w words) xor(a, b operand.Op) reg.VecVirtual { return w.apply(build.VPXOR, build.VPXORQ, a, b) }

// without returns the bits of a that b lacks.
func (w words) without(a, b operand.Op) reg.VecVirtual {
	return w.apply(build.VPANDN, build.VPANDNQ, a, b)
}

// ternary overwrites a with a function of three operands, given by its table of truth. AVX2 has no such instruction.
func (w words) ternary(table byte, a, b reg.VecVirtual, c operand.Op) reg.VecVirtual {
	build.VPTERNLOGQ(operand.U8(table), c, b, a)
	return a
}

// andAll returns the bits that all have, and may overwrite a.
func (w words) andAll(a, b reg.VecVirtual, c operand.Op) reg.VecVirtual {
	if w.wide() {
		return w.ternary(0x80, a, b, c)
	}
	return w.and(c, w.and(a, b))
}

// differing returns the bases that differ, of two sets of low and high bits.
func (w words) differing(aLow, aHigh, bLow, bHigh reg.VecVirtual) reg.VecVirtual {
	if w.wide() {
		return w.ternary(0xf6, w.xor(aLow, bLow), aHigh, bHigh)
	}
	return w.or(w.xor(aLow, bLow), w.xor(aHigh, bHigh))
}

func (w words) up(v reg.VecVirtual, bits int) reg.VecVirtual {
	return w.plain(build.VPSLLQ, operand.U8(bits), v)
}

func (w words) down(v reg.VecVirtual, bits int) reg.VecVirtual {
	return w.plain(build.VPSRLQ, operand.U8(bits), v)
}

// fromLowest sets all bits from the lowest set one up. So the sign says whether there is any.
func (w words) fromLowest(v reg.VecVirtual) reg.VecVirtual {
	return w.or(w.plain(build.VPSUBQ, v, w.zero), v)
}

// signs returns the highest bit of each lane.
func (w words) signs(v reg.VecVirtual) reg.GPVirtual {
	mask := build.GP32()
	if w.wide() {
		k := build.K()
		build.VPMOVQ2M(v, k)
		build.KMOVB(k, mask)
	} else {
		build.VMOVMSKPD(v, mask)
	}
	return mask
}
