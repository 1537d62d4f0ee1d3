package seqio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"
	"time"
)

// showSeries writes each series as "name[column] time=value ...".
func showSeries(source io.Reader, o SeriesOptions, chunk int) (text, warnings string, err error) {
	r, err := NewSeriesReader(source, o)
	if err != nil {
		return "", "", err
	}
	defer func() { _ = r.Close() }()
	values := map[int][]string{}
	for p := make([]Sample, chunk); err == nil; {
		var n int
		n, err = r.Read(p)
		for _, s := range p[:n] {
			value := fmt.Sprint(s.Value)
			if r.Series()[s.Series].Timed {
				value = strings.TrimSuffix(time.UnixMicro(s.Time).UTC().Format("060102T15:04:05.999999"), "T00:00:00") +
					"=" + value
			}
			values[s.Series] = append(values[s.Series], value)
		}
	}
	if !errors.Is(err, io.EOF) {
		return "", "", err
	}
	var all []string
	for i, s := range r.Series() {
		all = append(all, fmt.Sprintf("%s[%s] %s", s.Name, s.Column, strings.Join(values[i], " ")))
	}
	return strings.Join(all, "; "), strings.Join(r.Warnings(), "\n"), nil
}

func npyFile(shape, fortran string, values ...float64) string {
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': %s, 'shape': (%s), }\n", fortran, shape)
	data := append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))), header...)
	for _, v := range values {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	return string(data)
}

var byRows = SeriesOptions{Rows: true}

