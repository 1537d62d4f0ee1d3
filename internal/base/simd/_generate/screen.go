package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These follow ScreenLanes and ScreenRows.
const screenRowBytes, screenRows = 4 * 32, 4

func screenRoutines() {
	for _, t := range targets {
		t.screenEdits()
	}
	mapLetters("Forward")
	mapLetters("Backward")
}

// A screenColumn is a vector of columns of the table of edit distances, each held as its differences.
type screenColumn struct{ rises, falls, score, signs reg.VecVirtual }

// screenEdits follows two vectors of lanes, since each step of one waits for its last. Their bits go to byte at of each word.
func (t target) screenEdits() {
	routine("screenEdits"+t.name, "func(found []uint32, rows *uint32, table *[16]uint32, rises, score uint32, at int)")
	found, rows, table := base("found"), pointers("rows")[0], t.load(pointers("table")[0])
	build.ADDQ(integer("at"), found.Base)
	spread := func(name string) reg.VecVirtual {
		low := build.XMM()
		build.VMOVD(build.Load(build.Param(name), build.GP32()), low)
		return t.spread32(low)
	}
	var columns [2]screenColumn
	for i := range columns {
		columns[i] = screenColumn{spread("rises"), t.zeros(1)[0], spread("score"), t.vector()}
	}
	var ones reg.VecVirtual
	if !t.wide() {
		ones = constant("screenOnes", 0xff)
	}
	loop("group", length("found"), 1, func(group reg.Register) {
		for _, c := range columns {
			build.VXORPD(c.signs, c.signs, c.signs)
		}
		left := build.GP64()
		build.MOVQ(operand.U32(screenRows), left)
		build.Label("row")
		for letter := range 4 {
			for i, c := range columns {
				// A load that starts one byte later has the next letter in the low bits of each lane.
				equal := t.load(rows.Offset(i*t.bytes + letter))
				build.VPERMD(table, equal, equal)
				t.advanceColumn(c, equal, ones)
			}
		}
		build.ADDQ(operand.U32(screenRowBytes), rows.Base)
		build.DECQ(left)
		build.JNE(operand.LabelRef("row"))
		for i, c := range columns {
			t.storeSigns(c.signs, found.Idx(group, 4).Offset(i*t.bytes/32))
		}
	})
	finish()
}

// advanceColumn is the inner loop of screenLane.
func (t target) advanceColumn(c screenColumn, equal, ones reg.VecVirtual) {
	or, and := build.VPOR, build.VPAND
	if t.wide() {
		or = func(a, b, to operand.Op) { build.VPORD(a, b, to) }
		and = func(a, b, to operand.Op) { build.VPANDD(a, b, to) }
	}
	vertical, sum, down, bit := t.vector(), t.vector(), t.vector(), t.vector()
	or(equal, c.falls, vertical)
	and(equal, c.rises, sum)
	build.VPADDD(c.rises, sum, sum)
	horizontal, up := equal, c.falls
	t.orDifference(horizontal, sum, c.rises)
	and(horizontal, c.rises, down)
	t.orNeither(up, horizontal, c.rises, ones)
	build.VPSRLD(operand.U8(31), up, bit)
	build.VPADDD(bit, c.score, c.score)
	build.VPSRLD(operand.U8(31), down, bit)
	build.VPSUBD(bit, c.score, c.score)
	or(c.score, c.signs, c.signs)
	build.VPADDD(up, up, up)
	build.VPADDD(down, down, c.rises)
	t.orNeither(c.rises, vertical, up, ones)
	and(up, vertical, c.falls)
}

// The truth tables of the three operands of VPTERNLOGD. The first is that of its destination.
const ternaryA, ternaryB, ternaryC = 0xf0, 0xcc, 0xaa

// orDifference emits a |= b ^ c.
func (t target) orDifference(a, b, c reg.VecVirtual) {
	if t.wide() {
		build.VPTERNLOGD(operand.U8(ternaryA|(ternaryB^ternaryC)), c, b, a)
		return
	}
	difference := t.vector()
	build.VPXOR(b, c, difference)
	build.VPOR(difference, a, a)
}

// orNeither emits a |= ^(b | c).
func (t target) orNeither(a, b, c, ones reg.VecVirtual) {
	if t.wide() {
		build.VPTERNLOGD(operand.U8(ternaryA|0xff&^(ternaryB|ternaryC)), c, b, a)
		return
	}
	neither := t.vector()
	build.VPOR(b, c, neither)
	build.VPXOR(ones, neither, neither)
	build.VPOR(neither, a, a)
}

// storeSigns stores the highest bit of each 32-bit lane.
func (t target) storeSigns(v reg.VecVirtual, to operand.Mem) {
	if t.wide() {
		signs := build.K()
		build.VPMOVD2M(v, signs)
		build.KMOVW(signs, to)
		return
	}
	signs := build.GP32()
	build.VMOVMSKPS(v, signs)
	build.MOVB(signs.As8(), to)
}

func mapLetters(direction string) {
	routine("mapLetters"+direction+"AVX2", "func(to, from []byte, table *[32]byte)")
	to, from, table, n := base("to"), base("from"), pointers("table")[0], length("to")
	low, high, nibble := build.YMM(), build.YMM(), constant("mapNibble"+direction, 15)
	build.VBROADCASTI128(table, low)
	build.VBROADCASTI128(table.Offset(16), high)
	var mirror reg.VecVirtual
	if direction == "Backward" {
		mirror = constant("mapMirror", 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)
		build.ADDQ(n, from.Base)
	}
	loop("letters", n, 32, func(i reg.Register) {
		letters, index, fromLow, fromHigh := build.YMM(), build.YMM(), build.YMM(), build.YMM()
		if mirror != nil {
			build.SUBQ(operand.U8(32), from.Base)
			build.VPERMQ(operand.U8(0x4e), from, letters) // swaps the halves
			build.VPSHUFB(mirror, letters, letters)
		} else {
			build.VMOVDQU(from.Idx(i, 1), letters)
		}
		build.VPAND(nibble, letters, index)
		build.VPSHUFB(index, low, fromLow)
		build.VPSHUFB(index, high, fromHigh)
		build.VPSLLW(operand.U8(3), letters, letters) // bit 4 chooses the half of the table
		build.VPBLENDVB(letters, fromHigh, fromLow, letters)
		build.VMOVDQU(letters, to.Idx(i, 1))
	})
	finish()
}
