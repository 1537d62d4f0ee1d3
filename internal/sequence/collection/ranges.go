package collection

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Range is the letters [From, To) of a record, or those positions of a collection.
type Range struct{ From, To int64 }

// eachRange passes the positions that the join is to see to visit: in order, and neither overlapping nor touching.
func (r *reading) eachRange(ctx context.Context, c *Collection, visit func(Range) error) error {
	if !r.isRanged() {
		for record := range c.Listed.All() {
			if err := visit(Range{record.Start, record.End()}); err != nil {
				return err
			}
		}
		return nil
	}
	chosen := r.newUnion()
	if err := chooseRanges(c, r.Ranges, chosen); err != nil {
		return err
	}
	if s := r.RangeSpans; s != nil {
		p, err := r.place(ctx, s, c, chosen.add)
		switch {
		case err != nil:
			return err
		case p.placed == 0 && s.count > 0:
			return fmt.Errorf("no span of %s lies in one of its records, and the first is on %q; "+
				"a name is its header up to the first blank", s.label(), s.firstName)
		case p.placed < s.count:
			r.warnf("%s: left out %d of its %d spans, which lie in no record of %s",
				s.label(), s.count-p.placed, s.count, r.source.Label())
		}
	}
	return chosen.drain(ctx, visit)
}

// chooseRanges adds the parts of records that the texts name.
func chooseRanges(c *Collection, texts []string, chosen union) error {
	if len(texts) == 0 {
		return nil
	}
	wanted, named := map[string]bool{}, map[string][]Record{}
	for _, text := range texts {
		wanted[text], wanted[text[:max(strings.LastIndexByte(text, ':'), 0)]] = true, true
	}
	err := c.List(func(record Record, name []byte) error {
		if wanted[string(name)] {
			named[string(name)] = append(named[string(name)], record)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, text := range texts {
		name, r, err := parseRange(text, named)
		if err != nil {
			return fmt.Errorf("range %q: %w", text, err)
		}
		for _, record := range named[name] {
			if r.From >= record.Length {
				return fmt.Errorf("range %q is empty: %s has %d letters, which count from 0", text, name, record.Length)
			}
			chosen.add(Range{record.Start + r.From, record.Start + min(r.To, record.Length)})
		}
	}
	return nil
}

// parseRange reads NAME or NAME:START-END, where either end may be open.
// A text that is a record's name is taken for that, colons and all.
func parseRange(text string, named map[string][]Record) (name string, r Range, err error) {
	if named[text] != nil {
		return text, Range{0, math.MaxInt64}, nil
	}
	name, numbers := text, ""
	if colon := strings.LastIndexByte(text, ':'); colon >= 0 {
		name, numbers = text[:colon], text[colon+1:]
	}
	start, end, hasDash := strings.Cut(strings.ReplaceAll(numbers, ",", ""), "-")
	from, errFrom := strconv.ParseUint(cmp.Or(start, "0"), 10, 63)
	to, errTo := strconv.ParseUint(cmp.Or(end, fmt.Sprint(int64(math.MaxInt64))), 10, 63)
	malformed := errFrom != nil || errTo != nil || !hasDash || start+end == ""
	switch {
	case named[name] == nil:
		if malformed {
			name = text
		}
		return "", r, fmt.Errorf("no record is named %q; a name is its header up to the first blank, "+
			"and no BED or GFF file has that path", name)
	case malformed:
		return "", r, fmt.Errorf("give NAME or NAME:START-END, such as %s:0-5,000", name)
	case from >= to:
		return "", r, fmt.Errorf("it is empty; the end is left out, and must be above the start of %d", from)
	}
	return name, Range{int64(from), int64(to)}, nil
}
