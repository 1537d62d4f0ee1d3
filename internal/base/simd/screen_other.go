//go:build !amd64 || noasm

package simd

func screenEditsAVX2(_ []uint32, _ *uint32, _ *[16]uint32, _, _ uint32, _ int) { panic(noAssembly) }
func mapLettersForwardAVX2(_, _ []byte, _ *[32]byte)                           { panic(noAssembly) }

var screenEditsAVX512, mapLettersBackwardAVX2 = screenEditsAVX2, mapLettersForwardAVX2
