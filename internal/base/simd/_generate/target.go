package main

import (
	"go/types"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A target is an instruction set, so that one generator serves both.
type target struct {
	name  string
	bytes int // of a vector
}

var targets = []target{{"AVX2", 32}, {"AVX512", 64}}

func (t target) wide() bool { return t.bytes == 64 }

func (t target) vector() reg.VecVirtual {
	if t.wide() {
		return build.ZMM()
	}
	return build.YMM()
}

// zeros returns n cleared registers.
func (t target) zeros(n int) (vectors []reg.VecVirtual) {
	for range n {
		v := t.vector()
		build.VXORPD(v, v, v)
		vectors = append(vectors, v)
	}
	return vectors
}

func (t target) load(from operand.Mem) reg.VecVirtual {
	v := t.vector()
	build.VMOVUPD(from, v)
	return v
}

func (t target) spread64(from operand.Op) reg.VecVirtual {
	v := t.vector()
	build.VBROADCASTSD(from, v)
	return v
}

func (t target) spread32(from operand.Op) reg.VecVirtual {
	v := t.vector()
	build.VBROADCASTSS(from, v)
	return v
}

// float loads a parameter with an instruction of AVX. That of SSE, which build.Load would choose, stalls some processors
// for hundreds of cycles once a wider register is in use.
func float(name string) reg.Register {
	param, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	low := build.XMM()
	if param.Type.Kind() == types.Float32 {
		build.VMOVSS(param.Addr, low)
	} else {
		build.VMOVSD(param.Addr, low)
	}
	return low
}

// magnitudes returns the mask that clears the signs of floats of the given bytes.
func (t target) magnitudes(floatBytes int) reg.VecVirtual {
	bits, low := build.GP64(), build.XMM()
	build.MOVQ(operand.U64(map[int]uint64{4: 0x7fffffff7fffffff, 8: 0x7fffffffffffffff}[floatBytes]), bits)
	build.VMOVQ(bits, low)
	return t.spread64(low)
}

const lessOrEqual = operand.U8(0x12) // ordered: false for NaN

// anyAtMost clears the zero flag if, in one of n pairs of vectors, a float64 lane of lesser is at most that of greater.
func (t target) anyAtMost(n int, pair func(i int) (lesser, greater reg.VecVirtual)) {
	fresh, or, test := func() reg.Register { return build.YMM() }, build.VORPD, func(r reg.Register) { build.VTESTPD(r, r) }
	if t.wide() {
		fresh, test = func() reg.Register { return build.K() }, func(r reg.Register) { build.KORTESTB(r, r) }
		or = func(ops ...operand.Op) { build.KORB(ops[0], ops[1], ops[2]) }
	}
	var found reg.Register
	for i := range n {
		lesser, greater := pair(i)
		these := fresh()
		build.VCMPPD(lessOrEqual, greater, lesser, these)
		if i > 0 {
			or(found, these, these)
		}
		found = these
	}
	test(found)
}

// maskAtMost returns a bit for each float32 of vectors that is at most limit. The zero flag says whether there is none.
func (t target) maskAtMost(vectors []reg.VecVirtual, limit reg.VecVirtual) reg.GPVirtual {
	mask := build.GP64()
	build.XORQ(mask, mask)
	for i, v := range vectors {
		part := build.GP64()
		if t.wide() {
			k := build.K()
			build.VCMPPS(lessOrEqual, limit, v, k)
			build.KMOVW(k, part.As32())
		} else {
			k := build.YMM()
			build.VCMPPS(lessOrEqual, limit, v, k)
			build.VMOVMSKPS(k, part.As32())
		}
		build.SHLQ(operand.U8(i*t.bytes/4), part)
		build.ORQ(part, mask)
	}
	return mask
}
