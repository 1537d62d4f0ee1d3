package vectors

import (
	"math"
	"slices"
	"unsafe"
)

// The coordinates of a Coarse layout are whole multiples of Quantum, up to MaxCoarse. On disk they take 16 bits.
const (
	Quantum   = 1.0 / 128
	MaxCoarse = math.MaxInt16 * Quantum
)

// Coarsen returns the nearest coordinate of a Coarse layout. It adds at most Quantum to the gap between two.
func Coarsen(coordinate float64) float64 {
	return math.RoundToEven(min(max(coordinate, -MaxCoarse), MaxCoarse)/Quantum) * Quantum
}

func halves(words []uint32) []int16 {
	return unsafe.Slice((*int16)(unsafe.Pointer(unsafe.SliceData(words))), 2*len(words))
}

// A packing says which words of a record or a page are coordinates that take half a word on disk.
type packing struct{ before, coordinates int }

func (l Layout) recordPacking() packing {
	if !l.Coarse {
		return packing{}
	}
	return packing{0, l.Dims &^ 1}
}

func (p *Page) packing() packing {
	if !p.Coarse {
		return packing{}
	}
	return packing{len(p.words) - len(p.payloads) - len(p.coordinates), len(p.coordinates)}
}

func (p packing) saved() int { return p.coordinates / 2 }

// pack shortens words in place. The infinities that pad a block become the least int16.
func (p packing) pack(words []uint32) []uint32 {
	if p.coordinates == 0 {
		return words
	}
	to := halves(words[p.before:])
	for i, word := range words[p.before:][:p.coordinates] {
		to[i] = int16(int32(min(math.Float32frombits(word)/Quantum, 1<<15)))
	}
	copy(words[p.before+p.saved():], words[p.before+p.coordinates:])
	return words[:len(words)-p.saved()]
}

// unpack undoes pack. Words may begin where packed does, or later.
func (p packing) unpack(words, packed []uint32) {
	copy(words[p.before+p.coordinates:], packed[p.before+p.saved():])
	from, to := halves(packed[p.before:])[:p.coordinates], words[p.before:][:p.coordinates]
	for i := len(from) - 1; i >= 0; i-- {
		value := float32(from[i]) * Quantum
		if from[i] == math.MinInt16 {
			value = float32(math.Inf(1))
		}
		to[i] = math.Float32bits(value)
	}
}

// unpackRecords widens records in their own memory, from the last to the first.
func (l Layout) unpackRecords(packed []uint32) []uint32 {
	p := l.recordPacking()
	if p.coordinates == 0 {
		return packed
	}
	width, short := l.Width(), l.Width()-p.saved()
	records := len(packed) / short
	words := slices.Grow(packed, records*p.saved())[:records*width]
	for i := records - 1; i >= 0; i-- {
		p.unpack(words[i*width:][:width], words[i*short:][:short])
	}
	return words
}
