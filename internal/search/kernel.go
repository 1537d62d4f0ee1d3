package search

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
)

// A kernel joins pages of text with batches of patterns, on one thread.
type kernel struct {
	// Params are those of the views, in which patterns and the PAM may be mirrored.
	*Params
	searcher *Searcher
	round    *round
	pass     []*batch
	found    presorter
	work     work

	view, strand view
	candidates   candidates
	lookup       lookup
	scanner      scanner
	verifier
}

// work counts the groups that were tested, the letters that were verified, and the hits.
type work struct{ groups, letters, hits int64 }

func (k *kernel) Load(side engine.Side, number int, p *page) error {
	s := k.searcher
	if side == engine.B {
		p.batch = k.pass[number].built
		return nil
	}
	from := k.round.from + int64(number)*s.pageLetters
	return s.loadText(p, k.round, from, min(from+s.pageLetters, k.round.to))
}

func (k *kernel) Join(ctx context.Context, text, patterns *page) error {
	for _, reverse := range [2]bool{false, true} {
		if reverse && (k.ForwardOnly || text.text.isProtein) {
			break
		}
		if text.text.step == 1 {
			k.view.setStrand(text, reverse, reverse != k.PAMBefore)
			k.search(ctx, patterns.batch)
			continue
		}
		k.strand.setStrand(text, reverse, reverse)
		for frame := range 3 {
			k.view.setFrame(&k.strand, frame, k.Code)
			k.search(ctx, patterns.batch)
		}
	}
	k.found.flush()
	k.searcher.job.Progress.Advance(text.owned)
	return cmp.Or(k.found.out.Err(), context.Cause(ctx))
}

// search finds the hits of a batch in the view.
func (k *kernel) search(ctx context.Context, b *builtBatch) {
	if len(k.view.segments) == 0 || isAll(k.view.letters, k.view.unknown) {
		return
	}
	k.candidates.reset(len(b.members))
	if b.table != nil {
		k.lookUp(b)
	} else {
		k.scan(b)
	}
	for _, member := range k.candidates.members {
		if ctx.Err() != nil {
			return
		}
		k.setPattern(b.members[member])
		// A table of distances starts a pattern's length before an end, so candidates that near are less work as one.
		list := k.candidates.of(member, max(1, min(k.slack(k.edits), 1)*len(k.letters)))
		for _, c := range list {
			k.verify(int(c.first), int(c.last))
		}
		if b.table != nil {
			k.hangNear(list)
		}
	}
	// The parts of a scan do not vouch for a pattern that hangs over an end, so it is tried at each.
	for i := 0; b.table == nil && k.MinCover < 100 && i < len(b.members) && ctx.Err() == nil; i++ {
		k.setPattern(b.members[i])
		k.hangNear([]candidate{{last: int32(len(k.view.letters))}})
	}
}
