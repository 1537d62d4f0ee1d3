package alignment

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/parquet"
)

// A parquetWriter writes the columns of PAF, and a column for each of its tags.
type parquetWriter struct {
	result.Sink[Record]
	// text holds a CIGAR or the differences, and keeps a failure to read the letters.
	text    line
	letters walker
}

var scoreColumns = []result.Column[Record]{
	result.Int("mapq", (*Record).mappingQuality),
	result.Bool("primary", func(r *Record) bool { return !r.isSecondary() }),
	result.Int("score", (*Record).score),
	result.Int("chain_score", func(r *Record) int64 { return r.Scores.Chain }),
	result.Int("rival_score", func(r *Record) int64 { return r.Scores.Rival }),
	result.Float("divergence", func(r *Record) float64 {
		asInPAF, _ := strconv.ParseFloat(fourDecimals(r.divergence()), 64)
		return asInPAF
	}),
}

func newParquetWriter(_ context.Context, out io.Writer, options Options) result.Sink[Record] {
	w := new(parquetWriter)
	columns := append(slices.Clone(Schema.Columns), result.Int("edits", (*Record).edits))
	if options.Scored {
		columns = append(columns, scoreColumns...)
	}
	if len(options.QueryFiles) > 1 {
		columns = append(columns, result.Text("query_file", func(r *Record) string { return options.QueryFiles[r.QueryFile] }))
	}
	if options.Cigar != NoCigar {
		columns = append(columns, w.column("cigar", func(r *Record) { w.text.cigar(options.Cigar.runs(r.Cigar)) }))
	}
	if options.CS {
		columns = append(columns, w.column("cs", func(r *Record) { w.text.differences(&w.letters, r) }))
	}
	w.Sink = parquet.NewWriter(out, options.Dir, result.Schema[Record]{Columns: columns})
	return w
}

// column has the text that spell adds to w.text. The writer of Parquet gets its cells on one thread, during Add.
func (w *parquetWriter) column(name string, spell func(*Record)) result.Column[Record] {
	return result.Word(name, func(r *Record) string {
		w.text.text = w.text.text[:0]
		spell(r)
		return string(w.text.text)
	})
}

func (w *parquetWriter) Add(r *Record) error {
	err := w.Sink.Add(r)
	return cmp.Or(w.text.err, err)
}
