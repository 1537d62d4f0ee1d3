package table

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestEpochTimesOfAnyAgeAndUnit(t *testing.T) {
	for _, year := range []int{1901, 1965, 1969, 1970, 1971, 1972, 1985, 2024} {
		for _, unit := range []time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond} {
			for _, name := range []string{"date", ""} {
				// The rows run on for years past the sample, and so through other numbers of digits.
				var times []time.Time
				text := name + ",v\n"
				for i := range 300 {
					times = append(times, time.Date(year, 1, 1+7*i, 0, 0, 0, 0, time.UTC))
					text += fmt.Sprintf("%d,1.5\n", times[i].UnixNano()/int64(unit))
				}
				checkTimes(t, text, times)
			}
		}
	}
}

func TestEpochUnitMayChangeWithinAFile(t *testing.T) {
	at := []time.Time{time.UnixMilli(1735689540000), time.UnixMilli(1735689600000), time.UnixMilli(1735689660000)}
	checkTimes(t, fmt.Sprintf("time,v\n%d,1\n%d,2\n%d,3\n", at[0].UnixMilli(), at[1].UnixMicro(), at[2].UnixMicro()), at)
}

func checkTimes(t *testing.T, text string, times []time.Time) {
	t.Helper()
	r, err := open(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	timeline, found := r.FindTimeline(func(int) bool { return false })
	for _, want := range times {
		if !found || r.Next() != nil {
			t.Fatalf("%.60q has no times, or ends early", text)
		}
		if got, err := r.Time(&timeline); err != nil || got.At != want.UnixMicro() {
			t.Fatalf("%.60q gives %v, %v; want %v", text, time.UnixMicro(got.At).UTC(), err, want)
		}
	}
}
