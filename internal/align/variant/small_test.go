package variant

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

// changes spells each as its span of the target, its letters of the query and its filter.
func (f *fixture) changes(t *testing.T) (changes, callable string) {
	t.Helper()
	var listed, spans []string
	err := f.Changes(t.Context(), func(c *Change) error {
		listed = append(listed, strings.TrimSpace(fmt.Sprint(f.span(c.Target()), " ", len(c.Alt), " ", c.Filter)))
		return nil
	}, func(i pairwise.Interval) error {
		spans = append(spans, f.span(i))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(listed, "; "), strings.Join(spans, " ")
}

func TestChangesAndCallableSpans(t *testing.T) {
	for _, c := range []struct{ name, query, changes, callable string }{
		{"none", "0-1000", "", "0-1000"},
		{"in a line", "0-100,x,101-200,203-300,+2,300-1000", "100-101 1; 199-203 1; 299-300 3", "0-1000"},
		{"between lines", "0-200 500-700 +200 800-1000", "199-500 1; 701-799 198", "0-1000"},
		{"a long gap takes in a near mismatch", "0-100,x,101-105,300-1000", "100-300 5", "0-1000"},
		{"but no further one", "0-100,x,101-125,300-1000", "100-101 1; 124-300 1", "0-1000"},
		{"lines that touch", "0-200 200-1000", "", "0-1000"},
		{"two contigs", "500-1000 | 0-200", "", "0-200 500-1000"},
		{"contigs in order", "0-200 | 500-1000", "", "0-200 500-1000"},
		{"lines out of order", "500-1000 0-200", "", "0-200 500-1000"},
		{"a line between them", "0-200 b0-100 500-1000", "", "0-200 500-1000 b0-100"},
		{"an inversion", "0-200 210-500/- 500-1000", "", "0-200 210-1000"},
		{"an unknown letter", "0-100,n,n,102-1000", "", "0-100 102-1000"},
		{"unknown on both sides", "b8000-10000", "", "b8000-9000 b9100-10000"},
		{"a gap that holds one", "0-100,N5,100-1000", "", "0-99 100-1000"},
		{"a gap that touches one", "0-100,110-110,n,111-1000", "", "0-99 111-1000"},
		{"a scaffold's gap", "0-200 N20 500-1000", "", "0-200 500-1000"},
		{"a longer one", "0-200 N100 500-1000", "", "0-200 500-1000"},
		{"a doubtful line", "0-200 300-400,x,401-1000/rival", "199-300 1 Rival; 400-401 1 Rival", "0-200"},
		{"a hidden line", "0-200 300-400,x,401-600/hidden 700-1000", "", "0-200 700-1000"},

		{"a copy that lacks it", "0-500,x,501-1000 | 400-600/copy", "500-501 1 Conflict", "0-500 501-1000"},
		{"a copy that has it", "0-500,x,501-1000 | 400-500,x,501-600/copy", "500-501 1", "0-1000"},
		{"a copy with another letter", "0-500,x,501-1000 | 400-500,y,501-600/copy", "500-501 1 Conflict", "0-500 501-1000"},
		{"one of two copies", "0-500,x,501-900 | 400-500,x,501-600/copy | 300-700/copy", "500-501 1 Conflict", "0-500 501-900"},
		{"a change of the copy alone", "0-1000 | 400-500,x,501-600/copy", "", "0-500 501-1000"},
		{"an unknown letter of the copy", "0-1000 | 400-500,n,501-600/copy", "", "0-1000"},
		{"a mere relative", "0-500,x,501-1000 | 400-600/divergent", "500-501 1", "0-1000"},
		{"copies elsewhere", "0-500,x,501-1000 | 600-700/copy | 100-200/copy", "500-501 1", "0-1000"},
		{"a copy that ends at an indel", "0-500,+9,500-1000 | 400-500/copy", "499-500 10", "0-1000"},
		{"a copy that starts at an indel", "0-500,+9,500-1000 | 500-600/copy", "499-500 10", "0-1000"},
		{"a copy over two lines", "0-400 | 400-500,x,501-900 | 300-600/copy", "500-501 1 Conflict", "0-500 501-900"},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, query := range []string{c.query, otherStrand(c.query)} {
				if changes, callable := newFixture(t, query).changes(t); changes != c.changes || callable != c.callable {
					t.Errorf("%s:\n got %q, callable %q\nwant %q, callable %q", query, changes, callable, c.changes, c.callable)
				}
			}
		})
	}
}

func TestTheChangesSpellTheQuery(t *testing.T) {
	const query = "0-100,x,y,102-200,207-300,+60,300-400 +20 700-900 +300 1000-1100 +7 1107-1200 +30 1210-10000"
	for _, isReverse := range []bool{false, true} {
		f := newFixture(t, map[bool]string{false: query, true: otherStrand(query)}[isReverse])
		var letters []byte
		done := 0
		err := f.Changes(t.Context(), func(c *Change) error {
			if c.T0 < done || !bytes.Equal(c.Ref, f.target[0][c.T0:c.T1]) || bytes.Equal(c.Ref, c.Alt) {
				return fmt.Errorf("after %d comes %+v", done, c)
			}
			letters, done = slices.Concat(letters, f.target[0][done:c.T0], c.Alt), c.T1
			return nil
		}, func(pairwise.Interval) error { return nil })
		letters = append(letters, f.target[0][done:]...)
		if isReverse {
			letters = seqtest.ReverseComplement(letters)
		}
		if err != nil || !bytes.Equal(letters, f.query[0]) {
			t.Errorf("reverse %v: %d letters are not the query's %d; error %v", isReverse, len(letters), len(f.query[0]), err)
		}
	}
}

func TestChangesEndAtTheFirstFailure(t *testing.T) {
	f, failure, calls := newFixture(t, "0-100,x,101-200,x,201-300 | 500-600,x,601-700"), errors.New("full"), 0
	fail := func() error { calls++; return failure }
	onChange, onCallable := func(*Change) error { return fail() }, func(pairwise.Interval) error { return fail() }
	if err := f.Changes(t.Context(), onChange, onCallable); !errors.Is(err, failure) || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := f.Changes(ctx, onChange, onCallable); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v once cancelled", err)
	}
}

func TestAFilterNamesItsReasons(t *testing.T) {
	if got := (Rival | Short | Divergent | Conflict).String(); got != "Rival;Short;Divergent;Conflict" {
		t.Errorf("got %s", got)
	}
}
