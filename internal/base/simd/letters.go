package simd

import (
	"encoding/binary"
	"math/bits"
)

// whole returns how many of n items the assembly takes, in blocks of the given size.
func whole(n, block int) int {
	if active < avx2 {
		return 0
	}
	return n - n%block
}

// isHole is 3 for each byte that is no upper-case base, and else 0.
var isHole = func() (table [256]byte) {
	for c := range table {
		if c != 'A' && c != 'C' && c != 'G' && c != 'T' && c != 'U' {
			table[c] = 3
		}
	}
	return table
}()

// PackDNA packs letters, a multiple of 4 of them, into codes at 2 bits each from
// the low bits up: A is 0, C 1, T and U 2, G 3. Each letter is first masked with
// fold. Any other letter gets an arbitrary code and both its bits set in holes.
// PackDNA reports whether there was such a letter.
func PackDNA(codes, holes, letters []byte, fold byte) (found bool) {
	codes, holes = codes[:len(letters)/4], holes[:len(letters)/4]
	done := whole(len(letters), 32)
	if done > 0 {
		found = packDNAAVX2(codes, holes, letters[:done], fold)
	}
	var seen byte
	for i := done / 4; i < len(codes); i++ {
		four := binary.LittleEndian.Uint32(letters[4*i:]) & (uint32(fold) * 0x01010101)
		codes[i] = byte((four >> 1 & 0x03030303) * 0x01041040 >> 24)
		holes[i] = isHole[byte(four)] | isHole[byte(four>>8)]<<2 | isHole[byte(four>>16)]<<4 | isHole[four>>24]<<6
		seen |= holes[i]
	}
	return found || seen != 0
}

// UnpackDNA gives each base of codes a byte of letters, which holds four for each byte of codes.
func UnpackDNA(letters, codes []byte) {
	letters = letters[:4*len(codes)]
	done := whole(len(codes), 8)
	if done > 0 {
		unpackDNAAVX2(letters, codes[:done])
	}
	for i := done; i < len(codes); i++ {
		four := uint32(codes[i])
		four |= four << 12
		binary.LittleEndian.PutUint32(letters[4*i:], (four|four<<6)&0x03030303)
	}
}

// rankFactor is odd, so ranks are as distinct as words, and it sends every word
// of period 1, 2 or 3 to the upper part of the order, where few are sampled.
const rankFactor = 0xed8b

// Rank returns the place of a 16-bit word in a fixed, random-looking order.
func Rank(word uint16) uint16 { return ^(word * rankFactor) }

// reverseComplement returns the other strand of 32 packed bases.
func reverseComplement(word uint64) uint64 {
	word = bits.ReverseBytes64(word)
	word = word>>4&0x0f0f0f0f0f0f0f0f | word&0x0f0f0f0f0f0f0f0f<<4
	return (word>>2&0x3333333333333333 | word&0x3333333333333333<<2) ^ 0xaaaaaaaaaaaaaaaa
}

// ReverseBases sets to to the packed bases of from in reverse, complemented if asked. Both hold the same whole words.
func ReverseBases(to, from []byte, complement bool) {
	from = from[:len(to)]
	var undo uint64
	if !complement {
		undo = reverseComplement(0)
	}
	done := whole(len(to), 32)
	if done > 0 {
		reverseBasesAVX2(to[:done], from[len(from)-done:], undo)
	}
	for i := done; i < len(to); i += 8 {
		binary.LittleEndian.PutUint64(to[i:], reverseComplement(binary.LittleEndian.Uint64(from[len(from)-8-i:]))^undo)
	}
}

// RankDNA sets ranks[i] to the Rank of the 8 bases at i or of their reverse
// complement, whichever word is less. Codes must go on for 8 bytes after base len(ranks).
func RankDNA(ranks []uint16, codes []byte) {
	codes = codes[:len(ranks)/4+8]
	done := whole(len(ranks), 16)
	if done > 0 {
		rankDNAAVX2(ranks[:done], codes)
	}
	for ; done < len(ranks); done += 24 {
		forward := binary.LittleEndian.Uint64(codes[done/4:])
		reverse := reverseComplement(forward)
		for i := done; i < min(done+24, len(ranks)); i++ {
			ranks[i] = Rank(min(uint16(forward), uint16(reverse>>48)))
			forward, reverse = forward>>2, reverse<<2
		}
	}
}

// MinWords sets dst[i] = min(a[i], b[i]). The inputs may start at or after dst in one array.
func MinWords(dst, a, b []uint16) {
	a, b = a[:len(dst)], b[:len(dst)]
	done := whole(len(dst), 32)
	if done > 0 {
		minWordsAVX2(dst[:done], a, b)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = min(a[i], b[i])
	}
}

// MaxWords is MinWords with max.
func MaxWords(dst, a, b []uint16) {
	a, b = a[:len(dst)], b[:len(dst)]
	done := whole(len(dst), 32)
	if done > 0 {
		maxWordsAVX2(dst[:done], a, b)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = max(a[i], b[i])
	}
}

// EqualWords sets bit i%64 of mask[i/64] if a[i] == b[i], and clears the other bits of those words.
func EqualWords(mask []uint64, a, b []uint16) {
	mask, b = mask[:(len(a)+63)/64], b[:len(a)]
	done := whole(len(a), 64)
	if done > 0 {
		equalWordsAVX2(mask, a[:done], b)
	}
	clear(mask[done/64:])
	for i := done; i < len(a); i++ {
		if a[i] == b[i] {
			mask[i/64] |= 1 << (i % 64)
		}
	}
}

// BlockBits is the unit in which EqualBlocks compares.
const BlockBits = 256

// EqualBlocks returns how many leading blocks, up to most, are equal between a
// from bit x on and b from bit y on. Both must go on for 9 bytes after the last block.
func EqualBlocks(a, b []byte, x, y, most int) int {
	size := most*BlockBits/8 + 9
	a, b = a[x/8:x/8+size], b[y/8:y/8+size]
	if active >= avx2 {
		return equalBlocksAVX2(&a[0], &b[0], x%8, y%8, most)
	}
	word := func(data []byte, shift uint) uint64 {
		return binary.LittleEndian.Uint64(data)>>shift | uint64(data[8])<<(63-shift)<<1
	}
	for i := 0; i < size-9; i += 8 {
		if word(a[i:], uint(x&7)) != word(b[i:], uint(y&7)) {
			return i * 8 / BlockBits
		}
	}
	return most
}
