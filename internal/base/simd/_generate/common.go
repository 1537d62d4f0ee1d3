package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The offsets of the fields of simd.CommonBlock. The high bits of bases follow their low bits.
const (
	commonField                           = 128
	commonTarget, commonQuery, commonNext = 0, 2 * commonField, 4 * commonField
	commonFree, commonLeft, commonFrees   = 6 * commonField, 7 * commonField, 8 * commonField
	commonBytes                           = 12 * commonField
)

// extendCommon works on two vectors at once, since each base must wait for the one before it.
func extendCommon(t target) {
	routine("extendCommon"+t.name, "func(blocks *uint64, n int)")
	block, w := operand.Mem{Base: integer("blocks")}, t.words()
	loop("block", integer("n"), 1, func(reg.Register) {
		for first := 0; first < commonField; first += 2 * t.bytes {
			lanes := [2]operand.Mem{block.Offset(first), block.Offset(first + t.bytes)}
			free := [2]reg.VecVirtual{t.load(lanes[0].Offset(commonFree)), t.load(lanes[1].Offset(commonFree))}
			end := build.GP64()
			build.MOVQ(operand.U32(commonBytes-commonFrees), end)
			loop(fmt.Sprint("step", first), end, commonField, func(result reg.Register) {
				w.addEightBases(lanes, free)
				w.addEightBases(lanes, free)
				for i := range lanes {
					build.VMOVUPD(free[i], lanes[i].Offset(commonFrees).Idx(result, 1))
				}
			})
		}
		build.ADDQ(operand.U32(commonBytes), block.Base)
	})
	finish()
}

func (w words) addEightBases(lanes [2]operand.Mem, free [2]reg.VecVirtual) {
	var target, query [2][2]reg.VecVirtual // by vector and plane
	for i := range 4 {
		plane := lanes[i/2].Offset(i % 2 * commonField)
		target[i/2][i%2], query[i/2][i%2] = w.load(plane.Offset(commonTarget)), w.load(plane.Offset(commonQuery))
	}
	for row := range 8 {
		for i := range lanes {
			differ := w.differing(w.spreadBit(target[i][0], row), w.spreadBit(target[i][1], row), query[i][0], query[i][1])
			sum := w.plain(build.VPADDQ, w.without(free[i], differ), free[i])
			if w.wide() {
				w.ternary(0xec, free[i], sum, differ)
			} else {
				build.VPOR(sum, w.and(free[i], differ), free[i])
			}
		}
	}
	for i := range 4 {
		plane := lanes[i/2].Offset(i % 2 * commonField)
		next := w.load(plane.Offset(commonNext))
		build.VMOVUPD(w.down(target[i/2][i%2], 8), plane.Offset(commonTarget))
		build.VMOVUPD(w.nextByte(query[i/2][i%2], next), plane.Offset(commonQuery))
		build.VMOVUPD(w.down(next, 8), plane.Offset(commonNext))
	}
	for i := range lanes {
		build.VMOVUPD(w.nextByte(w.load(lanes[i].Offset(commonLeft)), free[i]), lanes[i].Offset(commonLeft))
		build.VMOVAPD(w.nextByte(free[i], w.ones), free[i])
	}
}

// spreadBit fills each lane with one of its bits.
func (w words) spreadBit(v reg.VecVirtual, bit int) reg.VecVirtual {
	if w.wide() {
		return w.plain(build.VPSRAQ, operand.U8(63), w.up(v, 63-bit))
	}
	return w.plain(build.VPCMPGTQ, w.up(v, 63-bit), w.zero)
}

// nextByte drops the low byte of v, and takes that of next as its high byte.
func (w words) nextByte(v, next reg.VecVirtual) reg.VecVirtual {
	return w.or(w.down(v, 8), w.up(next, 56))
}
