package distances

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/table"
)

// PHYLIP is the name of that format, and the suffix of its files.
const PHYLIP = "phy"

// MatrixFormats are those of [Table.WriteMatrix], from the default.
var MatrixFormats = []string{"tsv", "csv", PHYLIP}

// WriteMatrix writes the square table. TSV and CSV have the names in the first row and the first column.
// PHYLIP has the number of names first, and then a row for each of [Table.PhylipNames].
func (t *Table) WriteMatrix(ctx context.Context, out io.Writer, format string) error {
	w, n := bufio.NewWriter(out), len(t.names)
	header, labels, separator, missing := t.layOut(format)
	_, _ = w.WriteString(header + "\n") // the writer keeps its first error

	// The file is read once for each band of rows that fits.
	bandRows := int(max(1, min(int64(n), t.workBytes()/2/8/int64(max(n, 1)))))
	band := make([]float64, bandRows*n)
	var line []byte
	for first := 0; first < n; first += bandRows {
		end := min(first+bandRows, n)
		if err := t.readRows(ctx, band, first, end); err != nil {
			return err
		}
		for row := first; row < end; row++ {
			line = append(line[:0], labels[row]...)
			for _, distance := range band[(row-first)*n:][:n] {
				line = append(line, separator)
				if math.IsNaN(distance) {
					line = append(line, missing...)
				} else {
					line = appendDistance(line, distance)
				}
			}
			line = append(line, '\n')
			if _, err := w.Write(line); err != nil {
				return err
			}
		}
	}
	return w.Flush()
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
