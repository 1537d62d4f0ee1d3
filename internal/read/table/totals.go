package table

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

var totalNames = strings.Fields(
	`total totals grandtotal totalgeneral sum summe gesamt gesamtergebnis totale average avg mean median count
	min max highest lowest 合计 总计 合計 総計 итого всего`)

// isTotal recognises the name of a row that sums up the others.
func isTotal(cell []byte) bool {
	return len(cell) < 32 && slices.Contains(totalNames, Fold(stream.Western(cell)))
}

// A columnSum holds the numbers that have been read from a column.
type columnSum struct{ sum, size, count float64 }

func (s *columnSum) add(value float64) {
	if !math.IsNaN(value) {
		s.sum, s.size, s.count = s.sum+value, s.size+math.Abs(value), s.count+1
	}
}

// isShownBy tells whether a cell has the sum or the mean, as far as its digits go.
func (s columnSum) isShownBy(cell []byte, value float64) bool {
	const rounding = 1e-9 // of sums that were taken in another order
	slack := 0.0
	if mark := bytes.LastIndexAny(cell, ".,"); mark >= 0 {
		slack = math.Pow10(mark + 1 - len(cell))
	}
	return math.Abs(value-s.sum) <= slack+float64(rounding*s.size) ||
		math.Abs(value-s.sum/s.count) <= slack+float64(rounding*s.size)/s.count
}

// watchTotals has the numbers summed if a column of text could name a row of totals.
func (r *Reader) watchTotals() {
	r.labelColumn = slices.IndexFunc(r.Columns, func(c Column) bool { return c.Words > 0 })
	if r.labelColumn >= 0 && len(r.Columns) > 1 && !r.options.Ragged {
		r.sums = make([]columnSum, len(r.Columns))
	}
}

// skipTotal leaves out a last row that is named like a total, if its numbers bear that out.
// Otherwise the row stays, with a warning, since a place may have that name.
func (r *Reader) skipTotal() bool {
	const nearEnd = 64 // spares all other rows the folding
	if r.sums == nil || len(r.buffer)-r.next > nearEnd || !isTotal(r.Cell(r.labelColumn)) {
		return false
	}
	if err := r.lookAhead(func() bool { return false }); !errors.Is(err, io.EOF) {
		return false
	}
	shown, other := 0, 0
	for c, sum := range r.sums {
		if classify(r.Cell(c)) == date { // SUM and MAX are also tickers
			return false
		}
		switch value := r.Peek(string(r.Cell(c))); {
		case sum.count < 2 || math.IsNaN(value):
		case sum.isShownBy(r.Cell(c), value):
			shown++
		default:
			other++
		}
	}
	name := stream.Western(r.Cell(r.labelColumn))
	if other > 0 || shown == 0 && r.given < 3 {
		r.Warnf("line %d (%q) was read as data; remove it if it sums up the others", r.line, name)
		return false
	}
	r.Warnf("line %d (%q) sums up the others, and was skipped", r.line, name)
	return true
}