var seriesFiles = []struct {
	name, text, want, warning string
	options                   SeriesOptions
}{
	{name: "empty"},
	{name: "bare decimal commas", text: "1,5\n7,25\n", options: SeriesOptions{Decimal: ","}, want: "[] 1.5 7.25"},
	{name: "bare pairs", text: "1,5\n7,25\n", options: SeriesOptions{
		Decimal: ".",
	}, want: "column1[column1] 1 7; column2[column2] 5 25"},
	{name: "year, month and day", text: "Year,Month,Day,flow\n2024,1,31,5\n2024,2,1,6\n", want: "[flow] 240131=5 240201=6"},
	{name: "named months", text: "year,month,flow\n2024,Jan,5\n2024,February,6\n", want: "[flow] 240101=5 240201=6"},
	{name: "hours apart", text: "dy,mo,yr,hr,flow\n2,1,2024,23,5\n3,1,2024,0,6\n", want: "[flow] 240102T23:00:00=5 240103=6"},
	{
		name: "parts beside a date", text: "date,year,month,flow\n2024-01-05,2024,1,5\n2024-01-06,2024,1,6\n",
		want: "[flow] 240105=5 240106=6",
	},
	{
		name: "footer",
		text: "Date,Close\n2024-01-02,5\n2024-01-03,6\n2024-01-04,7\n2024-01-05,8\nTotal,26\n\nSource: the exchange\n",
		want: "[Close] 240102=5 240103=6 240104=7 240105=8", warning: `line 6 ("Total") was skipped as a footer, with 1 more`,
	},
	{
		name: "total among names", text: "site,v\na,1\nb,2\nTotal,3\n",
		want: "[v] 1 2", warning: `line 4 ("Total") sums up the others, and was skipped`,
	},
	{
		name: "mean beside its label", text: "v,site\n1,a\n2,b\n2,c\n1.67,Average\n",
		want: "[v] 1 2 2", warning: `line 5 ("Average") sums up the others, and was skipped`,
	},
	{
		name: "stray cell far to the right", text: strings.Repeat("1.5,2"+strings.Repeat(",", 1200)+"x\n", 3),
		want: "column1[column1] 1.5 1.5 1.5; column2[column2] 2 2 2", warning: "left out: column1202",
	},
	{
		name: "a place called Total", text: "site,v\na,1\nb,2\nTotal,7\n",
		want: "[v] 1 2 7", warning: `line 4 ("Total") was read as data`,
	},
	{
		name: "padded title", text: "Report,\n,\n1.5,2\n3.5,4\n",
		want: "column1[column1] 1.5 3.5; column2[column2] 2 4", warning: "skipped as a title",
	},
	{name: "points that may group", text: "987\n1.234\n", want: "[] 987 1.234", warning: "if the point groups thousands"},
	{name: "header only", text: "Date,Open,Close\n"},
	{name: "tall header only", text: "Price,Close,High\nTicker,A,A\nDate,,\n"},
	{name: "bare", text: "# volts\n1\r\n-2.5\r3e2\nNA\n#N/A\n\"\"\n4", want: "[] 1 -2.5 300 NaN NaN NaN 4"},
	{name: "bare, named", text: "volts\n1\n2\n", want: "[volts] 1 2"},
	{name: "bare, empty row", text: "1\n\n2\n", want: "[] 1 2", warning: "empty rows"},
	{name: "bare, decimal commas", text: "1,5\n2\n3,25\n", want: "[] 1.5 2 3.25"},
	{
		name: "two whole numbers, the first a count", text: "1,5\n2,7\n3,4\n",
		want: "column1[column1] 1 2 3; column2[column2] 5 7 4", warning: "--decimal",
	},
	{name: "told commas", text: "1,5\n2,7\n", want: "[] 1.5 2.7", options: SeriesOptions{Decimal: ","}},
	{name: "one line", text: "1.5, 2,,4\n", want: "[] 1.5 2 NaN 4"},
	{name: "one line, blanks", text: "  1.5  2 4 \n", want: "[] 1.5 2 4"},
	{name: "blanks", text: "# a b\n 1  2\n 3  4\n", want: "a[a] 1 3; b[b] 2 4"},
	{name: "gzip", text: gzipped("1\n2\n"), want: "[] 1 2"},
	{
		name: "wide", text: "date,A,B\n2024-01-02,,1\n2024-01-03,.,null\n",
		want: "A[A] 240102=NaN 240103=NaN; B[B] 240102=1 240103=NaN",
	},
	{name: "numeric tickers", text: "Date,7203,6758\n2024-01-02,1,2\n", want: "7203[7203] 240102=1; 6758[6758] 240102=2"},
	{
		name: "long", text: "symbol|day|v\nA|2024-01-02|1\nB|2024-01-02|2\nA|2024-01-03|3\n",
		want: "A[v] 240102=1 240103=3; B[v] 240102=2",
	},
	{name: "long, two values", text: "name,x,y\nA,1,2\n", want: "A:x[x] 1; A:y[y] 2"},
	{name: "twin tickers", text: "name,x\né,1\ne\u0301,2\nÉ,3\n", want: "é[x] 1 2; É[x] 3", warning: "two series"},
	{name: "group above names", text: ",Values\ndate,v\n2024-01-02,1\n", want: "[v] 240102=1", warning: "header"},
	{name: "units", text: "date,v,w\n,(m),-\n2024-01-02,1,2\n", want: "v[v] 240102=1; w[w] 240102=2", warning: "header"},
	{name: "spreadsheet days", text: "timestamp,v\n45293.5,1\n", want: "[v] 240102T12:00:00=1", warning: "spreadsheet"},
	{name: "no time, no value", text: "date,v\n,-\n2024-01-02,1\n", want: "[v] 240102=1"},
	{name: "adjusted close", text: "Date,Open,Close,Adj Close\n2024-01-02,1,2,3\n", want: "[Adj Close] 240102=3"},
	{
		name: "chosen", text: "Date,Open,Close,Volume\n2024-01-02,1,2,3\n",
		want: "Open[Open] 240102=1; Volume[Volume] 240102=3", options: SeriesOptions{Columns: []string{"OPEN", "4"}},
	},
	{
		name: "dollars, newest first", text: "Date, Close/Last, Open\r\n02/03/2020, $2.5, $1\r\n01/31/2020, $3, $1\r\n",
		want: "[Close/Last] 200203=2.5 200131=3",
	},
	{
		name: "quoted thousands", text: "\ufeff\"Date \",\"Price\",\"Low\"\n\"01-Aug-2025\",\"1,234\",\"1,200.5\"\n",
		want: "[Price] 250801=1234",
	},
	{name: "European", text: "Date;Time;T;;\n13/03/2004;18.00.00;2,6;;\n;;;;\n", want: "[T] 040313T18:00:00=2.6"},
	{name: "code page", text: "sep=;\nT\xb0C;b\n1;2\n", want: "T°C[T°C] 1; b[b] 2", warning: "Windows-1252"},
	{
		name: "title", text: "Prices, daily\n\nData;Otwarcie;Zamknięcie\n2024.01.02;1;2\n",
		want: "[Zamknięcie] 240102=2", warning: "title",
	},
	{name: "padded title", text: "Export,,\nname,day,v\nA,2024-01-02,2\n", want: "A[v] 240102=2", warning: "title"},
	{
		name: "compact times", text: "<DATE>\t<TIME>\t<OPEN>\t<CLOSE>\n20240102\t093000\t1\t2\n",
		want: "[<CLOSE>] 240102T09:30:00=2",
	},
	{name: "seconds", text: "time,v\n1704153600,1\n", want: "[v] 240102=1"},
	{
		name: "ms, then µs", text: "open_time,v\n1704153600001,1\n1704153600000002,2\n",
		want: "[v] 240102T00:00:00.001=1 240102T00:00:00.000002=2",
	},
	{name: "ns", text: "ts,v\n1704153600000003000,1\n", want: "[v] 240102T00:00:00.000003=1"},
	{
		name: "monthly", text: "d,v\n11/1/2010,1\n12/1/2010,2\n1/1/2011,3\n",
		want: "[v] 101101=1 101201=2 110101=3", warning: "month first",
	},
	{name: "told dates", text: "d,v\n01/02/2024,1\n", want: "[v] 240201=1", options: SeriesOptions{Dates: "dmy"}},
	{
		name: "tickers below", text: "Price,Close,Close,Low,Low\nTicker,A,B,A,B\nDate,,,,\n2024-01-02,1,2,3,4\n",
		want: "A[Close] 240102=1; B[Close] 240102=2",
	},
	{
		name: "tickers above", text: ",A,A,B,B\n,Open,Close,Open,Close\nDate,,,,\n2024-01-02,1,2,3,4\n",
		want: "A[Close] 240102=2; B[Close] 240102=4",
	},
	{
		name: "names lost", text: "\nDate,,,,,\n2024-01-02,5,9,1,2,70\n2024-01-03,8,9,1,5,80\n",
		want: "[column2] 240102=5 240103=8", warning: "close",
	},
	{name: "pandas index", text: ",0,1\n0,5,6\n1,7,8\n", want: "0[0] 5 7; 1[1] 6 8"},
	{name: "R row names", text: "\"a\" \"b\"\n\"1\" 5 6\n\"2\" 7 8\n", want: "a[a] 5 7; b[b] 6 8"},
	{name: "text column", text: "v,note\n1,ok\n2,ok\n", want: "[v] 1 2", warning: "note"},
	{
		name: "classes", text: "1\t.5\t.25\n2\t1.5\t2.5\n",
		want: "row1[] 0.5 0.25; row2[] 1.5 2.5", warning: "class", options: byRows,
	},
	{name: "ragged rows", text: "a,1,2\nb,3,4,5\n", want: "a[] 1 2; b[] 3 4 5", options: byRows},
	{name: "dated rows", text: "id,2024-01-02,2024-01-03\na,1,2\n", want: "a[] 240102=1 240103=2", options: byRows},
	{
		name: "a key of any name", text: "day,plant,v\n2024-01-02,x,1\n2024-01-02,y,2\n2024-01-03,x,3\n2024-01-03,y,4\n",
		want: "x[v] 240102=1 240103=3; y[v] 240102=2 240103=4", warning: `"plant"`,
	},
	{
		name: "a key of numbers", text: "2024-01-02,7203,1.5\n2024-01-03,7203,2\n2024-01-02,0700,3\n2024-01-03,0700,4\n",
		want: "7203[column3] 240102=1.5 240103=2; 0700[column3] 240102=3 240103=4", warning: "column 2",
	},
	{
		name: "a key beside steps", text: "step,run,v\n0,x,1\n0,y,2\n1,x,3\n1,y,4\n",
		want: "x[v] 1 3; y[v] 2 4", warning: `"run"`, options: SeriesOptions{Columns: []string{"v"}},
	},
	{
		name: "a second key", text: "d,name,what,v\n2024-01-02,A,x,1\n2024-01-02,A,y,2\n2024-01-03,A,x,3\n2024-01-03,A,y,4\n",
		want: "A/x[v] 240102=1 240103=3; A/y[v] 240102=2 240103=4", warning: `"what"`,
	},
	{name: "told keys", text: "a,b,v\nA,x,1\nA,y,2\n", want: "A/x[v] 1; A/y[v] 2", options: SeriesOptions{Ticker: "a,B"}},
	{name: "no key", text: "name,v\nA,1\nB,2\n", want: "[v] 1 2", warning: "left out", options: SeriesOptions{Ticker: "none"}},
	{
		name: "hours are no key", text: "date,hour,v\n2024-01-02,1,5\n2024-01-02,2,6\n2024-01-03,1,7\n2024-01-03,2,8\n",
		want: "[v] 240102=5 240102=6 240103=7 240103=8", options: SeriesOptions{Columns: []string{"v"}},
	},
	{name: "affixes", text: "X.Open,X.Close,X.Volume,X.Adjusted\n1,2,3,4\n", want: "[X.Adjusted] 4"},
	{
		name: "affixes of two shares", text: "Open_7203.T,Close_7203.T,BOpen,Open_B,Close_B,Prev Close_B\n1,2,3,4,5,6\n",
		want: "7203.T[Close_7203.T] 2; B[Close_B] 5",
	},
	{name: "numbered fields", text: "1a. open (USD),4a. close (USD)\n1,2\n", want: "[4a. close (USD)] 2"},
	{name: "adjusted in Japanese", text: "始値,終値,終値調整値\n1,2,3\n", want: "[終値調整値] 3"},
	{
		name: "Shift-JIS", text: "\x93\xfa\x95\x74,\x8e\x6e\x92\x6c,\x8f\x49\x92\x6c\n2024-01-02,1,2\n",
		want: "[終値] 240102=2", warning: "shift_jis",
	},
	{name: "told code page", text: "\xe0\xe1,b\n1,2\n", want: "аб[аб] 1; b[b] 2", options: SeriesOptions{Encoding: "cp1251"}},
	{
		name: "year, month and day in six digits",
		text: "date,v\n230131,1\n230201,2\n230202,3\n", want: "[v] 230131=1 230201=2 230202=3",
	},
	{
		name: "year and month in six digits", text: "date,v\n192611,1\n192612,2\n192701,3\n",
		want: "[v] 261101=1 261201=2 270101=3",
	},
	{name: "date with an offset", text: "date,v\n2024-01-02+01:00,1\n", want: "[v] 240101T23:00:00=1"},
	{name: "a row that starts with #", text: "name,v\nA,1\n#B,2\n# no row\n", want: "A[v] 1; #B[v] 2"},
	{
		name: "years as a header", text: "land,2001,2002,2003,2004\nA,1,2,3,4\n",
		want: "A[] 010101=1 020101=2 030101=3 040101=4", warning: "header", options: byRows,
	},
	{
		name: "array with a channel", text: npyFile("2, 1, 2", "False", 1, 2, 3, 4),
		want: "row1[] 1 2; row2[] 3 4", options: byRows,
	},
	{name: "flat array", text: npyFile("2,", "False", 1, 2), want: "[] 1 2"},
	{name: "array", text: npyFile("2, 2", "False", 1, 2, 3, 4), want: "column1[column1] 1 3; column2[column2] 2 4"},
	{name: "array, rows", text: npyFile("2, 2", "True", 1, 2, 3, 4), want: "row1[] 1 3; row2[] 2 4", options: byRows},
	{name: "array, chosen", text: npyFile("2, 2", "True", 1, 2, 3, 4), want: "[column2] 3 4", options: SeriesOptions{
		Columns: []string{"2"},
	}},
}

