package samples

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/seqio"
)

func newJob(t *testing.T, warnings *[]string) *engine.Job {
	dir := store.NewDir(t.TempDir())
	t.Cleanup(dir.Close)
	return &engine.Job{Threads: 3, Memory: 64 << 20, Dir: dir, Warn: func(m string) { *warnings = append(*warnings, m) }}
}

// inFolder makes a folder of files, and moves there.
func inFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
}

func content(t rapid.TB, s *Set, start, n int64) ([]float64, []int64) {
	values, times := make([]float64, n), slices.Repeat([]int64{-1}, int(n))
	if err := errors.Join(s.Values(values, start), s.Times(times, start)); err != nil {
		t.Fatal(err)
	}
	return values, times
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// randomTable returns a price table of several tickers, and the rows of each in order of first appearance.
func randomTable(t *rapid.T) (string, [][]seqio.Sample) {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	rows := rapid.SampledFrom([]int{1, 2, 40, 300, 9000}).Draw(t, "rows")
	tickers, order := rapid.IntRange(1, 3).Draw(t, "tickers"), rapid.IntRange(0, 3).Draw(t, "order")
	grouped := rapid.Bool().Draw(t, "grouped")
	series := make([][]seqio.Sample, min(tickers, rows))
	text := []byte("Date,Open,High,Low,Close,Ticker\n")
	for row := range rows {
		ticker := row % len(series)
		if grouped {
			ticker = row * len(series) / rows
		}
		day := []int{row, rows - row, random.IntN(rows), row % max(rows-5, 1)}[order]
		value, cell := float64(random.IntN(100)), ""
		if row > 3 && random.IntN(10) == 0 {
			value = math.NaN()
		} else {
			cell = fmt.Sprint(value)
		}
		date := time.Date(1970, 1, 1+day, 0, 0, 0, 0, time.UTC)
		text = fmt.Appendf(text, "%s,1,1,1,%s,T%d\n", date.Format(time.DateOnly), cell, ticker)
		series[ticker] = append(series[ticker], seqio.Sample{Time: date.UnixMicro(), Value: value})
	}
	return string(text), series
}

func naive(rows []seqio.Sample, o Shape) []seqio.Sample {
	slices.SortStableFunc(rows, func(a, b seqio.Sample) int { return cmp.Compare(a.Time, b.Time) })
	rows = slices.DeleteFunc(rows, func(s seqio.Sample) bool { return o.DropMissing && math.IsNaN(s.Value) })
	if !o.Returns || len(rows) == 0 {
		return rows
	}
	for i := range rows[1:] {
		if a, b := rows[i].Value, rows[i+1].Value; a > 0 && b > 0 {
			rows[i].Value = portableLog(b / a)
		} else {
			rows[i].Value = math.NaN()
		}
	}
	return rows[:len(rows)-1]
}

func TestReadEqualsNaive(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		o := Shape{DropMissing: rapid.Bool().Draw(t, "drop"), Returns: rapid.Bool().Draw(t, "returns")}
		folder := outer.TempDir()
		var want [][]seqio.Sample
		for i := range rapid.IntRange(1, 4).Draw(t, "files") {
			text, series := randomTable(t)
			if err := os.WriteFile(filepath.Join(folder, fmt.Sprint(i, ".csv")), []byte(text), 0o644); err != nil {
				t.Fatal(err)
			}
			for _, rows := range series {
				want = append(want, naive(rows, o))
			}
		}
		job := newJob(outer, new([]string))
		defer job.Dir.Close()
		job.Memory = rapid.SampledFrom([]int64{1, 64 << 10, 64 << 20}).Draw(t, "memory")
		s, err := Read(context.Background(), job, seqio.SeriesOptions{}, archive.Source{Name: folder})
		if err == nil {
			err = o.Apply(context.Background(), job, s)
		}
		if err != nil || len(s.Series) != len(want) {
			t.Fatalf("got %+v, %v; want %d series", s, err, len(want))
		}
		var all []seqio.Sample
		for i, rows := range want {
			got := s.Series[i]
			if got.Start != int64(len(all)) || got.Len != int64(len(rows)) || !got.Timed || got.Clock ||
				s.Find(got.Start) != i || s.Find(got.Start+got.Len) != i ||
				len(rows) > 0 && (got.First != rows[0].Time || got.Last != rows[len(rows)-1].Time) {
				t.Fatalf("series %d is %+v", i, got)
			}
			all = append(append(all, rows...), seqio.Sample{Value: math.NaN()})
		}
		all = append(all, seqio.Sample{Value: math.NaN()})
		start := rapid.Int64Range(0, s.Len).Draw(t, "start")
		values, times := content(t, s, start, s.Len+1-start)
		for i, sample := range all[start:] {
			if !same(values[i], sample.Value) || times[i] != sample.Time {
				t.Fatalf("position %d holds %v at %d, want %+v", start+int64(i), values[i], times[i], sample)
			}
		}
	})
}

