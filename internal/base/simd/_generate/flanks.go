package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These follow from the types and constants in package simd.
const (
	flankProbeBytes = 20
	probesAhead     = 24
	flankGroup      = 8
	maxFlankMatches = 512
	spareBits       = 8
)

// spreadParam returns a vector with a 32-bit parameter in each lane.
func spreadParam(name string) reg.VecVirtual {
	return spreadRegister(build.Load(build.Param(name), build.GP32()))
}

func spreadRegister(r reg.Register) reg.VecVirtual {
	v := build.YMM()
	build.VMOVD(r.(reg.GPVirtual).As32(), v.AsX())
	build.VPBROADCASTD(v.AsX(), v)
	return v
}

// groupStart loads the number of a key, less the keys before it in its group.
func groupStart(key operand.Mem, less int) reg.GPVirtual {
	start := build.GP64()
	build.MOVL(key, start.As32())
	if less > 0 {
		build.SUBQ(operand.U8(less), start)
	}
	build.ANDQ(operand.I8(-flankGroup), start)
	return start
}

// setBitsTable has eight bytes for each byte: the numbers of its set bits.
func setBitsTable() operand.Mem {
	data := make([]byte, 256*8)
	for mask := range 256 {
		row := data[8*mask:][:0]
		for bit := range byte(8) {
			if mask>>bit&1 == 1 {
				row = append(row, bit)
			}
		}
	}
	table := build.GP64()
	build.LEAQ(constantMemory("setBits", data...), table)
	return operand.Mem{Base: table}
}

// matchFlanks stores the matches of each group without a branch, since in a repeat about every other group has one.
func matchFlanks() {
	routine("matchFlanksAVX2", "func(found, groups, probes *uint32, first, last int, letterBits uint32) (matches, next int)")
	found, setBits := operand.Mem{Base: integer("found")}, setBitsTable()
	groups, probe := operand.Mem{Base: integer("groups")}, operand.Mem{Base: integer("probes")}
	next, matches, wanted := integer("first"), build.GP64(), build.GP64()
	build.IMUL3Q(operand.U32(flankProbeBytes), next, wanted)
	build.ADDQ(wanted, probe.Base)
	build.XORQ(matches, matches)
	letterBits, spares, zero := spreadParam("letterBits"), loadLanes(lanes("flankSpares", 30)), build.YMM()
	build.VPXOR(zero, zero, zero)

	build.Label("probe")
	for field := range 2 {
		build.PREFETCHT0(groups.Idx(groupStart(probe.Offset(probesAhead*flankProbeBytes+4*field), field), 8))
	}
	start, left, skipped := groupStart(probe, 0), build.GP64(), build.GP64()
	build.MOVL(probe.Offset(4), left.As32())
	build.SUBQ(start, left)
	build.MOVL(probe, skipped.As32())
	build.SUBQ(start, skipped)
	build.MOVQ(operand.I32(-1), wanted)
	build.SHLXQ(skipped, wanted, wanted)
	before, same, inserted, deleted := build.YMM(), build.YMM(), build.YMM(), build.YMM()
	for i, v := range []reg.VecVirtual{before, same, inserted} {
		build.VPBROADCASTD(probe.Offset(8+4*i), v)
	}
	build.VPSLLVD(letterBits, same, deleted)
	probes, starts := spreadRegister(next), spreadRegister(start)

	build.Label("group")
	build.CMPQ(matches, operand.U32(maxFlankMatches-flankGroup))
	build.JG(operand.LabelRef("full"))
	keys, inGroup := passingKeys(groups.Idx(start, 8), before, same, inserted, deleted, letterBits, spares, zero), build.GP64()
	build.MOVQ(operand.U32(flankGroup), inGroup)
	build.CMPQ(left, inGroup)
	build.CMOVQLT(left, inGroup)
	build.BZHIQ(inGroup, keys, keys)
	build.ANDQ(wanted, keys)
	numbers := build.YMM()
	build.VPMOVZXBD(setBits.Idx(keys, 8), numbers)
	build.VPADDD(starts, numbers, numbers)
	build.VMOVDQU(numbers, found.Idx(matches, 4))
	build.VMOVDQU(probes, found.Idx(matches, 4).Offset(4*maxFlankMatches))
	build.POPCNTQ(keys, keys)
	build.ADDQ(keys, matches)
	build.MOVQ(operand.I32(-1), wanted)
	build.VPADDD(lanes("flankGroup", flankGroup), starts, starts)
	build.ADDQ(operand.U8(flankGroup), start)
	build.SUBQ(operand.U8(flankGroup), left)
	build.JG(operand.LabelRef("group"))
	build.ADDQ(operand.U8(flankProbeBytes), probe.Base)
	build.INCQ(next)
	build.CMPQ(next, integer("last"))
	build.JLT(operand.LabelRef("probe"))
	build.JMP(operand.LabelRef("done"))

	build.Label("full")
	build.CMPL(start.As32(), probe)
	build.JLS(operand.LabelRef("done"))
	build.MOVL(start.As32(), probe)
	build.Label("done")
	build.Store(matches, build.Return("matches"))
	build.Store(next, build.Return("next"))
	finish()
}

// passingKeys returns a bit for each key of a group whose flanks pass those of a probe.
func passingKeys(group operand.Mem, before, same, inserted, deleted, letterBits, spares, zero reg.VecVirtual) reg.GPVirtual {
	unequal := loadLanes(group)
	after, spare, spareBefore := loadLanes(group.Offset(32)), build.YMM(), build.YMM()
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
	keys := build.GP64()
	build.VMOVMSKPS(rest, keys.As32())
	return keys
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
	routine("findKeysAVX2",
		"func(hashes []uint32, found, codes *byte, present *uint64, skipped, apart, mask, factor, shift uint32)")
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
