package result

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"
)

// count yields the numbers below n, and then the error if there is one.
func count(n int, err error) func(func(int, error) bool) {
	return func(yield func(int, error) bool) {
		for i := range n {
			if !yield(i, nil) {
				return
			}
		}
		if err != nil {
			yield(0, err)
		}
	}
}

func numbersTo(out io.Writer) func() []Sink[int] {
	appendRow := func(text []byte, row *int) []byte { return fmt.Appendf(text, " %d", *row) }
	return func() []Sink[int] { return []Sink[int]{NewWriter(out, []byte("header"), 3, appendRow)} }
}

func TestWriterKeepsTheOrderForAnyNumberOfBatches(t *testing.T) {
	want := "header"
	for n := range 30 {
		var out strings.Builder
		if err := Copy(count(n, nil), numbersTo(&out)); err != nil || out.String() != want {
			t.Fatalf("got %q, %v; want %q", out.String(), err, want)
		}
		want += fmt.Sprint(" ", n)
	}
}

func TestCopyStopsAtTheFirstFailure(t *testing.T) {
	broken := errors.New("broken")
	var out strings.Builder
	if err := Copy(count(2, broken), numbersTo(&out)); !errors.Is(err, broken) || out.Len() > 0 {
		t.Errorf("a failed join gives %v, and writes %q", err, out.String())
	}
	reader, full := io.Pipe()
	reader.CloseWithError(broken)
	if err := Copy(count(100, nil), numbersTo(full)); !errors.Is(err, broken) {
		t.Errorf("a failed write gives %v", err)
	}
}

func TestFormatsFallBackToTheFirst(t *testing.T) {
	formats := Formats[int]{{"tsv", 1}, {"csv", 2}, {"jsonl", 3}}
	if formats.Get("csv") != 2 || formats.Get("") != 1 || !slices.Equal(formats.Names(), []string{"tsv", "csv", "jsonl"}) {
		t.Errorf("%s gives %d for csv, and %d by default", formats.Names(), formats.Get("csv"), formats.Get(""))
	}
}

func TestInstants(t *testing.T) {
	noon := time.Date(2024, 2, 29, 12, 0, 0, 250e6, time.UTC)
	for want, instant := range map[string]Instant{
		"": {Time: noon}, "2024-02-29": {Time: noon, Valid: true},
		"2024-02-29T12:00:00.25Z": {Time: noon, Valid: true, Clock: true},
	} {
		if got := string(instant.Append(nil)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
