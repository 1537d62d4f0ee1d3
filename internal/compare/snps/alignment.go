package snps

import (
	"context"
	"sort"
)

// Core returns a sample's letters at the variable sites of the core. It has N where there is no call, and - in a deletion.
func (r *Result) Core(ctx context.Context, s *Sample) (letters []byte, err error) {
	var p profile
	if err := r.load(s, &p); err != nil {
		return nil, err
	}
	g, err := r.genotypeOf(ctx, s)
	for site, position := range r.sites {
		w, shift := p.bits[site/64], site%64
		switch {
		case r.variable[site/64]>>shift&1 == 0:
		case w.has>>shift&1 != 0:
			letters = append(letters, bases[w.low>>shift&1|w.high>>shift&1<<1])
		case holds(g.deleted, position) && holds(g.callable, position):
			letters = append(letters, '-')
		default:
			letters = append(letters, 'N')
		}
	}
	return letters, err
}

// endingAfter drops the spans that end at position or before it.
func endingAfter(spans []interval, position int) []interval {
	return spans[sort.Search(len(spans), func(i int) bool { return spans[i].Hi > position }):]
}

func holds(spans []interval, position int) bool {
	spans = endingAfter(spans, position)
	return len(spans) > 0 && spans[0].Lo <= position
}

// Full passes a sample's letters at every position of the reference to write, some at a time. N and - are as in [Result.Core].
func (r *Result) Full(ctx context.Context, s *Sample, write func(letters []byte) error) error {
	g, err := r.genotypeOf(ctx, s)
	if err != nil {
		return err
	}
	uncalled, buffer := without([]interval{{Hi: int(r.Reference.Letters)}}, g.callable), make([]byte, chunkLetters)
	for record := range r.Reference.Records.All() {
		for from := int64(0); from < record.Length; from += chunkLetters {
			chunk, start := buffer[:min(record.Length-from, chunkLetters)], int(record.Start+from)
			if _, err := r.Reference.SpanReader(record, from, record.Length).ReadAt(chunk, 0); err != nil {
				return err
			}
			for i := sort.SearchInts(g.positions, start); i < len(g.positions) && g.positions[i] < start+len(chunk); i++ {
				chunk[g.positions[i]-start] = g.alts[i]
			}
			paint(chunk, start, g.deleted, '-')
			paint(chunk, start, uncalled, 'N')
			if err := write(chunk); err != nil {
				return err
			}
		}
	}
	return nil
}

// paint overwrites the spans in a chunk that begins at the position start.
func paint(chunk []byte, start int, spans []interval, letter byte) {
	for _, span := range endingAfter(spans, start) {
		if span.Lo >= start+len(chunk) {
			return
		}
		for i := max(span.Lo-start, 0); i < min(span.Hi-start, len(chunk)); i++ {
			chunk[i] = letter
		}
	}
}
