package search

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
)

// buildAll builds the batches of a pass. The threads share the batches, or the work on one.
func (s *Searcher) buildAll(ctx context.Context, pass []*batch) error {
	return parallel.For(ctx, s.job.Threads, len(pass), func(_, i int) (err error) {
		pass[i].built, err = s.build(ctx, pass[i], max(s.job.Threads/len(pass), 1))
		return err
	})
}

// build makes the groups of a batch, and any table. Each thread lists the keys of its share of the patterns.
func (s *Searcher) build(ctx context.Context, b *batch, threads int) (*builtBatch, error) {
	firsts := make([]int, len(b.members)+1) // of each member's groups
	for member, number := range b.members {
		_, plan := s.planOf(s.oriented.Patterns.At(int(number)))
		firsts[member+1] = firsts[member]
		for range plan.groups {
			firsts[member+1]++
		}
	}
	built, makers := &builtBatch{members: b.members, groups: make([]group, firsts[len(b.members)])}, make([]*keyMaker, threads)
	makers[0] = newKeyMaker(&s.oriented, b.keyLength, int(b.keys), b.parts) // it takes the keys of all in the end
	for i := 1; i < threads; i++ {
		makers[i] = newKeyMaker(&s.oriented, b.keyLength, int(b.keys)/threads, b.parts/threads)
	}
	err := parallel.InBlocks(ctx, threads, len(b.members), func(thread, member int) error {
		letters, at := s.oriented.Patterns.At(int(b.members[member])), firsts[member]
		_, plan := s.planOf(letters)
		for whole, parts := range plan.groups {
			built.groups[at] = s.oriented.newGroup(member, letters, whole)
			for i := 0; b.keyLength > 0 && i < len(parts); i++ {
				makers[thread].addPart(letters, parts[i], plan.halved, uint32(at), &built.groups[at])
			}
			at++
		}
		return nil
	})
	if err == nil && b.keyLength > 0 {
		for _, other := range makers[1:] {
			makers[0].take(other)
		}
		built.table = makers[0].table()
	}
	return built, err
}

// groups yields each group of a plan as one part, with those that make it up.
func (p *plan) groups(yield func(whole part, parts []part) bool) {
	if len(p.parts) == 0 {
		yield(part{}, nil)
	}
	for parts := p.parts; len(parts) > 0; {
		whole, count := parts[0], 1
		for ; p.keyLength > 0 && count < len(parts) && parts[count].to-whole.from <= maxGroup; count++ {
			whole.to, whole.edits = parts[count].to, whole.edits+parts[count].edits+1
		}
		if !yield(whole, parts[:count]) {
			return
		}
		parts = parts[count:]
	}
}
