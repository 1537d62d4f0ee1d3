package record

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/iotest"
)

func TestLinesReadBackAsCSVUntilTheError(t *testing.T) {
	const text = "a \"quoted\",\nword"
	broken, rows := errors.New("broken"), 0
	lines := Lines(func(row *Row) error {
		rows++
		row.Number([]byte("1.5"))
		row.Number(nil)
		row.Text([]byte(text))
		if rows > 2 {
			return broken
		}
		return nil
	})
	reader := csv.NewReader(iotest.OneByteReader(lines))
	for range 2 {
		if got, err := reader.Read(); err != nil || !slices.Equal(got, []string{"1.5", "", text}) {
			t.Fatalf("got %q, %v", got, err)
		}
	}
	if rest, err := io.ReadAll(lines); len(rest) > 0 || !errors.Is(err, broken) {
		t.Errorf("the row that failed gives %q, %v", rest, err)
	}
}
