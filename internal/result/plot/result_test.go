package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/result/plot/still"
)

// tabbed turns blanks into tabs and semicolons into line ends.
var tabbed = strings.NewReplacer(" ", "\t", ";", "\n").Replace

var examples = map[string]string{
	"q 100 10 30 - t 200 50 70 20 20 255 NM:i:0;":                                               "sequence",
	"target target_start query query_start strand distance;t 1 q 2 + 0":                         "sequence",
	"a a_start b b_start distance a_start_time b_start_time;x 1 y 2 0.5 2020-01-01 2021-03-04;": "series",
	"a a_start a_end b b_start b_end best_a best_b distance pairs;x 1 9 y 2 10 1 2 0.5 1;":      "series",
	"a b distance\r;1 2 0.5\r;":           "points",
	"a b;Oslo Bergen;":                    "shapes",
	"a b c;1 2 3;":                        "shapes",
	"load r 1;load s 2;drop r 1;":         "graph",
	"plan reads seeks seconds;nlj 5 2 1;": "plans",
	"":                                    "",
}

func read(text string, budget int64) (*Result, error) {
	r := NewResult(budget)
	return r, r.Parse(strings.NewReader(text))
}

func TestKindIsRecognised(t *testing.T) {
	for text, want := range examples {
		if r, err := read(tabbed(text), 1<<20); err != nil || r.Kind() != want {
			t.Errorf("%q is not read as %q: %v", text, want, err)
		}
	}
}

func TestBadResultsNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		">chr1;ACGT":                                 "line 1: this is not a result",
		"a b distance;1 2 3;1 2":                     "line 3: it has 2 columns, not 3",
		"a b distance;1 2 NaN":                       `line 2: "NaN" is no value for distance`,
		"load r 1;;load x 2":                         `line 3: "x" is no value for side`,
		"a b;1 " + strings.Repeat("x", maxLineBytes): "line 2: it is too long",
	} {
		if _, err := read(tabbed(text), 1<<20); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTagsOfAnyLengthAreSkipped(t *testing.T) {
	line := tabbed("q 100 10 30 - t 200 50 70 20 20 255 cg:Z:" + strings.Repeat("1M", maxLineBytes) + ";")
	if r, err := read(line+line, 1<<20); err != nil || r.total != 2 {
		t.Errorf("read %d rows: %v", r.total, err)
	}
}

func TestThinningKeepsTheLongestRegions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lengths := rapid.SliceOfN(rapid.IntRange(100, 999), 1, 300).Draw(t, "lengths")
		budget := rapid.Int64Range(1000, 20000).Draw(t, "budget")
		r := NewResult(budget)
		sink := NewSink(r, alignment.Schema, nil, func() error { return nil })
		for _, n := range lengths {
			span := alignment.Span{Name: "x", Length: 999, End: int64(n)}
			record := alignment.Record{Target: span, Query: span, Matches: span.End, Columns: span.End}
			if err := sink.Add(&record); err != nil || r.held > 2*budget {
				t.Fatalf("%d bytes are held: %v", r.held, err)
			}
		}
		if err := sink.Close(); err != nil {
			t.Fatal(err)
		}
		var kept []int
		for _, row := range r.rows {
			kept = append(kept, int(number(row.cells[10])))
		}
		slices.Sort(kept)
		slices.Sort(lengths)
		if want := lengths[max(0, len(lengths)-int(budget/r.rows[0].bytes)):]; !slices.Equal(kept, want) {
			t.Fatalf("kept %v, want %v", kept, want)
		}
	})
}

// FuzzResult requires that whatever is read gives a scene that keeps its promises, and can be drawn.
func FuzzResult(f *testing.F) {
	for text := range examples {
		f.Add([]byte(tabbed(text)))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		r, err := read(string(text), 4096)
		if err != nil {
			return
		}
		s, err := r.Scene(t.Context(), Inputs{})
		if err != nil {
			t.Fatal(err)
		}
		for _, panel := range s.Panels {
			checkPanel(t, panel, len(s.Table.Rows))
		}
		var svg bytes.Buffer
		if err := still.SVG(&svg, s); err != nil {
			t.Fatal(err)
		}
		svgText(t, &svg)
	})
}

func checkPanel(t *testing.T, panel scene.Panel, rows int) {
	t.Helper()
	for dim, axis := range []scene.Axis{panel.X, panel.Y} {
		if !(axis.Min < axis.Max) || math.IsInf(axis.Max-axis.Min, 0) {
			t.Fatalf("an axis runs from %v to %v", axis.Min, axis.Max)
		}
		for _, layer := range panel.Layers {
			if len(layer.Rows) != layer.Len() || slices.Max(layer.Rows) >= rows {
				t.Fatalf("%d marks stand for rows %v of %d", layer.Len(), layer.Rows, rows)
			}
			for i := dim; i < len(layer.Coords); i += 2 {
				if x := layer.Coords[i]; !(x >= axis.Min && x <= axis.Max) {
					t.Fatalf("%v is not within %v and %v", x, axis.Min, axis.Max)
				}
			}
		}
	}
}

// svgText returns the text of an SVG image, which must be well formed.
func svgText(t *testing.T, svg io.Reader) (text string) {
	t.Helper()
	for decoder := xml.NewDecoder(svg); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			text += string(data)
		}
	}
}
