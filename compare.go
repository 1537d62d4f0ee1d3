package seqjoin

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align"
	"github.com/seqjoin/seqjoin/internal/compare"
	"github.com/seqjoin/seqjoin/internal/compare/sketch"
	"github.com/seqjoin/seqjoin/internal/engine"
)

// The sketches are made for these thresholds.
const defaultMinIdentity, defaultMinAligned = 80.0, 15.0

// CompareOptions say which pairs of genomes are wanted.
type CompareOptions struct {
	Options
	Reading GenomeReading
	// Against, if set, is a second set of genomes. Only the pairs across the two sets then count.
	Against []Input
	// A pair needs an identity of MinIdentity percent, and MinAligned percent of either genome aligned. Nil means 80 and 15.
	MinIdentity, MinAligned *float64
	// Screen is "sketch", the default, to align only the pairs that share enough k-mers, or "none" to align all.
	Screen string
	// Known are tables of earlier results, as the command writes them. A pair whose row fits its checksum is not aligned again.
	Known []Input
}

// A GenomePair is two related genomes. Its values depend on their letters alone, and are rounded down to four decimals.
type GenomePair struct {
	// A comes before B in the inputs. ANumber and BNumber are their places among the names of [GenomeReading].List.
	A, B             string
	ANumber, BNumber int
	// Identity and SNPs are as in an [AlignReport]. AAligned and BAligned are percentages of each genome's known letters.
	Identity, AAligned, BAligned float64
	SNPs                         int64
	// Checksum ties the values to the letters of the two genomes, for [CompareOptions].Known.
	Checksum string
}

// Compare finds which of many genomes are related, and aligns each such pair one to one. It yields the pairs in the order of the
// inputs, and warns of each genome that is in none. Sketches choose the pairs, and may miss one that
// barely meets both thresholds.
func Compare(ctx context.Context, options CompareOptions, genomes ...Input) iter.Seq2[GenomePair, error] {
	c := options.Reading.call("compare", options.Options, options)
	return join(ctx, c, genomes, func(ctx context.Context, job *engine.Job, inputs []Input, emit func(GenomePair) error) error {
		j, err := options.join(inputs)
		if err != nil {
			return err
		}
		toRead := options.Reading.inputs(inputs)
		toRead.Against = sourcesAsGiven(options.Against)
		j.Set, err = options.Reading.read(ctx, job, toRead)
		if err != nil {
			return err
		}
		if len(j.Genomes) == 1 && !j.Across {
			job.Warn("there is only one genome; give more, or --each-record to take each record for one")
		}
		if !j.AlignAll && job.Imports == nil && (j.MinIdentity < defaultMinIdentity || j.MinAligned < defaultMinAligned) {
			job.Warn("sketches may miss pairs below 80% identity or 15% aligned; --screen none aligns all")
		}
		return j.Run(ctx, job, func(r compare.Row) error {
			return emit(GenomePair{
				A: j.Genomes[r.A].Name, B: j.Genomes[r.B].Name, ANumber: int(r.A), BNumber: int(r.B),
				Identity: r.Identity, AAligned: r.AAligned, BAligned: r.BAligned, SNPs: r.SNPs, Checksum: j.Checksum(r),
			})
		})
	})
}

func (o CompareOptions) join(inputs []Input) (*compare.Join, error) {
	screen := sketch.Screen{
		MinIdentity: *cmp.Or(o.MinIdentity, new(defaultMinIdentity)), MinAligned: *cmp.Or(o.MinAligned, new(defaultMinAligned)),
		Across: len(o.Against) > 0,
	}
	switch {
	case len(inputs) == 0:
		return nil, invalid("give the genomes to compare")
	case !slices.Contains([]string{"", "sketch", "none"}, o.Screen):
		return nil, invalid("unknown screen %q; choose sketch or none", o.Screen)
	}
	j := &compare.Join{Screen: screen, AlignAll: o.Screen == "none", Known: sourcesAsGiven(o.Known), Measure: measureGenomes}
	return j, cmp.Or(checkPercent("the least identity", j.MinIdentity), checkPercent("the least aligned share", j.MinAligned),
		checkStandardOnce(slices.Concat(inputs, o.Against, o.Known)))
}

// measureGenomes returns the identity and the SNPs of the report of [Align], and its lines.
func measureGenomes(ctx context.Context, c *align.Comparison) (identity float64, snps int64, lines []align.Line, err error) {
	lines, caller, err := c.Caller(ctx)
	if err != nil {
		return 0, 0, nil, err
	}
	d := variantLister{Comparison: c, report: reportOf(c, lines)}
	err = caller.Changes(ctx, d.addChange, d.addCallable)
	return math.Floor(d.report.Identity*1e4) / 1e4, d.report.SNPs, lines, err
}
