package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These follow from the types and constants in package simd.
const (
	flankProbeBytes = 20
	probesAhead     = 12
	groupShift      = 6
	spareBits       = 8
)

// spreadParam returns a vector with a 32-bit parameter in each lane.
func spreadParam(name string) reg.VecVirtual {
	v := build.YMM()
	build.VMOVD(build.Load(build.Param(name), build.GP32()), v.AsX())
	build.VPBROADCASTD(v.AsX(), v)
	return v
}

// groupOffset loads the number of a group, as an offset in bytes.
func groupOffset(number operand.Mem) reg.GPVirtual {
	offset := build.GP64()
	build.MOVL(number, offset.As32())
	build.SHLQ(operand.U8(groupShift), offset)
	return offset
}

func matchFlanks() {
	routine("matchFlanksAVX2",
		"func(found *uint32, room int, groups, probes *uint32, first, last int, letterBits uint32) (matches, next int)")
	found := operand.Mem{Base: integer("found")}
	groups, probe := operand.Mem{Base: integer("groups")}, operand.Mem{Base: integer("probes")}
	room, next, last, matches, keys := integer("room"), integer("first"), integer("last"), build.GP64(), build.GP64()
	build.IMUL3Q(operand.U32(flankProbeBytes), next, keys)
	build.ADDQ(keys, probe.Base)
	build.XORQ(matches, matches)
	letterBits, spares, zero := spreadParam("letterBits"), loadLanes(lanes("flankSpares", 30)), build.YMM()
	build.VPXOR(zero, zero, zero)

	build.Label("probe")
	for field := range 2 {
		build.PREFETCHT0(groups.Idx(groupOffset(probe.Offset(probesAhead*flankProbeBytes+4*field)), 1))
	}
	at, end := groupOffset(probe), groupOffset(probe.Offset(4))
	before, same, inserted, deleted := build.YMM(), build.YMM(), build.YMM(), build.YMM()
	for i, v := range []reg.VecVirtual{before, same, inserted} {
		build.VPBROADCASTD(probe.Offset(8+4*i), v)
	}
	build.VPSLLVD(letterBits, same, deleted)

	build.Label("group")
	unequal := loadLanes(groups.Idx(at, 1))
	after, spare, spareBefore := loadLanes(groups.Idx(at, 1).Offset(32)), build.YMM(), build.YMM()
	build.VPSRLD(operand.U8(3), unequal, spare)
	build.VPAND(spares, spare, spare)
	build.VPADDD(unequal, unequal, spareBefore)
	build.VPAND(spares, spareBefore, spareBefore)
	build.VPSRLD(operand.U8(spareBits), unequal, unequal)
	build.VPXOR(before, unequal, unequal)
	build.VPSLLD(operand.U8(spareBits), unequal, unequal)
	build.VPSLLVD(spareBefore, unequal, unequal)

	edited, later, rest, differ := build.YMM(), build.YMM(), build.YMM(), build.YMM()
	build.VPXOR(same, after, rest)
	build.VPSUBD(rest, zero, edited)
	build.VPOR(rest, edited, edited)
	build.VPSLLVD(letterBits, edited, later)
	build.VPAND(later, rest, rest)
	build.VPSLLVD(spare, rest, rest)
	for _, edit := range [][2]reg.VecVirtual{{inserted, edited}, {deleted, later}} {
		build.VPXOR(edit[0], after, differ)
		build.VPAND(edit[1], differ, differ)
		build.VPSLLVD(spare, differ, differ)
		build.VPMINUD(differ, rest, rest)
	}
	build.VPOR(unequal, rest, rest)
	build.VPCMPEQD(zero, rest, rest)
	build.VMOVMSKPS(rest, keys.As32())
	build.TESTL(keys.As32(), keys.As32())
	build.JNE(operand.LabelRef("found"))

	build.Label("onward")
	build.ADDQ(operand.U8(1<<groupShift), at)
	build.CMPQ(at, end)
	build.JLE(operand.LabelRef("group"))
	build.ADDQ(operand.U8(flankProbeBytes), probe.Base)
	build.INCQ(next)
	build.CMPQ(next, last)
	build.JLT(operand.LabelRef("probe"))
	build.JMP(operand.LabelRef("done"))

	build.Label("found")
	group := build.GP64()
	build.MOVQ(at, group)
	build.SHRQ(operand.U8(groupShift), group)
	build.CMPQ(matches, room)
	build.JEQ(operand.LabelRef("full"))
	build.MOVL(group.As32(), found.Idx(matches, 8))
	build.MOVW(next.(reg.GPVirtual).As16(), found.Idx(matches, 8).Offset(4))
	build.MOVW(keys.As16(), found.Idx(matches, 8).Offset(6))
	build.INCQ(matches)
	build.JMP(operand.LabelRef("onward"))

	build.Label("full")
	build.MOVL(group.As32(), probe)
	build.Label("done")
	build.Store(matches, build.Return("matches"))
	build.Store(next, build.Return("next"))
	finish()
}

