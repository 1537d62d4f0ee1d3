package collection

import (
	"cmp"
	"context"
	"io"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/labels"
)

// WithWindow returns the same letters for a join with a longer window.
func (c *Collection) WithWindow(window int) *Collection {
	longer := *c
	longer.options.Window = window
	longer.Reach, longer.Long = 0, 0
	for record := range c.Records.All() {
		if record.Length >= int64(window) {
			longer.Reach, longer.Long = record.End(), longer.Long+1
		}
	}
	return &longer
}

// An Extract is the positions [From, To) of a collection, and then those of Wrapped, which lie across a circle's origin.
type Extract struct {
	In *Collection
	Range
	Wrapped Range
}

// Pack makes a collection of extracts, each as a record without a name. None may be shorter than window.
func Pack(ctx context.Context, job *engine.Job, extracts []Extract, window int) (*Collection, error) {
	some := newCollection(job, Options{Alphabet: extracts[0].In.options.Alphabet, Window: window})
	p, err := some.newPacker(job)
	if err != nil {
		return nil, err
	}
	for _, e := range extracts {
		letters := func(r Range) io.Reader {
			return io.NewSectionReader(spanReader{e.In.File, r.From, r.To}, 0, r.To-r.From)
		}
		if _, err := p.readRecord(ctx, io.MultiReader(letters(e.Range), letters(e.Wrapped))); err != nil {
			return nil, err
		}
	}
	return some, cmp.Or(p.flush(ctx), some.finish(job))
}

// Only makes a collection of one of the input's records, under its name.
func (c *Collection) Only(ctx context.Context, job *engine.Job, record Record, name []byte) (*Collection, error) {
	one, err := Pack(ctx, job, []Extract{{In: c, Range: Range{record.Start, record.End()}}}, c.options.Window)
	if err != nil {
		return nil, err
	}
	one.masked, one.unmasked, one.names = one.File, one.File, labels.New(job.Dir, job.Budget())
	return one, one.names.Add(name)
}
