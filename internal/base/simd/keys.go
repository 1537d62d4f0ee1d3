package simd

import "encoding/binary"

// KeyGroup is how many keys FindKeys takes at a time.
const KeyGroup = 8

// FindKeys hashes the keys of packed bases that start at first and then a stride of up to 8 apart, and looks for each in a set
// of bits. A key is the bases under mask, and its hash is that times factor. Bit i%8 of found[i/8] is set if
// present has the bit of hashes[i]>>shift. Hashes is whole groups, and codes has room for 32 bytes after the start of the last.
func FindKeys(hashes []uint32, found, codes []byte, first, stride int, mask, factor uint32, present []uint64, shift uint) {
	_, _, _ = found[len(hashes)/KeyGroup-1], codes[(first+(len(hashes)-KeyGroup)*stride)/4+31], present[^uint32(0)>>shift/64]
	if active >= avx2 {
		findKeysAVX2(hashes, &found[0], &codes[first/4], &present[0],
			uint32(first%4*2), uint32(2*stride), mask, factor, uint32(shift))
		return
	}
	for group := range len(hashes) / KeyGroup {
		var bits byte
		for i := range KeyGroup {
			at := uint(first + (group*KeyGroup+i)*stride)
			hash := uint32(binary.LittleEndian.Uint64(codes[at/4:])>>(at%4*2)) & mask * factor
			bit := hash >> (shift & 31)
			hashes[group*KeyGroup+i] = hash
			bits |= byte(present[bit/64]>>(bit%64)&1) << i
		}
		found[group] = bits
	}
}