func prefetch() {
	routine("prefetchAVX2", "func(table *byte, indexes []uint32, shift, size int)")
	table := operand.Mem{Base: integer("table")}
	indexes, shift, size, at := base("indexes"), integer("shift"), integer("size"), build.GP64()
	build.MOVQ(shift, reg.RCX)
	loop("indexes", length("indexes"), 1, func(i reg.Register) {
		build.MOVL(indexes.Idx(i, 4), at.As32())
		build.SHRQ(reg.CL, at)
		build.IMULQ(size, at)
		build.PREFETCHT0(table.Idx(at, 1))
	})
	build.RET()
}

func findKeys() {
	routine("findKeysAVX2", "func(hashes []uint32, found, codes *byte, present *uint64, skipped, apart, mask, factor, shift uint32)")
	hashes := base("hashes")
	found, codes, present := operand.Mem{Base: integer("found")}, operand.Mem{Base: integer("codes")}, integer("present")
	mask, factor, shift, groupBytes := spreadParam("mask"), spreadParam("factor"), spreadParam("shift"), build.GP64()
	build.Load(build.Param("apart"), groupBytes.As32())
	// Each key is the high bits of one 32-bit word and the low bits of the next.
	down, lowBits := loadLanes(lanes("keyNumbers", 0, 1, 2, 3, 4, 5, 6, 7)), loadLanes(lanes("keysLowBits", 31))
	low, high, up := build.YMM(), loadLanes(lanes("keysNextWord", 1)), loadLanes(lanes("keysWordBits", 32))
	build.VPMULLD(spreadParam("apart"), down, down)
	build.VPADDD(spreadParam("skipped"), down, down)
	build.VPSRLD(operand.U8(5), down, low)
	build.VPADDD(low, high, high)
	build.VPAND(lowBits, down, down)
	build.VPSUBD(down, up, up)
	keys, spare, words, all, flags := build.YMM(), build.YMM(), build.YMM(), build.YMM(), build.GP32()
	loop("keys", length("hashes"), 8, func(i reg.Register) {
		build.VPERMD(codes, low, keys)
		build.VPERMD(codes, high, spare)
		build.VPSRLVD(down, keys, keys)
		build.VPSLLVD(up, spare, spare)
		build.VPOR(spare, keys, keys)
		build.VPAND(mask, keys, keys)
		build.VPMULLD(factor, keys, keys)
		build.VMOVDQU(keys, hashes.Idx(i, 4))
		build.VPSRLVD(shift, keys, keys)
		build.VPSRLD(operand.U8(5), keys, spare)
		build.VPCMPEQD(all, all, all)
		build.VPXOR(words, words, words)
		build.VPGATHERDD(all, operand.Mem{Base: present, Index: spare, Scale: 4}, words)
		build.VPANDN(lowBits, keys, keys)
		build.VPSLLVD(keys, words, words)
		build.VMOVMSKPS(words, flags)
		build.MOVB(flags.As8(), found)
		build.INCQ(found.Base)
		build.ADDQ(groupBytes, codes.Base)
	})
	finish()
}
