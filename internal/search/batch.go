package search

import (
	"math/bits"
	"sync"

	"github.com/seqjoin/seqjoin/internal/search/pattern"
)

const (
	// maxGroup is the longest group of parts, which fills a word.
	maxGroup = 64
	// keyBytes is the memory of a key while its table is built, groupBytes that of a part, and memberBytes that of a pattern.
	keyBytes, groupBytes, memberBytes = 32, 128, 16
	// maxBatchBytes keeps the work of one pair of pages short. A larger table would save few lookups.
	maxBatchBytes = 48 << 20
	// maxScanCost, in nanoseconds a letter, closes a batch of scans, so that the threads can share a short text.
	maxScanCost = 20
)

// A batch is patterns that are all scanned for, or that share one table. It is a page of side B.
type batch struct {
	keyLength int
	members   []uint32 // the numbers of the patterns
	// These are estimates. The cost and the hits are for each letter of a text.
	bytes, cost, hits float64

	// A batch that is resident keeps what is built from it. Another is built anew each time that it is loaded.
	resident bool
	once     sync.Once
	built    *builtBatch
}

// A builtBatch is what the kernel needs of a batch.
type builtBatch struct {
	members []uint32
	groups  []group
	// table is nil for scans, which follow each group.
	table *table
}

// A group is neighbouring parts of a pattern, as bit vectors. In a scan it is one part, or is empty if every end is a candidate.
type group struct {
	// equal has a bit for each letter of the group that matches a letter of the text with those low three bits.
	equal [8]uint64
	// bases has its first letters packed, and plain the low bit of each that is no ambiguity code.
	bases, plain uint64
	// member is the pattern's place in its batch.
	member uint32
	// The pattern has before letters before the group, and after letters after it.
	before, length, after uint16
	// edits is the group's allowance, and limit the pattern's.
	edits, limit uint16
	// hangs says that the pattern may hang over a record's end.
	hangs bool
}

// planBatches sorts the patterns into batches, and keeps as many resident as the budget allows.
func (s *Searcher) planBatches(letters float64) {
	limit := min(float64(s.job.Budget())/3, maxBatchBytes)
	s.planner.letters, s.planner.maxKeys = letters, limit/keyBytes
	s.tables = s.planner.chooseTables()
	var open [len(options{})]*batch
	hitsByPlan := map[*plan]float64{}
	for i := range s.Patterns.Len() {
		own := s.oriented.Patterns.At(i)
		option, plan := s.planOf(own)
		bytes := plan.keys*keyBytes + float64(len(plan.parts))*groupBytes + memberBytes
		hits, isKnown := hitsByPlan[plan]
		if !isKnown {
			hits = s.chanceOfHit(own)
		}
		if s.variants(own) == 1 {
			hitsByPlan[plan] = hits
		}
		b := open[option]
		if b == nil || b.bytes+bytes > limit || option == scanOption && b.cost > maxScanCost ||
			(b.hits+hits)*maxPageLetters > maxCandidates/2 {
			b = &batch{keyLength: plan.keyLength}
			open[option], s.batches = b, append(s.batches, b)
			s.job.Stats.Predictor.Add(map[bool]string{false: "pieces", true: "scan"}[option == scanOption])
		}
		b.members, b.bytes, b.cost, b.hits = append(b.members, uint32(i)), b.bytes+bytes, b.cost+plan.cost, b.hits+hits
	}
	room := float64(s.job.Budget())
	for _, b := range s.batches {
		b.resident = b.bytes <= room
		if b.resident {
			room -= b.bytes
		} else {
			s.pagedBytes = max(s.pagedBytes, int64(b.bytes))
		}
	}
}

// planOf returns the plan of a pattern, and its place among the options. Once each pattern has been planned, any thread may ask.
func (s *Searcher) planOf(letters []byte) (int, *plan) {
	o := s.planner.optionsOf(letters)
	option := o.among(s.tables)
	return option, &o[option]
}

func (s *Searcher) load(b *batch) *builtBatch {
	if !b.resident {
		return s.build(b)
	}
	b.once.Do(func() { b.built = s.build(b) })
	return b.built
}

func (s *Searcher) build(b *batch) *builtBatch {
	built, maker := &builtBatch{members: b.members}, newKeyMaker(&s.oriented, b.keyLength, int(b.bytes/keyBytes))
	for member, number := range b.members {
		letters := s.oriented.Patterns.At(int(number))
		_, plan := s.planOf(letters)
		parts := plan.parts
		if len(parts) == 0 {
			parts = []part{{}}
		}
		for len(parts) > 0 {
			whole, count := parts[0], 1
			for ; b.keyLength > 0 && count < len(parts) && parts[count].to-whole.from <= maxGroup; count++ {
				whole.to, whole.edits = parts[count].to, whole.edits+parts[count].edits+1
			}
			g := group{
				equal: equalBits(s.Patterns.Alphabet, letters[whole.from:whole.to]), member: uint32(member),
				before: uint16(whole.from), length: uint16(whole.to - whole.from), after: uint16(len(letters) - whole.to),
				edits: uint16(whole.edits), limit: uint16(s.limit(len(letters))), hangs: s.minInside(len(letters)) < len(letters),
			}
			for i, letter := range letters[whole.from:min(whole.to, whole.from+wordBases)] {
				if bits.OnesCount32(s.Patterns.Set(letter)) == 1 && !s.isProtein() {
					g.bases, g.plain = g.bases|uint64(maker.codes[letter&31])<<(2*i), g.plain|1<<(2*i)
				}
			}
			for i := 0; b.keyLength > 0 && i < count; i++ {
				maker.addPart(letters, parts[i], plan.halved, uint32(len(built.groups)), &g)
			}
			built.groups, parts = append(built.groups, g), parts[count:]
		}
	}
	if b.keyLength > 0 {
		built.table = maker.table()
	}
	return built
}

// equalBits tells the bases and N apart. Amino acids share the eight classes, which can only add candidates.
func equalBits(alphabet *pattern.Alphabet, letters []byte) (equal [8]uint64) {
	for i, letter := range letters {
		for set := alphabet.Set(letter); set != 0; set &= set - 1 {
			equal[bits.TrailingZeros32(set)%8] |= 1 << i
		}
	}
	return equal
}

// isWithin reports whether a stretch of text is within the group's allowance.
func (g *group) isWithin(text []byte) bool {
	rises, falls, score, last := ^uint64(0), uint64(0), int(g.length)-int(g.edits)-1, (g.length-1)&63
	signs := score
	for _, letter := range text {
		equal := g.equal[letter&7]
		vertical, horizontal := equal|falls, ((equal&rises)+rises)^rises|equal
		ups, downs := falls|^(horizontal|rises), rises&horizontal
		score += int(ups>>last&1) - int(downs>>last&1)
		rises, falls, signs = downs<<1|^(vertical|ups<<1), ups<<1&vertical, signs|score
	}
	return signs < 0
}

// isWithinGapless is isWithin for a text of the group's length, without gaps.
func (g *group) isWithinGapless(text []byte) bool {
	var equal uint64
	bit := uint64(1)
	for _, letter := range text {
		equal |= g.equal[letter&7] & bit
		bit += bit
	}
	return bits.OnesCount64(equal)+int(g.edits) >= len(text)
}
