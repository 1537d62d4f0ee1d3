package parquet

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
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

var errLong = errors.New("more text than a test reads")

// show returns the names and the rows, and whether any went through a temporary file.
func show(data []byte, limit stream.Cap, prepare func(*File)) (text string, spilled bool, err error) {
	temp := store.NewDir("")
	defer temp.Close()
	f, err := Open(bytes.NewReader(data), int64(len(data)), limit, temp)
	if err != nil {
		return "", false, err
	}
	defer func() { _ = f.Close() }()
	if prepare != nil {
		prepare(f)
	}
	var out []byte
	for _, column := range f.Columns {
		out = append(append(out, column.Name...), '|')
	}
	for err = f.Next(); err == nil; err = f.Next() {
		if len(out) > 1<<20 {
			return "", false, errLong
		}
		out = append(out, '\n')
		for c := range f.Columns {
			out, err = f.AppendCell(out, c)
			if err != nil {
				return "", false, err
			}
			out = append(out, '|')
		}
	}
	if !errors.Is(err, io.EOF) {
		return "", false, err
	}
	_, written := temp.Traffic()
	return string(out), written > 0, nil
}

func samples(t testing.TB, pattern string) map[string][]byte {
	names, _ := filepath.Glob("testdata/" + pattern + ".parquet")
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
	text := "i|big|x|s|odd|"
	unless := func(null bool, text string) string { return map[bool]string{false: text}[null] }
	for i := range 150 {
		sign := 1 - i%2*2
		text += fmt.Sprintf("\n%d|%s|%s|%s|%v|", sign*i*i, unless(i%7 == 3, fmt.Sprint(int64(sign*(i%5))<<60)),
			unless(i%50 > 40, fmt.Sprint(float64(i%9)/4)), unless(i == 5, "name"+strings.Repeat("ab", i%4)), i%2 == 1)
	}
	return text
}

// squeeze leaves room for a page but not for a row group.
func squeeze(f *File) { f.cap = 1 << 10 }

func TestEveryCodecAndEncoding(t *testing.T) {
	want := counts()
	for name, data := range samples(t, "counts-*") {
		if got, spilled, err := show(data, 0, nil); got != want || spilled {
			t.Errorf("%s: spilled %v, error %v, got\n%.300s", name, spilled, err, got)
		}
		if got, spilled, err := show(data, 0, squeeze); got != want || !spilled {
			t.Errorf("%s, in little memory: spilled %v, error %v, got\n%.300s", name, spilled, err, got)
		}
	}
}

func TestTypes(t *testing.T) {
	for name, want := range map[string]string{
		"types": "u32|u64|f16|f32|cents|wide|day|clock|ns|id|bytes|list|rings|at.x|at.y|\n" +
			"4294967295|18446744073709551615|1.5|0.10000000149011612|-0.05|-1234567890123456789.5|" +
			"2024-02-29|12:00:00.25|2024-02-29T12:00:00.25|" +
			"00000000-0000-0000-0000-0000000000ff|01ff|[1.5,null]|[[1,2],[],null,[3]]|1|[2]|\n" +
			"0||-Inf|NaN|12.30|0.0|1969-12-31||1960-01-01||plain|[]||||",
		"int96":    "t|\n2024-02-29T12:00:00.25Z|",
		"frame":    "Date|Close|\n2024-03-10T00:00:00-05:00|1.5|\n2024-03-11T00:00:00-04:00|2|",
		"labelled": "|x|\n7|1.5|\n3|2|\n4|3|",
	} {
		for _, data := range samples(t, name) {
			if got, _, err := show(data, 0, nil); got != want {
				t.Errorf("%s: error %v, got\n%s\nwant\n%s", name, err, got, want)
			}
		}
	}
}

func TestCutOrChangedFile(t *testing.T) {
	want := counts()
	_, rows, _ := strings.Cut(want, "\n")
	for _, data := range samples(t, "counts-snappy") {
		for at := 4; at < len(data); at += 7 {
			if _, _, err := show(data[:at], 0, nil); err == nil || !strings.Contains(err.Error(), "cut short") {
				t.Fatalf("cut at %d: got %v", at, err)
			}
			// Only the pages have checksums, so a name in the footer may change unseen.
			changed := bytes.Clone(data)
			changed[at] ^= 0x24
			if got, _, err := show(changed, 32<<20, nil); err == nil && !strings.HasSuffix(got, rows) {
				t.Errorf("a change at %d gives other rows and no error", at)
			}
		}
	}
}

func TestPageBeyondTheCapIsRefused(t *testing.T) {
	for _, data := range samples(t, "counts-split") {
		if _, _, err := show(data, 0, func(f *File) { f.pages.cap = 1 << 10 }); !errors.Is(err, stream.ErrWindow) {
			t.Errorf("got %v", err)
		}
	}
}

// FuzzFile checks that a row group gives the same through a temporary file as from memory.
func FuzzFile(f *testing.F) {
	for _, data := range samples(f, "*") {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		direct, _, err := show(data, 32<<20, nil)
		if err != nil {
			return
		}
		if spilled, _, err := show(data, 32<<20, squeeze); spilled != direct {
			t.Errorf("got %q from memory, and %q, %v through a file", direct, spilled, err)
		}
	})
}

func TestRefusalOfTheFooterCountsAllColumns(t *testing.T) {
	for _, data := range samples(t, "types") {
		_, _, err := show(data, 8<<10, nil)
		if !errors.Is(err, stream.ErrWindow) || !strings.Contains(err.Error(), "15 columns") {
			t.Errorf("got %v", err)
		}
	}
}
