package main

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These follow the constants of simd/warp.go.
const warpLanes, probeGroup = 16, 8

func warpRoutines(t target) {
	t.envelopeGaps("Outside", false)
	t.envelopeGaps("Around", true)
	t.groupsWithin()
	t.warpRows()
	if !t.wide() {
		t.widen()
	}
}

func (t target) loadAll(from operand.Mem, bytes int) (vectors []reg.VecVirtual) {
	for at := 0; at < bytes; at += t.bytes {
		vectors = append(vectors, t.load(from.Offset(at)))
	}
	return vectors
}

const probeParameters = "offsets *int32, ownLo, ownHi *float32, n int, limit float32"

// envelopeGaps takes the envelope from the lanes if around is set, and else from the probes.
func (t target) envelopeGaps(name string, around bool) {
	routine("gaps"+name+t.name, "func(sums *[16]float32, lo, hi, scales, shifts *float32, "+probeParameters+") uint64")
	state := pointers("sums")[0]
	sums, within := t.addProbes(t.loadAll(state, 4*warpLanes), pointers("lo", "hi"), pointers("scales", "shifts"), around)
	t.store(sums, state)
	build.Store(within, build.ReturnIndex(0))
	finish()
}

// groupsWithin is gapsOutside for consecutive groups of lanes, whose sums start at zero.
func (t target) groupsWithin() {
	routine("groupsWithin"+t.name, "func(within *uint16, groups int, values, scales, shifts *float32, "+probeParameters+")")
	within, groups, at := pointers("within")[0], integer("groups"), pointers("values", "scales", "shifts")
	build.Label("group")
	_, lanes := t.addProbes(t.zeros(4*warpLanes/t.bytes), at, at[1:], false)
	build.MOVW(lanes.As16(), within)
	for _, array := range at {
		build.ADDQ(operand.U32(4*warpLanes), array.Base)
	}
	build.ADDQ(operand.U8(2), within.Base)
	build.DECQ(groups)
	build.JNE(operand.LabelRef("group"))
	finish()
}

// addProbes adds the routine's probes to some sums, or fewer once none is within its limit. It returns the new sums, and a bit
// for each that is within. Four partial sums let the additions overlap.
func (t target) addProbes(first []reg.VecVirtual, ends, terms []operand.Mem, around bool) ([]reg.VecVirtual, reg.GPVirtual) {
	scales, shifts, limit := t.loadAll(terms[0], 4*warpLanes), t.loadAll(terms[1], 4*warpLanes), t.spread32(argument("limit"))
	offsets, own, n := pointers("offsets")[0], pointers("ownLo", "ownHi"), integer("n")
	partial := slices.Concat(first, t.zeros(4-len(first)))
	build.Label("probes")
	for probe := range probeGroup {
		offset := build.GP64()
		build.MOVL(offsets.Offset(4*probe), offset.As32())
		value := t.spread32(own[0].Idx(offset, 4))
		lo, hi := value, value
		if !around {
			hi = t.spread32(own[1].Idx(offset, 4))
		}
		for i := range first {
			score := func(end int) reg.VecVirtual {
				z := t.load(ends[end].Idx(offset, 4).Offset(i * t.bytes))
				build.VFMADD213PS(shifts[i], scales[i], z)
				return z
			}
			if around {
				lo, hi = score(0), score(1)
			} else {
				value = score(0)
			}
			gap := t.vector()
			build.VMAXPS(value, lo, gap)
			build.VMINPS(hi, gap, gap)
			build.VSUBPS(gap, value, gap)
			build.VFMADD231PS(gap, gap, partial[(probe*len(first)+i)%len(partial)])
		}
	}
	sums := partial
	for len(sums) > len(first) {
		var halved []reg.VecVirtual
		for i := range len(sums) / 2 {
			halved = append(halved, t.vector())
			build.VADDPS(sums[i], sums[i+len(sums)/2], halved[i])
		}
		sums = halved
	}
	within := t.maskAtMost(sums, limit)
	build.JEQ(operand.LabelRef("done"))
	build.ADDQ(operand.U8(4*probeGroup), offsets.Base)
	build.SUBQ(operand.U8(probeGroup), n)
	build.JG(operand.LabelRef("probes"))
	build.Label("done")
	return sums, within
}

func (t target) widen() {
	routine("widen"+t.name, "func(lo, hi *float32, step, n int)")
	ends, step := pointers("lo", "hi"), integer("step")
	loop("entries", integer("n"), uint32(t.bytes/4), func(reg.Register) {
		for i, extreme := range []func(...operand.Op){build.VMINPS, build.VMAXPS} {
			v := t.load(ends[i])
			extreme(ends[i].Idx(step, 4), v, v)
			build.VMOVUPS(v, ends[i])
			build.ADDQ(operand.U8(t.bytes), ends[i].Base)
		}
	})
	finish()
}

const cellBytes = 4 * warpLanes

// A warpTable holds the registers of warpRows.
type warpTable struct {
	target
	cells, values, query operand.Mem
	row, width           reg.Register
	rest                 []reg.VecVirtual
}

