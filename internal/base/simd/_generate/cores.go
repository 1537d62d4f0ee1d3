package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These follow the types of simd/cores.go.
const (
	coreLanes, ringSlotShift = 64, 8
	maxStride                = 32
	coreTerms, coreRowBytes  = 2 * maxStride, 2*maxStride + 5*4
	survivorBytes            = 3 * 4
	hitPlace, hitBytes       = 4 * maxStride, 4*maxStride + 3*4
)

func coreRoutines() {
	for _, stride := range []int{8, 16, 32} {
		for _, t := range targets {
			t.screenCores(stride)
			if 4*stride >= t.bytes {
				t.refineGroups(stride)
				t.tightenReaches(stride)
			}
		}
	}
}

// argument returns a parameter in its place on the stack, which saves a register.
func argument(name string) operand.Mem {
	param, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return param.Addr
}

// spreadWord returns a vector that holds the same 32 bits in each lane.
func (t target) spreadWord(word uint32) reg.VecVirtual {
	bits, low := build.GP32(), build.XMM()
	build.MOVL(operand.U32(word), bits)
	build.VMOVD(bits, low)
	return t.spread32(low)
}

const floatOne = 0x3f800000

// A coreScreen holds the registers of screenCores. For AVX-512 it needs VNNI.
type coreScreen struct {
	target
	stride             int
	ring, row, couples operand.Mem
	block              reg.Register
	sums               []reg.VecVirtual
}

func (t target) screenCores(stride int) {
	routine(fmt.Sprint("screenCores", stride, t.name), "func(ring *int32, found *uint64, rows, couples *int16, "+
		"scale, shift, sine, slack, reach *float32, block, tested, end, blocks, lastSlot int)")
	p := pointers("ring", "rows", "couples")
	c := coreScreen{target: t, stride: stride, ring: p[0], row: p[1], couples: p[2], block: integer("block")}
	last := c.slot(operand.U8(1))
	for v := range 4 * coreLanes / t.bytes {
		c.sums = append(c.sums, t.load(last.Offset(v*t.bytes)))
	}
	build.Label("warm")
	build.CMPQ(c.block, argument("tested"))
	build.JGE(operand.LabelRef("warmed"))
	c.addBlock()
	c.nextBlock()
	build.JMP(operand.LabelRef("warm"))

	build.Label("warmed")
	columns, found, at := pointers("scale", "shift", "sine", "slack", "reach"), pointers("found")[0], build.GP64()
	build.XORQ(at, at)
	for i := range columns {
		columns[i] = columns[i].Idx(at, 1)
	}
	one := t.spreadWord(floatOne)
	build.Label("group")
	c.addBlock()
	c.test(columns, found, one)
	c.nextBlock()
	build.ADDQ(operand.U32(4*stride), at)
	build.ADDQ(operand.U8(8), found.Base)
	build.CMPQ(c.block, argument("end"))
	build.JLT(operand.LabelRef("group"))
	finish()
}

// slot returns the sums of so many blocks back.
func (c coreScreen) slot(back operand.Op) operand.Mem {
	offset := build.GP64()
	build.MOVQ(c.block, offset)
	build.SUBQ(back, offset)
	build.ANDQ(argument("lastSlot"), offset)
	build.SHLQ(operand.U8(ringSlotShift), offset)
	return c.ring.Idx(offset, 1)
}

func (c coreScreen) addBlock() {
	if c.wide() {
		c.addShifted()
	} else {
		c.addLoaded()
	}
	slot := c.slot(operand.U8(0))
	for v, sum := range c.sums {
		build.VMOVUPS(sum, slot.Offset(v*c.bytes))
	}
}

