package search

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
	keys, bytes, cost, hits float64
	parts                   int

	// built is set during the batch's pass.
	built *builtBatch
}

// A builtBatch is what the kernel needs of a batch.
type builtBatch struct {
	members []uint32
	groups  []group
	// table is nil for scans, which follow each group.
	table *table
}

// planBatches sorts the patterns into batches, and those into passes over the text, each within the budget.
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
		b.keys, b.parts = b.keys+plan.keys, b.parts+len(plan.parts)
	}
	room := -1.0
	for _, b := range s.batches {
		if b.bytes > room {
			s.passes, room = append(s.passes, nil), float64(s.job.Budget())
		}
		s.passes[len(s.passes)-1], room = append(s.passes[len(s.passes)-1], b), room-b.bytes
	}
}

// planOf returns the plan of a pattern, and its place among the options. Once each pattern has been planned, any thread may ask.
func (s *Searcher) planOf(letters []byte) (int, *plan) {
	o := s.planner.optionsOf(letters)
	option := o.among(s.tables)
	return option, &o[option]
}
