package seqio

import (
	"bytes"
	"fmt"
	"strings"
)

const sniffSize = 512

// detectFormat tells FASTA from FASTQ, and names what else the input may be.
func (r *Reader) detectFormat() error {
	s := &r.text
	marker, ok := s.skipSpace()
	if !ok {
		if isEnd(s.err) {
			return nil
		}
		return s.err
	}
	head := s.window(min(sniffSize, len(s.buffer)))
	head = head[:min(sniffSize, len(head))]
	kind, advice := bySignature(head)
	if kind == "" {
		if marker == '>' || marker == '@' {
			r.fastq = marker == '@'
			return nil
		}
		kind, advice = byShape(head)
	}
	return s.errorf("this looks like %s, not FASTA or FASTQ; %s", kind, advice)
}

const (
	convert      = "convert it to FASTA"
	useSamtools  = `convert it with "samtools fasta"`
	giveSequence = "give the file that holds the sequences"
)

// bySignature recognises the formats that announce themselves.
func bySignature(head []byte) (kind, advice string) {
	starts := func(prefixes ...string) bool {
		for _, prefix := range prefixes {
			if startsWith(head, prefix) {
				return true
			}
		}
		return false
	}
	switch {
	case starts("BAM\x01"):
		return "BAM", useSamtools
	case starts("CRAM\x01", "CRAM\x02", "CRAM\x03", "CRAM\x04"):
		return "CRAM", useSamtools
	case starts("@HD\tVN:", "@HD\tSO:", "@SQ\tSN:", "@SQ\tLN:", "@RG\tID:", "@PG\tID:", "@CO\t"):
		return "SAM", useSamtools
	case starts("\x43\x27\x41\x1a", "\x1a\x41\x27\x43"):
		return "a 2bit file", `convert it with "twoBitToFa"`
	case starts("NCBI.sra"):
		return "an SRA archive", `convert it with "fasterq-dump"`
	case starts("LOCUS "):
		return "GenBank", convert
	case starts("ID   "):
		return "EMBL or UniProt text", convert
	case starts(">P1;", ">F1;", ">DL;", ">DC;", ">RL;", ">RC;"):
		// The title on a PIR record's second line would pass for letters.
		return "PIR", convert
	case starts("CLUSTAL", "# STOCKHOLM", "#NEXUS", "##maf"):
		return "a multiple alignment", convert
	case starts("H\tVN:Z:"):
		return "GFA", convert
	case starts("##gff-version", "#!genome-build", "#gtf-version"):
		return "GFF or GTF", giveSequence
	case starts("##fileformat=VCF", "#CHROM\t", "BCF\x02"):
		return "VCF or BCF", giveSequence
	case starts("version https://git-lfs"):
		return "a Git LFS pointer", `fetch the file with "git lfs pull"`
	case starts("%PDF-"):
		return "a PDF document", giveSequence
	case starts(`{\rtf`, "\xd0\xcf\x11\xe0"):
		return "an RTF or Office document", "save it as plain text"
	case starts("<"):
		return "HTML or XML", "check whether a download saved a web page in place of the file"
	case starts("{", "["):
		return "JSON", giveSequence
	case starts(">\x00", "@\x00", "\x00>", "\x00@", "\x00\x00\x00>", "\x00\x00\x00@"):
		return "UTF-16 or UTF-32 without a byte-order mark", "save it as UTF-8"
	}
	return "", ""
}

// byShape guesses from the first line. head starts with neither a blank nor a
// line end.
func byShape(head []byte) (kind, advice string) {
	if bytes.ContainsFunc(head, func(c rune) bool { return c < '\t' || '\r' < c && c < ' ' }) {
		return "binary data", giveSequence
	}
	line := head
	if end := bytes.IndexAny(head, "\r\n"); end >= 0 {
		line = head[:end]
	}
	fields := strings.Split(string(line), "\t")
	switch {
	case bytes.Contains(head, []byte("\n>")), bytes.Contains(head, []byte("\r>")):
		return "text before the first header", "remove all that stands above the first '>' line"
	case len(fields) >= 12 && (fields[4] == "+" || fields[4] == "-"):
		return "PAF", giveSequence
	case len(fields) >= 10 && (fields[6] == "*" || fields[6] == "="):
		return "SAM", useSamtools
	case len(fields) == 9 && len(fields[6]) == 1 && strings.ContainsAny(fields[6], "+-.?"):
		return "GFF or GTF", giveSequence
	case len(fields) > 1:
		return "a tab-separated table (TSV, BED or a .fai index)", giveSequence
	case bytes.ContainsAny(line[1:], ",;"):
		return "a CSV table", giveSequence
	case leadingLetters(line) == len(line):
		return "a sequence without a header", `put a line such as ">name" above it`
	}
	return fmt.Sprintf("other text (%.40q)", line), "the first record must start with '>' or '@'"
}