func TestSeriesFiles(t *testing.T) {
	for _, c := range seriesFiles {
		for _, chunk := range []int{1, 100} {
			got, warnings, err := showSeries(iotest.OneByteReader(strings.NewReader(c.text)), c.options, chunk)
			if err != nil || got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("%s: got %q, warnings %q, error %v; want %q, warning %q", c.name, got, warnings, err, c.want, c.warning)
				break
			}
		}
	}
}

func TestSeriesRefusals(t *testing.T) {
	many := strings.Repeat("1,2\n", 100)
	for _, c := range [][3]string{
		{"1\n2\noops\n", "line 3:", `"oops"`},
		{"\n1,5\n7,25\n", "line 2:", "one number or two"},
		{"year,month,day,v\n2023,2,29,1\n", "line 2:", "day 29"},
		{"d,v\n2024-01-02,1\n2024-01-03,1\nTotal,2\n2024-01-04,1\n", "line 4:", `"Total"`},
		{"1,5\n2,7\n", "line 1:", "--decimal"},
		{"12x\n13\n14\n", "line 1:", `"12x"`},
		{"value\noops\n1\n2\n", "line 2:", `"oops"`},
		{"2024-01-02,oops\n2024-01-03,1\n", "line 1:", `"oops"`},
		{"d,a,b\n2024-01-02,1,oops\n2024-01-03,1,2\n", "line 2:", `"oops"`},
		{"d,a\n2024-01-02,oops\n", "line 2:", `"oops"`},
		{"d,a\noops,1\n2024-01-02,2\n2024-01-03,2\n", "line 2:", `"oops"`},
		{"a,b\n" + many + "#DIV/0!,1\n", "line 102:", "#DIV/0!"},
		{"a,b\n" + many + "1\n", "line 102:", "2 columns"},
		{"d,v\n2024-01-02,1,5\n", "line 2:", "2 columns"},
		{"a,\n" + strings.Repeat("1,\n", 100) + "1,2\n", "line 102:", "no name"},
		{"d,v\n2024-02-28,1\n2024-02-30,2\n", "line 3:", "2024-02-30"},
		{"d,v\n01/02/2024,1\n01/03/2024,2\n01/04/2024,2\n", "line 2:", "--dates"},
		{"d,v\n13/02/2024,1\n02/14/2024,2\n", "line 3:", "--dates"},
		{"a;b\n1,234;5\n2,345;6\n", "line 2:", "--decimal"},
		{"a;b\n1,5;5\n2.5;6\n", "line 3:", "--decimal"},
		{"a,b\n1,\"2\n", "line 2:", "quote"},
		{"d,v\n2024-01-02,1\n2024-01-02,90\n2024-01-03,2\n2024-01-03,91\n2024-01-04,1\n2024-01-04,90\n", "line 2:", "--ticker"},
		{"\xe0\xe1\xe2,\xe3\xe4\xe5\n1,2\n", "line 1:", "--encoding"},
		{"<!DOCTYPE html>\n", "line 1:", "HTML"},
		{strings.Repeat("1.5,", 1<<19) + "1\n2,3\n", "line 2:", "--rows"},
	} {
		_, _, err := showSeries(strings.NewReader(c[0]), SeriesOptions{}, 64)
		if err == nil || !strings.HasPrefix(err.Error(), c[1]) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.50q: got %v, want %s %s", c[0], err, c[1], c[2])
		}
	}
}

