package jsontable

import (
	"io"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/record"
)

// read returns the names, rows and warnings with semicolons between them, or the error.
func read(text, path string) string {
	table, err := Open(io.NewSectionReader(strings.NewReader(text), 0, int64(len(text))), path, 0)
	if err != nil {
		return "error: " + err.Error()
	}
	rows, err := io.ReadAll(record.Lines(table.Next))
	if err != nil {
		return "error: " + err.Error()
	}
	return strings.Join(table.Names, ",") + ";" + strings.ReplaceAll(string(rows), "\n", ";") + strings.Join(table.Warnings, ";")
}

func TestEveryLayoutGivesItsTable(t *testing.T) {
	const nested = `{"meta":{"page":1},"a":{"rows":[[1],[2],[3]]},"b":[[4]]}`
	for _, c := range []struct{ name, text, path, want string }{
		{"records", `[{"x":1,"y":"a"},{"y":"b","x":2}]`, "", `x,y;1,"a";2,"b";`},
		{"a late member", `[{"x":1},{"x":2,"y":3}]`, "", `x,y;1,"";2,3;`},
		{"objects within records", `[{"p":{"x":1,"y":[2, 3]}}]`, "", `p.x,p.y;1,"[2,3]";`},
		{"lines", `{"x":1}` + "\n" + `{"x":2}`, "", "x;1;2;"},
		{"lists", `[["x","y"],[1,2]]`, "", `;"x","y";1,2;`},
		{"numbers", `[1,2]`, "", ";1;2;"},
		{"columns", `{"x":[1,2],"y":[3]}`, "", `x,y;1,3;2,"";`},
		{"indexed columns", `{"x":{"0":1,"1":2},"y":{"0":3,"1":4}}`, "", `,x,y;"0",1,3;"1",2,4;`},
		{"indexed rows", `{"2024-01-01":{"x":1},"2024-01-02":{"x":2}}`, "", `,x;"2024-01-01",1;"2024-01-02",2;`},
		{"split", `{"columns":["x"],"index":[7,8],"data":[[1],[2]]}`, "", ",x;7,1;8,2;"},
		{"a path", nested, "b", ";4;"},
		{"the largest member", nested, "", `;1;2;3;the member "a" was read, and not ["b"]; choose another with --sheet`},
	} {
		if got := read(c.text, c.path); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range []struct{ text, path, want string }{
		{`[{"x":1},[2]]`, "", "not all of one kind"},
		{`[{"x":1,"x":2}]`, "", "the member x twice"},
		{`{"x":{"0":1,"1":2},"y":{"0":3,"2":4}}`, "", "the same index"},
		{`{"a":[[1]]}`, "b", `give --sheet one of ["a"]`},
		{`{"features":[{}],"type":"FeatureCollection"}`, "", "this is GeoJSON"},
		{"[1,\n2", "", "line 2"},
	} {
		if got := read(c.text, c.path); !strings.HasPrefix(got, "error: ") || !strings.Contains(got, c.want) {
			t.Errorf("%s gives %s, want an error with %q", c.text, got, c.want)
		}
	}
}

func TestSniffTellsJSONFromCellsInBrackets(t *testing.T) {
	for head, want := range map[string]bool{
		`[{"x":1},{"x`: true, "[1, 2]\n[3, 4]\n": true, "[0.5, 2],7\n": false, "[mm],x\n": false,
	} {
		if Sniff([]byte(head)) != want {
			t.Errorf("%q is JSON: %v", head, !want)
		}
	}
}
