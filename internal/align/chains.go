package align

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/reference"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A hit is an anchor in a tile. As numbers, hits sort by strand, then by target, and then along their strand of the query.
//
//	   63     62    26 25                  7 6     2    1        0
//	| reverse | target | query, from the tile | bonus | exact | repeated |
type hit uint64

const (
	offsetBits, offsetShift = 19, 7
	targetShift             = offsetShift + offsetBits
	// An anchor's bonus is the score of its flanks, less rivalCost for each doubling of the copies that are as good.
	// So in a tandem array the rare words decide which unit is which. maxRivalCost keeps the stored bonus from being negative.
	rivalCost    = 8
	maxRivalCost = 64
	// minLoneBonus lets a dense anchor be a chain by itself. One chance hit in 10,000 has it, and most at 75% identity.
	minLoneBonus = 16
)

func newHit(h reference.Hit, offset int) hit {
	flank := func(equal int) int { return max(gapped.Match*equal-gapped.Match*reference.FlankLetters/2, 0) }
	bonus := flank(h.Before) + flank(h.After) - min(rivalCost*bits.Len(uint(h.Rivals)), maxRivalCost)
	packed := hit(h.Target)<<targetShift | hit(offset+tileContext)<<offsetShift | hit(bonus+maxRivalCost) // a multiple of 4
	if h.Reverse {
		packed ^= 1<<63 | (1<<offsetBits-1)<<offsetShift
	}
	if h.Repeated {
		packed |= 1
	}
	if h.Before+h.After == 2*reference.FlankLetters {
		packed |= 2
	}
	return packed
}

func anchorScore(kmerLen, bonus int) int { return gapped.Match*kmerLen + bonus }

func (h hit) anchor(tile, kmerLen int) chain.Anchor {
	offset, start := int(h>>offsetShift)&(1<<offsetBits-1), tile<<tileBits-tileContext
	q := start + offset
	if h>>63 != 0 {
		q = -(start + (1<<offsetBits - 1) - offset) - kmerLen
	}
	score := max(anchorScore(kmerLen, int(h&(1<<offsetShift-4))-maxRivalCost), gapped.Match)
	return chain.Anchor{
		T: int(h << 1 >> (targetShift + 1)), Q: q, Len: uint16(kmerLen), Score: int32(score), Repeated: h&1 != 0, Exact: h&2 != 0,
	}
}

// scratch is the memory that a worker keeps from one tile to the next.
type scratch struct {
	hits, spare []hit
	chainer     chain.Chainer
	// chains are those of the tile in hand, best first. They are parts of anchors.
	chains         []chain.Chain
	anchors, route []chain.Anchor
	records        pairwise.Intervals
	coverage       coverage
}

// sortHits orders them by their places, a digit at a time. It skips the digits in which all agree.
func (s *scratch) sortHits() {
	const digitBits, fewHits = 10, 256
	if len(s.hits) < fewHits {
		slices.Sort(s.hits)
		return
	}
	var varying hit
	for _, h := range s.hits {
		varying |= h ^ s.hits[0]
	}
	s.spare = store.Resize(s.spare, len(s.hits))
	varying &^= 1<<offsetShift - 1
	for varying != 0 {
		shift := bits.TrailingZeros64(uint64(varying)) & 63
		var starts [1 << digitBits]int32
		for _, h := range s.hits {
			starts[h>>shift%(1<<digitBits)]++
		}
		var sum int32
		for i, count := range starts {
			starts[i] = sum
			sum += count
		}
		for _, h := range s.hits {
			next := &starts[h>>shift%(1<<digitBits)]
			s.spare[*next] = h
			*next++
		}
		s.hits, s.spare, varying = s.spare, s.hits, varying&^((1<<digitBits-1)<<shift)
	}
}

