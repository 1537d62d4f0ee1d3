package main

import (
	"fmt"
	"io"
	"iter"
	"math"
	"strings"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/result/summary"
	"github.com/seqjoin/seqjoin/internal/result/table"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A site is what hits and products have in common.
type site struct {
	name, text string
	record     seqjoin.Span
	reverse    bool
	edits      int
	letters    string
}

// write runs the search, and writes its hits, counts or products.
func (s *searchJoin) write() error {
	dir := store.NewDir(s.o.TempDir)
	defer dir.Close()
	texts, sam := s.drawing.inputs.Texts, &samOutput{catalogue: newCatalogue(dir, s.o.Memory), ctx: s.Context, dir: dir}
	s.o.List = func(text string, records iter.Seq2[seqjoin.SequenceInfo, error]) error {
		texts.Names = append(texts.Names, text)
		if s.Out.Format == "sam" {
			return sam.addText(records)
		}
		return nil
	}
	switch {
	case s.count.Value:
		return s.writeCounts()
	case len(s.o.Primers) > 0:
		products := report[seqjoin.Product]{schema: productSchema()}
		return writeSites(s, products, siteOfProduct, seqjoin.SearchProducts(s.Context, s.o, s.inputs()...))
	}
	hits := report[seqjoin.Hit]{schema: hitSchema(s.minCover.Given())}
	if s.Out.Format == "sam" {
		hits.newWriter = sam.open
	}
	return writeSites(s, hits, siteOfHit, seqjoin.Search(s.Context, s.o, s.inputs()...))
}

func writeSites[R comparable](s *searchJoin, r report[R], siteOf func(*R) site, rows iter.Seq2[R, error]) error {
	texts := s.drawing.inputs.Texts
	switch s.Out.Format {
	case "bed":
		r.newWriter = func(out io.Writer) result.Sink[R] {
			return table.NewWriter(out, table.TSV, bedSchema(siteOf, len(texts.Names) > 1))
		}
	case "fasta":
		r.newWriter = func(out io.Writer) result.Sink[R] {
			const batchRows = 64 // a product may be long
			return result.NewWriter(out, nil, batchRows, func(line []byte, row *R) []byte { return siteOf(row).appendFASTA(line) })
		}
	}
	var last site
	var found int64
	r.details = func() string { return s.describe(found) }
	err := r.write(s.join, func(yield func(R, error) bool) {
		var current R
		for row, err := range rows {
			current = row
			next := siteOf(&current)
			if err == nil && (found == 0 || next.text != last.text) {
				found++
			}
			if s.picture != nil && (next.text != last.text || next.record.Name != last.record.Name) {
				texts.AddRecord(table.InTSV(next.text), alignment.Name(next.record.Name), next.record.Length)
			}
			last = next
			if !yield(row, err) {
				return
			}
		}
	})
	if err == nil && found == 0 && s.Shard == nil {
		s.sayHint()
	}
	return err
}

// describe says how many of the texts have a match.
func (s *searchJoin) describe(found int64) string {
	var letters int64
	for _, size := range s.inputSizes() {
		letters += size
	}
	texts, size := s.drawing.inputs.Texts.Names, summary.Count(letters, "letter")
	if len(texts) == 1 {
		return fmt.Sprintf("in %s (%s)", table.InTSV(texts[0]), size)
	}
	return fmt.Sprintf("in %d of %s (%s)", found, summary.Count(int64(len(texts)), "text"), size)
}

func (s *searchJoin) writeCounts() error {
	type count = seqjoin.HitCount
	var hits, found int64
	var last string
	r := report[count]{
		schema: &result.Schema[count]{Noun: "count", Columns: []result.Column[count]{
			result.Text("pattern", func(c *count) string { return c.Pattern }),
			result.Text("text", func(c *count) string { return c.Text }),
			result.Int("edits", func(c *count) int64 { return int64(c.Edits) }),
			result.Int("hits", func(c *count) int64 { return c.Hits }),
		}},
		details: func() string { return summary.Count(hits, "hit") + " " + s.describe(found) },
	}
	return r.write(s.join, func(yield func(count, error) bool) {
		for c, err := range seqjoin.SearchCounts(s.Context, s.o, s.inputs()...) {
			if c.Hits > 0 && c.Text != last {
				found, last = found+1, c.Text
			}
			hits += c.Hits
			if !yield(c, err) {
				return
			}
		}
	})
}

func siteOfHit(h *seqjoin.Hit) site {
	return site{h.Pattern.Name, h.Text, h.Record, h.Reverse, h.Edits, h.Letters}
}

func siteOfProduct(p *seqjoin.Product) site {
	return site{p.Primers, p.Text, p.Record, p.Reverse, p.ForwardEdits + p.ReverseEdits, p.Letters}
}

// siteColumns returns the name, text, record, start, end and strand of a row.
func siteColumns[R any](name string, siteOf func(*R) site) []result.Column[R] {
	return []result.Column[R]{
		result.Text(name, func(r *R) string { return siteOf(r).name }),
		result.Text("text", func(r *R) string { return siteOf(r).text }),
		result.Name("record", func(r *R) string { return alignment.Name(siteOf(r).record.Name) }),
		result.Int("start", func(r *R) int64 { return siteOf(r).record.Start }),
		result.Int("end", func(r *R) int64 { return siteOf(r).record.End }),
		result.Word("strand", func(r *R) string { return alignment.Strand(siteOf(r).reverse) }),
	}
}

func hitSchema(withCover bool) *result.Schema[seqjoin.Hit] {
	type hit = seqjoin.Hit
	columns := append(siteColumns("pattern", siteOfHit),
		result.Int("edits", func(h *hit) int64 { return int64(h.Edits) }),
		result.Float("identity", func(h *hit) float64 { return percentOf(int64(h.Matches), int64(h.Columns)) }),
		result.Word("cigar", func(h *hit) string { return h.Cigar }),
		result.Word("letters", func(h *hit) string { return h.Letters }))
	if withCover {
		cover := func(h *hit) float64 { return percentOf(h.Pattern.End-h.Pattern.Start, h.Pattern.Length) }
		columns = append(columns, result.Float("cover", cover))
	}
	return &result.Schema[hit]{Noun: "hit", Columns: columns}
}

// percentOf has three decimals, so that one edit in the longest pattern does not round to 100.
func percentOf(part, whole int64) float64 {
	return math.Round(float64(100_000*part)/float64(whole)) / 1000
}

func productSchema() *result.Schema[seqjoin.Product] {
	type product = seqjoin.Product
	return &result.Schema[product]{Noun: "product", Columns: append(siteColumns("primers", siteOfProduct),
		result.Int("forward_edits", func(p *product) int64 { return int64(p.ForwardEdits) }),
		result.Int("reverse_edits", func(p *product) int64 { return int64(p.ReverseEdits) }))}
}

// bedSchema is BED6 with the edits for a score. Several texts are told apart by a seventh column.
func bedSchema[R any](siteOf func(*R) site, withText bool) result.Schema[R] {
	c, edits := siteColumns("name", siteOf), result.Int("score", func(r *R) int64 { return int64(siteOf(r).edits) })
	columns := []result.Column[R]{c[2], c[3], c[4], c[0], edits, c[5]}
	if withText {
		columns = append(columns, c[1])
	}
	return result.Schema[R]{Headless: true, Columns: columns}
}

// appendFASTA names a site by its pattern, text and place, without a blank, so that no two share a name.
func (s site) appendFASTA(line []byte) []byte {
	word := func(name string) string { return strings.ReplaceAll(table.InTSV(name), " ", "_") }
	return fmt.Appendf(line, ">%s|%s|%s:%d-%d(%s) edits=%d\n%s\n", word(s.name), word(s.text), alignment.Name(s.record.Name),
		s.record.Start, s.record.End, alignment.Strand(s.reverse), s.edits, s.letters)
}
