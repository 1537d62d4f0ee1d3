package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestReadWindowPairs(t *testing.T) {
	const header = "a\ta_start\tb\tb_start\tdistance\tcorrelation\n"
	starts := map[string]int{"A": 0, "B": 100}
	for _, c := range []struct {
		text   string
		starts map[string]int
		valid  bool
	}{
		{"3 107 0.5\n", nil, true},
		{header + "A\t3\tB\t7\t0.5\t0.9\n", starts, true},
		{header + "A\t3\tC\t7\t0.5\t0.9\n", starts, false},
		{"3 x 0.5\n", nil, false},
	} {
		path := filepath.Join(t.TempDir(), "pairs")
		if err := os.WriteFile(path, []byte(c.text), 0o644); err != nil {
			t.Fatal(err)
		}
		got, err := readWindowPairs(path, c.starts)
		if (err == nil) != c.valid || c.valid && !slices.Equal(got, []windowPair{{3, 107, 0.5}}) {
			t.Errorf("%q: got %v, %v", c.text, got, err)
		}
	}
}

func TestSeriesChecks(t *testing.T) {
	best, beside, apart := windowPair{0, 50, 1}, windowPair{9, 59, 2}, windowPair{10, 50, 3}
	all, counted, top := seriesJoin{}, seriesJoin{pairs: 4}, seriesJoin{window: 10, top: 2}
	for name, c := range map[string]struct {
		join  seriesJoin
		got   []windowPair
		valid bool
	}{
		"same":            {all, []windowPair{best, beside, apart}, true},
		"one missed":      {all, []windowPair{best, beside}, false},
		"one moved":       {all, []windowPair{best, beside, {10, 51, 3}}, false},
		"wrong distance":  {all, []windowPair{best, beside, {10, 50, 3.001}}, false},
		"wrong count":     {counted, []windowPair{best, beside, apart}, false},
		"top":             {top, []windowPair{best, apart}, true},
		"overlapping top": {top, []windowPair{best, beside}, false},
		"short top":       {top, []windowPair{best}, false},
	} {
		err := c.join.check(map[string][]windowPair{"seqjoin": c.got, "baseline": {apart, best, beside}}, "whole")
		if (err == nil) != c.valid {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
