package collection

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/spans"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Spans are those of some BED or GFF files, on disk in the order of their names' keys. Many inputs can share them.
type Spans struct {
	sorted    *store.File
	count     int64
	labels    []string
	firstName string
}

type namedSpan struct {
	key nameKey
	Range
	file, line int32
}

func (s *Spans) label() string { return strings.Join(s.labels, ", ") }

// ReadSpans reads files of BED or GFF. It returns nil if there are none.
func ReadSpans(ctx context.Context, job *engine.Job, sources []archive.Source) (s *Spans, err error) {
	if len(sources) == 0 {
		return nil, nil
	}
	s = new(Spans)
	sorter := spill.NewSorter(job.Dir, 1, job.Budget(), func(a, b namedSpan) int { return a.key.compare(b.key) })
	for _, source := range sources {
		if err := s.read(ctx, source, sorter.Writer(0)); err != nil {
			return nil, err
		}
	}
	s.sorted, err = job.Dir.Create()
	if err != nil {
		return nil, err
	}
	out, one := bufio.NewWriterSize(s.sorted, 64<<10), make([]namedSpan, 1)
	err = sorter.Drain(ctx, func(span namedSpan) error {
		one[0] = span
		_, err := out.Write(store.Bytes(one))
		return err
	})
	return s, cmp.Or(err, out.Flush())
}

func (s *Spans) read(ctx context.Context, source archive.Source, to *spill.SortWriter[namedSpan]) error {
	if source.Data == nil {
		file, err := stream.Open(source.Name)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		source.Data = file
	}
	s.labels = append(s.labels, source.Label())
	return source.Explain(spans.Read(source.Cap.On(source.Data), func(span spans.Span) error {
		s.firstName, s.count = cmp.Or(s.firstName, span.Name), s.count+1
		to.Add(namedSpan{keyOf([]byte(span.Name)), Range{span.From, span.To}, int32(len(s.labels) - 1), int32(span.Line)})
		return cmp.Or(to.Err(), context.Cause(ctx))
	}))
}

// A placement says how spans fit the records of an input.
type placement struct {
	// placed counts the spans that start in a record, and beyond those that start after its end.
	placed, beyond int64
	// whole is the first span that covers all of its record, if its line is not 0.
	whole namedSpan
}

// place passes each span that lies in a record of c to add, as positions.
func (r *reading) place(ctx context.Context, s *Spans, c *Collection, add func(Range)) (p placement, err error) {
	names, err := r.sortNames(c)
	if err != nil {
		return p, err
	}
	in, one, left := bufio.NewReaderSize(s.sorted.Reader(), 64<<10), make([]namedSpan, 1), s.count
	span, isWaiting := &one[0], false
	err = names.Drain(ctx, func(n naming) error {
		for record := c.Listed.At(n.number); left > 0; left, isWaiting = left-1, false {
			if !isWaiting {
				if _, err := io.ReadFull(in, store.Bytes(one)); err != nil {
					return err
				}
			}
			switch order := span.key.compare(n.key); {
			case order > 0:
				isWaiting = true
				return nil
			case order == 0 && span.From >= record.Length:
				p.beyond++
			case order == 0:
				p.add(span, record)
				add(Range{record.Start + span.From, record.Start + min(span.To, record.Length)})
			}
		}
		return nil
	})
	return p, err
}

func (p *placement) add(span *namedSpan, record Record) {
	p.placed++
	isEarlier := p.whole.line == 0 || cmp.Or(cmp.Compare(span.file, p.whole.file), cmp.Compare(span.line, p.whole.line)) < 0
	if span.From == 0 && span.To >= record.Length && isEarlier {
		p.whole = *span
	}
}

// A union gathers ranges of positions.
type union struct{ sorter *spill.Sorter[Range] }

func (r *reading) newUnion() union {
	return union{spill.NewSorter(r.Dir, 1, r.budget, func(a, b Range) int { return cmp.Compare(a.From, b.From) })}
}

func (u union) add(r Range) {
	if r.From < r.To {
		u.sorter.Writer(0).Add(r)
	}
}

// drain passes on ranges that are in order, and neither overlap nor touch.
func (u union) drain(ctx context.Context, visit func(Range) error) error {
	var open Range
	err := u.sorter.Drain(ctx, func(r Range) (err error) {
		if open.To > 0 && r.From <= open.To {
			open.To = max(open.To, r.To)
			return nil
		}
		if open.To > 0 {
			err = visit(open)
		}
		open = r
		return err
	})
	if err != nil || open.To == 0 {
		return err
	}
	return visit(open)
}
