package samples

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/seqjoin/seqjoin/internal/read/npy"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/seqio"
)

// A parser turns file after file into parts, on one thread.
type parser struct {
	options seqio.SeriesOptions
	spool   *spool
	sorter  *sorter
	batch   []seqio.Sample
}

// read returns the series in f, and warnings that do not name f. Errors do.
func (p *parser) read(ctx context.Context, f stream.File) (part, []string, error) {
	data, err := f.Open()
	if err != nil {
		return part{}, nil, err
	}
	defer func() { _ = data.Close() }()
	result, warnings, err := p.parse(ctx, data)
	if errors.Is(err, npy.ErrNoNumbers) && isArrayMember(f) {
		return part{}, []string{"the array holds no numbers; passed over"}, nil
	}
	return result, warnings, f.Explain(err)
}

// isArrayMember recognises an array of an .npz file, where labels and dates often lie beside the values.
func isArrayMember(f stream.File) bool { return strings.Contains(strings.ToLower(f.Label), ".npz/") }

func (p *parser) parse(ctx context.Context, data io.Reader) (part, []string, error) {
	p.options.Finite = true
	r, err := seqio.NewSeriesReader(data, p.options)
	if err != nil {
		return part{}, nil, err
	}
	defer func() { _ = r.Close() }()
	result, err := p.inOrder(ctx, r)
	if err := cmp.Or(err, result.checkRange()); err != nil {
		return part{}, nil, err
	}
	warnings := r.Warnings()
	if result.repeats > 0 && result.series[result.repeated.Series].Timed {
		warnings = append(warnings, fmt.Sprintf("%s the time of an earlier row, first %s%s; "+
			"such rows are kept, in the order of the file, unless --ticker names a column that tells their series apart",
			counted(result.repeats, "value repeats", "values repeat"),
			time.UnixMicro(result.repeated.Time).UTC().Format(time.RFC3339Nano), result.inSeries(result.repeated.Series)))
	}
	for i := range result.series {
		if s := &result.series[i]; len(s.offsets) > maxChanges {
			s.offsets = nil
			warnings = append(warnings, "the rows keep changing their offset from UTC, "+
				"so days are those of UTC unless --zone is given")
		}
	}
	return result, slices.Compact(warnings), nil
}

// inOrder writes the samples of r straight to the spool for as long as they come
// in order. At the first that does not, all of them go through the sorter.
func (p *parser) inOrder(ctx context.Context, r *seqio.SeriesReader) (part, error) {
	w, sorting := newWriter(p.spool), false
	for ended := false; !ended; {
		n, err := r.Read(p.batch)
		ended = errors.Is(err, io.EOF)
		if err != nil && !ended {
			return part{}, err
		}
		rest := p.batch[:n]
		for !sorting && len(rest) > 0 && w.follows(rest[0]) {
			w.add(rest[0])
			rest = rest[1:]
		}
		if !sorting && len(rest) > 0 {
			if err := w.replay(ctx, p.sorter.add); err != nil {
				return part{}, err
			}
			w, sorting = newWriter(p.spool), true
		}
		for _, sample := range rest {
			p.sorter.add(sample)
		}
		if err := cmp.Or(context.Cause(ctx), p.spool.err(), p.sorter.err()); err != nil {
			return part{}, err
		}
	}
	infos := r.Series()
	if sorting {
		if err := p.sorter.drain(ctx, len(infos), w); err != nil {
			return part{}, err
		}
	}
	result := w.finish(len(infos))
	for i, info := range infos {
		s := &result.series[i]
		s.Name, s.Column, s.Timed, s.dateOffset = info.Name, info.Column, info.Timed, info.DateOffset
		if info.Zoned {
			s.zoning = zoned
		}
	}
	return result, nil
}
