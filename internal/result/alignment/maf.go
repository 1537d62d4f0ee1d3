package alignment

import (
	"context"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/result"
)

// newMAFWriter writes UCSC's multiple alignment format: a block for each record, with the target above the query.
func newMAFWriter(_ context.Context, out io.Writer, _ Options) result.Sink[Record] {
	var letters walker
	return newTextWriter(out, "##maf version=1 program=seqjoin\n\n", func(l *line, r *Record) {
		letters.start(r)
		before, _ := r.queryFlanks()
		l.text = fmt.Appendf(l.text, "a score=%d\ns %s %d %d + %d ",
			r.score(), Name(r.Target.Name), r.Target.Start, r.Target.Len(), r.Target.Length)
		l.gapped(&letters.target, r.Cigar, 'I')
		l.text = fmt.Appendf(l.text, "\ns %s %d %d %s %d ",
			Name(r.Query.Name), before, r.Query.Len(), Strand(r.Reverse), r.Query.Length)
		l.gapped(&letters.query, r.Cigar, 'D')
		l.add("\n\n")
	})
}

// gapped adds one side's row, with a dash for each column of the operation that it lacks.
func (l *line) gapped(side *cursor, cigar string, lacking byte) {
	for op, length := range CigarM.runs(cigar) {
		if op == lacking {
			l.repeat('-', length)
		} else {
			l.letters(side, length, nil)
		}
	}
}
