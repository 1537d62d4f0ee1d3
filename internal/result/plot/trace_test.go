package plot

import (
	"testing"

	"github.com/seqjoin/seqjoin/internal/result/alignment"
)

func TestARunOfUnknownLettersDoesNotColourALine(t *testing.T) {
	span := alignment.Span{Length: 900, End: 900}
	got := TraceOf(&alignment.Record{Target: span, Query: span, Cigar: "200=500X100=2X98="}).segments
	if len(got) != 1 || got[0].equal != 398 || got[0].columns != 400 || got[0].to != [2]int64{900, 900} {
		t.Errorf("got %+v", got)
	}
}
