// Command _generate writes the assembly of package simd. It is a module of its
// own, so that users of seqjoin do not depend on avo.
package main

import (
	"encoding/binary"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("!noasm")
	letterRoutines()
	bandRows()
	correlationRoutines()
	for _, t := range targets {
		blockRoutines(t)
		windowRoutines(t)
		cutoffRoutines(t)
		warpRoutines(t)
		siftHits(t)
		extendCommon(t)
	}
	screenRoutines()
	coreRoutines()
	build.Generate()
}

func routine(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

// base returns the memory of a slice parameter.
func base(name string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(name).Base(), build.GP64())}
}

func length(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

func integer(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// loop emits body for i = 0, step, ... below n, which must be positive.
func loop(label string, n reg.Register, step uint32, body func(i reg.Register)) {
	i := build.GP64()
	build.XORQ(i, i)
	build.Label(label)
	body(i)
	build.ADDQ(operand.U32(step), i)
	build.CMPQ(i, n)
	build.JLT(operand.LabelRef(label))
}

// constant returns a 256-bit register that holds pattern, repeated.
func constant(name string, pattern ...byte) reg.VecVirtual {
	return loadLanes(constantMemory(name, pattern...))
}

// constantMemory returns memory that holds pattern, repeated to at least 256 bits.
func constantMemory(name string, pattern ...byte) operand.Mem {
	memory := build.GLOBL(name, build.RODATA|build.NOPTR)
	data := make([]byte, max(32, len(pattern)))
	for i := range data {
		data[i] = pattern[i%len(pattern)]
	}
	for i := 0; i < len(data); i += 8 {
		build.DATA(i, operand.U64(binary.LittleEndian.Uint64(data[i:])))
	}
	return memory
}
