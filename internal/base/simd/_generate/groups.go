package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A groupRefiner holds the registers of refineGroups. A group must fill at least one vector.
type groupRefiner struct {
	target
	stride           int
	row, col, window reg.Register
	// firsts keeps the first value of each couple.
	firsts reg.VecVirtual
}

func (t target) refineGroups(stride int) {
	routine(fmt.Sprint("refineGroups", stride, t.name), "func(hits *float32, survivors *int32, n, window int, "+
		"rowCouples *int16, rowScale, rowShift, rowSlack, rowReach *float32, "+
		"colCouples *int16, colScale, colShift, colSlack, colReach *float32) int")
	g := groupRefiner{target: t, stride: stride, row: build.GP64(), col: build.GP64(), window: integer("window")}
	g.firsts = t.spreadWord(0xffff)
	hit, survivor, left, count := pointers("hits")[0], pointers("survivors")[0], integer("n"), build.GP64()
	build.XORQ(count, count)
	one, last := t.spreadWord(floatOne), t.spreadWord(uint32(t.bytes/4-1))

	build.Label("survivor")
	build.MOVLQSX(survivor, g.row)
	build.MOVLQSX(survivor.Offset(4), g.col)
	dot := t.spread32(survivor.Offset(8))
	g.addRest(dot)
	g.test(g.dots(dot, last), hit, one)
	keepIfWanted(stride, survivor, hit, count)
	build.ADDQ(operand.U8(survivorBytes), survivor.Base)
	build.DECQ(left)
	build.JNE(operand.LabelRef("survivor"))
	build.Store(count, build.ReturnIndex(0))
	finish()
}

// keepIfWanted gives a hit, which is always written, its place. It goes on to the next hit only if a pair is wanted.
func keepIfWanted(stride int, survivor, hit operand.Mem, count reg.Register) {
	place, wanted := build.GP64(), build.GP64()
	build.MOVQ(survivor, place)
	build.MOVQ(place, hit.Offset(hitPlace))
	build.XORQ(wanted, wanted)
	for b := range stride / 8 { // one wide load would have to wait for the narrow stores
		build.ORB(hit.Offset(hitPlace+8+b), wanted.As8L())
	}
	build.NEGQ(wanted)
	build.SBBQ(wanted, wanted)
	build.SUBQ(wanted, count)
	build.ANDQ(operand.U32(hitBytes), wanted)
	build.ADDQ(wanted, hit.Base)
}

func (t target) tightenReaches(stride int) {
	routine(fmt.Sprint("tightenReaches", stride, t.name),
		"func(hits *float32, n int, rowSlack, rowReach, colSlack, colReach *float32) int")
	g := groupRefiner{target: t, stride: stride, row: build.GP64(), col: build.GP64()}
	hit, kept, left, count := pointers("hits")[0], pointers("hits")[0], integer("n"), build.GP64()
	build.XORQ(count, count)
	zero := t.zeros(1)[0]

	build.Label("hit")
	build.MOVLQSX(hit.Offset(hitPlace), g.row)
	build.MOVLQSX(hit.Offset(hitPlace+4), g.col)
	rowSlack, colSlack := g.at("Slack")
	rowReach, colReach := g.at("Reach")
	build.MOVL(operand.U32(0), kept.Offset(hitPlace+8))
	for v := range g.vectors() {
		at := v * t.bytes
		gap, slack, most, limit := t.load(hit.Offset(at)), t.load(rowSlack.Offset(at)), t.vector(), t.vector()
		row, col := t.load(rowReach.Offset(at)), t.load(colReach.Offset(at))
		build.VMOVUPS(gap, kept.Offset(at))
		build.VADDPS(colSlack.Offset(at), slack, slack)
		build.VPMAXSD(row, col, limit)
		build.VADDPS(slack, limit, limit)
		t.storeWanted(gap, limit, kept.Offset(hitPlace+8+at/32))
		// A slack of NaN has no sign, so it gives bits above those of any reach.
		build.VMAXPS(zero, gap, most)
		build.VSQRTPS(most, most)
		build.VADDPS(slack, most, most)
		build.VPMINSD(most, row, row)
		build.VPMINSD(most, col, col)
		build.VMOVUPS(row, rowReach.Offset(at))
		build.VMOVUPS(col, colReach.Offset(at))
	}
	keepIfWanted(stride, hit.Offset(hitPlace), kept, count)
	build.ADDQ(operand.U32(hitBytes), hit.Base)
	build.DECQ(left)
	build.JNE(operand.LabelRef("hit"))
	build.Store(count, build.ReturnIndex(0))
	finish()
}

// at returns the entries of the survivor in an array of the rows, and in the same of the columns.
func (g groupRefiner) at(array string) (row, col operand.Mem) {
	p := pointers("row"+array, "col"+array)
	build.LEAQ(p[0].Idx(g.row, 4), p[0].Base)
	build.LEAQ(p[1].Idx(g.col, 4), p[1].Base)
	return p[0], p[1]
}

// vectors returns how many a group fills.
func (g groupRefiner) vectors() int { return 4 * g.stride / g.bytes }

func (g groupRefiner) products(row, col operand.Mem, keep reg.VecVirtual) reg.VecVirtual {
	products := g.vector()
	build.VANDPS(row, keep, products)
	build.VPMADDWD(col, products, products)
	return products
}

