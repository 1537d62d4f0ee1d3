package cli

import (
	"os"
	"strings"
	"testing"
)

func TestAnOutputFollowsItsSuffixOrWarns(t *testing.T) {
	defer func() { messages.out = os.Stderr }()
	for _, test := range []struct{ path, format, warning string }{
		{"m.CSV.gz", "csv", ""},
		{"m.txt", "tsv", ""},
		{"-", "tsv", ""},
		{"m.xlsx", "tsv", "seqjoin: warning: m.xlsx is written as TSV, whatever its suffix\n"},
	} {
		var said strings.Builder
		messages.out = &said
		o := new(Call).Output("matrix", "write `FILE`", "tsv", "csv")
		if err := o.Set(test.path); err != nil {
			t.Fatal(err)
		}
		o.settleFormat()
		if o.Format != test.format || said.String() != test.warning {
			t.Errorf("%s: got %s and %q, want %s and %q", test.path, o.Format, &said, test.format, test.warning)
		}
	}
}
