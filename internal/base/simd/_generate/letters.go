package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rankFactor equals the constant in package simd.
const rankFactor = 0xed8b

func letterRoutines() {
	packDNA()
	unpackDNA()
	rankDNA()
	reverseBases()
	combineWords("minWordsAVX2", build.VPMINUW)
	combineWords("maxWordsAVX2", build.VPMAXUW)
	equalWords()
	equalBlocks()
	findKeys()
	matchFlanks()
	prefetch()
	advanceEdits()
	extendRepeats()
	meetEdits()
}

func packDNA() {
	routine("packDNAAVX2", "func(codes, holes, letters []byte, fold byte) bool")
	codes, holes, letters := base("codes"), base("holes"), base("letters")
	fold, foldByte := build.YMM(), build.GP32()
	build.Load(build.Param("fold"), foldByte)
	build.VMOVD(foldByte, fold.AsX())
	build.VPBROADCASTB(fold.AsX(), fold)
	// A base is the letter that its own low four bits select here.
	bases := constant("basesByNibble", 0xff, 'A', 0xff, 'C', 'T', 'U', 0xff, 'G', 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff)
	three := constant("threes", 3)
	pairs := constant("pairWeights", 1, 4)
	fours := constant("fourWeights", 1, 0, 16, 0)
	gather := constant("lowBytes", 0, 4, 8, 12)
	squeeze := func(v reg.VecVirtual, to operand.Mem) {
		high := build.XMM()
		build.VPMADDUBSW(pairs, v, v)
		build.VPMADDWD(fours, v, v)
		build.VPSHUFB(gather, v, v)
		build.VEXTRACTI128(operand.U8(1), v, high)
		build.VPUNPCKLDQ(high, v.AsX(), high)
		build.VMOVQ(high, to)
	}
	seen, n := build.YMM(), length("letters")
	build.VPXOR(seen, seen, seen)
	build.SHRQ(operand.U8(2), n)
	loop("pack", n, 8, func(i reg.Register) {
		text, hole := build.YMM(), build.YMM()
		build.VPAND(letters.Idx(i, 4), fold, text)
		build.VPSHUFB(text, bases, hole)
		build.VPCMPEQB(text, hole, hole)
		build.VPANDN(three, hole, hole)
		build.VPOR(hole, seen, seen)
		squeeze(hole, holes.Idx(i, 1))
		build.VPSRLW(operand.U8(1), text, text)
		build.VPAND(three, text, text)
		squeeze(text, codes.Idx(i, 1))
	})
	found := build.GP8()
	build.VPTEST(seen, seen)
	build.SETNE(found)
	build.Store(found, build.ReturnIndex(0))
	finish()
}

func unpackDNA() {
	routine("unpackDNAAVX2", "func(letters, codes []byte)")
	letters, codes, n := base("letters"), base("codes"), length("codes")
	repeat := constant("eachByteFourTimes",
		0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7)
	own, nibble := constant("ownBits", 0x03, 0x0c, 0x30, 0xc0), constant("lowNibbles", 0x0f)
	// A base is left in the low or the high two bits of a nibble.
	bases := constant("basesInNibble", 0, 1, 2, 3, 1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0)
	loop("unpack", n, 8, func(i reg.Register) {
		word, high := build.YMM(), build.YMM()
		build.VPBROADCASTQ(codes.Idx(i, 1), word)
		build.VPSHUFB(repeat, word, word)
		build.VPAND(own, word, word)
		build.VPSRLW(operand.U8(4), word, high)
		build.VPOR(high, word, word)
		build.VPAND(nibble, word, word)
		build.VPSHUFB(word, bases, word)
		build.VMOVDQU(word, letters.Idx(i, 4))
	})
	finish()
}

// byteFlipper loads its tables, and returns what emits the reverse complement of each byte of four bases.
func byteFlipper(prefix string) func(word, low reg.VecVirtual) {
	var flipLow, flipHigh []byte
	for nibble := range byte(16) {
		flipped := (nibble>>2 | nibble&3<<2) ^ 0xa
		flipLow, flipHigh = append(flipLow, flipped<<4), append(flipHigh, flipped)
	}
	lowTable, highTable := constant(prefix+"FlipLow", flipLow...), constant(prefix+"FlipHigh", flipHigh...)
	nibbles := constant(prefix+"Nibbles", 0xf)
	return func(word, low reg.VecVirtual) {
		high := build.YMM()
		build.VPSRLW(operand.U8(4), word, high)
		build.VPAND(nibbles, word, low)
		build.VPAND(nibbles, high, high)
		build.VPSHUFB(low, lowTable, low)
		build.VPSHUFB(high, highTable, high)
		build.VPOR(low, high, low)
	}
}

func reverseBases() {
	routine("reverseBasesAVX2", "func(to, from []byte, undo uint64)")
	to, from, n, undo := base("to"), base("from"), length("to"), build.YMM()
	build.VMOVQ(integer("undo"), undo.AsX())
	build.VPBROADCASTQ(undo.AsX(), undo)
	flip, backwards := byteFlipper("reverse"), constant("backwards", 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)
	build.ADDQ(n, from.Base)
	loop("reverse", n, 32, func(i reg.Register) {
		word, flipped := build.YMM(), build.YMM()
		build.SUBQ(operand.U8(32), from.Base)
		build.VPERMQ(operand.U8(0b01_00_11_10), from, word)
		build.VPSHUFB(backwards, word, word)
		flip(word, flipped)
		build.VPXOR(undo, flipped, flipped)
		build.VMOVDQU(flipped, to.Idx(i, 1))
	})
	finish()
}

