package seqio

import (
	"archive/zip"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
)

const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

// workbook has one sheet of the given rows. Style 1 is a date, and the shared strings are date and close.
func workbook(properties, rows string) string {
	var file strings.Builder
	archive := zip.NewWriter(&file)
	for _, part := range [][2]string{
		{"[Content_Types].xml", `<Types/>`},
		{
			"_rels/.rels",
			`<Relationships><Relationship Id="a" Type="` + relation +
				`/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		},
		{"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Type="` + relation + `/worksheet" Target="s.xml"/>` +
			`<Relationship Id="b" Type="` + relation + `/styles" Target="styles.xml"/><Relationship Id="c" Type="` +
			relation + `/sharedStrings" Target="/xl/t.xml"/></Relationships>`},
		{
			"xl/workbook.xml",
			`<workbook><workbookPr ` + properties + `/><sheets><sheet name="Prices" r:id="a"/></sheets></workbook>`,
		},
		{"xl/styles.xml", `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`},
		{"xl/t.xml", `<sst><si><t>date</t></si><si><r><t>cl</t></r><r><t>ose</t></r><rPh><t>x</t></rPh></si></sst>`},
		{"xl/s.xml", `<?xml version="1.0"?><worksheet><sheetData>` + rows + `</sheetData></worksheet>`},
	} {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: part[0]})
		_, _ = w.Write([]byte(part[1]))
	}
	_ = archive.Close()
	return file.String()
}

const (
	sheetRows = `<row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c></row>` +
		`<row r="3"><c r="B3" s="1"><v>45292</v></c><c r="C3"><f>1+0.5</f><v>1.5</v></c></row>` +
		`<row r="4"><c r="B4" s="1"><v>45293</v></c><c r="C4" t="e"><v>#N/A</v></c></row>` +
		`<row r="5"><c r="B5" s="1"><v>45294</v></c><c r="C5"><v>2E0</v></c></row>`
	threeDays = "[close] 240101=1.5 240102=NaN 240103=2"
	cases     = "# made\n@problemName p\n@univariate true\n@classLabel true a b\n@data\n1,2,?:a\n3,4,5:b\n"
)

var formatFiles = []struct{ name, text, want string }{
	{"workbook", workbook("", sheetRows), threeDays},
	{"workbook of a Mac", workbook(`date1904="1"`, sheetRows), "[close] 280102=1.5 280103=NaN 280104=2"},
	{"records", `[{"date":"2024-01-01","close":1.5},{"date":"2024-01-02"},{"close":2,"date":"2024-01-03"}]`, threeDays},
	{
		"lines",
		`{"date":"2024-01-01","close":1.5}` + "\n" + `{"date":"2024-01-02","close":null}` +
			"\n" + `{"date":"2024-01-03","close":2}`, threeDays,
	},
	{"columns", `{"date":["2024-01-01","2024-01-02","2024-01-03"],"close":[1.5,null,2]}`, threeDays},
	{"indexed columns", `{"close":{"2024-01-01":1.5,"2024-01-02":null,"2024-01-03":2}}`, threeDays},
	{"split", `{"columns":["close"],"index":["2024-01-01","2024-01-02","2024-01-03"],"data":[[1.5],[null],[2]]}`, threeDays},
	{
		"a service's reply",
		`{"status":"ok","values":[{"date":"2024-01-03","close":"2"},` +
			`{"date":"2024-01-02","close":""},{"date":"2024-01-01","close":"1.5"}]}`,
		"[close] 240103=2 240102=NaN 240101=1.5",
	},
	{"cases", cases, "row1[] 1 2 NaN; row2[] 3 4 5"},
}

func TestSeriesFormats(t *testing.T) {
	for _, c := range formatFiles {
		if got, _, err := showSeries(strings.NewReader(c.text), SeriesOptions{}, 2); err != nil || got != c.want {
			t.Errorf("%s: got %q, %v; want %q", c.name, got, err, c.want)
		}
	}
}

func TestCutShortFormatsAreRefused(t *testing.T) {
	for _, c := range formatFiles {
		if c.name == "lines" { // whole lines are a whole file
			continue
		}
		for _, lost := range []int{2, 3, len(c.text) / 2} {
			got, _, err := showSeries(strings.NewReader(c.text[:len(c.text)-lost]), SeriesOptions{}, 2)
			if err == nil && (c.name != "cases" || lost > 2) {
				t.Errorf("%s without its last %d bytes gives %q", c.name, lost, got)
			}
		}
	}
}

// The parts of a workbook have checksums, so the fuzzer changes the sheet within.
func FuzzWorkbook(f *testing.F) {
	f.Add(sheetRows, 1.5)
	f.Add(`<row><c t="inlineStr"><is><t>a&amp;b</t></is></c></row><row><c><v>1</v></c></row>`, -1e-7)
	f.Fuzz(func(t *testing.T, rows string, value float64) {
		sameAtAnySizeOfRead(t, workbook("", rows), SeriesOptions{})
		readsAs(t,
			workbook("", fmt.Sprintf(`<row><c t="s"><v>1</v></c></row><row><c><v>%v</v></c></row><row><c><v>7</v></c></row>`,
				value)), value, "[close] %v 7")
	})
}

func FuzzJSONTable(f *testing.F) {
	for _, c := range formatFiles[2:8] {
		f.Add(c.text, 0.1)
	}
	f.Fuzz(func(t *testing.T, text string, value float64) {
		sameAtAnySizeOfRead(t, text, SeriesOptions{})
		records, err := json.Marshal([]map[string]any{{"close": value, "note": "n" + text}, {"close": 7, "note": "text"}})
		if err == nil {
			readsAs(t, string(records), value, "[close] %v 7")
		}
	})
}

func FuzzCases(f *testing.F) {
	f.Add(cases, 2.5)
	f.Add("@relation r\n@attribute series_name string\n@attribute start_timestamp date\n@data\nT1:2024-01-01 00-00-00:1,2\n", 0.0)
	f.Fuzz(func(t *testing.T, text string, value float64) {
		sameAtAnySizeOfRead(t, "@problemName p\n"+text, SeriesOptions{})
		readsAs(t, fmt.Sprintf("@problemName p\n@data\n%v,7\n", value), value, "row1[] %v 7")
	})
}

func readsAs(t *testing.T, text string, value float64, format string) {
	t.Helper()
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return
	}
	o := SeriesOptions{}
	if strings.HasPrefix(format, "[close]") {
		o.Columns = []string{"close"}
	}
	if got, _, err := showSeries(strings.NewReader(text), o, 2); err != nil || got != fmt.Sprintf(format, value) {
		t.Errorf("%v is read as %q, %v", value, got, err)
	}
}
