package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/seqjoin/seqjoin/internal/result/parquet"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// capInputs makes the inputs of TestCapGrid.
type capInputs struct {
	*rand.Rand
	t      *testing.T
	folder string
}

func writeCapInputs(t *testing.T, folder string) {
	in := capInputs{rand.New(rand.NewPCG(1, 2)), t, folder}
	in.writeSequences()
	in.writeGenomes()
	in.writeSeries()
	in.writePlaces()
	in.writeWideParquet("wide.parquet", 20_000)
	in.writeWideParquet("less-wide.parquet", 8000)
	in.writeSparseWorkbook()
}

// write makes a file of a header and so many rows.
func (in capInputs) write(name, header string, rows int, row func(w *bytes.Buffer, i int)) {
	path := filepath.Join(in.folder, name)
	succeed(in.t, os.MkdirAll(filepath.Dir(path), 0o700))
	w := bytes.NewBufferString(header)
	for i := range rows {
		row(w, i)
	}
	succeed(in.t, os.WriteFile(path, w.Bytes(), 0o600))
}

func (in capInputs) writeFASTA(name string, records int, letters func() []byte) {
	in.write(name, "", records, func(w *bytes.Buffer, i int) { fmt.Fprintf(w, ">record%d\n%s\n", i, letters()) })
}

func (in capInputs) letters(n int, alphabet string) []byte {
	letters := make([]byte, n)
	for i := range letters {
		letters[i] = alphabet[in.IntN(len(alphabet))]
	}
	return letters
}

func (in capInputs) mutated(letters []byte, changes int) []byte {
	letters = slices.Clone(letters)
	for range changes {
		letters[in.IntN(len(letters))] = "ACGT"[in.IntN(4)]
	}
	return letters
}

func (in capInputs) writeSequences() {
	random := func(n int, alphabet string) func() []byte { return func() []byte { return in.letters(n, alphabet) } }
	in.writeFASTA("contigs.fa", 20_000, random(100, "ACGT"))
	in.writeFASTA("reads.fa", 50_000, random(100, "ACGT"))
	in.writeFASTA("guides.fa", 100_000, random(20, "ACGT"))
	in.writeFASTA("proteins.fa", 100_000, random(60, "ACDEFGHIKLMNPQRSTVWY"))
	in.writeFASTA("at-a.fa", 1, random(1_000_000, "AT"))
	in.writeFASTA("at-b.fa", 1, random(270_000, "AT"))
	long := in.letters(8_000_000, "ACGT")
	in.writeFASTA("long-a.fa", 1, func() []byte { return long })
	in.writeFASTA("long-b.fa", 1, func() []byte { return in.mutated(long, len(long)/50) })
	in.writeFASTA("repeats.fa", 1, func() (letters []byte) {
		const families, unit = 60, 200
		for i := range 30 * families {
			letters = append(letters, in.mutated(long[in.IntN(families)*unit:][:unit], 2)...)
			letters = append(letters, in.letters(50+i%50, "ACGT")...)
		}
		return letters
	})
}

func (in capInputs) writeGenomes() {
	var ancestor []byte
	for i := range 600 {
		if i%3 == 0 {
			ancestor = in.letters(10_000, "ACGT")
		}
		in.writeFASTA(fmt.Sprintf("families/g%d.fa", i), 1, func() []byte { return in.mutated(ancestor, 20) })
	}
	in.writeFASTA("ancestor.fa", 1, func() []byte { return ancestor })
	for i := range 500 {
		in.writeFASTA(fmt.Sprintf("outbreak/g%d.fa", i), 1, func() []byte { return in.mutated(ancestor, 20) })
	}
}