func rankDNA() {
	routine("rankDNAAVX2", "func(ranks []uint16, codes []byte)")
	ranks, codes := base("ranks"), base("codes")
	var first, second []byte
	for lane := range byte(16) {
		first, second = append(first, lane/4, lane/4+1), append(second, lane/4+1, lane/4+2)
	}
	firstBytes, secondBytes := constant("firstBytes", first...), constant("secondBytes", second...)
	flip := byteFlipper("rank")
	// Multiplying by 2^(8-s) brings bits s to s+7 of a lane into its high byte.
	shifts := constant("laneShifts", 0, 1, 64, 0, 16, 0, 4, 0)
	highByte := constant("highBytes", 0, 0xff)
	swap := constant("swapBytes", 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14)
	factor, ones := constant("rankFactors", rankFactor&0xff, rankFactor>>8), constant("ones", 0xff)
	n := length("ranks")
	build.SHRQ(operand.U8(2), n)
	loop("rank", n, 4, func(i reg.Register) {
		word, low, high := build.YMM(), build.YMM(), build.YMM()
		build.VPBROADCASTQ(codes.Idx(i, 1), word)
		build.VPSHUFB(firstBytes, word, low)
		build.VPSHUFB(secondBytes, word, high)
		build.VPMULLW(shifts, low, low)
		build.VPMULLW(shifts, high, high)
		build.VPSRLW(operand.U8(8), low, low)
		build.VPAND(highByte, high, high)
		build.VPOR(low, high, word)

		flip(word, low)
		build.VPSHUFB(swap, low, low)

		build.VPMINUW(low, word, word)
		build.VPMULLW(factor, word, word)
		build.VPXOR(ones, word, word)
		build.VMOVDQU(word, ranks.Idx(i, 8))
	})
	finish()
}

func combineWords(name string, combine func(...operand.Op)) {
	routine(name, "func(dst, a, b []uint16)")
	dst, a, b := base("dst"), base("a"), base("b")
	loop("combine", length("dst"), 32, func(i reg.Register) {
		halves := []reg.VecVirtual{build.YMM(), build.YMM()}
		for h, v := range halves {
			build.VMOVDQU(a.Idx(i, 2).Offset(32*h), v)
			combine(b.Idx(i, 2).Offset(32*h), v, v)
		}
		for h, v := range halves {
			build.VMOVDQU(v, dst.Idx(i, 2).Offset(32*h))
		}
	})
	finish()
}

func equalWords() {
	routine("equalWordsAVX2", "func(mask []uint64, a, b []uint16)")
	mask, a, b := base("mask"), base("a"), base("b")
	loop("compare", length("a"), 32, func(i reg.Register) {
		halves, bits := []reg.VecVirtual{build.YMM(), build.YMM()}, build.GP32()
		for h, v := range halves {
			build.VMOVDQU(a.Idx(i, 2).Offset(32*h), v)
			build.VPCMPEQW(b.Idx(i, 2).Offset(32*h), v, v)
		}
		build.VPACKSSWB(halves[1], halves[0], halves[0])
		build.VPERMQ(operand.U8(0b11_01_10_00), halves[0], halves[0])
		build.VPMOVMSKB(halves[0], bits)
		build.MOVL(bits, mask)
		build.ADDQ(operand.U8(4), mask.Base)
	})
	finish()
}

func equalBlocks() {
	routine("equalBlocksAVX2", "func(a, b *byte, aShift, bShift, most int) int")
	type stream struct {
		memory   operand.Mem
		down, up reg.VecVirtual
	}
	var streams []stream
	for _, name := range []string{"a", "b"} {
		s := stream{operand.Mem{Base: integer(name)}, build.XMM(), build.XMM()}
		shift := integer(name + "Shift")
		build.VMOVQ(shift, s.down)
		build.NEGQ(shift)
		build.ADDQ(operand.U8(8), shift)
		build.VMOVQ(shift, s.up)
		streams = append(streams, s)
	}
	most, block := integer("most"), build.GP64()
	build.XORQ(block, block)
	build.Label("next")
	build.CMPQ(block, most)
	build.JGE(operand.LabelRef("done"))
	words := []reg.VecVirtual{build.YMM(), build.YMM()}
	for i, s := range streams {
		// The load one byte on supplies each lane's top bits, and agrees on the rest.
		top := build.YMM()
		build.VMOVDQU(s.memory, words[i])
		build.VMOVDQU(s.memory.Offset(1), top)
		build.VPSRLQ(s.down, words[i], words[i])
		build.VPSLLQ(s.up, top, top)
		build.VPOR(top, words[i], words[i])
		build.ADDQ(operand.U8(32), s.memory.Base)
	}
	build.VPXOR(words[0], words[1], words[0])
	build.VPTEST(words[0], words[0])
	build.JNE(operand.LabelRef("done"))
	build.INCQ(block)
	build.JMP(operand.LabelRef("next"))
	build.Label("done")
	build.Store(block, build.ReturnIndex(0))
	finish()
}
