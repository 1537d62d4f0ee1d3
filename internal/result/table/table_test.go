package table

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/result"
)

type pair struct {
	A, B     string
	Distance float64
	when     result.Instant
}

var pairs = result.Schema[pair]{Columns: []result.Column[pair]{
	result.Text("a", func(p *pair) string { return p.A }),
	result.Name("b", func(p *pair) string { return p.B }),
	result.Float("distance", func(p *pair) float64 { return p.Distance }),
	result.Time("when", func(p *pair) result.Instant { return p.when }),
}}

func write(t rapid.TB, format string, p pair) *bytes.Buffer {
	var out bytes.Buffer
	w := NewWriter(&out, Formats.Get(format), pairs)
	if err := w.Add(&p); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return &out
}

func TestNamesReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.StringOf(rapid.RuneFrom([]rune("\t\r\n\x1f\x00\u2028\\\"',;=+-@ tn0é"))).Draw(t, "name")
		p := pair{A: name, B: "007", Distance: rapid.Float64Range(0, math.MaxFloat64).Draw(t, "distance")}
		var back pair
		if err := json.Unmarshal(write(t, "jsonl", p).Bytes(), &back); err != nil || back != p {
			t.Fatalf("JSON reads back as %+v, %v", back, err)
		}
		want := strings.ReplaceAll(name, "\r\n", "\n") // as encoding/csv reads it
		bare := strings.TrimLeft(name, "'")
		if strings.IndexAny(bare, "=+-@\t\r") == 0 && !regexp.MustCompile(`^[+-]0+$`).MatchString(bare) {
			want = "'" + want
		}
		if rows, err := csv.NewReader(write(t, "csv", p)).ReadAll(); err != nil ||
			len(rows) != 2 || rows[1][0] != want || rows[1][1] != "007" {
			t.Fatalf("CSV reads back as %q, %v", rows, err)
		}
		cell := string(appendTSV(nil, name))
		unescaped := regexp.MustCompile(`\\([abfnrtv"\\]|x..|u....)`).ReplaceAllStringFunc(cell, func(escape string) string {
			text, _ := strconv.Unquote(`"` + escape + `"`)
			return text
		})
		if unescaped != name || strings.HasPrefix(cell, `"`) {
			t.Fatalf("TSV has %s, which reads back as %q", cell, unescaped)
		}
	})
}

func TestNumbersReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(-1, math.MaxFloat64).Draw(t, "x")
		cell := string(TSV.appendFloat(nil, x))
		if back, err := strconv.ParseFloat(cell, 64); err != nil || back != x || len(cell) > 24 {
			t.Fatalf("%v is written %q", x, cell)
		}
	})
}

func TestNamesStayInTheirCell(t *testing.T) {
	for name, want := range map[string]string{
		"BRK.B": "BRK.B", "Société Générale": "Société Générale", "": "",
		`5" pipe`: `5" pipe`, `"x"`: `\"x"`, `C:\Data\temp`: `C:\Data\\temp`, "\xe9\t": "\xe9\\t",
		"a\tb": `a\tb`, "é\r\n": `é\r\n`, "\x00\x1b\u0085\u2028": `\x00\x1b\u0085\u2028`,
	} {
		if got := string(appendTSV(nil, name)); got != want {
			t.Errorf("%q is written %q, want %q", name, got, want)
		}
	}
}

func TestOnlyFormulasGetAnApostrophe(t *testing.T) {
	for name, want := range map[string]string{
		"-62422": "-62422", "+1.5e-3": "+1.5e-3", "'s-Hertogenbosch": "'s-Hertogenbosch",
		"-1+2": "'-1+2", "-inf": "'-inf", "=1": "'=1", "'=1": "''=1",
	} {
		if got := string(appendCSV(nil, name)); got != want {
			t.Errorf("%q is written %q, want %q", name, got, want)
		}
	}
}

func TestWhatJSONLacksIsNull(t *testing.T) {
	for format, want := range map[string]string{
		"tsv":   "a\tb\tdistance\twhen\nx\ty\t+Inf\t\n",
		"jsonl": `{"a":"x","b":"y","distance":null,"when":null}` + "\n",
	} {
		if got := write(t, format, pair{A: "x", B: "y", Distance: math.Inf(1)}).String(); got != want {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
}

func TestOnlyBatchesAllocate(t *testing.T) {
	p := pair{A: "Zürich\t\"HB\"", B: "-y", Distance: 0.1, when: result.Instant{
		Time: time.Unix(1e9, 0).UTC(), Valid: true, Clock: true,
	}}
	for _, entry := range Formats {
		w := NewWriter(io.Discard, entry.Format, pairs)
		allocations := testing.AllocsPerRun(1, func() {
			for range 8 * batchRows {
				_ = w.Add(&p) // io.Discard cannot fail
			}
		})
		if allocations > batchRows {
			t.Errorf("%s: %v allocations for %d rows", entry.Name, allocations, 8*batchRows)
		}
	}
}

func TestJSONEscapesAsTheStandardLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cell := rapid.String().Draw(t, "text") + "é\ufffd<\u2029\b\x7f" + string(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes"))
		want, _ := json.Marshal(cell)
		if got := appendJSON(nil, cell); !bytes.Equal(got, want) {
			t.Fatalf("got %s, want %s", got, want)
		}
	})
}

func TestIntsAreWrittenAsByStrconv(t *testing.T) {
	// Each half of eight digits is worked out on its own, so this tries all values of both.
	for half := range int64(10_001) {
		for _, n := range []int64{half, half * 10_000, half * 10_001, -half, math.MaxInt64 - half} {
			if got := string(appendInt([]byte("x"), n)); got != "x"+strconv.FormatInt(n, 10) {
				t.Fatalf("%d is written %q", n, got)
			}
		}
	}
}
