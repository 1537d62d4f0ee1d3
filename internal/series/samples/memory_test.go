package samples

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/seqio"
)

func TestTooManySeriesAreRefusedWithACapThatWorks(t *testing.T) {
	const series = 20_000
	table := func(header string, rows int, row func(i int) string) string {
		lines := []string{header}
		for i := range rows {
			lines = append(lines, row(i))
		}
		return strings.Join(lines, "\n")
	}
	long := func(ticker, day int) string { return fmt.Sprintf("2020-01-%02d,T%d,%d.5", day+1, ticker, day) }
	files := map[string]string{
		"by-ticker.csv": table("date,ticker,close", 2*series, func(i int) string { return long(i/2, i%2) }),
		"by-date.csv":   table("date,ticker,close", 2*series, func(i int) string { return long(i%series, i/series) }),
		"rows.csv":      table("", series, func(i int) string { return fmt.Sprintf("T%d,1.5,2.5", i) }),
		"cases.ts":      table("@problemName p\n@data", series, func(int) string { return "1.5,2.5" }),
	}
	inFolder(t, files)
	for name := range files {
		read := func(megabytes int64) (*Set, error) {
			job := newJob(t, new([]string))
			if megabytes > 0 {
				job.Memory, job.Ledger = megabytes<<20, engine.NewLedger(megabytes<<20)
			}
			return Read(t.Context(), job, seqio.SeriesOptions{Rows: name == "rows.csv"}, archive.Source{Name: name})
		}
		_, err := read(19) // which has room for 2,000 series
		var megabytes int64
		_, errScan := fmt.Sscanf(fmt.Sprint(err), "the names of the series do not fit into --memory; %dM will do", &megabytes)
		if !errors.Is(err, engine.ErrNoRoom) || errScan != nil || megabytes > 30 {
			t.Fatalf("%s: %v", name, err)
		}
		got, errGot := read(megabytes)
		want, errWant := read(0)
		if err := errors.Join(errGot, errWant); err != nil {
			t.Fatalf("%s under %dM: %v", name, megabytes, err)
		}
		gotValues, gotTimes := content(t, got, 0, got.Len)
		wantValues, wantTimes := content(t, want, 0, want.Len)
		if len(got.Series) != series || !reflect.DeepEqual(got.Series, want.Series) ||
			fmt.Sprint(gotValues, gotTimes) != fmt.Sprint(wantValues, wantTimes) {
			t.Errorf("%s differs under %dM", name, megabytes)
		}
	}
}
