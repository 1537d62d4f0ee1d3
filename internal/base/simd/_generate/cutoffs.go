package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const tileRowBytes = 8 * diagonalLanes

func cutoffRoutines(t target) {
	t.walkToCutoffs()
	t.tileCovariance()
	for _, norm := range norms {
		t.tileTerms(norm)
	}
	t.firstAtCutoffs()
}

// negatedCorrelations updates the covariances of a row, and returns a function that gives a vector of the negated correlations.
func (t target) negatedCorrelations(
	rows, cols []operand.Mem, zero, row reg.Register, sums []reg.VecVirtual,
) func(i int) reg.VecVirtual {
	t.stepCovariance(rows, cols, row, sums)
	weight := t.spread64(rows[2].Idx(row, 8))
	build.VSUBPD(weight, zero, weight)
	return func(i int) reg.VecVirtual {
		score := t.vector()
		build.VMULPD(cols[2].Idx(row, 8).Offset(i*t.bytes), sums[i], score)
		build.VMULPD(weight, score, score)
		return score
	}
}

// anyAtCutoffs clears the zero flag if a score of a row is at most the greater of its two cutoffs.
func (t target) anyAtCutoffs(cutoffs []operand.Mem, row reg.Register, score func(i int) reg.VecVirtual) {
	rowCutoff := t.spread64(cutoffs[0].Idx(row, 8))
	t.anyAtMost(tileRowBytes/t.bytes, func(i int) (lesser, greater reg.VecVirtual) {
		greater = t.vector()
		build.VMAXPD(cutoffs[1].Idx(row, 8).Offset(i*t.bytes), rowCutoff, greater)
		return score(i), greater
	})
}

func (t target) walkToCutoffs() {
	routine("walkToCutoffs"+t.name,
		"func(sums *[32]float64, rowF, rowG, rowScale, colF, colG, colScale, rowCutoffs, colCutoffs *float64, rows int) int")
	rows := pointers("rowF", "rowG", "rowScale")
	cols, cutoffs := pointers("colF", "colG", "colScale"), pointers("rowCutoffs", "colCutoffs")
	zero := t.zeros(1)[0]
	t.walk(func(row reg.Register, sums []reg.VecVirtual) {
		t.anyAtCutoffs(cutoffs, row, t.negatedCorrelations(rows, cols, zero, row, sums))
	})
}

// addToTile adds a row of scores, moves on to the next, and sets the zero flag, so that the walk goes on.
func (t target) addToTile(tile operand.Mem, score func(i int) reg.VecVirtual) {
	for i := range tileRowBytes / t.bytes {
		total := t.vector()
		build.VADDPD(tile.Offset(i*t.bytes), score(i), total)
		build.VMOVUPD(total, tile.Offset(i*t.bytes))
	}
	build.ADDQ(operand.U32(tileRowBytes), tile.Base)
	build.CMPQ(tile.Base, tile.Base)
}

func (t target) tileCovariance() {
	routine("tileCovariance"+t.name,
		"func(tile, sums *[32]float64, rowF, rowG, rowScale, colF, colG, colScale *float64, rows int) int")
	rows, cols, tile := pointers("rowF", "rowG", "rowScale"), pointers("colF", "colG", "colScale"), pointers("tile")[0]
	zero := t.zeros(1)[0]
	t.walk(func(row reg.Register, sums []reg.VecVirtual) {
		t.addToTile(tile, t.negatedCorrelations(rows, cols, zero, row, sums))
	})
}

func (t target) tileTerms(norm string) {
	routine("tileTerms"+norm+t.name,
		"func(tile, sums *[32]float64, rowOut, rowIn, colOut, colIn *float64, rows int, scale, ceiling float64) int")
	step, tile := t.termStepper(norm), pointers("tile")[0]
	t.walk(func(row reg.Register, sums []reg.VecVirtual) {
		step(row, sums)
		t.addToTile(tile, func(i int) reg.VecVirtual { return sums[i] })
	})
}

func (t target) firstAtCutoffs() {
	routine("firstAtCutoffs"+t.name, "func(tile *[32]float64, rowCutoffs, colCutoffs *float64, rows int) int")
	tile, cutoffs, rows, row := pointers("tile")[0], pointers("rowCutoffs", "colCutoffs"), integer("rows"), build.GP64()
	build.XORQ(row, row)
	build.Label("row")
	t.anyAtCutoffs(cutoffs, row, func(i int) reg.VecVirtual { return t.load(tile.Offset(i * t.bytes)) })
	build.JNE(operand.LabelRef("done"))
	build.ADDQ(operand.U32(tileRowBytes), tile.Base)
	build.INCQ(row)
	build.CMPQ(row, rows)
	build.JLT(operand.LabelRef("row"))
	build.Label("done")
	build.Store(row, build.ReturnIndex(0))
	finish()
}