func TestLateRowSettlesTheFirst(t *testing.T) {
	text := "d;v\n" + strings.Repeat("01/02/2024;1,234\n", 9000) + "13/02/2024;0,5\n"
	got, _, err := showSeries(strings.NewReader(text), SeriesOptions{}, 64)
	if want := "[v] " + strings.Repeat("240201=1.234 ", 9000) + "240213=0.5"; err != nil || got != want {
		t.Errorf("got %.60q, %v", got, err)
	}
}

func TestSeriesOnOneLongLine(t *testing.T) {
	const n = 1<<21 + 5 // more than a row may have
	got, _, err := showSeries(strings.NewReader(strings.Repeat("7,", n-1)+"7\n"), SeriesOptions{}, 4096)
	if err != nil || got != "[]"+strings.Repeat(" 7", n) {
		t.Errorf("got %d bytes, %v", len(got), err)
	}
}

func TestFailureOfSeriesSourceIsNeverAnEnd(t *testing.T) {
	for _, n := range []int{1, 400, 40000} {
		source := io.MultiReader(strings.NewReader(strings.Repeat("1\n", n)), iotest.ErrReader(io.ErrClosedPipe))
		if _, _, err := showSeries(source, SeriesOptions{}, 64); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("after %d lines: got %v", n, err)
		}
	}
}

func FuzzSeriesReader(f *testing.F) {
	for _, c := range seriesFiles {
		f.Add(c.text, c.options.Rows)
	}
	f.Fuzz(func(t *testing.T, text string, rows bool) { sameAtAnySizeOfRead(t, text, SeriesOptions{Rows: rows}) })
}

func sameAtAnySizeOfRead(t *testing.T, text string, o SeriesOptions) {
	t.Helper()
	a, _, errA := showSeries(strings.NewReader(text), o, 64)
	b, _, errB := showSeries(iotest.HalfReader(strings.NewReader(text)), o, 1)
	if a != b || (errA == nil) != (errB == nil) {
		t.Errorf("the size of reads changes %q, %v to %q, %v", a, errA, b, errB)
	}
}
