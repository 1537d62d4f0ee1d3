package vcf

import (
	"fmt"
	"iter"
	"strings"
)

var eventDefinitions = []definition{
	{"INS", "Insertion"},
	{"DEL", "Deletion"},
	{"INV", "Inversion in place"},
	{"DUP", "A further copy of the span, which stands at the site"},
	{"TRANS", "The span has moved to the site, on either strand"},
}

const (
	queryFields = `##INFO=<ID=QNAME,Number=1,Type=String,Description="The query's record, percent-encoded">
##INFO=<ID=QPOS,Number=1,Type=Integer,Description="The position in the query's record, from 1">
##INFO=<ID=QSTRAND,Number=1,Type=String,Description="The query's strand">
`
	letterFields = `##INFO=<ID=SVTYPE,Number=1,Type=String,Description="INS or DEL, from 50 letters">
##INFO=<ID=SVLEN,Number=.,Type=Integer,Description="The length of ALT less that of REF">
`
	eventFields = `##INFO=<ID=SVTYPE,Number=1,Type=String,Description="The type of the event">
##INFO=<ID=SVLEN,Number=.,Type=Integer,Description="The length of the event">
##INFO=<ID=END,Number=1,Type=Integer,Description="The last letter of the event's span on the target">
##INFO=<ID=SITE_CHROM,Number=1,Type=String,Description="The target's record in which a DUP or a TRANS now stands">
##INFO=<ID=SITE_POS,Number=1,Type=Integer,Description="The letter of SITE_CHROM after which it stands">
`
	genotypeField = `##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">` + "\n"
	filterField   = `##FORMAT=<ID=FT,Number=1,Type=String,Description="The filters that the sample's own call fails">` + "\n"
)

// Check says which name a header cannot hold. A contig without letters is left out.
func Check(contigs iter.Seq2[string, int64]) error {
	isForbidden := func(r rune) bool { return r < '!' || r > '~' || strings.ContainsRune("\\,\"'`()[]{}<>", r) }
	for name, length := range contigs {
		if length > 0 && (name == "" || strings.ContainsAny(name[:1], "#*=") || strings.ContainsFunc(name, isForbidden)) {
			return fmt.Errorf("VCF forbids the target name %q: it must be ASCII, hold no backslash, comma, quote or bracket, "+
				"and not start with #, * or =; rename the record", name)
		}
	}
	return nil
}

func header(options Options) []byte {
	text := []byte("##fileformat=VCFv4.2\n##source=seqjoin\n")
	for name, length := range options.Contigs {
		if length > 0 {
			text = fmt.Appendf(text, "##contig=<ID=%s,length=%d>\n", name, length)
		}
	}
	define := func(key string, definitions ...definition) {
		for _, d := range definitions {
			text = fmt.Appendf(text, "##%s=<ID=%s,Description=%q>\n", key, d.name, d.description)
		}
	}
	define("FILTER", definition{"PASS", "All filters passed"})
	define("FILTER", filterDefinitions...)
	if options.Symbolic {
		define("ALT", eventDefinitions...)
		text = append(text, eventFields...)
	} else {
		text = append(text, letterFields...)
	}
	text = append(text, queryFields+genotypeField...)
	if len(options.Queries) > 1 {
		text = append(text, filterField...)
	}
	text = append(text, "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT"...)
	for _, name := range options.samples() {
		text = append(append(text, '\t'), name...)
	}
	return append(text, '\n')
}