func TestFolder(t *testing.T) {
	const bare, wide = "1\n2\n3\n", "x,y\n1,2\n3,4\n"
	inFolder(t, map[string]string{
		"in/BRK.B.csv": bare, "in/a.csv": bare, "in/a.txt": bare, "in/p/b.csv": bare, "in/q/b.csv": bare,
		"in/u.csv": wide, "in/v.csv": wide, "in/w.csv": "when,z\n2020-01-02,1\n2020-01-01,2\n2020-01-02,3\n",
		"in/empty.csv": "", "in/header.csv": "Date,Open,High,Low,Close\n",
		"in/.git/HEAD": "text", "in/README.txt": "text", "in/plot.PNG": "text",
	})
	var warnings, names []string
	s, err := Read(t.Context(), newJob(t, &warnings), seqio.SeriesOptions{}, archive.Source{Name: "in"})
	if err != nil {
		t.Fatal(err)
	}
	for _, series := range s.Series {
		names = append(names, series.Name)
	}
	if got, want := strings.Join(names, " "), "BRK.B a.csv a.txt p/b q/b u:x u:y v:x v:y w"; got != want {
		t.Errorf("names are %s, want %s", got, want)
	}
	want := `in: passed over as hidden or not data: .git, README.txt, plot.PNG
in/empty.csv, in/header.csv: no rows of data; passed over
in/w.csv: 1 value repeats the time of an earlier row, first 2020-01-02T00:00:00Z; ` +
		`such rows are kept, in the order of the file, unless --ticker names a column that tells their series apart`
	if got := filepath.ToSlash(strings.Join(warnings, "\n")); got != want {
		t.Errorf("warnings are\n%s\nwant\n%s", got, want)
	}
}

func TestLinkBackIsNotFollowed(t *testing.T) {
	inFolder(t, map[string]string{"in/a.txt": "1\n2\n"})
	if err := os.Symlink(".", "in/again"); err != nil {
		t.Skip(err)
	}
	if s, err := Read(t.Context(), newJob(t, new([]string)), seqio.SeriesOptions{}, archive.Source{Name: "in"}); err != nil ||
		len(s.Series) != 1 {
		t.Errorf("got %+v, %v; want one series", s, err)
	}
}

func TestNamesInOneFile(t *testing.T) {
	series := []Series{{Name: "x"}, {Name: "x"}, {Name: "x#2"}, {Name: "a\tb"}, {}}
	nameSeries([]stream.File{{Name: "f.CSV.gz"}}, []part{{series: series}})
	for i, want := range []string{"x", "x#3", "x#2", "a\tb", "f"} {
		if series[i].Name != want {
			t.Errorf("series %d is named %q, want %q", i, series[i].Name, want)
		}
	}
}

func TestErrors(t *testing.T) {
	inFolder(t, map[string]string{
		"bad/a.txt": strings.Repeat("1\n", 50_000) + "oops\n", "bad/b.txt": "1\n2\noops\n",
		"none/a.csv": "Date,Close\n", "huge.txt": "1\n1e200\n",
	})
	for name, want := range map[string]string{
		"bad": "a.txt: line 50001:", "none": "none: holds no series", "none/a.csv": "holds no series",
		"absent": "check the path", "huge.txt": "huge.txt: ",
	} {
		if _, err := Read(t.Context(), newJob(t, new([]string)), seqio.SeriesOptions{},
			archive.Source{Name: name}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
	job := &engine.Job{Threads: 1, Dir: store.NewDir("absent")}
	if _, err := Read(t.Context(), job, seqio.SeriesOptions{},
		archive.Source{Name: "x", Data: strings.NewReader("1\n2\n")}); err == nil || !strings.Contains(err.Error(), "--tmp") {
		t.Errorf("without a temporary folder: got %v", err)
	}
}

func TestBareValuesAreWrittenOnceWithoutTimes(t *testing.T) {
	var warnings []string
	job := newJob(t, &warnings)
	job.Memory = 1
	s, err := Read(t.Context(), job, seqio.SeriesOptions{},
		archive.Source{Name: "-", Data: strings.NewReader(strings.Repeat("-3\n7\n", 10_000))})
	if err != nil {
		t.Fatal(err)
	}
	if read, written := job.Dir.Traffic(); read != 0 || written != 8*20_001 {
		t.Errorf("read %d bytes and wrote %d", read, written)
	}
	want := Series{Name: "stdin", File: "-", Len: 20_000}
	if lo, hi := s.Range(); lo != -3 || hi != 7 || !reflect.DeepEqual(s.Series[0], want) || warnings != nil {
		t.Errorf("got %v to %v in %+v, with warnings %q", lo, hi, s.Series, warnings)
	}
}

func TestValuesOutOfRangeAreRefused(t *testing.T) {
	for _, value := range []string{"1e131", "-1e131", "-1e-131"} {
		_, err := Read(t.Context(), newJob(t, new([]string)), seqio.SeriesOptions{},
			archive.Source{Name: "x", Data: strings.NewReader("0\n" + value + "\n")})
		if err == nil || !strings.Contains(err.Error(), "too large or too small") {
			t.Errorf("%s: got %v", value, err)
		}
	}
}

func TestPortableLog(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 100_000 {
		x := math.Exp((random.Float64() - 0.5) * []float64{0, 1e-12, 0.1, 3, 1200}[i%5])
		if got, want := portableLog(x), math.Log(x); !(math.Abs(got-want) <= 0x1p-51*math.Abs(want)) {
			t.Fatalf("ln %v: got %v, want %v", x, got, want)
		}
	}
}
