package part

import (
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestSameFlagsKeepsOnlyTheOrderWithinAFlag(t *testing.T) {
	call := Call{Flags: []string{"--window=9", "--column=a", "--column=b"}}
	for flags, want := range map[string]bool{
		"--column=a --window=9 --column=b": true,
		"--window=9 --column=b --column=a": false,
		"--window=9 --column=a":            false,
	} {
		if got := call.SameFlags(Call{Flags: strings.Fields(flags)}); got != want {
			t.Errorf("%s: got %v", flags, got)
		}
	}
}

// The early spellings are those that the released library wrote for these options.
func TestOptionsAreSpeltAsFlags(t *testing.T) {
	type (
		read struct {
			Columns []string
			Rows    bool
		}
		SeriesOptions struct {
			Window    int
			Predictor string
			Read      read
			ReadB     *read
		}
		profile struct {
			SeriesOptions
			KNN int
		}
		sequence struct {
			Edits, Cigar int
			TargetRanges []string
			Reading      struct{ QueryRangeFiles []struct{} }
		}
		shapes struct {
			Eps       float64
			Unit      string
			IgnoreCRS bool
			A         struct{ ID, Columns string }
		}
	)
	ranged := sequence{Edits: 3, Cigar: 2, TargetRanges: []string{`a"b`, "c:1,000-"}}
	ranged.Reading.QueryRangeFiles = make([]struct{}, 2)
	within := shapes{Eps: 0.5, Unit: "km", IgnoreCRS: true}
	within.A.ID, within.A.Columns = "name", "x,y"
	for _, c := range []struct {
		kind, question string
		options        reflect.Value
		early          []string
		want           string
	}{
		{"dna", "pairs", reflect.ValueOf(sequence{}), nil, "dna --pairs=true --edits=0"},
		{"dna", "align", reflect.ValueOf(sequence{}), nil, "align"},
		{
			"protein", "regions", reflect.ValueOf(ranged),
			[]string{"--Edits=3", "--Cigar=2", `--TargetRanges=[]string{"a\"b", "c:1,000-"}`, "--Reading.QueryRangeFiles=2"},
			`protein --edits=3 --eqx=true --target-range=a"b --target-range=c:1,000- ` +
				"--query-range-file=attached --query-range-file=attached",
		},
		{
			"series", "profile", reflect.ValueOf(profile{SeriesOptions{8, "mr", read{Columns: []string{"x"}}, new(read)}, 2}),
			strings.Fields(`--SeriesOptions.Window=8 --SeriesOptions.Read.Columns=[]string{"x"} --SeriesOptions.ReadB --KNN=2`),
			"profile --window=8 --column=x --read-b=true --knn=2",
		},
		{"series", "per-pair 0", reflect.ValueOf(SeriesOptions{}), nil, "series --per-pair=true"},
		{"series", "per-pair 3", reflect.ValueOf(SeriesOptions{}), nil, "series --per-pair=true --top=3"},
		{
			"shapes", "matches", reflect.ValueOf(within),
			[]string{"--Eps=0.5", `--Unit="km"`, "--IgnoreCRS=true", `--A.ID="name"`, `--A.Columns="x,y"`},
			"shapes --eps=0.5km --ignore-crs=true --a-id=name --a-columns=x,y",
		},
	} {
		early := Call{Kind: c.kind, Flags: slices.Concat([]string{"--library=" + c.question}, c.early)}
		early.upgrade()
		for _, call := range []Call{CallOf(c.kind, c.question, c.options), early} {
			if got := strings.Join(slices.Concat([]string{call.Kind}, call.Flags), " "); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		}
	}
}
