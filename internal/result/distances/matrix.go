package distances

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/parquet"
	"github.com/seqjoin/seqjoin/internal/result/table"
)

// PHYLIP is the name of that format, and the suffix of its files.
const PHYLIP = "phy"

// MatrixFormats are those of [Table.WriteMatrix], from the default.
var MatrixFormats = []string{"tsv", "csv", parquet.FormatName, PHYLIP}

// WriteMatrix writes the square table. TSV, CSV and Parquet have the names in the header and the first column.
// PHYLIP has the number of names first, and then a row for each of [Table.PhylipNames].
func (t *Table) WriteMatrix(ctx context.Context, out io.Writer, format string) error {
	if format == parquet.FormatName {
		return t.writeParquet(ctx, out)
	}
	w := bufio.NewWriter(out)
	header, labels, separator, missing := t.layOut(format)
	_, _ = w.WriteString(header + "\n") // the writer keeps its first error
	var line []byte
	err := t.eachRow(ctx, func(row int, distances []float64) error {
		line = append(line[:0], labels[row]...)
		for _, distance := range distances {
			line = append(line, separator)
			if math.IsNaN(distance) {
				line = append(line, missing...)
			} else {
				line = appendDistance(line, distance)
			}
		}
		line = append(line, '\n')
		_, err := w.Write(line)
		return err
	})
	if err != nil {
		return err
	}
	return w.Flush()
}

// writeParquet writes one row group, a column at a time. The table is symmetric, so each row serves as its column.
func (t *Table) writeParquet(ctx context.Context, out io.Writer) error {
	fields := []parquet.Field{{Name: "name", Type: parquet.String}}
	for slices.Contains(t.names, fields[0].Name) { // readers refuse two columns of one name
		fields[0].Name += "_"
	}
	for _, name := range t.names {
		fields = append(fields, parquet.Field{Name: name, Type: parquet.Double, Nullable: true})
	}
	file := parquet.NewFile(out, t.dir, fields)
	column := file.NewColumn(fields[0])
	for _, name := range t.names {
		column.AddString(name)
	}
	if err := file.WriteColumn(column); err != nil {
		return err
	}
	var digits []byte
	err := t.eachRow(ctx, func(row int, distances []float64) error {
		column.Field = fields[1+row]
		for _, distance := range distances {
			if math.IsNaN(distance) {
				column.AddNull()
				continue
			}
			digits = appendDistance(digits[:0], distance)
			asInText, _ := strconv.ParseFloat(string(digits), 64)
			column.AddFloat(asInText)
		}
		return file.WriteColumn(column)
	})
	if err != nil {
		return err
	}
	return file.Close()
}

// eachRow visits the rows of the square in order. It reads the file once for each band of rows that fits.
func (t *Table) eachRow(ctx context.Context, visit func(row int, distances []float64) error) error {
	n := len(t.names)
	bandRows := int(max(1, min(int64(n), t.workBytes()/2/8/int64(max(n, 1)))))
	band := make([]float64, bandRows*n)
	for first := 0; first < n; first += bandRows {
		end := min(first+bandRows, n)
		if err := t.readRows(ctx, band, first, end); err != nil {
			return err
		}
		for row := first; row < end; row++ {
			if err := visit(row, band[(row-first)*n:][:n]); err != nil {
				return err
			}
		}
	}
	return nil
}

// layOut returns all that differs between the formats.
func (t *Table) layOut(format string) (header string, labels []string, separator byte, missing []byte) {
	if format == PHYLIP {
		labels, _ = t.PhylipNames()
		for i, name := range labels {
			labels[i] = fmt.Sprintf("%-10s", name) // strict readers take the first ten columns for the name
		}
		return fmt.Sprintf("%5d", len(labels)), labels, ' ', appendDistance(nil, t.StandIn())
	}
	separator = '\t'
	if format == "csv" {
		separator = ','
	}
	column := result.Text("name", func(name *string) string { return *name })
	cells := []string{column.Name}
	for i := range t.names {
		cells = append(cells, string(table.AppendCell(nil, table.Formats.Get(format), &column, &t.names[i])))
	}
	return strings.Join(cells, string(separator)), cells[1:], separator, nil
}

// readRows fills band with the rows from first up to end. A missing pair is NaN.
func (t *Table) readRows(ctx context.Context, band []float64, first, end int) error {
	n := len(t.names)
	for i := range band {
		band[i] = math.NaN()
	}
	set := func(row, column int, distance float64) {
		if first <= row && row < end {
			band[(row-first)*n+column] = distance
		}
	}
	for row := first; row < end; row++ {
		set(row, row, 0)
	}
	return t.scan(ctx, func(pairs []pair) {
		for _, p := range pairs {
			set(int(p.a), int(p.b), p.distance)
			set(int(p.b), int(p.a), p.distance)
		}
	})
}

// PhylipNames returns the names as PHYLIP has them, and how many differ from the table's. That format cannot quote, and
// programs copy its names into Newick. So blanks and Newick's punctuation become underscores, and a number keeps apart
// the names that are then equal. No name is cut short.
func (t *Table) PhylipNames() (names []string, changed int) {
	names = keepApart(t.names, "_", func(name string) string {
		if name == "" {
			return "_"
		}
		return strings.Map(func(r rune) rune {
			if needsQuotes(r) {
				return '_'
			}
			return r
		}, name)
	})
	for i, name := range names {
		if name != t.names[i] {
			changed++
		}
	}
	return names, changed
}

// needsQuotes holds for what ends a name in Newick, or in the NEXUS readers that many programs use for it.
func needsQuotes(r rune) bool {
	return unicode.IsSpace(r) || unicode.IsControl(r) || strings.ContainsRune(`()[]{}:;,'"=\`, r)
}
