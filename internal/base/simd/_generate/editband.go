package main

import (
	"encoding/binary"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These equal the constants in package simd.
const (
	originBits   = 10
	comparedBits = 24
	noStart      = 1 << 30
)

// lanes returns the memory of a vector that holds the 32-bit pattern, repeated.
func lanes(name string, pattern ...int32) operand.Mem {
	var data []byte
	for _, value := range pattern {
		data = binary.LittleEndian.AppendUint32(data, uint32(value))
	}
	return constantMemory(name, data...)
}

func loadLanes(from operand.Mem) reg.VecVirtual {
	v := build.YMM()
	build.VMOVDQU(from, v)
	return v
}

func advanceEdits() {
	routine("advanceEditsAVX2", "func(row []int32, before *int32, long, a, b *byte, x, y, limit, shift uint32)")
	row, before, long := base("row"), operand.Mem{Base: integer("before")}, operand.Mem{Base: integer("long")}
	a, b := integer("a"), integer("b")
	x, y, limit, shift := spreadParam("x"), spreadParam("y"), spreadParam("limit"), spreadParam("shift")
	build.VPADDD(lanes("editLanes", 0, 1, 2, 3, 4, 5, 6, 7), y, y)
	letter := lanes("editLetter", 1<<originBits)
	origin, eight, seven := lanes("editOrigin", 1<<originBits-1), lanes("editEight", 8), lanes("editSeven", 7)
	stop, bias, full := lanes("editStop", 1<<comparedBits), lanes("editBias", 127), lanes("editFull", comparedBits)
	cell, t, at, offset, mask, flags := build.YMM(), build.YMM(), build.YMM(), build.YMM(), build.YMM(), build.GP32()
	words := []reg.VecVirtual{build.YMM(), build.YMM()}
	loop("cells", length("row"), 8, func(i reg.Register) {
		gap := at
		build.VMOVDQU(letter, t)
		build.VPADDD(before.Idx(i, 4).Offset(4), t, cell)
		build.VPADDD(before.Idx(i, 4).Offset(8), t, gap)
		build.VPMAXSD(before.Idx(i, 4), gap, gap)
		build.VPOR(origin, cell, t)
		build.VPCMPGTD(t, gap, t)
		build.VPBLENDVB(t, gap, cell, cell)
		build.VPSRLD(operand.U8(originBits), cell, t)
		build.VPMINUD(limit, t, t) // unsigned, so that the arbitrary lanes too stay within the letters
		build.VPAND(origin, cell, cell)
		for side, codes := range []reg.Register{a, b} {
			build.VPADDD([]reg.VecVirtual{x, y}[side], t, at)
			build.VPSLLVD(shift, at, at)
			build.VPSRLD(operand.U8(3), at, offset)
			build.VPCMPEQD(mask, mask, mask)
			build.VPXOR(words[side], words[side], words[side])
			build.VPGATHERDD(mask, operand.Mem{Base: codes, Index: offset, Scale: 1}, words[side])
			build.VPAND(seven, at, at)
			build.VPSRLVD(at, words[side], words[side])
		}
		// The exponent of the lowest set bit counts the zeros below it.
		run := words[0]
		build.VPXOR(words[1], run, run)
		build.VPOR(stop, run, run)
		build.VPXOR(at, at, at)
		build.VPSUBD(run, at, at)
		build.VPAND(at, run, run)
		build.VCVTDQ2PS(run, run)
		build.VPSRLD(operand.U8(23), run, run)
		build.VPSUBD(bias, run, run)
		build.VPCMPEQD(full, run, mask)
		build.VPSRLVD(shift, run, run)
		build.VPADDD(run, t, t)
		build.VPCMPGTD(t, limit, at)
		build.VPAND(at, mask, mask)
		build.VMOVMSKPS(mask, flags)
		build.MOVB(flags.As8(), long)
		build.INCQ(long.Base)
		build.VPMINUD(limit, t, t)
		build.VPSLLD(operand.U8(originBits), t, t)
		build.VPOR(t, cell, cell)
		build.VMOVDQU(cell, row.Idx(i, 4))
		build.VPADDD(eight, y, y)
	})
	finish()
}

func extendRepeats() {
	routine("extendRepeatsAVX2", "func(long []byte, row, a, b *int32)")
	long, row, a, b := base("long"), operand.Mem{Base: integer("row")}, integer("a"), integer("b")
	bit, lane := loadLanes(lanes("repeatBits", 1, 2, 4, 8, 16, 32, 64, 128)), lanes("repeatLanes", 0, 1, 2, 3, 4, 5, 6, 7)
	chosen := build.YMM()
	cell, t, mask, onA, onB, flags := build.YMM(), build.YMM(), build.YMM(), build.YMM(), build.YMM(), build.GP32()
	loop("groups", length("long"), 1, func(i reg.Register) {
		build.CMPB(long.Idx(i, 1), operand.U8(0))
		build.JEQ(operand.LabelRef("next"))
		build.VPBROADCASTB(long.Idx(i, 1), chosen)
		build.VPAND(bit, chosen, chosen)
		build.VPCMPEQD(bit, chosen, chosen)
		build.VMOVDQU(row, cell)
		build.VPSRLD(operand.U8(originBits), cell, t)
		gather := func(table reg.Register, to reg.VecVirtual) {
			build.VMOVDQU(chosen, mask)
			build.VPXOR(to, to, to)
			build.VPGATHERDD(mask, operand.Mem{Base: table, Index: t, Scale: 4}, to)
		}
		gather(a, onA)
		build.VPADDD(lane, t, t)
		gather(b, onB)
		build.VPMINSD(onA, onB, t)
		build.VPSLLD(operand.U8(originBits), t, t)
		build.VPADDD(t, cell, cell)
		build.VMOVDQU(cell, row)
		build.VPCMPEQD(onA, onB, mask)
		build.VPAND(chosen, mask, mask)
		build.VMOVMSKPS(mask, flags)
		build.MOVB(flags.As8(), long.Idx(i, 1))
		build.Label("next")
		build.ADDQ(operand.U8(32), row.Base)
		build.ADDQ(operand.U8(32), b)
	})
	finish()
}

func meetEdits() {
	routine("meetEditsAVX2", "func(covered, sure, wanted, ahead, behind *int32, stride, edits int, window, origins uint32)")
	wanted, ahead, behind := operand.Mem{Base: integer("wanted")}, integer("ahead"), integer("behind")
	stride, edits, offset := integer("stride"), integer("edits"), build.GP64()
	build.SHLQ(operand.U8(2), stride)
	build.MOVQ(stride, offset)
	build.IMULQ(edits, offset)
	build.ADDQ(offset, ahead)
	window, origins := spreadParam("window"), spreadParam("origins")
	reverse, origin := loadLanes(lanes("meetReverse", 7, 6, 5, 4, 3, 2, 1, 0)), lanes("meetOrigin", 1<<originBits-1)
	noFirst, noLast := lanes("meetNoFirst", noStart), lanes("meetNoLast", -noStart)
	results := [][2]reg.VecVirtual{{loadLanes(noFirst), loadLanes(noLast)}, {loadLanes(noFirst), loadLanes(noLast)}}
	first, last, met, empty := build.YMM(), build.YMM(), build.YMM(), build.YMM()
	build.INCQ(edits)
	loop("edits", edits, 1, func(reg.Register) {
		build.VPERMD(operand.Mem{Base: behind}, reverse, first)
		build.VMOVDQU(operand.Mem{Base: ahead}, last)
		build.VPADDD(first, last, met)
		build.VPAND(origin, met, met)
		build.VPCMPEQD(origins, met, met)
		build.VPSRAD(operand.U8(originBits), first, first)
		build.VPXOR(empty, empty, empty)
		build.VPSUBD(first, empty, first)
		build.VPMAXSD(wanted, first, first)
		build.VPSRAD(operand.U8(originBits), last, last)
		build.VPSUBD(window, last, last)
		build.VPMINSD(wanted.Offset(32), last, last)
		build.VPCMPGTD(last, first, empty)
		for i, result := range results {
			if i == 1 {
				build.VPCMPEQD(empty, empty, empty)
				build.VPXOR(met, empty, empty)
			}
			build.VPBLENDVB(empty, noFirst, first, first)
			build.VPBLENDVB(empty, noLast, last, last)
			build.VPMINSD(first, result[0], result[0])
			build.VPMAXSD(last, result[1], result[1])
		}
		build.ADDQ(stride, behind)
		build.SUBQ(stride, ahead)
	})
	for i, name := range []string{"covered", "sure"} {
		to := operand.Mem{Base: integer(name)}
		build.VMOVDQU(results[i][0], to)
		build.VMOVDQU(results[i][1], to.Offset(32))
	}
	finish()
}
