// Package alignment writes alignments of sequences, with one file a format.
// A record may span a whole chromosome, so its letters pass through in pieces.
package alignment

import (
	"cmp"
	"context"
	"io"
	"iter"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/parquet"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Record is an end-to-end alignment of two spans. Records come grouped by query.
type Record struct {
	Target, Query Span
	// QueryFile is the query's place in Options.QueryFiles.
	QueryFile int
	Reverse   bool
	// Matches counts the equal columns, and Columns all of them.
	Matches, Columns int64
	// Cigar walks the target forwards, with =, X, I and D. See Format.NeedsCigar.
	Cigar string
	// Scores is nil for a region of an exact join, which has none.
	Scores *Scores
	// These give each span's forward strand, from its start at offset 0: letters in upper case, and qualities
	// as in FASTQ. They are read only during Add, and only if Format.NeedsLetters. Qualities may be nil.
	TargetLetters, QueryLetters, Qualities io.ReaderAt
}

// Scores are what an aligner that chooses among places says of one, with minimap2's meanings.
type Scores struct {
	MappingQuality int
	Secondary      bool
	// Alignment is the tag AS, Chain is s1, and Rival is s2.
	Alignment, Chain, Rival int64
}

// A Span is the letters [Start, End) on the forward strand of a sequence of Length letters.
type Span struct {
	Name               string
	Length, Start, End int64
}

// Len counts the span's letters.
func (s *Span) Len() int64 { return s.End - s.Start }

// Sequences yields the name and length of each record of an input.
type Sequences = iter.Seq2[string, int64]

// A CigarStyle says how a CIGAR is written.
type CigarStyle int

// The styles. A format that must have a CIGAR takes NoCigar for CigarM.
const (
	NoCigar CigarStyle = iota
	CigarM
	CigarEqX
)

// Options say how records are written.
type Options struct {
	Cigar CigarStyle
	// CS adds minimap2's short cs:Z to PAF, SAM, BAM and Parquet.
	CS bool
	// Scored says that the records have Scores.
	Scored bool
	// Protein leaves the letters out of SAM and BAM, whose tools turn an amino acid into N.
	Protein bool
	// Targets lists the target's records, if Format.Check is set.
	Targets Sequences
	// QueryFiles names the inputs that the queries come from. If there are several, each is a read group of SAM and BAM.
	QueryFiles []string
	// Dir takes what a writer must hold back beyond Budget bytes.
	Dir    *store.Dir
	Budget int64
}

// A Format writes records.
type Format struct {
	// Check, if set, says before any work which sequence the format cannot hold. The writer then needs Options.Targets.
	Check     func(targets, queries Sequences) error
	NewWriter func(ctx context.Context, out io.Writer, options Options) result.Sink[Record]
	// TargetBytes is the memory that the writer holds for each record of the target, if any, beside its name.
	TargetBytes int64
	// HasReadGroups says that each record names its query's file.
	HasReadGroups bool

	cigar, letters bool
}

// Formats holds the formats by name.
var Formats = result.Formats[Format]{
	{Name: "paf", Format: Format{NewWriter: newPAFWriter}},
	{Name: "bedpe", Format: Format{NewWriter: newBEDPEWriter}},
	{Name: "sam", Format: Format{NewWriter: newSAMWriter, Check: checkSAM, HasReadGroups: true, letters: true}},
	{Name: "bam", Format: Format{NewWriter: newBAMWriter, Check: checkSAM, HasReadGroups: true, TargetBytes: 64, letters: true}},
	{Name: "chain", Format: Format{NewWriter: newChainWriter, cigar: true}},
	{Name: "maf", Format: Format{NewWriter: newMAFWriter, letters: true}},
	{Name: parquet.FormatName, Format: Format{NewWriter: newParquetWriter, HasReadGroups: true}},
}

// NeedsCigar reports whether records must have a Cigar.
func (f Format) NeedsCigar(o Options) bool { return f.cigar || o.Cigar != NoCigar || f.NeedsLetters(o) }

// NeedsLetters reports whether records must have their letters.
func (f Format) NeedsLetters(o Options) bool { return f.letters || o.CS }

// Name returns a sequence's name as results give it. No name is *, as in SAM.
func Name(name string) string { return cmp.Or(name, "*") }

// Strand returns + or -.
func Strand(reverse bool) string {
	if reverse {
		return "-"
	}
	return "+"
}

func (r *Record) edits() int64 { return r.Columns - r.Matches }

func (r *Record) isSecondary() bool { return r.Scores != nil && r.Scores.Secondary }

// score ranks the records of a query, and is the score of chain and MAF.
func (r *Record) score() int64 {
	if r.Scores != nil {
		return r.Scores.Alignment
	}
	return r.Matches - r.edits()
}

func (r *Record) mappingQuality() int64 {
	const unknown = 255
	if r.Scores == nil {
		return unknown
	}
	return int64(r.Scores.MappingQuality)
}

// queryFlanks counts the query's letters before and after its span, on the strand that is aligned.
func (r *Record) queryFlanks() (before, after int64) {
	if r.Reverse {
		return r.Query.Length - r.Query.End, r.Query.Start
	}
	return r.Query.Start, r.Query.Length - r.Query.End
}
