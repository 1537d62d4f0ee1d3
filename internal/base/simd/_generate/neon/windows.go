package main

import (
	"fmt"
	"slices"
)

const diagonalVectors = 16

func windowRoutines() {
	moments()
	project(1, 4)
	project(8, 2)
	walkCovariance()
	walkToCutoffs()
}

// moments does four vectors of consecutive windows. It fuses nothing, so that it rounds as its twin does.
func moments() {
	const length, loads vector = 12, 13
	f := routine("moments", "means, squares, values *float64, window int, length float64", "")
	firsts, means, squares := vectors(0, 4), vectors(4, 4), vectors(8, 4)
	load(firsts, f.integer("values"), 0)
	zero(slices.Concat(means, squares)...)
	eachLevel := func(name string, body func(i int, level vector)) {
		values := f.pointers("values")
		repeat(name, f.integer("window"), func() {
			inPairs(len(firsts), values, loads, func(i int, loaded []vector) {
				doubles.do(subtract, loaded[0], loaded[0], firsts[i])
				body(i, loaded[0])
			})
			advance(8, values...)
		})
	}
	eachLevel("sum", func(i int, level vector) { doubles.do(add, means[i], means[i], level) })
	f.float(doubles, length, "length")
	for _, mean := range means {
		doubles.do(divide, mean, mean, length)
	}
	eachLevel("square", func(i int, level vector) {
		doubles.do(subtract, level, level, means[i])
		doubles.do(multiply, level, level, level)
		doubles.do(add, squares[i], squares[i], level)
	})
	store(means, f.integer("means"))
	store(squares, f.integer("squares"))
	emit("RET")
}

// project does n vectors of consecutive windows, on the given number of basis vectors.
func project(features, n int) {
	const weight vector = 24
	f := routine(fmt.Sprint("project", features), "dst, values, origins, basis *float64, window, stride int", "")
	values, basis := f.integer("values"), f.integer("basis")
	sums, origins, levels := vectors(0, features*n), vectors(16, n), vectors(20, n)
	load(origins, f.integer("origins"), 0)
	zero(sums...)
	repeat("sum", f.integer("window"), func() {
		load(levels, values, 0)
		for i, level := range levels {
			doubles.do(subtract, level, level, origins[i])
		}
		for own := range slices.Chunk(sums, n) {
			emit("VLD1R.P 8(%v), [V%d.D2]", basis, weight)
			for i, level := range levels {
				doubles.do(addProduct, own[i], weight, level)
			}
		}
		advance(8, values)
	})
	dst, stride := f.integer("dst"), f.integer("stride")
	for own := range slices.Chunk(sums, n) {
		store(own, dst)
		emit("ADD %v<<3, %v", stride, dst)
	}
	emit("RET")
}

// The vectors of a walk, after its sums. Those from walkFree on are left to its test.
const walkF, walkG, walkHits, walkLoads, walkFree vector = 16, 17, 18, 19, 27

// walk emits the loop over rows that updates the covariances. In each, it calls start, and then hit for each vector: with
// its covariances times the columns' scales, which hit turns into a comparison, and with what it loaded from moreCols.
func walk(f *frame, moreRows, moreCols []register, start func(), hit func(scaled vector, loaded []vector)) {
	state, n, row, sums := f.integer("sums"), f.integer("rows"), f.counter(), vectors(0, diagonalVectors)
	rows, cols := f.pointers("rowF", "rowG"), append(f.pointers("colF", "colG", "colScale"), moreCols...)
	load(sums, state, 0)

	label("row")
	doubles.spread(walkF, rows[0])
	doubles.spread(walkG, rows[1])
	start()
	inPairs(len(sums), cols, walkLoads, func(i int, loaded []vector) {
		scaled := loaded[2]
		doubles.do(addProduct, sums[i], walkF, loaded[1])
		doubles.do(addProduct, sums[i], walkG, loaded[0])
		doubles.do(multiply, scaled, sums[i], scaled)
		hit(scaled, loaded[3:])
		gather(walkHits, scaled, i)
	})
	emit("CBNZ %v, done", anyLane(walkHits))
	advance(8, slices.Concat(rows, moreRows, cols)...)
	advance(1, row)
	emit("CMP %v, %v", n, row)
	emit("BLT row")

	label("done")
	store(sums, state)
	f.finish(row)
}

func walkCovariance() {
	const minScore, cutoff = walkFree, walkFree + 1
	f := routine("walkCovariance",
		"sums *[32]float64, rowF, rowG, rowNorm, colF, colG, colScale *float64, rows int, minScore float64", "int")
	norms := f.pointers("rowNorm")
	f.float(doubles, minScore, "minScore")
	walk(f, norms, nil, func() {
		doubles.spread(cutoff, norms[0])
		doubles.do(multiply, cutoff, minScore, cutoff)
	}, func(scaled vector, _ []vector) {
		doubles.do(atLeast, scaled, scaled, cutoff)
	})
}

func walkToCutoffs() {
	const none, weight, rowCutoff = walkFree, walkFree + 1, walkFree + 2
	f := routine("walkToCutoffs",
		"sums *[32]float64, rowF, rowG, rowScale, colF, colG, colScale, rowCutoffs, colCutoffs *float64, rows int", "int")
	rows := f.pointers("rowScale", "rowCutoffs")
	zero(none)
	walk(f, rows, f.pointers("colCutoffs"), func() {
		doubles.spread(weight, rows[0])
		doubles.do(subtract, weight, none, weight)
		doubles.spread(rowCutoff, rows[1])
	}, func(score vector, loaded []vector) {
		cutoff := loaded[0]
		doubles.do(multiply, score, score, weight)
		doubles.do(greater, cutoff, cutoff, rowCutoff)
		doubles.do(atLeast, score, cutoff, score)
	})
}
