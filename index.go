package seqjoin

import (
	"context"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/seqio"
)

// IndexOptions say how an input is read into an index.
type IndexOptions struct {
	Options
	// Kind is "dna", "protein", "series", "points" or "shapes".
	Kind string
	// Rename is as in [SequenceReading].
	Rename bool
	// Series says how series are read, as Read does in [SeriesOptions].
	Series seqio.SeriesOptions
	// Columns, ID and Decimal are as in the options of points and of shapes.
	Columns, ID, Decimal string
	// Encoding is as in those options too. Layer and Carry are as in [SpatialInput]; a join may carry any of the
	// columns that its index holds.
	Encoding, Layer string
	Carry           []string
}

// An indexer adds the sections of one kind's index to w.
type indexer func(ctx context.Context, job *engine.Job, options IndexOptions, source archive.Source, w *archive.Writer) error

var indexers = map[string]indexer{
	"dna":     sequenceIndexer(packed.DNA),
	"protein": sequenceIndexer(packed.Protein),
	"points":  indexPoints,
	"shapes":  indexShapes,
	"series":  indexSeries,
}

func sequenceIndexer(alphabet packed.Alphabet) indexer {
	return func(ctx context.Context, job *engine.Job, options IndexOptions, source archive.Source, w *archive.Writer) error {
		return collection.WriteIndex(ctx, job, alphabet, options.Rename, source, w)
	}
}

// WriteIndex writes an index of input to w. It then stands in for the input in any join of
// its kind, with any window and threshold. The same data always gives the same bytes.
func WriteIndex(ctx context.Context, w io.Writer, options IndexOptions, input Input) error {
	return writeIndex(ctx, w, options, input.source())
}

func writeIndex(ctx context.Context, w io.Writer, options IndexOptions, source archive.Source) error {
	index, known := indexers[options.Kind]
	if !known {
		return invalid("unknown kind %q; choose one of %s", options.Kind, strings.Join(slices.Sorted(maps.Keys(indexers)), ", "))
	}
	job, err := options.newJob()
	if err != nil {
		return err
	}
	defer job.Dir.Close()
	source.Cap = job.InputCap
	source, err = archive.Recognise(ctx, job.Dir, source)
	if err != nil {
		return err
	}
	if stored := source.Stored; stored != nil {
		if err := stored.Expect(options.Kind); err != nil {
			return source.Explain(err)
		}
		_, err := io.Copy(w, stored.File.Reader())
		return err
	}
	out := archive.NewWriter(w, archive.Index, options.Kind)
	if err := job.Stage("read", func() error { return index(ctx, job, options, source, out) }); err != nil {
		return err
	}
	options.report(job, 0)
	return out.Close()
}
