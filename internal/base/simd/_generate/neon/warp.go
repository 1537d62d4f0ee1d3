package main

const (
	// A probe is an offset and two float64.
	probeBytes = 24
	// probesPerLook are added between looks at whether any lane is still within the limit.
	probesPerLook = 4
)

func warpRoutines() {
	envelopeGaps("Outside", false)
	envelopeGaps("Around", true)
	warpRows()
}

// gapTo sets gap to how far value lies outside [lo, hi]. Gap may be lo.
func (l lanes) gapTo(gap, value, lo, hi vector) {
	l.do(greater, gap, value, lo)
	l.do(lesser, gap, gap, hi)
	l.do(subtract, gap, value, gap)
}

// envelopeGaps takes the envelope from the lanes if around is set, and else from the probes.
func envelopeGaps(name string, around bool) {
	const ownLo, ownHi, limit, gap, loads vector = 24, 25, 26, 27, 28
	f := routine("gaps"+name, "sums *[16]float64, lo, hi, centres, scales *float64, probes *int, n int, limit float64", "")
	state, probe, n, ends := f.integer("sums"), f.integer("probes"), f.integer("n"), f.pointers("lo", "hi")
	sums, centres, scales := vectors(0, 8), vectors(8, 8), vectors(16, 8)
	load(sums, state, 0)
	load(centres, f.integer("centres"), 0)
	load(scales, f.integer("scales"), 0)
	f.float(doubles, limit, "limit")

	label("probe")
	doubles.spread(ownLo, probe, 8)
	if !around {
		doubles.spread(ownHi, probe, 16)
		ends = ends[:1]
	}
	emit("MOVD (%v), %v", probe, scratch)
	var probed []register
	for _, end := range ends {
		at := f.newRegister()
		emit("ADD %v<<3, %v, %v", scratch, end, at)
		probed = append(probed, at)
	}
	inPairs(len(sums), probed, loads, func(i int, scores []vector) {
		for _, z := range scores {
			doubles.do(subtract, z, z, centres[i])
			doubles.do(multiply, z, z, scales[i])
		}
		if around {
			doubles.gapTo(gap, ownLo, scores[0], scores[1])
		} else {
			doubles.gapTo(gap, scores[0], ownLo, ownHi)
		}
		doubles.do(addProduct, sums[i], gap, gap)
	})
	advance(probeBytes, probe)
	emit("SUBS $1, %v", n)
	emit("BEQ done")
	emit("TST $%d, %v", probesPerLook-1, n)
	emit("BNE probe")
	for i, sum := range sums {
		doubles.do(atLeast, gap, limit, sum)
		gather(loads, gap, i)
	}
	emit("CBNZ %v, probe", anyLane(loads))

	label("done")
	store(sums, state)
	emit("RET")
}

func warpRows() {
	const cellVectors, cellBytes = 4, 4 * vectorBytes
	const own, lo, hi, cost, limit vector = 24, 25, 26, 27, 28
	f := routine("warpRows", "cells, rest, rows *[16]float32, query, lo, hi *float32, n, width int, limit float32, alive uint64",
		"uint64")
	restAt := f.integer("rest")
	rows, query, envelope, alive := f.integer("rows"), f.integer("query"), f.pointers("lo", "hi"), f.integer("alive")
	rest, values, diagonal := vectors(0, cellVectors), vectors(4, cellVectors), vectors(8, cellVectors)
	left, rowMin, above := vectors(12, cellVectors), vectors(16, cellVectors), vectors(20, cellVectors)
	load(rest, restAt, 0)
	f.float(singles, limit, "limit")
	prepareMasks()
	repeat("row", f.integer("n"), func() {
		cell, width, at := f.integer("cells"), f.integer("width"), f.newRegister()
		load(values, rows, 0)
		load(diagonal, cell, 0)
		// The last cell lies outside the band, and is always infinite.
		emit("ADD %v<<6, %v, %v", width, cell, scratch)
		load(left, scratch, 0)
		load(rowMin, scratch, 0)
		emit("MOVD %v, %v", query, at)
		repeat("cell", width, func() {
			singles.spread(own, at, 0)
			load(above, cell, cellVectors)
			for i, value := range values {
				singles.do(subtract, cost, value, own)
				singles.do(multiply, cost, cost, cost)
				singles.do(lesser, diagonal[i], diagonal[i], above[i])
				singles.do(lesser, left[i], left[i], diagonal[i])
				singles.do(add, left[i], left[i], cost)
				singles.do(lesser, rowMin[i], rowMin[i], left[i])
				move(diagonal[i], above[i])
			}
			store(left, cell)
			advance(cellBytes, cell)
			advance(4, at)
		})
		singles.spread(lo, envelope[0], 0)
		singles.spread(hi, envelope[1], 0)
		for i, value := range values {
			singles.gapTo(cost, value, lo, hi)
			singles.do(takeProduct, rest[i], cost, cost)
			singles.do(add, rowMin[i], rowMin[i], rest[i])
		}
		allAtMost(rowMin, limit)
		mask(rowMin, scratch)
		emit("ANDS %v, %v", scratch, alive)
		emit("BEQ done")
		advance(cellBytes, rows)
		advance(4, append(envelope, query)...)
	})

	label("done")
	store(rest, restAt)
	f.finish(alive)
}