func (in capInputs) writeSeries() {
	const tickers, days = 100_000, 6
	date := func(day int) string { return time.Date(2020, 1, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly) }
	tickerRow := func(w *bytes.Buffer, i int) { fmt.Fprintf(w, "%s,T%d,%.3f\n", date(i%days), i/days, 100+in.Float64()) }
	shuffled := in.Perm(tickers * days)
	in.write("sorted-tickers.csv", "date,ticker,close\n", len(shuffled), tickerRow)
	in.write("tickers.csv", "date,ticker,close\n", len(shuffled), func(w *bytes.Buffer, i int) { tickerRow(w, shuffled[i]) })
	in.write("pattern.csv", "close\n", 5, func(w *bytes.Buffer, _ int) { fmt.Fprintf(w, "%.3f\n", in.Float64()) })
	valuesRow := func(w *bytes.Buffer, label string, values int) {
		fmt.Fprint(w, label)
		for range values {
			fmt.Fprintf(w, ",%.3f", 100+in.Float64())
		}
		fmt.Fprintln(w)
	}
	in.write("rows.csv", "", 60_000, func(w *bytes.Buffer, i int) { valuesRow(w, fmt.Sprint("case", i), 8) })
	for _, table := range []struct {
		name   string
		series int
	}{{"wide.csv", 5000}, {"narrow.csv", 1000}} {
		header := []byte("date")
		for i := range table.series {
			header = fmt.Append(header, ",S", i)
		}
		in.write(table.name, string(header)+"\n", 60, func(w *bytes.Buffer, day int) { valuesRow(w, date(day), table.series) })
	}
	level := 0.0
	in.write("walk.csv", "value\n", 150_000, func(w *bytes.Buffer, _ int) {
		level += in.NormFloat64()
		fmt.Fprintf(w, "%.3f\n", level)
	})
}

func (in capInputs) writePlaces() {
	in.write("points.csv", "id,x,y\n", 300_000, func(w *bytes.Buffer, i int) {
		fmt.Fprintf(w, "point%d,%.6f,%.6f\n", i, in.Float64(), in.Float64())
	})
	in.write("squares.csv", "id,wkt\n", 100_000, func(w *bytes.Buffer, i int) {
		x, y := in.IntN(100_000), in.IntN(100_000)
		fmt.Fprintf(w, "square%d,\"POLYGON((%[2]d %[3]d,%[4]d %[3]d,%[4]d %[5]d,%[2]d %[5]d,%[2]d %[3]d))\"\n",
			i, x, y, x+300, y+300)
	})
	const vertices = 400_000
	in.write("ring.csv", "id,wkt\nring,\"LINESTRING(", vertices, func(w *bytes.Buffer, i int) {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / vertices)
		end := ","
		if i == vertices-1 {
			end = ")\"\n"
		}
		fmt.Fprintf(w, "%.1f %.1f%s", 50_000*(1+cos), 50_000*(1+sin), end)
	})
	in.write("edges.tsv", "", 400_000, func(w *bytes.Buffer, i int) { fmt.Fprintf(w, "%d\t%d\n", i/20, i/20+in.IntN(100)) })
}

func (in capInputs) writeWideParquet(name string, columns int) {
	fields := make([]parquet.Field, columns)
	for i := range fields {
		fields[i] = parquet.Field{Name: fmt.Sprint("S", i), Type: parquet.Double}
	}
	dir := store.NewDir(in.folder)
	defer dir.Close()
	in.write(name, "", 1, func(w *bytes.Buffer, _ int) {
		file := parquet.NewFile(w, dir, fields)
		for _, field := range fields {
			column := file.NewColumn(field)
			for range 12 {
				column.AddFloat(in.Float64())
			}
			succeed(in.t, file.WriteColumn(column))
		}
		succeed(in.t, file.Close())
	})
}

// writeSparseWorkbook writes two columns of numbers, with a note in the last column that a sheet can have.
func (in capInputs) writeSparseWorkbook() {
	rows, note := "", `<c r="XFD1" t="str"><v>note</v></c>`
	for range 100 {
		rows, note = rows+fmt.Sprintf("<row><c><v>%.3f</v></c><c><v>%.3f</v></c>%s</row>", in.Float64(), in.Float64(), note), ""
	}
	in.write("sparse.xlsx", "", 1, func(w *bytes.Buffer, _ int) {
		workbook := zip.NewWriter(w)
		for _, part := range [][2]string{
			{"[Content_Types].xml", "<Types/>"},
			{"_rels/.rels", `<Relationship Type="x/officeDocument" Target="book.xml"/>`},
			{"_rels/book.xml.rels", `<Relationship Id="s" Type="x/worksheet" Target="sheet.xml"/>`},
			{"book.xml", `<sheet name="s" r:id="s"/>`},
			{"sheet.xml", "<sheetData>" + rows + "</sheetData>"},
		} {
			member, err := workbook.Create(part[0])
			succeed(in.t, err)
			_, err = io.WriteString(member, part[1])
			succeed(in.t, err)
		}
		succeed(in.t, workbook.Close())
	})
}
