package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These equal the constants in package simd.
const (
	bandLanes = 16
	bandSpan  = 2848
)

func bandRows() {
	routine("bandRowsAVX2", "func(row, peaks, inserted, deleted *int16, target, query *byte, "+
		"pairs *int8, open, extend *int16, lanes, rows int, moves uint64)")
	pointer := func(name string) operand.Mem { return operand.Mem{Base: integer(name)} }
	perKind := func(name string) (costs [2]reg.VecVirtual) {
		from := pointer(name)
		for kind := range costs {
			costs[kind] = build.YMM()
			build.VPBROADCASTW(from.Offset(2*kind), costs[kind])
		}
		return costs
	}
	pairs, unreached := build.XMM(), constant("unreached", 0, 0x80)
	build.VMOVDQU(pointer("pairs"), pairs)
	open, extend := perKind("open"), perKind("extend")
	row, peaks, inserted, deleted := pointer("row"), pointer("peaks"), pointer("inserted"), pointer("deleted")
	target, query := pointer("target"), pointer("query")
	lanes, rows, moves := integer("lanes"), integer("rows"), integer("moves")

	build.Label("row")
	diagonal, step := operand.Mem{Base: build.GP64()}, build.GP64()
	build.MOVQ(moves, diagonal.Base)
	build.ANDQ(operand.U8(1), diagonal.Base)
	build.SHRQ(operand.U8(1), moves)
	build.MOVQ(moves, step)
	build.ANDQ(operand.U8(1), step)
	build.ADDQ(step, target.Base)
	build.LEAQ(inserted.Idx(step, 2), inserted.Base)
	build.LEAQ(query.Idx(step, 1).Offset(-1), query.Base)
	build.LEAQ(deleted.Idx(step, 2).Offset(-2), deleted.Base)
	// The cells two rows back, shifted by both moves less one.
	build.ADDQ(step, diagonal.Base)
	build.SUBQ(lanes, diagonal.Base)
	build.SUBQ(lanes, diagonal.Base)
	build.LEAQ(row.Idx(diagonal.Base, 2).Offset(-4*bandLanes-2), diagonal.Base)

	loop("lanes", lanes, bandLanes, func(l reg.Register) {
		best := build.YMM()
		build.VMOVDQU(target.Idx(l, 1), best.AsX())
		build.VPXOR(query.Idx(l, 1), best.AsX(), best.AsX())
		build.VPSHUFB(best.AsX(), pairs, best.AsX())
		build.VPMOVSXBW(best.AsX(), best)
		build.VPADDSW(diagonal.Idx(l, 2), best, best)
		var places [4]operand.Mem
		var gaps [4]reg.VecVirtual
		for i := range gaps {
			places[i], gaps[i] = []operand.Mem{inserted, deleted}[i%2].Idx(l, 2).Offset(i/2*2*bandSpan), build.YMM()
			build.VMOVDQU(places[i], gaps[i])
			build.VPMAXSW(gaps[i], best, best)
		}
		build.VMOVDQU(best, row.Idx(l, 2))
		opened := build.YMM()
		for i, gap := range gaps {
			if i%2 == 0 {
				build.VPSUBSW(open[i/2], best, opened)
			}
			build.VPMAXSW(opened, gap, gap)
			build.VPSUBSW(extend[i/2], gap, gap)
			build.VMOVDQU(gap, places[i])
		}
		build.VPMAXSW(peaks.Idx(l, 2), best, best)
		build.VMOVDQU(best, peaks.Idx(l, 2))
	})
	build.VMOVDQU(unreached, row.Idx(lanes, 2))
	build.LEAQ(row.Idx(lanes, 2).Offset(2*bandLanes), row.Base)
	build.DECQ(rows)
	build.JNZ(operand.LabelRef("row"))
	finish()
}
