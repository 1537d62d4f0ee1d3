package arrow

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// show returns the names, the rows and any warnings, and whether a temporary file was needed beyond the input's copy.
func show(content []byte, limit stream.Cap, prepare func(*Reader)) (text string, spilled bool, err error) {
	data, err := stream.Decompress(limit.On(bytes.NewReader(content)))
	if err != nil {
		return "", false, err
	}
	defer func() { _ = data.Close() }()
	r, err := Open(data)
	if err != nil {
		return "", false, err
	}
	defer func() { _ = r.Close() }()
	if prepare != nil {
		prepare(r)
	}
	var out []byte
	for _, column := range r.Columns {
		out = append(append(out, column.Name...), '|')
	}
	for err = r.Next(); err == nil && len(out) < 1<<20; err = r.Next() {
		out, spilled = append(out, '\n'), spilled || r.batch.spill.file != nil || r.dictionarySpill.file != nil
		for c := range r.Columns {
			out, err = r.AppendCell(out, c)
			if err != nil {
				return "", false, err
			}
			out = append(out, '|')
		}
	}
	if !errors.Is(err, io.EOF) {
		return "", false, err
	}
	return string(out) + strings.Join(r.Warnings, ""), spilled, nil
}

func samples(t testing.TB, pattern string) map[string][]byte {
	names, _ := filepath.Glob("testdata/" + pattern)
	if len(names) == 0 {
		t.Fatalf("no file matches %s", pattern)
	}
	files := map[string][]byte{}
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		files[name] = data
	}
	return files
}

func counts() string {
	text := "i|x|s|d|odd|"
	unless := func(null bool, text string) string { return map[bool]string{false: text}[null] }
	for i := range 150 {
		word := unless(i == 5, "name"+strings.Repeat("ab", i/20))
		text += fmt.Sprintf("\n%d|%s|%s|%s|%v|",
			(1-i%2*2)*i*i, unless(i%50 > 40, fmt.Sprint(float64(i%9)/4)), word, word, i%2 == 1)
	}
	return text
}

// squeeze leaves room for a message, but not for a batch or a dictionary.
func squeeze(r *Reader) { r.cap, r.dictionaryRoom = 16<<10, 0 }

func TestEveryCodecAndDictionary(t *testing.T) {
	want := counts()
	for name, data := range samples(t, "counts-*") {
		if got, spilled, err := show(data, 0, nil); got != want || spilled {
			t.Errorf("%s: spilled %v, error %v, got\n%.300s", name, spilled, err, got)
		}
		if strings.Contains(name, "polars") { // its zstd asks for a window of megabytes
			continue
		}
		// The buffers of a plain file are read where they lie.
		if got, spilled, err := show(data, 0, squeeze); got != want || spilled == strings.Contains(name, "none") {
			t.Errorf("%s, in little memory: spilled %v, error %v, got\n%.300s", name, spilled, err, got)
		}
	}
}

func TestTypes(t *testing.T) {
	const want = "u64|i8|f16|f32|cents|day|day64|clock|ns|tokyo|lap|id|bytes|none|pair|rings|at.x|at.y|\n" +
		"18446744073709551615|-128|1.5|0.5|-0.05|2024-02-29|2024-02-29|12:00:00.25|2024-02-29T12:00:00.25|" +
		"1970-01-01T09:00:00+09:00|1.5|00000000-0000-0000-0000-0000000000ff|01ff||[1,2]|[[1,2],[],null,[3]]|1|[2]|\n" +
		"|127|-Inf|NaN|12.30|1969-12-31|||1960-01-01||-60||plain||[3,null]||||"
	for _, data := range samples(t, "types.arrow") {
		if got, _, err := show(data, 0, nil); got != want {
			t.Errorf("error %v, got\n%s\nwant\n%s", err, got, want)
		}
	}
	for _, data := range samples(t, "runs.arrow") {
		if _, _, err := show(data, 0, nil); err == nil || !strings.Contains(err.Error(), `"runs" has a type that is not read`) {
			t.Errorf("run ends: got %v", err)
		}
	}
}

func TestCutIsNeverSilent(t *testing.T) {
	for _, pattern := range []string{"counts-lz4.arrow", "counts-deltas.arrows"} {
		for name, data := range samples(t, pattern) {
			for at := 16; at < len(data); at += 8 {
				if got, _, err := show(data[:at], 0, nil); !strings.Contains(fmt.Sprint(got, err), "cut short") {
					t.Fatalf("%s cut at %d: got %v", name, at, err)
				}
			}
		}
	}
}

func TestSecondStreamIsRefused(t *testing.T) {
	for _, data := range samples(t, "counts-stream.arrows") {
		if _, _, err := show(bytes.Repeat(data, 2), 0, nil); err == nil || !strings.Contains(err.Error(), "more data follows") {
			t.Errorf("got %v", err)
		}
	}
}

func TestColumnsBeyondTheCapAreRefused(t *testing.T) {
	for _, data := range samples(t, "types.arrow") {
		if _, _, err := show(data, 32<<10, nil); !errors.Is(err, stream.ErrWindow) {
			t.Errorf("got %v", err)
		}
	}
}

// FuzzReader checks that a batch gives the same through a temporary file as from memory.
func FuzzReader(f *testing.F) {
	for _, data := range samples(f, "*.arrow*") {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		direct, _, err := show(data, 32<<20, nil)
		if err != nil {
			return
		}
		if spilled, _, err := show(data, 32<<20, squeeze); spilled != direct && !errors.Is(err, stream.ErrWindow) {
			t.Errorf("got %q from memory, and %q, %v through a file", direct, spilled, err)
		}
	})
}
