package sqlite

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"
)

var statements = map[string]string{
	`CREATE TABLE "a(b" ( "fid" INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, ` +
		`"x""y" TEXT(80), z DECIMAL(3,2) DEFAULT -1.5)`: `*fid x"y z=-1.5`,
	"create table t(a int primary key, -- no, (\n" +
		"[b c] /* , */ default ('it''s'), `key`)": "a b c=it's key",
	"CREATE TABLE t (a TEXT, id INTEGER NOT NULL, CONSTRAINT k PRIMARY KEY (id), CHECK (a IN ('x', 'y')))":       "a *id",
	"CREATE TABLE t (a INTEGER, b INTEGER REFERENCES u(c), PRIMARY KEY (a, b), FOREIGN KEY (b) REFERENCES u(c))": "a b",
	"CREATE TABLE t (a INTEGER PRIMARY KEY DESC, b AS (a + 1), c AS (CAST(a AS TEXT)) STORED, d DEFAULT NULL)":   "a c d",
}

func TestColumns(t *testing.T) {
	for statement, want := range statements {
		var got []string
		for _, c := range parseColumns(statement) {
			got = append(got, map[bool]string{true: "*"}[c.isRowID]+strings.TrimSuffix(c.name+"="+c.fallback, "="))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s has the columns %q, want %s", statement, got, want)
		}
	}
}

// Whatever a quoted name holds, and whatever follows the table, the name comes back.
func FuzzColumns(f *testing.F) {
	for statement := range statements {
		f.Add(statement)
	}
	f.Fuzz(func(t *testing.T, text string) {
		parseColumns(text)
		columns := parseColumns(`CREATE TABLE t ("` + strings.ReplaceAll(text, `"`, `""`) + `" TEXT, b) ` + text)
		if len(columns) != 2 || columns[0].name != text {
			t.Fatalf("got %v", columns)
		}
	})
}

func TestNumbers(t *testing.T) {
	rows := Rows{columns: make([]column, 1)}
	for want, v := range map[string]value{
		"-1": {1, []byte{0xff}}, "255": {2, []byte{0, 0xff}},
		"-8388608": {3, []byte{0x80, 0, 0}}, "0": {zero, nil}, "1": {one, nil},
		"-0.25": {floating, binary.BigEndian.AppendUint64(nil, math.Float64bits(-0.25))},
		"00ff":  {firstBlob + 4, []byte{0, 0xff}},
	} {
		rows.values = []value{v}
		if got := rows.Text(0); got != want {
			t.Errorf("%v is %s, want %s", v, got, want)
		}
	}
	if got := fmt.Sprint(varint([]byte("\xff\xff\xff\xff\xff\xff\xff\xff\xfe\x07"))); got != "-2 [7]" {
		t.Errorf("a varint of nine bytes gives %s", got)
	}
}
