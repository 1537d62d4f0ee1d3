package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	warpLanes = 16
	// A probe is an offset and two float64.
	probeBytes = 24
	// probesPerLook are added between looks at whether any lane is still within the limit.
	probesPerLook = 4
)

func warpRoutines(t target) {
	t.envelopeGaps("Outside", false)
	t.envelopeGaps("Around", true)
	t.groupsWithin()
	t.warpRows()
}

func (t target) loadAll(from operand.Mem, bytes int) (vectors []reg.VecVirtual) {
	for at := 0; at < bytes; at += t.bytes {
		vectors = append(vectors, t.load(from.Offset(at)))
	}
	return vectors
}

// envelopeGaps takes the envelope from the lanes if around is set, and else from the probes.
func (t target) envelopeGaps(name string, around bool) {
	routine("gaps"+name+t.name, "func(sums *[16]float64, lo, hi, centres, scales *float64, probes *int, n int, limit float64)")
	state, ends, probe, n := pointers("sums")[0], pointers("lo", "hi"), pointers("probes")[0], integer("n")
	sums := t.loadAll(state, 8*warpLanes)
	centres, scales := t.loadAll(pointers("centres")[0], 8*warpLanes), t.loadAll(pointers("scales")[0], 8*warpLanes)
	t.addProbes(sums, centres, scales, ends, probe, n, around)
	t.store(sums, state)
	finish()
}

// groupsWithin is gapsOutside for consecutive groups of lanes, whose sums start at zero.
func (t target) groupsWithin() {
	routine("groupsWithin"+t.name,
		"func(within *uint16, groups int, values, centres, scales *float64, probes *int, n int, limit float64)")
	within, groups, at := pointers("within")[0], integer("groups"), pointers("values", "centres", "scales")
	build.Label("group")
	sums := t.zeros(8 * warpLanes / t.bytes)
	centres, scales := t.loadAll(at[1], 8*warpLanes), t.loadAll(at[2], 8*warpLanes)
	t.addProbes(sums, centres, scales, at, pointers("probes")[0], integer("n"), false)
	build.MOVW(t.maskAtMost(sums, t.spread64(float("limit")), 8).As16(), within)
	for _, array := range at {
		build.ADDQ(operand.U32(8*warpLanes), array.Base)
	}
	build.ADDQ(operand.U8(2), within.Base)
	build.DECQ(groups)
	build.JNE(operand.LabelRef("group"))
	finish()
}

// addProbes adds n probes to the sums, or fewer once none is within the routine's limit.
func (t target) addProbes(
	sums, centres, scales []reg.VecVirtual, ends []operand.Mem, probe operand.Mem, n reg.Register, around bool,
) {
	build.Label("probe")
	offset := build.GP64()
	build.MOVQ(probe, offset)
	score := func(end, i int) reg.VecVirtual {
		z := t.load(ends[end].Idx(offset, 8).Offset(i * t.bytes))
		build.VSUBPD(centres[i], z, z)
		build.VMULPD(scales[i], z, z)
		return z
	}
	own := []reg.VecVirtual{t.spread64(probe.Offset(8))}
	if !around {
		own = append(own, t.spread64(probe.Offset(16)))
	}
	for i, sum := range sums {
		var value, lo, hi reg.VecVirtual
		if around {
			value, lo, hi = own[0], score(0, i), score(1, i)
		} else {
			value, lo, hi = score(0, i), own[0], own[1]
		}
		gap := t.vector()
		build.VMAXPD(value, lo, gap)
		build.VMINPD(hi, gap, gap)
		build.VSUBPD(gap, value, gap)
		build.VFMADD231PD(gap, gap, sum)
	}
	build.ADDQ(operand.U8(probeBytes), probe.Base)
	build.DECQ(n)
	build.JEQ(operand.LabelRef("done"))
	build.TESTQ(operand.U32(probesPerLook-1), n)
	build.JNE(operand.LabelRef("probe"))
	limit := t.spread64(float("limit"))
	t.anyAtMost(len(sums), func(i int) (lesser, greater reg.VecVirtual) { return sums[i], limit })
	build.JNE(operand.LabelRef("probe"))
	build.Label("done")
}

func (t target) warpRows() {
	const cellBytes = 4 * warpLanes
	routine("warpRows"+t.name,
		"func(cells, rest, rows *[16]float32, query, lo, hi *float32, n, width int, limit float32, alive uint64) uint64")
	cells, restAt, rows, query := pointers("cells")[0], pointers("rest")[0], pointers("rows")[0], pointers("query")[0]
	envelope, n, width, alive := pointers("lo", "hi"), integer("n"), integer("width"), integer("alive")
	rest, row := t.loadAll(restAt, cellBytes), build.GP64()
	build.XORQ(row, row)

	build.Label("row")
	values, diagonal := t.loadAll(rows, cellBytes), t.loadAll(cells, cellBytes)
	// The last cell lies outside the band, and is always infinite.
	cell, outside := operand.Mem{Base: build.GP64()}, build.GP64()
	build.MOVQ(width, outside)
	build.SHLQ(operand.U8(6), outside)
	left, rowMin := t.loadAll(cells.Idx(outside, 1), cellBytes), t.loadAll(cells.Idx(outside, 1), cellBytes)
	build.MOVQ(cells.Base, cell.Base)
	loop("cell", width, 1, func(k reg.Register) {
		own := t.spread32(query.Idx(k, 4))
		for i, value := range values {
			cost, best := t.vector(), t.vector()
			build.VSUBPS(own, value, cost)
			build.VMULPS(cost, cost, cost)
			build.VMINPS(cell.Offset(cellBytes+i*t.bytes), diagonal[i], best)
			build.VMOVUPS(cell.Offset(cellBytes+i*t.bytes), diagonal[i])
			build.VMINPS(best, left[i], left[i])
			build.VADDPS(cost, left[i], left[i])
			build.VMOVUPS(left[i], cell.Offset(i*t.bytes))
			build.VMINPS(left[i], rowMin[i], rowMin[i])
		}
		build.ADDQ(operand.U8(cellBytes), cell.Base)
	})
	for i, value := range values {
		gap := t.spread32(envelope[0].Idx(row, 4))
		build.VMAXPS(value, gap, gap)
		build.VMINPS(t.spread32(envelope[1].Idx(row, 4)), gap, gap)
		build.VSUBPS(gap, value, gap)
		build.VFNMADD231PS(gap, gap, rest[i])
		build.VADDPS(rest[i], rowMin[i], rowMin[i])
	}
	build.ANDQ(t.maskAtMost(rowMin, t.spread32(float("limit")), 4), alive)
	build.JEQ(operand.LabelRef("done"))
	build.ADDQ(operand.U8(cellBytes), rows.Base)
	build.ADDQ(operand.U8(4), query.Base)
	build.INCQ(row)
	build.CMPQ(row, n)
	build.JLT(operand.LabelRef("row"))

	build.Label("done")
	t.store(rest, restAt)
	build.Store(alive, build.ReturnIndex(0))
	finish()
}
