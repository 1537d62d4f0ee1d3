package search

import (
	"context"
	"maps"
	"slices"
)

// A Count is how many hits a pattern has in a text with so many edits.
type Count struct {
	Pattern, Text, Edits int
	Hits                 int64
}

// Counts passes those above 0 to emit, by text, pattern and edits. A pattern without a hit in a text has one of 0.
func (s *Searcher) Counts(ctx context.Context, emit func(Count) error) error {
	findings, err := s.find(ctx, s.Best)
	if err != nil {
		return err
	}
	c := counter{patterns: s.Patterns.Len(), hits: map[uint64]int64{}, emit: emit}
	if s.Best {
		err = s.eachAligned(ctx, findings, func(a *aligned) error { return c.add(a.finding) })
	} else {
		err = s.job.Stage("write", func() error { return s.drain(ctx, findings, false, c.add) })
	}
	if err != nil {
		return err
	}
	return c.moveTo(len(s.texts))
}

// A counter counts the hits of one text at a time, by pattern and edits.
type counter struct {
	text, patterns int
	hits           map[uint64]int64
	emit           func(Count) error
}

func (c *counter) add(f finding) error {
	err := c.moveTo(int(f.Text))
	c.hits[uint64(f.Pattern)<<16|uint64(f.Edits)]++
	return err
}

// moveTo emits the counts of the texts before one.
func (c *counter) moveTo(text int) (err error) {
	for ; c.text < text && err == nil; c.text++ {
		keys := slices.Sorted(maps.Keys(c.hits))
		for number := 0; number < c.patterns && err == nil; number++ {
			if len(keys) == 0 || int(keys[0]>>16) != number {
				err = c.emit(Count{Pattern: number, Text: c.text})
			}
			for ; len(keys) > 0 && int(keys[0]>>16) == number && err == nil; keys = keys[1:] {
				err = c.emit(Count{number, c.text, int(uint16(keys[0])), c.hits[keys[0]]})
			}
		}
		clear(c.hits)
	}
	return err
}