// addShifted shifts the couples in registers, since every load of 64 bytes would cross a cache line.
func (c coreScreen) addShifted() {
	const lanes = 16
	couples := c.loadAll(c.couples, 4*(coreLanes+c.stride/lanes*lanes))
	if c.stride < lanes { // a whole vector would reach past the couples
		couples = append(couples, c.vector())
		build.VMOVUPS(c.couples.Offset(4*coreLanes), couples[len(c.sums)].AsY())
	}
	// The block's own sums do not wait for those of the block before, and each of its halves has its own.
	var own [2][coreLanes / lanes]reg.VecVirtual
	for first := 0; first < min(lanes, c.stride); first += 2 {
		var factors []reg.VecVirtual
		for t := first; t < c.stride; t += lanes {
			factors = append(factors, c.spread32(c.row.Offset(2*t)))
		}
		for x := range len(c.sums) + len(factors) - 1 {
			shifted := couples[x]
			if first > 0 {
				shifted = c.vector()
				build.VALIGND(operand.U8(first), couples[x], couples[x+1], shifted)
			}
			for u, factor := range factors {
				if v := x - u; v >= 0 && v < len(c.sums) {
					own[u][v] = c.addProducts(own[u][v], shifted, factor)
				}
			}
		}
	}
	for v, sum := range c.sums {
		if own[1][v] != nil {
			build.VPADDD(own[1][v], own[0][v], own[0][v])
		}
		build.VPADDD(own[0][v], sum, sum)
	}
}

// addProducts starts a new sum if there is none.
func (c coreScreen) addProducts(sum, a, b reg.VecVirtual) reg.VecVirtual {
	if sum == nil {
		sum = c.vector()
		build.VPMADDWD(a, b, sum)
	} else {
		build.VPDPWSSD(a, b, sum)
	}
	return sum
}

// addLoaded loads each vector of couples once, for all the sums that it serves.
func (c coreScreen) addLoaded() {
	lanes := c.bytes / 4
	for first := 0; first < min(lanes, c.stride); first += 2 {
		var factors []reg.VecVirtual
		for t := first; t < c.stride; t += lanes {
			factors = append(factors, c.spread32(c.row.Offset(2*t)))
		}
		for x := range len(c.sums) + len(factors) - 1 {
			couples := c.load(c.couples.Offset(4 * (first + x*lanes)))
			for u, factor := range factors {
				if v := x - u; v >= 0 && v < len(c.sums) {
					product := c.vector()
					build.VPMADDWD(couples, factor, product)
					build.VPADDD(product, c.sums[v], c.sums[v])
				}
			}
		}
	}
}

func (c coreScreen) nextBlock() {
	build.ADDQ(operand.U32(4*c.stride), c.couples.Base)
	build.ADDQ(operand.U32(coreRowBytes), c.row.Base)
	build.INCQ(c.block)
}

func (c coreScreen) test(columns []operand.Mem, found operand.Mem, one reg.VecVirtual) {
	const scale, shift, sine, slack, reach = 0, 1, 2, 3, 4
	var row [5]reg.VecVirtual
	// AVX2 has too few registers to keep the last two.
	ofRow := func(term int) reg.VecVirtual {
		if row[term] == nil || term >= slack && !c.wide() {
			row[term] = c.spread32(c.row.Offset(coreTerms + 4*term))
		}
		return row[term]
	}
	before := c.slot(argument("blocks"))
	for v, sum := range c.sums {
		ofColumn := func(term int) operand.Mem { return columns[term].Offset(v * c.bytes) }
		dot, gap := c.vector(), c.load(ofColumn(shift))
		build.VPSUBD(before.Offset(v*c.bytes), sum, dot)
		build.VCVTDQ2PS(dot, dot)
		build.VMULPS(ofColumn(scale), dot, dot)
		build.VFMADD213PS(one, ofRow(shift), gap)
		build.VFNMADD231PS(dot, ofRow(scale), gap)
		build.VMINPS(one, gap, gap)
		sines, limit := c.vector(), c.vector()
		build.VMULPS(ofColumn(sine), ofRow(sine), sines)
		build.VFNMADD231PS(gap, sines, gap)
		build.VPMAXSD(ofColumn(reach), ofRow(reach), limit)
		build.VADDPS(ofRow(slack), limit, limit)
		build.VADDPS(ofColumn(slack), limit, limit)
		c.storeWanted(gap, limit, found.Offset(v*c.bytes/32))
	}
}

// storeWanted stores a bit for each lane whose gap is at most the square of its limit.
func (t target) storeWanted(gap, limit reg.VecVirtual, to operand.Mem) {
	build.VMULPS(limit, limit, limit)
	if t.wide() {
		lanes := build.K()
		build.VCMPPS(lessOrEqual, limit, gap, lanes)
		build.KMOVW(lanes, to)
		return
	}
	lanes := build.GP32()
	build.VCMPPS(lessOrEqual, limit, gap, limit)
	build.VMOVMSKPS(limit, lanes)
	build.MOVB(lanes.As8L(), to)
}
