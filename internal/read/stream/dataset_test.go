package stream

import (
	"fmt"
	"strings"
	"testing"
)

func TestJoinDatasets(t *testing.T) {
	for _, c := range [][2]string{
		{"AAPL.csv MSFT.csv _SUCCESS", "AAPL.csv MSFT.csv"},
		{"part-1.csv part-2.csv", "part-1.csv part-2.csv"},
		{"data_0.csv data_1.csv", "data_0.csv data_1.csv"},
		{"_SUCCESS data_0.csv data_1.csv", "in(data_0.csv data_1.csv)"},
		{"part-0.csv part-10.csv part-2.csv x.csv", "in(part-0.csv part-2.csv part-10.csv) x.csv"},
		{"_metadata part.0.parquet", "in"},
		{"a.parquet/0.parquet a.parquet/1.parquet b/part-00007.csv", "a.parquet(0.parquet 1.parquet) b"},
		{"m=10/x1.csv m=2/y2.csv _temporary/m=3/z3.csv", "in(y2.csv[{m 2}] x1.csv[{m 10}])"},
		{"t/k=A%2FB/n=__HIVE_DEFAULT_PARTITION__/data.csv", "t(data.csv[{k A/B} {n }])"},
		{"y=1/A.csv y=1/B.csv y=2/A.csv", "A.csv(A.csv[{y 1}] A.csv[{y 2}]) B.csv(B.csv[{y 1}])"},
		{"_delta_log/0.json part-0.parquet", "error"},
	} {
		files := Files{Container: "folder"}
		for name := range strings.FieldsSeq(c[0]) {
			files.List = append(files.List, File{Name: name, Label: "in/" + name})
		}
		got := "error"
		if files.JoinDatasets() == nil {
			got = describe(files.List)
		}
		if got != c[1] {
			t.Errorf("%s gives %s, want %s", c[0], got, c[1])
		}
	}
}

func describe(files []File) string {
	var names []string
	for _, f := range files {
		var parts []string
		for _, part := range f.parts {
			parts = append(parts, part.Name[strings.LastIndex(part.Name, "/")+1:]+strings.TrimSuffix(fmt.Sprint(part.Keys), "[]"))
		}
		names = append(names, strings.TrimSuffix(f.Name+"("+strings.Join(parts, " ")+")", "()"))
	}
	return strings.Join(names, " ")
}
