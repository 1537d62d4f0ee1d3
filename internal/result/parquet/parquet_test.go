package parquet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	reader "github.com/seqjoin/seqjoin/internal/read/parquet"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// These tests read with seqjoin's own reader. Those in python/tests read with pyarrow and DuckDB.

type row struct {
	name     string
	count    int64
	distance float64
	flag     bool
	when     result.Instant
}

var columns = []result.Column[row]{
	result.Text("name", func(r *row) string { return r.name }),
	result.Int("count", func(r *row) int64 { return r.count }),
	result.Float("distance", func(r *row) float64 { return r.distance }).OrMissing(func(r *row) bool { return r.count%3 == 0 }),
	result.Bool("flag", func(r *row) bool { return r.flag }),
	result.Time("when", func(r *row) result.Instant { return r.when }),
}

func newDir(t *testing.T) *store.Dir {
	dir := store.NewDir(t.TempDir())
	t.Cleanup(dir.Close)
	return dir
}

func write(t *testing.T, out io.Writer, clock bool, rows ...row) error {
	w := NewWriter(out, newDir(t), result.Schema[row]{Columns: columns, Clock: clock})
	for i := range rows {
		if err := w.Add(&rows[i]); err != nil {
			return err
		}
	}
	return w.Close()
}

func readBack(t *testing.T, data []byte) (rows [][]string) {
	f, err := reader.Open(bytes.NewReader(data), int64(len(data)), 0, newDir(t))
	for err == nil {
		err = f.Next()
		if err != nil {
			break
		}
		cells := make([]string, len(f.Columns))
		for c := 0; c < len(cells) && err == nil; c++ {
			var cell []byte
			cell, err = f.AppendCell(nil, c)
			cells[c] = string(cell)
		}
		rows = append(rows, cells)
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return rows
}

func randomRows(n int) (rows []row) {
	random := rand.New(rand.NewPCG(1, 2))
	for range n {
		day := time.Unix((random.Int64N(40_000)-20_000)*secondsPerDay, 0).UTC()
		rows = append(rows, row{
			name: strings.Repeat("é\t\"", random.IntN(4)), count: int64(random.Uint64()), distance: random.NormFloat64(),
			flag: random.IntN(2) == 0, when: result.Instant{Time: day, Valid: random.IntN(5) > 0},
		})
	}
	return rows
}

func TestRowsReadBack(t *testing.T) {
	for _, n := range []int{0, 1, 8, 9, 120_000} { // the last fills several pages and row groups
		var out bytes.Buffer
		rows := randomRows(n)
		if err := write(t, &out, false, rows...); err != nil {
			t.Fatal(err)
		}
		got := readBack(t, out.Bytes())
		if len(got) != n {
			t.Fatalf("%d rows of %d read back", len(got), n)
		}
		for i, r := range rows {
			distance, err := strconv.ParseFloat(got[i][2], 64)
			flag, _ := strconv.ParseBool(got[i][3])
			want := []string{r.name, strconv.FormatInt(r.count, 10), got[i][2], got[i][3], string(r.when.Append(nil))}
			isRight := err == nil && distance == r.distance
			if r.count%3 == 0 {
				isRight = got[i][2] == ""
			}
			if !isRight || !slices.Equal(got[i], want) || flag != r.flag {
				t.Fatalf("row %d of %d, %+v, reads back as %q", i, n, r, got[i])
			}
		}
	}
}

func TestATimeOfDayIsNeverDropped(t *testing.T) {
	noon := row{when: result.Instant{Time: time.Date(1969, 7, 20, 20, 17, 40, 5000, time.UTC), Valid: true, Clock: true}}
	if err := write(t, io.Discard, false, noon); err == nil {
		t.Error("a column of dates took a time")
	}
	var out bytes.Buffer
	if err := write(t, &out, true, noon); err != nil {
		t.Fatal(err)
	}
	if got := readBack(t, out.Bytes())[0][4]; !strings.Contains(got, "20:17:40.000005") {
		t.Errorf("the time reads back as %s", got)
	}
}

func TestStringsAreUTF8(t *testing.T) {
	if got, want := asUTF8("caf\xe9 é \ufffd"), "caf\\xe9 é \ufffd"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOnlyOneRowGroupIsHeld(t *testing.T) {
	var out bytes.Buffer
	w, rows := NewWriter(&out, newDir(t), result.Schema[row]{Columns: columns}), randomRows(120_000)
	for i := range rows {
		if err := w.Add(&rows[i]); err != nil {
			t.Fatal(err)
		}
	}
	before := out.Len()
	if err := w.Close(); err != nil || out.Len()-before > groupBytes || before < groupBytes {
		t.Errorf("%d bytes of %d were written before the end; %v", before, out.Len(), err)
	}
}

func TestALongFooterSpills(t *testing.T) {
	const groups = footerBytes / 10
	var out bytes.Buffer
	field, dir := Field{Name: "n", Type: Int64}, newDir(t)
	f := NewFile(&out, dir, []Field{field})
	column := f.NewColumn(field)
	for i := range int64(groups) {
		column.AddInt(i)
		if err := f.WriteColumn(column); err != nil {
			t.Fatal(err)
		}
	}
	if err := f.Close(); err != nil {
		t.Fatal(err)
	}
	rows := readBack(t, out.Bytes())
	if _, spilled := dir.Traffic(); spilled == 0 || len(rows) != groups || rows[groups-1][0] != fmt.Sprint(groups-1) {
		t.Errorf("%d bytes spilled, and %d rows of %d read back", spilled, len(rows), groups)
	}
}

// A fullDisk takes so many bytes.
type fullDisk int

func (d *fullDisk) Write(data []byte) (int, error) {
	*d -= fullDisk(len(data))
	if *d < 0 {
		return 0, io.ErrShortWrite
	}
	return len(data), nil
}

func TestAFailedWriteIsReported(t *testing.T) {
	var whole bytes.Buffer
	rows := randomRows(3)
	if err := write(t, &whole, false, rows...); err != nil {
		t.Fatal(err)
	}
	for room := 0; room < whole.Len(); room += 17 {
		if err := write(t, new(fullDisk(room)), false, rows...); !errors.Is(err, io.ErrShortWrite) {
			t.Fatalf("with room for %d bytes: %v", room, err)
		}
	}
}
