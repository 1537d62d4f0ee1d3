package seqfile

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const sniffSize = 512

// A parser reads one format from its Reader's text, and keeps the Reader's header, inRecord and length.
type parser interface {
	// readHeader starts the next record, or returns io.EOF.
	readHeader() error
	// readLetters fills p unless the record ends first.
	readLetters(p []byte) (int, error)
}

type sequenceFormat = stream.Format[func(r *Reader, head []byte) (parser, error)]

// sequenceFormats are sniffed behind any blanks. Some that are not read start as FASTA or FASTQ does, so these two come late.
var sequenceFormats = []sequenceFormat{
	{Name: "2bit", Sniff: stream.Magic("\x43\x27\x41\x1a", "\x1a\x41\x27\x43"), Open: openTwoBit},
	{Name: "GenBank", Sniff: isGenBank, Open: openGenBank},
	{Name: "EMBL or UniProt", Sniff: stream.Magic("ID   "), Open: openEMBL},
	{Name: "GFA", Sniff: isGFA, Open: openGFA},
	{Name: "GFF", Sniff: isGFF, Open: openGFF},
	unread("BAM", useSamtools, "BAM\x01"),
	unread("CRAM", useSamtools, "CRAM\x01", "CRAM\x02", "CRAM\x03", "CRAM\x04"),
	unread("SAM", useSamtools, "@HD\tVN:", "@HD\tSO:", "@SQ\tSN:", "@SQ\tLN:", "@RG\tID:", "@PG\tID:", "@CO\t"),
	unread("an SRA archive", `convert it with "fasterq-dump"`, "NCBI.sra"),
	// The title on a PIR record's second line would pass for letters.
	unread("PIR", convert, ">P1;", ">F1;", ">DL;", ">DC;", ">RL;", ">RC;"),
	unread("a multiple alignment", convert, "CLUSTAL", "# STOCKHOLM", "#NEXUS", "##maf"),
	unread("VCF or BCF", giveSequence, "##fileformat=VCF", "#CHROM\t", "BCF\x02"),
	unread("a Git LFS pointer", `fetch the file with "git lfs pull"`, "version https://git-lfs"),
	unread("a PDF document", giveSequence, "%PDF-"),
	unread("an RTF or Office document", "save it as plain text", `{\rtf`, "\xd0\xcf\x11\xe0"),
	unread("HTML or XML", "check whether a download saved a web page in place of the file", "<"),
	unread("JSON", giveSequence, "{", "["),
	unread("UTF-16 or UTF-32 without a byte-order mark",
		"save it as UTF-8", ">\x00", "@\x00", "\x00>", "\x00@", "\x00\x00\x00>", "\x00\x00\x00@"),
	{Name: "FASTA or FASTQ", Sniff: stream.Magic(">", "@"), Open: openFastx},
	{Name: "comments", Sniff: stream.Magic(";", "#")},
	{Name: "anything else", Open: func(r *Reader, head []byte) (parser, error) { return nil, r.refuse(byShape(head)) }},
}

const (
	convert      = "convert it to FASTA"
	useSamtools  = `convert it with "samtools fasta"`
	giveSequence = "give the file that holds the sequences"
)

// unread is the entry of a format that is only recognised, to say what to do.
func unread(name, advice string, magic ...string) sequenceFormat {
	return sequenceFormat{Name: name, Sniff: stream.Magic(magic...), Open: func(r *Reader, _ []byte) (parser, error) {
		return nil, r.refuse(name, advice)
	}}
}

// An OtherFormat is the error for data that is in no format of sequences that can be read.
type OtherFormat struct {
	Name, Advice string
	line         int
}

func (e *OtherFormat) Error() string {
	return fmt.Sprintf("line %d: this looks like %s, not FASTA or FASTQ; %s", e.line, e.Name, e.Advice)
}

func (r *Reader) refuse(format, advice string) error {
	if err := r.text.err; err != nil && !stream.IsEnd(err) {
		return err
	}
	return &OtherFormat{format, advice, r.text.line}
}

// openParser passes comments, whose entry has no Open, until a format shows.
func (r *Reader) openParser() (parser, error) {
	s := &r.text
	for {
		if _, ok := s.skipSpace(); !ok {
			break
		}
		head := s.window(min(sniffSize, len(s.buffer)))
		head = head[:min(sniffSize, len(head))]
		if open := stream.Recognise(sequenceFormats, head).Open; open != nil {
			return open(r, head)
		}
		s.takeLine()
	}
	switch {
	case !stream.IsEnd(s.err):
		return nil, s.err
	case s.kept != nil:
		return nil, r.refuse("nothing but comments", giveSequence)
	}
	r.isBlank = true
	return &fastx{Reader: r}, nil // which finds no record
}

func firstLine(head []byte) []byte {
	if end := bytes.IndexAny(head, "\r\n"); end >= 0 {
		return head[:end]
	}
	return head
}

// byShape guesses what a file is from its first line. head starts with neither a blank nor a line end.
func byShape(head []byte) (what, advice string) {
	if bytes.ContainsFunc(head, func(c rune) bool { return c < '\t' || '\r' < c && c < ' ' }) {
		return "binary data", giveSequence
	}
	line := firstLine(head)
	fields := strings.Split(string(line), "\t")
	switch {
	case bytes.Contains(head, []byte("\n>")), bytes.Contains(head, []byte("\r>")):
		return "text before the first header", "remove all that stands above the first '>' line"
	case len(fields) >= 12 && (fields[4] == "+" || fields[4] == "-"):
		return "PAF", giveSequence
	case len(fields) >= 10 && (fields[6] == "*" || fields[6] == "="):
		return "SAM", useSamtools
	case len(fields) > 1:
		return "a tab-separated table (TSV, BED or a .fai index)", giveSequence
	case bytes.ContainsAny(line[1:], ",;"):
		return "a CSV table", giveSequence
	case leadingLetters(line) == len(line):
		return "a sequence without a header", `put a line such as ">name" above it`
	}
	return fmt.Sprintf("other text (%.40q)", line), "the first record must start with '>' or '@'"
}
