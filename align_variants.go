package seqjoin

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/align"
	"github.com/seqjoin/seqjoin/internal/align/variant"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// A Variant is a substitution, an insertion, a deletion or a replacement, inside an alignment or between two that
// follow each other. Those of a query come in the order of the target, are left-aligned, and do not overlap.
// None holds or touches an unknown letter, such as N.
type Variant struct {
	QueryInput int
	// Target names a record, and Position, from 0, is that of Ref's first letter in it.
	Target   string
	Position int64
	// Alt takes the place of Ref. As in VCF, both start with the letter before an insertion or a deletion.
	Ref, Alt string
	// Filter is empty if the variant passes. Otherwise it joins the reasons for doubt with semicolons: its alignment has
	// a "Rival", is "Short" or is "Divergent" from the rest of the query, or another part of the query is in "Conflict".
	Filter string
	// Query names the record that has Alt, and QueryPosition is where that starts on its forward strand.
	// With Reverse, Alt is the reverse complement of the letters there.
	Query         string
	QueryPosition int64
	Reverse       bool
}

// A Callable is a span of the target where a query has variants that pass, or is known to equal the target.
// Those of a query come in the order of the target.
type Callable struct {
	QueryInput int
	Target     Span
}

// A StructuralVariant is a difference of 50 letters or more. Those of a query come in the order of the target.
type StructuralVariant struct {
	QueryInput int
	// Type is INS, DEL, INV for a turn in place, TRANS for a part that has moved, or DUP for a further copy in the query.
	Type string
	// Target is the source of a DUP or a TRANS. Across the origin of a circle, a span ends beyond its record's length.
	Target, Query Span
	// Reverse is set if the query's reverse complement matches.
	Reverse bool
	// SiteRecord and Site say where on the target the query's letters now stand.
	SiteRecord string
	Site       int64
	// Filter is as for a [Variant].
	Filter string
	// LetterBefore is the target's letter before its span, or its first, with which VCF starts a symbolic allele.
	LetterBefore string
}

// An AlignReport sums up the one-to-one alignments of a query.
type AlignReport struct {
	QueryInput              int
	QueryBases, TargetBases int64
	// The aligned bases and Identity, the percentage of equal columns, leave out gaps of 50 letters or more.
	// Identity leaves out unknown letters too.
	QueryAligned, TargetAligned int64
	Identity                    float64
	// These count the variants that pass. A replacement is an insertion if it adds letters, and else a deletion.
	SNPs, Insertions, Deletions int64
	Inversions, Translocations  int64
}

// A variantLister passes on the differences of one query, and counts them.
type variantLister struct {
	AlignOptions
	*align.Comparison
	caller *variant.Caller
	report AlignReport
}

func (o AlignOptions) describeDifferences(ctx context.Context, c *align.Comparison) error {
	if !o.wantsDifferences() {
		return nil
	}
	lines, caller, err := c.Caller(ctx)
	d := variantLister{o, c, caller, reportOf(c, lines)}
	if err == nil && (o.OnVariant != nil || o.OnCallable != nil || o.OnReport != nil) {
		err = caller.Changes(ctx, d.addChange, d.addCallable)
	}
	if err == nil && (o.OnStructural != nil || o.OnReport != nil) {
		err = d.listEvents()
	}
	if err == nil && o.OnReport != nil {
		err = o.OnReport(d.report)
	}
	return err
}

func reportOf(c *align.Comparison, lines []align.Line) AlignReport {
	r := AlignReport{QueryInput: c.Number, QueryBases: c.Query.Held, TargetBases: c.Target.Held}
	equal, columns := 0, 0
	for _, l := range lines {
		target, query := l.Sides()
		r.TargetAligned += int64(target - l.LongDeleted)
		r.QueryAligned += int64(query - l.LongInserted)
		equal, columns = equal+l.Equal, columns+l.Known()
	}
	r.Identity = float64(100*equal) / float64(max(columns, 1))
	return r
}

func spanIn(in *collection.Collection, i pairwise.Interval) (Span, error) {
	s := align.SpanIn(in, i)
	name, err := in.Name(s.Record)
	return Span{Name: name, Length: s.Record.Length, Start: s.Start, End: s.End}, err
}

func (d *variantLister) addChange(c *variant.Change) error {
	switch {
	case c.Filter != 0:
	case len(c.Alt) > len(c.Ref):
		d.report.Insertions++
	case len(c.Ref) > 1:
		d.report.Deletions++
	default:
		d.report.SNPs++
	}
	if d.OnVariant == nil {
		return nil
	}
	target, errTarget := spanIn(d.Target, c.Target())
	query, errQuery := spanIn(d.Query, c.Query())
	if err := cmp.Or(errTarget, errQuery); err != nil {
		return err
	}
	return d.OnVariant(Variant{
		QueryInput: d.Number, Target: target.Name, Position: target.Start, Ref: string(c.Ref), Alt: string(c.Alt),
		Filter: c.Filter.String(), Query: query.Name, QueryPosition: query.Start, Reverse: c.Reverse(),
	})
}

func (d *variantLister) addCallable(known pairwise.Interval) error {
	if d.OnCallable == nil {
		return nil
	}
	target, err := spanIn(d.Target, known)
	if err != nil {
		return err
	}
	return d.OnCallable(Callable{d.Number, target})
}

func (d *variantLister) listEvents() error {
	events, err := d.caller.Events()
	for i := 0; err == nil && i < len(events); i++ {
		d.count(&events[i])
		if d.OnStructural != nil {
			err = d.passOn(&events[i])
		}
	}
	return err
}

func (d *variantLister) count(e *variant.Event) {
	switch {
	case e.Filter != 0 || e.IsChange:
	case e.Type == variant.Inversion:
		d.report.Inversions++
	case e.Type == variant.Translocation:
		d.report.Translocations++
	case e.Type == variant.Deletion:
		d.report.Deletions++
	default:
		d.report.Insertions++
	}
}

func (d *variantLister) passOn(e *variant.Event) error {
	target, errTarget := spanIn(d.Target, e.Target)
	query, errQuery := spanIn(d.Query, e.Query)
	site, errSite := spanIn(d.Target, pairwise.Interval{Lo: e.Site, Hi: e.Site})
	if err := cmp.Or(errTarget, errQuery, errSite); err != nil {
		return err
	}
	before, letter := align.SpanIn(d.Target, e.Target), []byte{0}
	_, err := d.Target.UnmaskedReader(before.Record, max(before.Start-1, 0), before.Record.Length).ReadAt(letter, 0)
	if err != nil {
		return err
	}
	return d.OnStructural(StructuralVariant{
		QueryInput: d.Number, Type: string(e.Type), Target: target, Query: query, Reverse: e.Reverse,
		SiteRecord: site.Name, Site: site.Start, Filter: e.Filter.String(), LetterBefore: string(letter),
	})
}
