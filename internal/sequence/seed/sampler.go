package seed

import (
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	rankedBits = 16
	// sampleBlock k-mers are sampled at a time, to stay in the first-level cache.
	sampleBlock = 4096
)

// A kmer is the letters of a k-mer.
type kmer [2]uint64

func (g kmer) hash() uint64 {
	hi, lo := bits.Mul64(g[0]^0x9e3779b97f4a7c15, g[1]^0xd6e8feb86659fd93)
	return (hi ^ lo) * 0xff51afd7ed558ccd
}

// A Page is letters in both directions, and their seeds.
type Page struct {
	Letters         int
	Forward, Mirror packed.Seq
	Seeds           []Seed
}

// A Sampler finds the seeds of a page.
type Sampler struct {
	Scheme
	shard       engine.Shard
	bothStrands bool
	half        int // letters in the first word of a kmer
	masks       kmer

	ranks, extremes []uint16
	chosen          []uint64
	offsets         [sampleBlock + 4]int32
	// recent finds the latest seed of a k-mer, so that a series can grow.
	recent [256]struct {
		kmer kmer
		seed int
	}
}

// NewSampler returns a Sampler of the seeds that a shard owns.
func NewSampler(alphabet packed.Alphabet, scheme Scheme, bothStrands bool, shard engine.Shard) *Sampler {
	s := &Sampler{Scheme: scheme, shard: shard, bothStrands: bothStrands, half: scheme.KmerLen / 2}
	s.masks = kmer{1<<(s.half<<alphabet.Shift) - 1, 1<<((s.KmerLen-s.half)<<alphabet.Shift) - 1}
	return s
}

// Sample replaces the seeds of p, whose through number is given, and leaves them unsorted.
func (s *Sampler) Sample(p *Page, number int) {
	p.Seeds = p.Seeds[:0]
	if s.Seedless {
		return
	}
	for i := range s.recent {
		s.recent[i].seed = -1
	}
	s.Minimizers(&p.Forward, p.Letters, func(offsets []int32) {
		for _, at := range s.owned(p, offsets) {
			s.add(p, number, int(at))
		}
	})
}

// Minimizers passes the offsets of the minimizers among the first letters of seq to visit, in order and some at a time.
func (s *Sampler) Minimizers(seq *packed.Seq, letters int, visit func(offsets []int32)) {
	// An exact match holds no hole, so none is lost by making no seed across one.
	for start, end := range seq.Solid(letters) {
		if end-start < s.ExactLen {
			continue
		}
		end -= s.KmerLen - 1
		for from := start; from < end; from += sampleBlock {
			to := min(from+sampleBlock, end)
			visit(s.offsetsOf(s.choose(seq, max(from-s.Window+1, start), from, to, min(to+s.Window-1, end)), from))
		}
	}
}

// choose returns a bit for each k-mer in [from, to), set if it ranks lowest in some window within [lo, hi).
func (s *Sampler) choose(seq *packed.Seq, lo, from, to, hi int) []uint64 {
	ranks := s.rank(seq, lo, hi)
	// The lowest rank of each window stands at the window's last k-mer, among zeros.
	// A k-mer is lowest in a window if it equals the highest of those of the windows that hold it.
	margin := s.Window - 1
	s.extremes = store.Resize(s.extremes, len(ranks)+margin)
	clear(s.extremes[:margin])
	copy(s.extremes[margin:], ranks)
	slide(s.extremes[margin:], s.Window, simd.MinWords)
	clear(s.extremes[len(ranks):])
	slide(s.extremes, s.Window, simd.MaxWords)
	s.chosen = store.Resize(s.chosen, (to-from+63)/64)
	simd.EqualWords(s.chosen, ranks[from-lo:to-lo], s.extremes[from-lo:])
	return s.chosen
}

// rank returns the ranks of the k-mers in [lo, hi).
func (s *Sampler) rank(seq *packed.Seq, lo, hi int) []uint16 {
	middle := lo + max(s.KmerLen-rankedBits>>seq.Shift, 0)/2
	skipped := middle % seq.Letters(1)
	s.ranks = store.Resize(s.ranks, skipped+hi-lo)
	if seq.Alphabet == packed.DNA {
		simd.RankDNA(s.ranks, seq.Codes[seq.Bytes(middle):])
	} else {
		for i := range s.ranks {
			s.ranks[i] = simd.Rank(uint16(seq.Word(middle + i)))
		}
	}
	return s.ranks[skipped:]
}

// slide combines each word that has width-1 words after it with them, by doubling.
func slide(words []uint16, width int, combine func(dst, a, b []uint16)) {
	for covered := 1; covered < width; {
		gap := min(covered, width-covered)
		covered += gap
		combine(words[:len(words)-covered+1], words, words[gap:])
	}
}

func (s *Sampler) kmerAt(seq *packed.Seq, at int) kmer {
	return kmer{seq.Word(at) & s.masks[0], seq.Word(at+s.half) & s.masks[1]}
}

// offsetsOf lists the set bits, which count from the given offset.
func (s *Sampler) offsetsOf(chosen []uint64, from int) []int32 {
	n := 0
	for i, word := range chosen {
		// Writing four at a time saves most of the branches that cannot be foreseen.
		first, end := int32(from+64*i), n+bits.OnesCount64(word)
		for ; n < end; n += 4 {
			four := s.offsets[n : n+4]
			for k := range four {
				four[k] = first + int32(bits.TrailingZeros64(word))
				word &= word - 1
			}
		}
		n = end
	}
	return s.offsets[:n]
}

// owned keeps the offsets of this shard's k-mers. A k-mer and its reverse complement have the same owner.
func (s *Sampler) owned(p *Page, offsets []int32) []int32 {
	if s.shard.Count <= 1 {
		return offsets
	}
	n, mask, last := 0, s.masks[0], p.Mirror.Len-s.KmerLen
	for _, at := range offsets {
		halves := p.Forward.Word(int(at))&mask + p.Mirror.Word(last-int(at))&mask
		owner, _ := bits.Mul64(halves*0x9e3779b97f4a7c15, uint64(s.shard.Count))
		offsets[n] = at
		n += int(bit(owner == uint64(s.shard.Index)))
	}
	return offsets[:n]
}

// add makes the k-mer at the given offset a seed, or the next of a series.
func (s *Sampler) add(p *Page, number, at int) {
	letters := s.kmerAt(&p.Forward, at)
	hash, strands := letters.hash(), uint64(asWritten)
	recent := &s.recent[hash>>56]
	if recent.kmer == letters && recent.seed >= 0 {
		series := &p.Seeds[recent.seed]
		gap, count := at-series.last(), series.Count()
		if gap <= s.KmerLen && count < maxCount && (count == 1 || gap == series.Stride()) {
			series.word = series.word + 1<<countShift | uint64(gap)<<strideShift
			return
		}
	}
	if s.bothStrands {
		other := s.kmerAt(&p.Mirror, p.Mirror.Len-s.KmerLen-at).hash()
		strands = bit(hash <= other)*asWritten | bit(other <= hash)*asMirrored
		// The sum is the same on both strands, and unlike the lesser hash it is uniform.
		hash += other
	}
	recent.kmer, recent.seed = letters, len(p.Seeds)
	p.Seeds = append(p.Seeds, Seed{word: hash>>keyShift<<keyShift | strands, Page: uint32(number), Offset: uint32(at)})
}

func bit(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}