func (t target) warpRows() {
	routine("warpRows"+t.name, "func(cells, rest *[16]float32, values, scales, shifts, query, lo, hi *float32, "+
		"n, width int, limit float32, alive uint64) uint64")
	p, alive := pointers("cells", "values", "query", "rest"), integer("alive")
	w := warpTable{t, p[0], p[1], p[2], build.GP64(), integer("width"), t.loadAll(p[3], cellBytes)}
	build.XORQ(w.row, w.row)
	// Each cell waits for the one before it. So AVX-512, which has one vector for all lanes, takes two rows at once.
	for rows := t.bytes / 32; rows > 0; rows-- {
		again, next, end := fmt.Sprint("rows", rows), fmt.Sprint("after", rows), build.GP64()
		build.Label(again)
		build.LEAQ(operand.Mem{Base: w.row, Disp: rows}, end)
		build.CMPQ(end, argument("n"))
		build.JG(operand.LabelRef(next))
		build.ANDQ(t.maskAtMost(w.addRows(rows), t.spread32(argument("limit"))), alive)
		build.JEQ(operand.LabelRef("done"))
		build.ADDQ(operand.U8(4*rows), w.query.Base)
		build.ADDQ(operand.U8(rows), w.row)
		build.JMP(operand.LabelRef(again))
		build.Label(next)
	}
	build.Label("done")
	t.store(w.rest, p[3])
	build.Store(alive, build.ReturnIndex(0))
	finish()
}

// takeValues returns the lanes' values in a row from the current one on, and takes their gaps from the rest.
func (w warpTable) takeValues(ahead int) []reg.VecVirtual {
	values, p := w.loadAll(w.values.Idx(w.row, 4).Offset(4*ahead), cellBytes), pointers("scales", "shifts", "lo", "hi")
	for i, value := range values {
		build.VFMADD132PS(p[0].Offset(i*w.bytes), w.load(p[1].Offset(i*w.bytes)), value)
		gap := w.spread32(p[2].Idx(w.row, 4).Offset(4 * ahead))
		build.VMAXPS(value, gap, gap)
		build.VMINPS(w.spread32(p[3].Idx(w.row, 4).Offset(4*ahead)), gap, gap)
		build.VSUBPS(gap, value, gap)
		build.VFNMADD231PS(gap, gap, w.rest[i])
	}
	return values
}

// addCell turns left into the next cell, whose other neighbours are diagonal and above.
func (w warpTable) addCell(left, diagonal reg.VecVirtual, above operand.Op, value, own reg.VecVirtual) {
	cost, best := w.vector(), w.vector()
	build.VSUBPS(own, value, cost)
	build.VMULPS(cost, cost, cost)
	build.VMINPS(above, diagonal, best)
	build.VMINPS(best, left, left)
	build.VADDPS(cost, left, left)
}

// addRows adds one row or two, and returns the least cell of the last, together with the rest.
func (w warpTable) addRows(rows int) []reg.VecVirtual {
	// The last cell lies outside the band, and is always infinite.
	cell, outside := operand.Mem{Base: build.GP64()}, build.GP64()
	build.MOVQ(w.width, outside)
	build.SHLQ(operand.U8(6), outside)
	build.MOVQ(w.cells.Base, cell.Base)
	infinite := func() []reg.VecVirtual { return w.loadAll(w.cells.Idx(outside, 1), cellBytes) }
	values, left, rowMin := w.takeValues(0), infinite(), infinite()
	keep := func(i int, v reg.VecVirtual) {
		build.VMOVUPS(v, cell.Offset(i*w.bytes))
		build.VMINPS(v, rowMin[i], rowMin[i])
	}
	if rows == 1 {
		loop("cell", w.width, 1, func(k reg.Register) {
			own := w.spread32(w.query.Idx(k, 4))
			for i, value := range values {
				w.addCell(left[i], w.load(cell.Offset(i*w.bytes)), cell.Offset(cellBytes+i*w.bytes), value, own)
				keep(i, left[i])
			}
			build.ADDQ(operand.U8(cellBytes), cell.Base)
		})
	} else {
		// The second row is one cell behind, where it meets the same value of the query. At its last cell, the first row is
		// outside.
		second, behind, before := w.takeValues(1)[0], infinite()[0], w.vector()
		w.addCell(left[0], w.load(cell), cell.Offset(cellBytes), values[0], w.spread32(w.query))
		k := build.GP64()
		build.MOVQ(operand.U32(1), k)
		build.JMP(operand.LabelRef("look"))
		build.Label("cells")
		own := w.spread32(w.query.Idx(k, 4))
		build.VMOVAPS(left[0], before)
		w.addCell(left[0], w.load(cell.Offset(cellBytes)), cell.Offset(2*cellBytes), values[0], own)
		w.addCell(behind, before, left[0], second, own)
		keep(0, behind)
		build.ADDQ(operand.U8(cellBytes), cell.Base)
		build.INCQ(k)
		build.Label("look")
		build.CMPQ(k, w.width)
		build.JLT(operand.LabelRef("cells"))
		w.addCell(behind, left[0], left[0], second, w.spread32(w.query.Idx(k, 4)))
		keep(0, behind)
	}
	for i, rest := range w.rest {
		build.VADDPS(rest, rowMin[i], rowMin[i])
	}
	return rowMin
}