// addRest adds, in all lanes, the products between the end of the cores and that of the first windows.
func (g groupRefiner) addRest(dot reg.VecVirtual) {
	rest, from := build.GP64(), build.GP64()
	build.MOVQ(g.window, rest)
	build.ANDQ(operand.U8(g.stride-1), rest)
	build.JEQ(operand.LabelRef("whole"))
	build.MOVQ(g.window, from)
	build.SUBQ(rest, from)
	sum := g.zeros(1)[0]
	row, col := g.at("Couples")
	for v, keep := range g.firstsBelow(rest) {
		build.VPADDD(g.products(row.Idx(from, 4).Offset(g.bytes*v), col.Idx(from, 4).Offset(g.bytes*v), keep), sum, sum)
	}
	other := g.vector()
	for _, order := range []operand.U8{0x4e, 0xb1} {
		build.VPSHUFD(order, sum, other)
		build.VPADDD(other, sum, sum)
		if g.wide() {
			build.VSHUFI32X4(order, sum, sum, other)
			build.VPADDD(other, sum, sum)
		}
	}
	if !g.wide() {
		build.VPERM2I128(operand.U8(1), sum, sum, other)
		build.VPADDD(other, sum, sum)
	}
	build.VPADDD(sum, dot, dot)
	build.Label("whole")
}

// firstsBelow returns firsts for the first n lanes of a group, and zero for the others.
func (g groupRefiner) firstsBelow(n reg.GPVirtual) (keep []reg.VecVirtual) {
	low := build.XMM()
	build.VMOVQ(n, low)
	end := g.spread32(low)
	for v := range g.vectors() {
		var offsets []byte
		for l := range g.bytes / 4 {
			offsets = append(offsets, byte(g.bytes/4*v+l), 0, 0, 0)
		}
		own, memory := g.vector(), constantMemory(fmt.Sprint("groupOffsets", g.stride, g.name, "_", v), offsets...)
		if g.wide() {
			below := build.K()
			build.VPCMPGTD(memory, end, below)
			build.VMOVAPS_Z(g.firsts, below, own)
		} else {
			build.VPCMPGTD(memory, end, own)
			build.VPAND(g.firsts, own, own)
		}
		keep = append(keep, own)
	}
	return keep
}

// prefixSums adds to each lane all those before it.
func (g groupRefiner) prefixSums(terms reg.VecVirtual) reg.VecVirtual {
	sum, moved := g.vector(), g.vector()
	if g.wide() {
		zero := g.zeros(1)[0]
		for shift := 1; shift < 16; shift, terms = 2*shift, sum {
			build.VALIGND(operand.U8(16-shift), zero, terms, moved)
			build.VPADDD(moved, terms, sum)
		}
		return sum
	}
	build.VPSLLDQ(operand.U8(4), terms, moved)
	build.VPADDD(moved, terms, sum)
	build.VPSLLDQ(operand.U8(8), sum, moved)
	build.VPADDD(moved, sum, sum)
	build.VPSHUFD(operand.U8(0xff), sum, moved)
	build.VPERM2I128(operand.U8(0x08), moved, moved, moved)
	build.VPADDD(moved, sum, sum)
	return sum
}

// dots returns the dot product of each pair of windows, from that of the first and a prefix sum of the changes.
func (g groupRefiner) dots(first, last reg.VecVirtual) (dots []reg.VecVirtual) {
	row, col := g.at("Couples")
	for v := range g.vectors() {
		at := g.bytes * v
		change := g.products(row.Idx(g.window, 4).Offset(at), col.Idx(g.window, 4).Offset(at), g.firsts)
		build.VPSUBD(g.products(row.Offset(at), col.Offset(at), g.firsts), change, change)
		sum := g.prefixSums(change)
		build.VPADDD(first, sum, sum)
		if v+1 < g.vectors() {
			first = g.vector()
			build.VPERMD(sum, last, first)
		}
		build.VPSUBD(change, sum, sum)
		build.VCVTDQ2PS(sum, sum)
		dots = append(dots, sum)
	}
	return dots
}

func (g groupRefiner) test(dots []reg.VecVirtual, hit operand.Mem, one reg.VecVirtual) {
	gaps := make([]reg.VecVirtual, len(dots))
	each := func(array string, do func(v int, row, col operand.Mem)) {
		row, col := g.at(array)
		for v := range dots {
			do(v, row.Offset(g.bytes*v), col.Offset(g.bytes*v))
		}
	}
	each("Shift", func(v int, row, col operand.Mem) {
		gaps[v] = g.load(row)
		build.VFMADD132PS(col, one, gaps[v])
	})
	each("Scale", func(v int, row, col operand.Mem) {
		build.VMULPS(col, dots[v], dots[v])
		build.VFNMADD231PS(row, dots[v], gaps[v])
		build.VMOVUPS(gaps[v], hit.Offset(g.bytes*v))
	})
	limits := make([]reg.VecVirtual, len(dots))
	each("Reach", func(v int, row, col operand.Mem) {
		limits[v] = g.load(row)
		build.VPMAXSD(col, limits[v], limits[v])
	})
	build.MOVL(operand.U32(0), hit.Offset(hitPlace+8))
	each("Slack", func(v int, row, col operand.Mem) {
		build.VADDPS(row, limits[v], limits[v])
		build.VADDPS(col, limits[v], limits[v])
		g.storeWanted(gaps[v], limits[v], hit.Offset(hitPlace+8+v*g.bytes/32))
	})
}
