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

	"github.com/seqjoin/seqjoin/internal/engine"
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
	ledger  *engine.Ledger
	// maxInOrder series may be described while the reader still holds its own account of them.
	maxInOrder int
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
	r.Admit(func(name string) bool { return p.ledger.Hold(heldBytes(len(name))) })
	w, sorting, err := p.readSamples(ctx, r)
	if err != nil || w == nil {
		return part{}, nil, err
	}
	infos, warnings := r.Series(), r.Warnings()
	_ = r.Close() // which frees its tables of names; it has read all
	result, err := p.finish(ctx, w, sorting, infos)
	if err := cmp.Or(err, result.checkRange()); err != nil {
		return part{}, nil, err
	}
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

// readSamples writes the samples of r straight to the spool for as long as they come
// in order. At the first that does not, or with too many series, all of them go through the sorter.
// Once the ledger has no room, it reads on only to count the series, and returns no writer.
func (p *parser) readSamples(ctx context.Context, r *seqio.SeriesReader) (w *writer, sorting bool, err error) {
	w = newWriter(p.spool)
	for ended := false; !ended; {
		n, err := r.Read(p.batch)
		ended = errors.Is(err, io.EOF)
		if err != nil && !ended {
			return nil, false, err
		}
		rest := p.batch[:n]
		if !p.ledger.Fits() {
			w, rest = nil, nil
		}
		for !sorting && len(rest) > 0 && w.follows(rest[0]) {
			w.add(rest[0])
			rest = rest[1:]
		}
		if w != nil && !sorting && (len(rest) > 0 || len(w.series) > p.maxInOrder) {
			if err := w.replay(ctx, p.sorter.add); err != nil {
				return nil, false, err
			}
			w, sorting = newWriter(p.spool), true
		}
		for _, sample := range rest {
			p.sorter.add(sample)
		}
		if err := cmp.Or(context.Cause(ctx), p.spool.err(), p.sorter.err()); err != nil {
			return nil, false, err
		}
	}
	return w, sorting, nil
}

// finish returns the part that w has begun, with the samples in the sorter if they went there.
func (p *parser) finish(ctx context.Context, w *writer, sorting bool, infos []seqio.SeriesInfo) (part, error) {
	p.ledger.Sweep(int64(len(infos)) * seriesBytes / 2)
	w.series = slices.Grow(w.series, len(infos)-len(w.series))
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
