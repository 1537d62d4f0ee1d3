package collection

import (
	"context"
	"io"
)

// An Excerpt is a range of an input's record, which the join takes for a record of its own.
//
// One that ends at the origin of a circle goes on with up to a window less one of
// the record's first letters. So each window of the circle lies in it exactly once.
type Excerpt struct {
	Range
	whole Record
	start int64
	// Head is the start of the record's first excerpt, where the letters after the origin belong.
	Head int64
}

// End returns the position after the excerpt's own letters.
func (e Excerpt) End() int64 { return e.start + e.To - e.From }

// excerpts says where in the whole input each of a collection's records comes from.
type excerpts struct{ starts, ends ascending }

// IsCut reports whether the records are excerpts of those of the input.
func (c *Collection) IsCut() bool { return c.excerpts != nil }

// ExcerptAt returns the excerpt that holds position.
func (c *Collection) ExcerptAt(position int64) Excerpt {
	number, from := c.Records.From(position-1), &c.excerpts.starts
	whole := c.Listed.At(c.Listed.From(from.at(number) - 1))
	return Excerpt{
		Range: Range{from.at(number) - whole.Start, c.excerpts.ends.at(number) - whole.Start}, whole: whole,
		start: c.Records.At(number).Start, Head: c.Records.At(from.upTo(whole.Start - 1)).Start,
	}
}

// cut packs the excerpts of whole anew, so that the letters outside them take up no page.
func (r *reading) cut(ctx context.Context, whole *Collection) (*Collection, error) {
	c := newCollection(r.Job, r.Options)
	c.Listed, c.names, c.census = whole.Records, whole.names, whole.census
	c.masked, c.unmasked, c.qualities = whole.masked, whole.unmasked, whole.qualities
	c.excerpts = &excerpts{c.Records.spacers, c.Records.spacers} // both empty, under the same limit
	p, err := c.newPacker(r.Job)
	if err != nil {
		return nil, err
	}
	letters, window := spanReader{whole.File, 0, whole.Letters}, int64(r.Window)
	var head Range // the latest excerpt that starts a record
	pack := func(positions Range) error {
		record := c.Listed.At(c.Listed.From(positions.From - 1))
		if positions.From == record.Start {
			head = positions
		}
		var overhang int64
		if r.Circular && positions.To == record.End() && head.From == record.Start && record.Length >= window {
			overhang = min(window-1, head.To-head.From)
		}
		c.Held -= overhang // these are counted where they belong
		c.excerpts.starts.add(positions.From)
		c.excerpts.ends.add(positions.To)
		_, err := p.readRecord(ctx, io.MultiReader(
			io.NewSectionReader(letters, positions.From, positions.To-positions.From),
			io.NewSectionReader(letters, record.Start, overhang)))
		return err
	}
	if err := r.eachRange(ctx, whole, pack); err != nil {
		return nil, err
	}
	if err := p.flush(ctx); err != nil {
		return nil, err
	}
	return c, c.finish(r.Job)
}