// findChains chains the hits of each pair of records and each strand.
func (w *worker) findChains(tile, kmerLen, minScore int) {
	w.sortHits()
	isCrowded := w.isCrowded(len(w.hits))
	if isCrowded {
		w.spare = nil
		w.job.Ledger.Sweep(int64(len(w.hits)) * hitBytes)
	}
	rest := w.anchorsByRecord(tile, kmerLen)
	if isCrowded {
		w.hits = nil
		w.job.Ledger.Sweep(int64(len(rest)) * hitBytes)
		defer func() { w.chainer, w.anchors = chain.Chainer{}, nil }()
	}
	w.chains = w.chains[:0]
	for len(rest) > 0 {
		frame, inside := w.frameOf(rest[0].T, rest[0].Q)
		end := 1
		for inside && end < len(rest) && isIn(rest[end], frame) {
			end++
		}
		// A seed may run over a record's end.
		whole := slices.DeleteFunc(rest[:end], func(a chain.Anchor) bool {
			return !inside || a.T+kmerLen > frame.T1 || a.Q+kmerLen > frame.Q1
		})
		w.chains = w.chainer.Chains(w.chains, whole, minScore)
		rest = rest[end:]
	}
	slices.SortFunc(w.chains, func(a, b chain.Chain) int {
		if a.Score != b.Score {
			return cmp.Compare(b.Score, a.Score)
		}
		// Of equal chains the nearest to the main diagonal is aligned first, as it wins ties later.
		x, y := a.Anchors[0], b.Anchors[0]
		return cmp.Or(cmp.Compare(abs(x.Diagonal()), abs(y.Diagonal())), chain.ByTarget(x, y))
	})
}

func isIn(a chain.Anchor, frame box) bool {
	return frame.T0 <= a.T && a.T < frame.T1 && frame.Q0 <= a.Q && a.Q < frame.Q1
}

// anchorsByRecord returns the sorted hits as anchors, with those of each record of the query together.
func (w *worker) anchorsByRecord(tile, kmerLen int) []chain.Anchor {
	w.records, w.anchors = w.records[:0], store.Resize(w.anchors, len(w.hits))
	reach, all := spanOfTile(tile).Grown(tileContext), w.Query.Records
	for i := all.From(int64(reach.Lo)); i < all.Len() && int(all.At(i).Start) < reach.Hi; i++ {
		w.records = append(w.records, interval{Lo: int(all.At(i).Start), Hi: int(all.At(i).End())})
	}
	starts := make([]int32, len(w.records)+2)
	for i := 0; len(w.records) > 1 && i < len(w.hits); i++ {
		starts[w.records.From(middleOf(w.hits[i].anchor(tile, kmerLen)))+1]++
	}
	for i := range starts[1:] {
		starts[i+1] += starts[i]
	}
	for _, h := range w.hits {
		a, next := h.anchor(tile, kmerLen), &starts[0]
		if len(w.records) > 1 {
			next = &starts[w.records.From(middleOf(a))]
		}
		w.anchors[*next] = a
		*next++
	}
	return w.anchors
}

// middleOf returns the position of an anchor's middle on the query's forward strand.
func middleOf(a chain.Anchor) int {
	q := a.Q + int(a.Len)/2
	return max(q, -1-q)
}

// spanOf returns the letters of the query from the first of some anchors of a chain to the last.
func spanOf(anchors []chain.Anchor) interval {
	last := anchors[len(anchors)-1]
	return box{Q0: anchors[0].Q, Q1: last.Q + int(last.Len)}.Query()
}

// onQuery returns those anchors of a chain that lie on an interval of the query.
func onQuery(anchors []chain.Anchor, query interval) []chain.Anchor {
	isOutside := func(a chain.Anchor) bool { return middleOf(a) <= query.Lo || middleOf(a) >= query.Hi-1 }
	for len(anchors) > 0 && isOutside(anchors[0]) {
		anchors = anchors[1:]
	}
	for len(anchors) > 0 && isOutside(anchors[len(anchors)-1]) {
		anchors = anchors[:len(anchors)-1]
	}
	return anchors
}

// A pathIndex finds the paths of a tile that pass an anchor, by stretches of the target.
type pathIndex map[int][]pairwise.Path

const pathIndexBits = 13

func (x pathIndex) add(path pairwise.Path) {
	all := path.Box()
	for at := all.T0 >> pathIndexBits; at <= (all.T1-1)>>pathIndexBits; at++ {
		x[at] = append(x[at], path)
	}
}

// passes reports whether a path goes through a column, or within so many diagonals of it.
func (x pathIndex) passes(t, q, diagonals int) bool {
	for _, path := range x[t>>pathIndexBits] {
		if path.Passes(t, q, diagonals) {
			return true
		}
	}
	return false
}

func (x pathIndex) holds(a chain.Anchor) bool {
	return x.passes(a.T+int(a.Len)/2, a.Q+int(a.Len)/2, sameDiagonals)
}

// sameDiagonals is how far apart two alignments of the same letters may place their gaps.
const sameDiagonals = 24

func abs(n int) int { return max(n, -n) }
