package vcf

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// appendLoneRecord appends the line of a record of the only query.
func appendLoneRecord(text []byte, r *Record) []byte {
	filters, _ := parseFilters(r.Filter) // Add has checked them
	return append(appendFixedFields(text, r, r.alt(), filters), "\tGT\t1\n"...)
}

// alt returns the record's allele as ALT spells it.
func (r *Record) alt() string {
	if r.Event != "" {
		return "<" + r.Event + ">"
	}
	return r.Alt
}

// appendFixedFields appends the columns from CHROM to INFO.
func appendFixedFields(text []byte, r *Record, alt string, filters filterSet) []byte {
	text = appendNumber(append(text, r.Contig...), "\t", r.Position+1)
	for _, part := range [...]string{"\t.\t", r.Ref, "\t", alt, "\t.\t"} {
		text = append(text, part...)
	}
	text = append(filters.appendTo(text), '\t')
	start := len(text)
	text = appendQueryFields(appendStructuralFields(text, r), r)
	if len(text) == start {
		return append(text, '.')
	}
	return text[:len(text)-1]
}

// appendStructuralFields appends fields of INFO, each with a semicolon after it.
func appendStructuralFields(text []byte, r *Record) []byte {
	if r.isSmall() {
		return text
	}
	kind, length := r.Event, r.Length
	if kind == "" {
		kind, length = "DEL", int64(len(r.Alt)-len(r.Ref))
		if length > 0 {
			kind = "INS"
		}
	}
	text = appendNumber(append(append(text, "SVTYPE="...), kind...), ";SVLEN=", length)
	if r.Event != "" {
		text = appendNumber(text, ";END=", r.End)
	}
	if r.hasSite() {
		text = appendNumber(appendName(text, ";SITE_CHROM=", r.SiteContig), ";SITE_POS=", r.Site)
	}
	return append(text, ';')
}

// appendQueryFields appends fields of INFO, each with a semicolon after it.
func appendQueryFields(text []byte, r *Record) []byte {
	if r.QueryPosition < 0 {
		return text
	}
	text = appendNumber(appendName(text, "QNAME=", r.QueryName), ";QPOS=", r.QueryPosition+1)
	if r.Reverse {
		return append(text, ";QSTRAND=-;"...)
	}
	return append(text, ";QSTRAND=+;"...)
}

func appendNumber(text []byte, prefix string, number int64) []byte {
	return strconv.AppendInt(append(text, prefix...), number, 10)
}

// appendName percent-encodes what a value of INFO cannot hold. A lone dot would read as missing. No name is *, as in SAM.
func appendName(text []byte, prefix, name string) []byte {
	text = append(text, prefix...)
	for _, c := range []byte(cmp.Or(name, "*")) {
		if c <= ' ' || c > '~' || strings.IndexByte("%,;=", c) >= 0 || name == "." {
			text = fmt.Appendf(text, "%%%02X", c)
		} else {
			text = append(text, c)
		}
	}
	return text
}
