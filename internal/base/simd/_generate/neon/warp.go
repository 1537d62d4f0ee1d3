package main

// probeGroup probes are added between looks at whether any lane is still within the limit.
const probeGroup = 8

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

// score sets z to the value that x counts as.
func score(z, x, scale, shift vector) {
	move(z, shift)
	singles.do(addProduct, z, x, scale)
}

// envelopeGaps takes the envelope from the lanes if around is set, and else from the probes.
func envelopeGaps(name string, around bool) {
	const ownLo, ownHi, limit, gap, lo, hi, loads vector = 20, 21, 22, 23, 24, 25, 26
	f := routine("gaps"+name,
		"sums *[16]float32, lo, hi, scales, shifts *float32, "+
			"offsets *int32, ownLo, ownHi *float32, n int, limit float32", "uint64")
	state, offsets, n, within := f.integer("sums"), f.integer("offsets"), f.integer("n"), f.newRegister()
	sums, scales, shifts, looks := vectors(0, 4), vectors(4, 4), vectors(8, 4), vectors(12, 4)
	load(sums, state, 0)
	load(scales, f.integer("scales"), 0)
	load(shifts, f.integer("shifts"), 0)
	f.float(singles, limit, "limit")
	prepareMasks()
	probed := []register{f.newRegister(), f.newRegister(), f.newRegister(), f.newRegister()}

	label("probe")
	emit("MOVWU (%v), %v", offsets, spare)
	for i, array := range []string{"ownLo", "ownHi", "lo", "hi"} {
		emit("MOVD %s, %v", f.at(array), probed[i])
		emit("ADD %v<<2, %v", spare, probed[i])
	}
	singles.spread(ownLo, probed[0])
	ends := probed[2:]
	if !around {
		singles.spread(ownHi, probed[1])
		ends = ends[:1]
	}
	inPairs(len(sums), ends, loads, func(i int, loaded []vector) {
		score(lo, loaded[0], scales[i], shifts[i])
		if around {
			score(hi, loaded[1], scales[i], shifts[i])
			singles.gapTo(gap, ownLo, lo, hi)
		} else {
			singles.gapTo(gap, lo, ownLo, ownHi)
		}
		singles.do(addProduct, sums[i], gap, gap)
	})
	advance(4, offsets)
	emit("SUB $1, %v", n)
	emit("TST $%d, %v", probeGroup-1, n)
	emit("BNE probe")
	for i, sum := range sums {
		singles.do(atLeast, looks[i], limit, sum)
	}
	mask(looks, within)
	emit("ANDS $0xffff, %v", within)
	emit("BEQ done")
	emit("CBNZ %v, probe", n)

	label("done")
	store(sums, state)
	f.finish(within)
}

func warpRows() {
	const cellVectors, cellBytes = 4, 4 * vectorBytes
	const own, lo, hi, cost, limit vector = 24, 25, 26, 27, 28
	f := routine("warpRows",
		"cells, rest *[16]float32, values, scales, shifts, query, lo, hi *float32, "+
			"n, width int, limit float32, alive uint64", "uint64")
	restAt := f.integer("rest")
	rows, query, envelope, alive := f.integer("values"), f.integer("query"), f.pointers("lo", "hi"), f.integer("alive")
	rest, values, diagonal := vectors(0, cellVectors), vectors(4, cellVectors), vectors(8, cellVectors)
	left, rowMin, above := vectors(12, cellVectors), vectors(16, cellVectors), vectors(20, cellVectors)
	load(rest, restAt, 0)
	f.float(singles, limit, "limit")
	prepareMasks()
	repeat("row", f.integer("n"), func() {
		cell, width, at := f.integer("cells"), f.integer("width"), f.newRegister()
		load(above, rows, 0)
		load(left, f.integer("scales"), 0)
		load(values, f.integer("shifts"), 0)
		for i, value := range values {
			singles.do(addProduct, value, above[i], left[i])
		}
		load(diagonal, cell, 0)
		// The last cell lies outside the band, and is always infinite.
		emit("ADD %v<<6, %v, %v", width, cell, scratch)
		load(left, scratch, 0)
		load(rowMin, scratch, 0)
		emit("MOVD %v, %v", query, at)
		repeat("cell", width, func() {
			singles.spread(own, at)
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
		singles.spread(lo, envelope[0])
		singles.spread(hi, envelope[1])
		for i, value := range values {
			singles.gapTo(cost, value, lo, hi)
			singles.do(takeProduct, rest[i], cost, cost)
			singles.do(add, rowMin[i], rowMin[i], rest[i])
		}
		allAtMost(rowMin, limit)
		mask(rowMin, scratch)
		emit("ANDS %v, %v", scratch, alive)
		emit("BEQ done")
		advance(4, append(envelope, query, rows)...)
	})

	label("done")
	store(rest, restAt)
	f.finish(alive)
}
