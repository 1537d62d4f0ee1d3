package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	sumLanes      = 16
	diagonalLanes = 32
)

func windowRoutines(t target) {
	t.moments()
	t.project(1, 4)
	t.project(8, t.bytes/32)
	t.normalDistance()
	t.walkCovariance()
	for _, norm := range norms {
		t.walkTerms(norm)
	}
}

// moments does four vectors of consecutive windows.
func (t target) moments() {
	routine("moments"+t.name, "func(means, squares, values *float64, window int, length float64)")
	values, window := operand.Mem{Base: integer("values")}, integer("window")
	var firsts []reg.VecVirtual
	for i := range 4 {
		firsts = append(firsts, t.load(values.Offset(i*t.bytes)))
	}
	level := func(at reg.Register, i int) reg.VecVirtual {
		v := t.load(values.Idx(at, 8).Offset(i * t.bytes))
		build.VSUBPD(firsts[i], v, v)
		return v
	}
	means := t.zeros(4)
	loop("sum", window, 1, func(at reg.Register) {
		for i, mean := range means {
			build.VADDPD(level(at, i), mean, mean)
		}
	})
	length := t.spread64(float("length"))
	for _, mean := range means {
		build.VDIVPD(length, mean, mean)
	}
	squares := t.zeros(4)
	loop("square", window, 1, func(at reg.Register) {
		for i, sum := range squares {
			v := level(at, i)
			build.VSUBPD(means[i], v, v)
			build.VMULPD(v, v, v)
			build.VADDPD(v, sum, sum)
		}
	})
	t.store(means, operand.Mem{Base: integer("means")})
	t.store(squares, operand.Mem{Base: integer("squares")})
	finish()
}

func (t target) store(vectors []reg.VecVirtual, to operand.Mem) {
	for i, v := range vectors {
		build.VMOVUPD(v, to.Offset(i*t.bytes))
	}
}

// project does the given vectors of consecutive windows, on the given number of basis vectors.
func (t target) project(features, vectors int) {
	routine(fmt.Sprint("project", features, t.name), "func(dst, values, origins, basis *float64, window, stride int)")
	values, basis := operand.Mem{Base: integer("values")}, operand.Mem{Base: integer("basis")}
	var origins []reg.VecVirtual
	for i, from := 0, (operand.Mem{Base: integer("origins")}); i < vectors; i++ {
		origins = append(origins, t.load(from.Offset(i*t.bytes)))
	}
	sums := t.zeros(features * vectors)
	loop("sum", integer("window"), 1, func(at reg.Register) {
		var levels []reg.VecVirtual
		for i, origin := range origins {
			levels = append(levels, t.load(values.Idx(at, 8).Offset(i*t.bytes)))
			build.VSUBPD(origin, levels[i], levels[i])
		}
		for f := range features {
			weight := t.spread64(basis.Offset(8 * f))
			for i, level := range levels {
				build.VFMADD231PD(weight, level, sums[f*vectors+i])
			}
		}
		build.ADDQ(operand.U8(8*features), basis.Base)
	})
	dst, stride := operand.Mem{Base: integer("dst")}, integer("stride")
	for f := range features {
		t.store(sums[f*vectors:(f+1)*vectors], dst)
		build.LEAQ(dst.Idx(stride, 8), dst.Base)
	}
	finish()
}

// normalDistance uses no fused operation, so that it rounds as its twin does.
func (t target) normalDistance() {
	routine("normalDistance"+t.name, "func(sums *[16]float64, a, b *float64, n int, aMean, aScale, bMean, bScale float64)")
	type side struct {
		values             operand.Mem
		first, mean, scale reg.VecVirtual
	}
	var sides []side
	for _, name := range []string{"a", "b"} {
		values := operand.Mem{Base: integer(name)}
		sides = append(sides,
			side{values, t.spread64(values), t.spread64(float(name + "Mean")), t.spread64(float(name + "Scale"))})
	}
	sums := t.zeros(sumLanes * 8 / t.bytes)
	loop("sum", integer("n"), sumLanes, func(at reg.Register) {
		for i, sum := range sums {
			var z []reg.VecVirtual
			for _, s := range sides {
				v := t.load(s.values.Idx(at, 8).Offset(i * t.bytes))
				build.VSUBPD(s.first, v, v)
				build.VSUBPD(s.mean, v, v)
				build.VMULPD(s.scale, v, v)
				z = append(z, v)
			}
			build.VSUBPD(z[1], z[0], z[0])
			build.VMULPD(z[0], z[0], z[0])
			build.VADDPD(z[0], sum, sum)
		}
	})
	t.store(sums, operand.Mem{Base: integer("sums")})
	finish()
}

