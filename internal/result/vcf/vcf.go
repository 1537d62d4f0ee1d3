// Package vcf writes how genomes differ from a target, after "The Variant Call Format (VCF) Version 4.2 Specification".
//
// One haploid query is written as its records come. Several are spooled one after another, and merged at the end.
package vcf

import (
	"cmp"
	"fmt"
	"io"
	"iter"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// batchRecords of a lone query are formatted together, beside the alignment.
const batchRecords = 1024

// Options describe a file.
type Options struct {
	// Queries are the paths of the queries, which name the samples.
	Queries []string
	// Named says that Queries are names already, so a slash in one is kept.
	Named bool
	// Diploid makes each two queries one phased sample; an odd last one stays haploid. Symbolic allows events.
	Diploid, Symbolic bool
	// Contigs lists the names and lengths of the target's records.
	Contigs iter.Seq2[string, int64]
	// Dir takes what the spool of several queries holds beyond Budget bytes.
	Dir    *store.Dir
	Budget int64
}

// A Writer takes all calls for one query before those for the next. A query's records come in the order of
// the target, and so do its callable intervals. The two may interleave in any way.
type Writer struct {
	out     io.Writer
	options Options
	// direct is set for a lone query, and spool for several.
	direct result.Sink[Record]
	spool  *spool
}

// NewWriter returns a writer that has written nothing yet.
func NewWriter(out io.Writer, options Options) *Writer {
	w := &Writer{out: out, options: options}
	if len(options.Queries) == 1 {
		w.direct = result.NewWriter(out, header(options), batchRecords, appendLoneRecord)
	} else {
		w.spool = newSpool(options)
	}
	return w
}

// Add adds a record, and does not keep the pointer. Records with letters of one query must not overlap.
func (w *Writer) Add(r *Record) error {
	filters, err := parseFilters(r.Filter)
	if err := cmp.Or(err, w.checkQuery(r.Query)); err != nil {
		return err
	}
	switch {
	case r.Ref == "" || r.Event == "" && r.Alt == "":
		return fmt.Errorf("the VCF record at %s:%d has an empty allele", r.Contig, r.Position+1)
	case r.Event != "" && !w.options.Symbolic:
		return fmt.Errorf("the %s at %s:%d needs a VCF with symbolic alleles", r.Event, r.Contig, r.Position+1)
	case w.direct != nil:
		return w.direct.Add(r)
	}
	return w.spool.addRecord(r, filters)
}

// AddCallable says that a query is known on [start, end) of a contig: it equals the target there, but for its records.
func (w *Writer) AddCallable(query int, contig string, start, end int64) error {
	if err := w.checkQuery(query); err != nil || w.direct != nil {
		return err
	}
	return w.spool.addCallable(query, contig, start, end)
}

func (w *Writer) checkQuery(query int) error {
	if query < 0 || query >= len(w.options.Queries) {
		return fmt.Errorf("the VCF has %d queries, and none of number %d", len(w.options.Queries), query)
	}
	return nil
}

// Close writes what is left, and frees the spool. It leaves the output open.
func (w *Writer) Close() error {
	if w.direct != nil {
		return w.direct.Close()
	}
	defer w.spool.close()
	if err := w.spool.advanceTo(len(w.options.Queries)); err != nil {
		return err
	}
	return merge(w.out, w.options, w.spool)
}
