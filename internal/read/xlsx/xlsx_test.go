package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/record"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// newWorkbook returns a file whose sheets are called s1, s2 and so on. Style 1 is a date, and style 2 a code of five digits.
func newWorkbook(t *testing.T, sheets ...string) *io.SectionReader {
	t.Helper()
	relation := func(id, role, target string) string {
		return fmt.Sprintf(`<Relationship Id="%s" Type="x/%s" Target="%s"/>`, id, role, target)
	}
	parts := map[string]string{
		"[Content_Types].xml": "<Types/>",
		"_rels/.rels":         relation("w", "officeDocument", "book.xml"),
		"_rels/book.xml.rels": relation("f", "styles", "styles.xml") + relation("t", "sharedStrings", "/strings.xml"),
		"styles.xml": `<numFmt numFmtId="164" formatCode="00000"/>` +
			`<cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs>`,
		"strings.xml": `<si><r><t>a &amp;</t></r><r><t>_x0020_b</t></r><rPh><t>reading aid</t></rPh></si>`,
	}
	for i, rows := range sheets {
		name := fmt.Sprint("s", i+1)
		parts["book.xml"] += fmt.Sprintf(`<sheet name="%s" r:id="%[1]s"/>`, name)
		parts["_rels/book.xml.rels"] += relation(name, "worksheet", name)
		// What follows the rows belongs to the sheet, and what follows a bar to the workbook.
		rows, settings, _ := strings.Cut(rows, "|")
		rows, merged, _ := strings.Cut(rows, "<mergeCells>")
		parts[name] = "<sheetData>" + rows + "</sheetData>" + merged
		parts["book.xml"] += settings
	}
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, text := range parts {
		w, err := archive.Create(name)
		if err == nil {
			_, err = io.WriteString(w, text)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return io.NewSectionReader(bytes.NewReader(file.Bytes()), 0, int64(file.Len()))
}

// read returns the rows and the warning with semicolons between them, or the error.
func read(t *testing.T, name string, sheets ...string) string {
	t.Helper()
	dir := store.NewDir(t.TempDir())
	defer dir.Close()
	sheet, err := Open(newWorkbook(t, sheets...), name, 0, dir)
	if err != nil {
		return "error: " + err.Error()
	}
	rows, err := io.ReadAll(record.Lines(sheet.Next))
	if err := cmp.Or(err, sheet.Close()); err != nil {
		return "error: " + err.Error()
	}
	return strings.ReplaceAll(string(rows), "\n", ";") + strings.Join(sheet.Warnings(), ";")
}

func TestCellsReadAsTheyAreShown(t *testing.T) {
	for _, c := range [][2]string{
		{`<row><c t="s"><v>0</v></c><c t="b"><v>1</v></c></row>`, `"a & b","true";`},
		{`<row><c t="inlineStr"><is><t><![CDATA[a>b]]></t></is></c></row>`, `"a>b";`},
		{`<row><c s="1"><v>45292.5</v></c><c s="2"><v>42</v></c></row>`, `"2024-01-01 12:00:00",00042;`},
		{`<x:row><x:c><x:f>1+1</x:f><!-- a > b --><x:v>2</x:v></x:c></x:row>`, "2;"},
		{`<row r="2"><c r="B2"><v>1</v></c><c r="D2"><v>2</v></c></row><row><c r="C3"><v>3</v></c></row>`, ";1,,2;,3,;"},
	} {
		if got := read(t, "", c[0]); got != c[1] {
			t.Errorf("%s gives %s, want %s", c[0], got, c[1])
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range [][2]string{
		{`<row><c><f>1+1</f></c></row>`, "has no saved value"},
		{`<row><c t="s"><v>1</v></c></row>`, "a string that it lacks"},
		{`<row r="2"/><row r="1"/>`, "rows are out of order"},
		{`<row><c r="B1"/><c r="A1"/></row>`, "cells are out of order"},
		{`<row><c><v>1</v>`, "cut short"},
		{`<row><c><f>A9</f><v>0</v></c></row>` + awaitsComputing, "never computed"},
		{`<row r="16777217"/>`, "error: the sheet has more rows than the limit of 16777216"},
		{`<row><c r="XFE1"/></row>`, "more columns than the limit of 16384"},
		{`<row><c><v>` + strings.Repeat("1", maxToken) + `</v></c></row>`, "row 1: a cell or a tag is longer than the limit"},
	} {
		if got := read(t, "", c[0]); !strings.HasPrefix(got, "error: ") || !strings.Contains(got, c[1]) {
			t.Errorf("%s gives %s, want an error with %q", c[0], got, c[1])
		}
	}
}

func TestTheDefaultSheetIsOneWithNumbers(t *testing.T) {
	const cover, table = `<row><c t="s"><v>0</v></c></row>`, `<row><c><v>1</v></c></row>`
	for name, want := range map[string]string{
		"":   `1;the sheet "s2" was read, and not ["s1"]; choose another with --sheet`,
		"S1": `"a & b";`,
		"2":  "1;",
		"s3": `error: the workbook has no sheet "s3"; give --sheet one of ["s1" "s2"]`,
	} {
		if got := read(t, name, cover, table); got != want {
			t.Errorf("the sheet %q gives %s, want %s", name, got, want)
		}
	}
}

func TestFormatCodes(t *testing.T) {
	for code, want := range map[string]style{
		"yyyy-mm-dd hh:mm": {date: true}, "[$-409]mmm": {date: true}, "[h]:mm": {clock: true}, "000": {digits: 3},
		"General": {}, `0.0 "days"`: {}, `[Red]0\d`: {},
	} {
		if got := styleOf(code); got != want {
			t.Errorf("%s is %+v, want %+v", code, got, want)
		}
	}
}

func TestSerialNumbersAroundTheFalseLeapDay(t *testing.T) {
	for _, c := range []struct {
		epoch  epoch
		serial float64
		want   string
	}{{epoch1900, 59, "1900-02-28"}, {epoch1900, 61, "1900-03-01"}, {epoch1904, 0, "1904-01-01"}} {
		if got, ok := c.epoch.appendTime(nil, c.serial, style{date: true}); !ok || string(got) != c.want {
			t.Errorf("%v gives %s, want %s", c.serial, got, c.want)
		}
	}
}

const awaitsComputing = `|<calcPr fullCalcOnLoad="1"/>`

// rows writes a sheet from lines with semicolons between them. A cell is empty, a number, a word, or =FORMULA>VALUE.
func rows(table string) (sheet string) {
	for line := range strings.SplitSeq(table, ";") {
		sheet += "<row>"
		for text := range strings.SplitSeq(line, " ") {
			switch formula, value, _ := strings.Cut(text, ">"); {
			case text == "":
				sheet += "<c/>"
			case text[0] == '=':
				sheet += "<c><f>" + formula[1:] + "</f><v>" + value + "</v></c>"
			case text[0] <= '9':
				sheet += "<c><v>" + text + "</v></c>"
			default:
				sheet += `<c t="str"><v>` + text + "</v></c>"
			}
		}
		sheet += "</row>"
	}
	return sheet
}

func TestMergedCellsAreRepeated(t *testing.T) {
	for _, c := range [][3]string{
		{"k a  b;x 1 2 3 4; 5 6 7 8", "D1:E1 B1:C1 A2:A3", `"k","a","a","b","b";"x",1,2,3,4;"x",5,6,7,8;`},
		{"title;1 2 3", "A1:C1", `"title",,;1,2,3;`},
		{"1 x;2;3", "B1:B2", `1,"x";2,"x";3,;`},
	} {
		sheet := rows(c[0]) + "<mergeCells>"
		for reference := range strings.FieldsSeq(c[1]) {
			sheet += `<x:mergeCell ref="` + reference + `"/>`
		}
		if got := read(t, "", sheet); got != c[2] {
			t.Errorf("%s with %s gives %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestFormulas(t *testing.T) {
	const skipped = "rows whose formulas sum up those above them were skipped, such as [3]"
	for _, c := range [][2]string{
		{rows("a 1;b 2;all =SUM(B1:B2)>3"), `"a",1;"b",2;;` + skipped},
		{rows("a 1;b 2; =SUBTOTAL(109,T[v])>0") + awaitsComputing, `"a",1;"b",2;;` + skipped},
		{rows("a 1;b 2;c =SUM(A1:A2)>3"), `"a",1;"b",2;"c",3;`},
		{rows("1 1;2 2;3 =SUM(B1:B2)>3"), "1,1;2,2;3,3;"},
		{rows("=B1>0;=B2>0"), "0;0;"},
		{rows("=B1>0;=B2>7") + awaitsComputing, "0;7;"},
	} {
		if got := read(t, "", c[0]); got != c[1] {
			t.Errorf("%s gives %s, want %s", c[0], got, c[1])
		}
	}
}

func TestACoverWithNumbersIsPassedOver(t *testing.T) {
	got := read(t, "", rows("Version 2;Year 2024;Rows 3;Sum =B9>"), rows("1;2;3"))
	if want := `1;2;3;the sheet "s2" was read`; !strings.HasPrefix(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDatesBefore1900FollowTheirWriter(t *testing.T) {
	const sheet = `<row><c s="1"><v>-10591</v></c></row>`
	if got := read(t, "", sheet+awaitsComputing+`<fileVersion rupBuild="4505"/>`); got != `"1871-01-01";` {
		t.Errorf("from XlsxWriter: got %s", got)
	}
	if got := read(t, "", sheet); !strings.HasPrefix(got, `"1870-12-31";programs count the days before 1900 differently`) {
		t.Errorf("from another program: got %s", got)
	}
}
