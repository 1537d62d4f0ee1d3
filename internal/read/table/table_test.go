package table

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

func TestCellsSurviveWriting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.Comma, w.UseCRLF = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "separator"), rapid.Bool().Draw(t, "crlf")
		rows := [][]string{{"id", "shape", "size"}}
		for i := range rapid.IntRange(1, 60).Draw(t, "rows") {
			piece := rapid.StringMatching(`[a ,;"|]{0,6}`).Draw(t, "piece")
			rows = append(rows,
				[]string{strconv.Itoa(i), "x" + strings.Repeat(piece, rapid.IntRange(0, 3000).Draw(t, "times")) + "y", "1.5"})
		}
		if err := w.WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		r, err := open(strings.NewReader(text.String()))
		if err != nil || len(r.Header) != 1 || !slices.Equal(r.Header[0], rows[0]) {
			t.Fatalf("wrong header, error %v", err)
		}
		for i, row := range rows[1:] {
			if err := r.Next(); err != nil || r.Line() != int64(i+2) ||
				string(r.Cell(0)) != row[0] || string(r.Cell(1)) != row[1] {
				t.Fatalf("row %d differs, error %v", i, err)
			}
		}
		if err := r.Next(); !errors.Is(err, io.EOF) {
			t.Fatalf("got %v at the end", err)
		}
	})
}

func TestLineBreaksInQuotesCount(t *testing.T) {
	r, err := open(strings.NewReader("a,b\n1,\"x\r\ny\nz\"\n2,w\n"))
	if err != nil || r.Next() != nil || string(r.Cell(1)) != "x\r\ny\nz" || r.Next() != nil || r.Line() != 5 {
		t.Errorf("the second row is not on line 5; error %v", err)
	}
}

func TestColumnLimit(t *testing.T) {
	r, err := open(strings.NewReader("a,b\n1,2\n1,2\n" + strings.Repeat("1,", MaxColumns+1)))
	for err == nil {
		err = r.Next()
	}
	if !strings.Contains(err.Error(), "line 4: the row has more columns than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestNumbersRoundExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`-?[0-9]{1,12}(\.[0-9]{0,14})?(e-?[0-9]{1,2})?`).Draw(t, "text")
		want, _ := strconv.ParseFloat(text, 64)
		got, n := pointNumber([]byte(text))
		comma := readNumber([]byte(strings.ReplaceAll(text, ".", ","))).comma
		if got != want || comma != want || n != len(text) {
			t.Fatalf("got %v and %v, want %v", got, comma, want)
		}
	})
}

func TestFormatsOfNumbers(t *testing.T) {
	no := math.NaN()
	for text, want := range map[string]readings{
		"1,234": {1234, 1.234}, "0,234": {no, 0.234}, "20,53,847": {2053847, no}, "1.234,5 €": {no, 1234.5},
		"1'234.5": {1234.5, no}, "1\u00a0234,5": {no, 1234.5}, "($1.50)": {-1.5, no}, "-$2": {-2, -2}, "$-2": {-2, -2},
		"−3": {-3, -3}, "60.58K": {60580, no}, "1.1B": {1.1e9, no}, "-0.60%": {-0.006, no}, "\xa35": {5, 5}, "1.5D+02": {150, no},
		"7203.T": {no, no}, "1.K": {no, no}, "1,2,3": {no, no}, "--1": {no, no},
		"0x10": {no, no}, "1_000": {no, no}, "1e": {no, no}, "1 2": {no, no},
	} {
		got := readNumber([]byte(text))
		if slices.Compare([]float64{got.point, got.comma}, []float64{want.point, want.comma}) != 0 {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
}

func TestFormatsOfTimes(t *testing.T) {
	layouts := []string{
		time.RFC3339, time.RFC3339Nano, time.RFC1123Z, "2006-01-02 15:04:05.000-0700", "2006/1/2 15:04", "2006.01.02", "20060102",
		"20060102T150405", "02-Jan-06", "Jan 2, 2006", "Monday, January 2, 2006 3:04:05 PM",
		"1/2/2006 3:04 pm", "2006-01", "Jan 2006", "02Jan2006",
	}
	rapid.Check(t, func(t *rapid.T) {
		zone := time.FixedZone("", 1800*rapid.IntRange(-20, 20).Draw(t, "zone"))
		at := time.UnixMicro(rapid.Int64Range(0, 3e15).Draw(t, "time")).In(zone)
		for _, layout := range layouts {
			text := at.Format(layout)
			want, _ := time.Parse(layout, text)
			s, _ := parseStamp([]byte(text))
			if got, ok := s.in(monthFirst); !ok || got != want.UnixMicro() {
				t.Fatalf("%q: got %v", text, time.UnixMicro(got).UTC())
			}
			if got, ok := ISOTime([]byte(text)); ok && got.At != want.UnixMicro() {
				t.Fatalf("%q as ISO 8601: got %v", text, time.UnixMicro(got.At).UTC())
			}
		}
	})
}

func FuzzCell(f *testing.F) {
	for _, seed := range []string{"-1.5e3", "($1,234.5K)", "2024-01-02T03:04:05.6+01:00", "Jan 2, 2024 3:04 PM", "2024Q1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cell := []byte(text)
		if got, n := pointNumber(cell); n > 0 {
			if want, _ := strconv.ParseFloat(text[:n], 64); got != want {
				t.Errorf("got %v, want %v", got, want)
			}
		}
		if k := classify(cell); k == date {
			_, iso := ISOTime(cell)
			if _, ok := parseStamp(cell); !ok && !iso {
				t.Errorf("a date that cannot be read")
			}
		}
	})
}

func TestLongRowIsRefusedWithinTheCap(t *testing.T) {
	r, err := open(stream.Cap(8 << 20).On(strings.NewReader("a,b\n1,2\n3,\"" + strings.Repeat("x", 6<<20) + "\"\n")))
	for err == nil {
		err = r.Next()
	}
	if !strings.Contains(err.Error(),
		"line 3: the row, with 6291461 bytes in 2 columns, does not fit into --memory; it needs 25M") {
		t.Error(err)
	}
}

func open(text io.Reader) (*Reader, error) {
	data, err := stream.Decompress(text)
	if err != nil {
		return nil, err
	}
	return NewReader(data, Options{})
}

func TestSampleOfAWideTableKeepsTheBufferSmall(t *testing.T) {
	row := strings.Repeat("100.125,", 5000) + "1\n"
	r, err := open(stream.Cap(32 << 20).On(strings.NewReader(strings.Repeat(row, 100))))
	if err != nil {
		t.Fatal(err)
	}
	if cap(r.buffer) > 2*sampleSize {
		t.Errorf("the buffer has %d bytes", cap(r.buffer))
	}
}
