package seqjoin

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
)

// SequenceReading says how [DNA], [Protein] and [Align] read their inputs.
type SequenceReading struct {
	// Rename accepts a repeated name, and calls its later records NAME#2, NAME#3 and so on.
	Rename bool
	// Masks are files of BED or GFF. Their spans match nothing, in the records of those names on either side.
	Masks []Input
	// TargetRangeFiles and QueryRangeFiles are BED or GFF too. Each span is one more range of its side.
	TargetRangeFiles, QueryRangeFiles []Input
	// List, if set, is called for each query before any work, with all records of both sides. It may go through
	// them until it returns, and they take no memory. An error from it ends the work.
	List func(targets, queries iter.Seq2[SequenceInfo, error]) error
}

// call returns that of a join which reads so.
func (r SequenceReading) call(name, kind string, common Options, options any) call {
	return call{
		name: name, options: options, reading: IndexOptions{Options: common, Kind: kind, Rename: r.Rename},
		attachments: slices.Concat(r.Masks, r.TargetRangeFiles, r.QueryRangeFiles),
	}
}

// read packs a target and its queries, or a lone input. It adds its own choices to the options of each side.
func (r SequenceReading) read(
	ctx context.Context, job *engine.Job, inputs []Input, sides [2]collection.Options,
) ([]*collection.Collection, error) {
	files := [][]Input{r.Masks, r.TargetRangeFiles, r.QueryRangeFiles}
	isRanged := func(side int) bool { return len(sides[side].Ranges)+len(files[1+side]) > 0 }
	if len(inputs) == 1 && isRanged(0) && isRanged(1) {
		return nil, invalid("a self-join has one side to restrict; to join one range with another, give the input twice")
	}
	if err := checkStandardOnce(slices.Concat(inputs, slices.Concat(files...))); err != nil {
		return nil, err
	}
	attached, err := attachmentsOf(job, slices.Concat(files...))
	var spans [3]*collection.Spans
	for i := 0; err == nil && i < len(files); i++ {
		spans[i], err = collection.ReadSpans(ctx, job, attached[:len(files[i])])
		attached = attached[len(files[i]):]
	}
	if err != nil {
		return nil, err
	}
	for side := range sides {
		sides[side].Rename, sides[side].Mask, sides[side].RangeSpans = r.Rename, spans[0], spans[1+side]
	}
	if len(inputs) == 1 {
		sides[0].Qualities = sides[1].Qualities
		if isRanged(1) {
			sides[0] = sides[1]
		}
	}
	sources, err := sourcesOf(ctx, job, inputs)
	if err != nil {
		return nil, err
	}
	all, err := collection.ReadAll(ctx, job, sources, sides)
	for i := min(len(inputs)-1, 1); r.List != nil && err == nil && i < len(all); i++ {
		err = r.List(infosOf(all[0]), infosOf(all[i]))
	}
	return all, err
}

func infosOf(c *collection.Collection) iter.Seq2[SequenceInfo, error] {
	return func(yield func(SequenceInfo, error) bool) {
		err := c.List(func(record collection.Record, name []byte) error {
			if !yield(SequenceInfo{Name: string(name), Length: record.Length}, nil) {
				return errStopped
			}
			return nil
		})
		if err != nil && !errors.Is(err, errStopped) {
			yield(SequenceInfo{}, err)
		}
	}
}

func allInfosOf(c *collection.Collection) ([]SequenceInfo, error) {
	infos := make([]SequenceInfo, 0, c.Listed.Len())
	for info, err := range infosOf(c) {
		if err != nil {
			return nil, err
		}
		infos = append(infos, info)
	}
	return infos, nil
}

// spansOf names the spans of a target and of a query.
func spansOf(target, query sequence.Span) (t, q Span, err error) {
	t = Span{Length: target.Record.Length, Start: target.Start, End: target.End}
	q = Span{Length: query.Record.Length, Start: query.Start, End: query.End}
	t.Name, err = target.In.Name(target.Record)
	if err == nil {
		q.Name, err = query.In.Name(query.Record)
	}
	return t, q, err
}

func readersOf(target, query sequence.Span) (*SpanReaders, error) {
	qualities, err := query.In.QualityReader(query.Record, query.Start, query.End)
	return &SpanReaders{
		Target: target.In.SpanReader(target.Record, target.Start, target.End),
		Query:  query.In.SpanReader(query.Record, query.Start, query.End), Qualities: qualities,
	}, err
}
