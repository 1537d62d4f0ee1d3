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

// sites get what hits and products have in common.
type sites[R any] struct {
	name, text, letters func(*R) string
	record              func(*R) *seqjoin.Span
	strand              func(*R) string
	edits               func(*R) int64
}

var hitSites = sites[seqjoin.Hit]{
	name:    func(h *seqjoin.Hit) string { return h.Pattern.Name },
	text:    func(h *seqjoin.Hit) string { return h.Text },
	letters: func(h *seqjoin.Hit) string { return h.Letters },
	record:  func(h *seqjoin.Hit) *seqjoin.Span { return &h.Record },
	strand:  func(h *seqjoin.Hit) string { return alignment.Strand(h.Reverse) },
	edits:   func(h *seqjoin.Hit) int64 { return int64(h.Edits) },
}

var productSites = sites[seqjoin.Product]{
	name:    func(p *seqjoin.Product) string { return p.Primers },
	text:    func(p *seqjoin.Product) string { return p.Text },
	letters: func(p *seqjoin.Product) string { return p.Letters },
	record:  func(p *seqjoin.Product) *seqjoin.Span { return &p.Record },
	strand:  func(p *seqjoin.Product) string { return alignment.Strand(p.Reverse) },
	edits:   func(p *seqjoin.Product) int64 { return int64(p.ForwardEdits + p.ReverseEdits) },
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
		return writeSites(s, products, productSites, seqjoin.SearchProducts(s.Context, s.o, s.inputs()...))
	}
	hits := report[seqjoin.Hit]{schema: hitSchema(s.minCover.Given())}
	if s.Out.Format == "sam" {
		hits.newWriter = sam.open
	}
	return writeSites(s, hits, hitSites, seqjoin.Search(s.Context, s.o, s.inputs()...))
}

func writeSites[R comparable](s *searchJoin, r report[R], of sites[R], rows iter.Seq2[R, error]) error {
	texts := s.drawing.inputs.Texts
	switch s.Out.Format {
	case "bed":
		r.newWriter = func(out io.Writer) result.Sink[R] {
			return table.NewWriter(out, table.TSV, of.bed(len(texts.Names) > 1))
		}
	case "fasta":
		r.newWriter = func(out io.Writer) result.Sink[R] {
			const batchRows = 64 // a product may be long
			return result.NewWriter(out, nil, batchRows, of.appendFASTA)
		}
	}
	var text, record string // of the last row
	var found int64
	r.details = func() string { return s.describe(found) }
	err := r.write(s.join, func(yield func(R, error) bool) {
		current := new(R)
		for row, err := range rows {
			*current = row
			span, isNewText := of.record(current), found == 0 || of.text(current) != text
			if err == nil && isNewText {
				found++
			}
			if s.picture != nil && (isNewText || span.Name != record) {
				texts.AddRecord(table.InTSV(of.text(current)), table.InTSV(alignment.Name(span.Name)), span.Length)
			}
			text, record = of.text(current), span.Name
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

// columns returns the name, text, record, start, end and strand of a row.
func (s sites[R]) columns(name string) []result.Column[R] {
	return []result.Column[R]{
		result.Text(name, s.name), result.Text("text", s.text),
		result.Text("record", func(r *R) string { return alignment.Name(s.record(r).Name) }),
		result.Int("start", func(r *R) int64 { return s.record(r).Start }),
		result.Int("end", func(r *R) int64 { return s.record(r).End }),
		result.Word("strand", s.strand),
	}
}

func hitSchema(withCover bool) *result.Schema[seqjoin.Hit] {
	columns := append(hitSites.columns("pattern"),
		result.Int("edits", hitSites.edits),
		result.Float("identity", func(h *seqjoin.Hit) float64 { return percentOf(int64(h.Matches), int64(h.Columns)) }),
		result.Word("cigar", func(h *seqjoin.Hit) string { return h.Cigar }),
		result.Word("letters", hitSites.letters))
	if withCover {
		cover := func(h *seqjoin.Hit) float64 { return percentOf(h.Pattern.End-h.Pattern.Start, h.Pattern.Length) }
		columns = append(columns, result.Float("cover", cover))
	}
	return &result.Schema[seqjoin.Hit]{Noun: "hit", Columns: columns}
}

// percentOf has three decimals, so that one edit in the longest pattern does not round to 100.
func percentOf(part, whole int64) float64 {
	return math.Round(float64(100_000*part)/float64(whole)) / 1000
}

func productSchema() *result.Schema[seqjoin.Product] {
	return &result.Schema[seqjoin.Product]{Noun: "product", Columns: append(productSites.columns("primers"),
		result.Int("forward_edits", func(p *seqjoin.Product) int64 { return int64(p.ForwardEdits) }),
		result.Int("reverse_edits", func(p *seqjoin.Product) int64 { return int64(p.ReverseEdits) }))}
}

// bed is BED6 with the edits for a score. Several texts are told apart by a seventh column.
func (s sites[R]) bed(withText bool) result.Schema[R] {
	c := s.columns("name")
	columns := []result.Column[R]{result.Name("record", c[2].Text), c[3], c[4], c[0], result.Int("score", s.edits), c[5]}
	if withText {
		columns = append(columns, c[1])
	}
	return result.Schema[R]{Headless: true, Columns: columns}
}

// appendFASTA names a site by its pattern, text and place, in one word.
func (s sites[R]) appendFASTA(line []byte, r *R) []byte {
	word, record := func(name string) string { return strings.ReplaceAll(table.InTSV(name), " ", "_") }, s.record(r)
	return fmt.Appendf(line, ">%s|%s|%s:%d-%d(%s) edits=%d\n%s\n", word(s.name(r)), word(s.text(r)), alignment.Name(record.Name),
		record.Start, record.End, s.strand(r), s.edits(r), s.letters(r))
}
