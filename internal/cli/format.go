package cli

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/storage/output"
)

// knownFormats are the suffixes that promise a format, whether or not any command writes it.
var knownFormats = strings.Fields(`tsv csv json jsonl parquet xlsx npy geojson gpkg shp paf sam bam cram chain maf bed bedpe
	vcf bcf gff gff3 fasta phy nwk png svg html pdf jpg zip`)

// formatOf returns the known format that the suffix of path names, or "".
func formatOf(path string) string {
	suffix := strings.TrimPrefix(strings.ToLower(filepath.Ext(output.WithoutCompression(path))), ".")
	if format, isAlias := map[string]string{"ndjson": "jsonl", "fa": "fasta", "fna": "fasta", "newick": "nwk"}[suffix]; isAlias {
		return format
	}
	if slices.Contains(knownFormats, suffix) {
		return suffix
	}
	return ""
}

// settleFormat chooses among the output's own formats, and warns of a suffix that promises another.
func (o *Output) settleFormat() {
	named := formatOf(o.Value)
	if slices.Contains(o.formats, named) {
		o.Format = named
	} else if len(o.formats) > 0 {
		o.Format = o.formats[0]
	}
	if written := o.Format; named != "" && named != written {
		if slices.Contains(knownFormats, written) {
			written = strings.ToUpper(written)
		}
		warn("%s is written as %s, whatever its suffix%s", o.Value, written, o.advice)
	}
}

// Formats are those that --format chooses among for --output.
type Formats struct {
	// Names starts with the default.
	Names []string
	// BySuffix lets the suffix of --output choose where the flag does not.
	BySuffix bool
	// Advice ends the message that refuses another format.
	Advice string
}

// Format declares --format, which sets the format of --output before any work. Until then, formats may change.
func (c *Call) Format(formats *Formats) *Text {
	f := c.Text(Writing, "format", "write `FORMAT`: "+Alternatives(formats.Names)).Offer(formats.Names...)
	f.usual = formats.Names[0]
	if formats.BySuffix {
		f.usual = "by the suffix of -o, else " + f.usual
	}
	c.Check(func() error {
		o, named, all := c.Out, formatOf(c.Out.Value), Alternatives(formats.Names)+formats.Advice
		switch isOwn := slices.Contains(formats.Names, named); {
		case f.Given() && !slices.Contains(formats.Names, f.Value):
			return Usagef("--format is %q; choose %s", f.Value, all)
		case f.Given():
			o.Format, o.advice = f.Value, ", as --format says"
		case isOwn && formats.BySuffix && c.Shard == nil: // for a shard, -o names the part
			o.Format = named
		case isOwn:
			o.Format, o.advice = formats.Names[0], "; add --format "+named
		default:
			o.Format, o.advice = formats.Names[0], "; --format takes "+all
		}
		return nil
	})
	return f
}