// walk emits the loop over rows that both walks share. Step updates the sums, and clears the zero flag on a hit.
func (t target) walk(step func(row reg.Register, sums []reg.VecVirtual)) {
	state, rows, row := operand.Mem{Base: integer("sums")}, integer("rows"), build.GP64()
	var sums []reg.VecVirtual
	for i := range diagonalLanes * 8 / t.bytes {
		sums = append(sums, t.load(state.Offset(i*t.bytes)))
	}
	build.XORQ(row, row)
	build.Label("row")
	step(row, sums)
	build.JNE(operand.LabelRef("done"))
	build.INCQ(row)
	build.CMPQ(row, rows)
	build.JLT(operand.LabelRef("row"))
	build.Label("done")
	t.store(sums, state)
	build.Store(row, build.ReturnIndex(0))
	finish()
}

func pointers(names ...string) (memory []operand.Mem) {
	for _, name := range names {
		memory = append(memory, operand.Mem{Base: integer(name)})
	}
	return memory
}

func (t target) stepCovariance(rows, cols []operand.Mem, row reg.Register, sums []reg.VecVirtual) {
	f, g := t.spread64(rows[0].Idx(row, 8)), t.spread64(rows[1].Idx(row, 8))
	for i, sum := range sums {
		build.VFMADD231PD(cols[1].Idx(row, 8).Offset(i*t.bytes), f, sum)
		build.VFMADD231PD(cols[0].Idx(row, 8).Offset(i*t.bytes), g, sum)
	}
}

func (t target) walkCovariance() {
	routine("walkCovariance"+t.name,
		"func(sums *[32]float64, rowF, rowG, rowNorm, colF, colG, colScale *float64, rows int, minScore float64) int")
	rows := pointers("rowF", "rowG", "rowNorm")
	cols, minScore := pointers("colF", "colG", "colScale"), t.spread64(float("minScore"))
	t.walk(func(row reg.Register, sums []reg.VecVirtual) {
		t.stepCovariance(rows, cols, row, sums)
		cutoff := t.spread64(rows[2].Idx(row, 8))
		build.VMULPD(minScore, cutoff, cutoff)
		t.anyAtMost(len(sums), func(i int) (lesser, greater reg.VecVirtual) {
			scaled := t.vector()
			build.VMULPD(cols[2].Idx(row, 8).Offset(i*t.bytes), sums[i], scaled)
			return cutoff, scaled
		})
	})
}

func (t target) walkTerms(norm string) {
	routine("walkTerms"+norm+t.name,
		"func(sums *[32]float64, rowOut, rowIn, colOut, colIn *float64, rows int, scale, maxSum, ceiling float64) int")
	step, maxSum := t.termStepper(norm), t.spread64(float("maxSum"))
	t.walk(func(row reg.Register, sums []reg.VecVirtual) {
		step(row, sums)
		t.anyAtMost(len(sums), func(i int) (lesser, greater reg.VecVirtual) { return sums[i], maxSum })
	})
}

// termStepper loads the parameters of a walk of terms, and returns what updates its sums in a row.
func (t target) termStepper(norm string) func(row reg.Register, sums []reg.VecVirtual) {
	rows, cols := pointers("rowOut", "rowIn"), pointers("colOut", "colIn")
	scale, ceiling, magnitudes := t.spread64(float("scale")), t.spread64(float("ceiling")), t.magnitudes(8)
	return func(row reg.Register, sums []reg.VecVirtual) {
		for end, combine := range []func(...operand.Op){build.VSUBPD, build.VADDPD} {
			value := t.spread64(rows[end].Idx(row, 8))
			for i, sum := range sums {
				term := t.vector()
				build.VSUBPD(cols[end].Idx(row, 8).Offset(i*t.bytes), value, term)
				build.VMULPD(scale, term, term)
				if norm == "L2" {
					build.VMULPD(term, term, term)
				} else {
					build.VANDPD(magnitudes, term, term)
				}
				build.VMINPD(ceiling, term, term) // NaN gives the ceiling
				if norm == "LInf" {
					t.floor(term)
				}
				combine(term, sum, sum)
			}
		}
	}
}

func (t target) floor(v reg.VecVirtual) {
	const down = operand.U8(9)
	if t.wide() {
		build.VRNDSCALEPD(down, v, v)
	} else {
		build.VROUNDPD(down, v, v)
	}
}
