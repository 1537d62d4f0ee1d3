package series_test

import (
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
)

func TestLagsAreExactAndInclusive(t *testing.T) {
	const week = "time,value\n2024-01-08,1\n2024-01-09,2\n"
	for lag, want := range map[string]int{
		"1w": 1, "7d": 1, "168h": 1, "10080m": 1, "604800s": 1, "604800000ms": 1,
		"604800000000us": 1, "07.0d": 1, "99999999999999w": 1,
		"0": 0, "0d": 0, "0.99w": 0, "6d": 0, "167h": 0, "10079m": 0, "604799.9999999s": 0, "604799999ms": 0, "604799999999us": 0,
	} {
		a := seqjoin.Stream("a", strings.NewReader("time,value\n2024-01-01,1\n2024-01-02,2\n"))
		options := seqjoin.SeriesOptions{Window: 2, MaxLag: lag}
		got := 0
		for _, err := range seqjoin.SeriesTop(t.Context(), options, 1, a, seqjoin.Stream("b", strings.NewReader(week))) {
			if err != nil {
				t.Fatal(err)
			}
			got++
		}
		if got != want {
			t.Errorf("lag %s: %d pairs a week apart, want %d", lag, got, want)
		}
	}
}
