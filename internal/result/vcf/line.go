package vcf

import "slices"

// A lineKey is equal for the records at one position that share a line.
type lineKey struct {
	ref          string
	substitution bool
	// The other fields are empty for a small record, which alone may share its line with other alleles.
	alt, siteContig   string
	end, length, site int64
}

func keyOf(r *Record) lineKey {
	if r.isSmall() {
		return lineKey{ref: r.Ref, substitution: len(r.Ref) == len(r.Alt)}
	}
	key := lineKey{ref: r.Ref, alt: r.alt(), end: r.End, length: r.Length}
	if r.hasSite() {
		key.siteContig, key.site = r.SiteContig, r.Site
	}
	return key
}

// A line gathers the records that are written together.
type line struct {
	// shown is the record of the first carrier that passes, or else of the first.
	shown   Record
	filters filterSet
	alts    []string
	changed footprint
	// carriers are in the order of the queries.
	carriers []carrier
}

type carrier struct {
	query, allele int
	filters       filterSet
}

func (l *line) add(r *Record, filters filterSet, changed footprint) {
	if len(l.carriers) == 0 {
		l.shown, l.filters, l.changed = *r, filters, changed
	} else if l.filters != pass && filters == pass {
		l.shown = *r
	}
	l.filters, l.changed = l.filters.orElse(filters), l.changed.hull(changed)
	allele := slices.Index(l.alts, r.alt()) + 1
	if allele == 0 {
		l.alts = append(l.alts, r.alt())
		allele = len(l.alts)
	}
	if last := len(l.carriers) - 1; last >= 0 && l.carriers[last].query == r.Query { // an event that a query has twice
		l.carriers[last].filters = l.carriers[last].filters.orElse(filters)
		return
	}
	l.carriers = append(l.carriers, carrier{r.Query, allele, filters})
}
