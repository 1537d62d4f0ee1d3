//go:build !amd64 || noasm

package simd

// Without AVX2 these are never called: they let the callers compile.

const noAssembly = "simd: AVX2 called in a build that has none"

func packDNAAVX2(_, _, _ []byte, _ byte) bool     { panic(noAssembly) }
func reverseBasesAVX2(_, _ []byte, _ uint64)      { panic(noAssembly) }
func unpackDNAAVX2(_, _ []byte)                   { panic(noAssembly) }
func rankDNAAVX2(_ []uint16, _ []byte)            { panic(noAssembly) }
func minWordsAVX2(_, _, _ []uint16)               { panic(noAssembly) }
func maxWordsAVX2(_, _, _ []uint16)               { panic(noAssembly) }
func equalWordsAVX2(_ []uint64, _, _ []uint16)    { panic(noAssembly) }
func equalBlocksAVX2(_, _ *byte, _, _, _ int) int { panic(noAssembly) }

func normalDistanceAVX2(_ *[16]float64, _, _ *float64, _ int, _, _, _, _ float64) { panic(noAssembly) }

var normalDistanceAVX512 = normalDistanceAVX2

func addCorrelationsAVX2(_, _, _, _ *float64, _, _ int) { panic(noAssembly) }
func addCoMomentsAVX2(_, _, _ *float64, _ int)          { panic(noAssembly) }

func findKeysAVX2(_ []uint32, _, _ *byte, _ *uint64, _, _, _, _, _ uint32) { panic(noAssembly) }

func matchFlanksAVX2(_, _, _ *uint32, _, _ int, _ uint32) (_, _ int) {
	panic(noAssembly)
}

func advanceEditsAVX2(_ []int32, _ *int32, _, _, _ *byte, _, _, _, _ uint32) { panic(noAssembly) }
func extendRepeatsAVX2(_ []byte, _, _, _ *int32)                             { panic(noAssembly) }
func meetEditsAVX2(_, _, _, _, _ *int32, _, _ int, _, _ uint32)              { panic(noAssembly) }

func bandRowsAVX2(_, _, _, _ *int16, _, _ *byte, _ *int8, _, _ *int16, _, _ int, _ uint64) {
	panic(noAssembly)
}
func prefetchAVX2(_ *byte, _ []uint32, _, _ int) { panic(noAssembly) }

func siftHitsAVX2(_ []byte, _ *uint64, _ int) { panic(noAssembly) }
func extendCommonAVX2(_ *uint64, _ int)       { panic(noAssembly) }

var siftHitsAVX512, extendCommonAVX512 = siftHitsAVX2, extendCommonAVX2

func widenAVX2(_, _ *float32, _, _ int) { panic(noAssembly) }
