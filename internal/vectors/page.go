// Package vectors finds the close pairs among many short vectors: the features
// of windows, or points. Vectors are sorted into pages and blocks that are small
// in space, and screened in float32 with SIMD. The screen allows for its own
// rounding, so it passes every close pair, and a few more for the caller to decide.
package vectors

import (
	"math"
	"unsafe"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/mrindex"
)

const (
	block = simd.Block
	// MaxPagePoints lets the boxes of a page's blocks fill one block, so that one routine compares them all.
	MaxPagePoints = block * block
	// maxMagnitude keeps sums of squares finite.
	maxMagnitude = 1e15
	// tiny is more than squares that underflow can add up to.
	tiny = 1e-36
	// roundoff is twice the relative error of rounding to float32.
	roundoff = 1.0 / (1 << 23)
)

// A Layout describes records and pages. A record is Dims coordinates from Encode, then Payload words of the caller's.
type Layout struct {
	Dims int
	// Lead is how many leading coordinates are sorted by and boxed.
	Lead       int
	Payload    int
	PagePoints int // at most MaxPagePoints
	// Coarse says that all coordinates come from Coarsen.
	Coarse bool
}

// Width returns the words of a record.
func (l Layout) Width() int { return l.Dims + l.Payload }

// PageBytes returns the memory of a full page.
func (l Layout) PageBytes() int64 { return 4 * int64(l.pageWords(l.PagePoints)) }

func (l Layout) pageWords(points int) int {
	return (2*l.Lead+1+blocksOf(points)*l.Dims)*block + points*l.Payload
}

func blocksOf(points int) int { return (points + block - 1) / block }

// Encode returns the word of a coordinate, which must not be NaN. Clamping it brings no two vectors apart.
func Encode(coordinate float64) uint32 {
	if math.Abs(coordinate) > maxMagnitude {
		coordinate = math.Copysign(maxMagnitude, coordinate)
	}
	return math.Float32bits(float32(coordinate))
}

// A Page holds up to MaxPagePoints records, in blocks.
type Page struct {
	Layout
	Len int

	words []uint32
	// lo and hi are a block of the blocks' boxes; magnitudes holds each block's greatest L1 norm.
	lo, hi, magnitudes []float32
	coordinates        []float32
	payloads           []uint32
}

// shape sizes p for the given number of records.
func (p *Page) shape(layout Layout, points int) {
	p.Layout, p.Len, p.words = layout, points, store.Resize(p.words, layout.pageWords(points))
	floats := unsafe.Slice((*float32)(unsafe.Pointer(&p.words[0])), len(p.words)-points*p.Payload)
	box := p.Lead * block
	p.lo, p.hi, p.magnitudes, p.coordinates = floats[:box], floats[box:2*box], floats[2*box:2*box+block], floats[2*box+block:]
	p.payloads = p.words[len(floats):]
}

// PayloadOf returns the caller's words of record i.
func (p *Page) PayloadOf(i int) []uint32 { return p.payloads[i*p.Payload : (i+1)*p.Payload] }

func (p *Page) block(b int) []float32 { return p.coordinates[b*p.Dims*block : (b+1)*p.Dims*block] }

// Fill lays out the records of cell, and returns a box that holds their unrounded coordinates.
func (p *Page) Fill(layout Layout, cell Cell) mrindex.Box {
	p.shape(layout, cell.Len())
	clear(p.words[:(2*p.Lead+1)*block])
	for i := range p.Len {
		record, own := cell.Record(i), p.block(i / block)[i%block:]
		var magnitude float32
		for d, word := range record[:p.Dims] {
			own[d*block] = math.Float32frombits(word)
			magnitude += math.Float32frombits(word &^ (1 << 31))
		}
		if magnitude > p.magnitudes[i/block] {
			p.magnitudes[i/block] = magnitude
		}
		copy(p.PayloadOf(i), record[p.Dims:])
	}
	for i := p.Len; i%block != 0; i++ {
		for d := range p.Dims {
			p.block(i / block)[d*block+i%block] = float32(math.Inf(1))
		}
	}
	return p.bound()
}

func (p *Page) bound() mrindex.Box {
	box := mrindex.Box{Lo: make([]float64, p.Lead), Hi: make([]float64, p.Lead)}
	for d := range p.Lead {
		los, his := p.lo[d*block:][:blocksOf(p.Len)], p.hi[d*block:][:blocksOf(p.Len)]
		for b := range los {
			los[b], his[b] = extremes(p.block(b)[d*block:][:min(block, p.Len-b*block)])
		}
		lo, _ := extremes(los)
		_, hi := extremes(his)
		box.Lo[d], box.Hi[d] = float64(lo)-roundoff*math.Abs(float64(lo)), float64(hi)+roundoff*math.Abs(float64(hi))
	}
	return box
}

func extremes(values []float32) (lo, hi float32) {
	minKey, maxKey := uint32(math.MaxUint32), uint32(0)
	for _, v := range values {
		key := ordered(math.Float32bits(v))
		minKey, maxKey = min(minKey, key), max(maxKey, key)
	}
	return unordered(minKey), unordered(maxKey)
}

// ordered maps a coordinate's word to an integer of the same rank, which compares without a branch.
func ordered(word uint32) uint32 { return word ^ (uint32(int32(word)>>31) | 1<<31) }

func unordered(key uint32) float32 {
	return math.Float32frombits(key ^ (uint32(int32(^key)>>31) | 1<<31))
}
