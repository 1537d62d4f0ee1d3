package seqfile

import (
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

func isGFF(head []byte) bool {
	fields := strings.Split(string(firstLine(head)), "\t")
	return stream.Magic("##gff-version", "#!genome-build", "#gtf-version")(head) ||
		head[0] != '>' && head[0] != '@' && head[0] != '#' && len(fields) == 9 &&
			len(fields[6]) == 1 && strings.ContainsAny(fields[6], "+-.?")
}

// openGFF passes the features of GFF3, whose FASTA starts at the first '>' that starts a line.
func openGFF(r *Reader, _ []byte) (parser, error) {
	s := &r.text
	first := s.line
	for {
		s.takeLine()
		next, ok := s.skipSpace()
		if !ok {
			s.line = first
			return nil, r.refuse("GFF or GTF without a ##FASTA section", giveSequence)
		}
		if next == '>' {
			return &fastx{Reader: r}, nil
		}
	}
}
