package table

import (
	"bytes"
	"math"
	"slices"
	"strings"
)

// findDecimal takes the decimal mark from the first sampled cell that fits only
// one, among the columns of numbers.
func (r *Reader) findDecimal() {
	if r.typed {
		return // the sample does not tell numbers from text that looks like them
	}
	for _, row := range r.Sample {
		for c, cell := range row.Cells {
			if r.decimal != 0 {
				return
			}
			if row.types[c] == number && r.holdsNumbers(c) && strings.ContainsAny(cell, ".,") {
				r.decimal = readNumber([]byte(cell)).mark()
			}
		}
	}
}

func (r *Reader) holdsNumbers(c int) bool {
	return c >= len(r.Columns) || r.Columns[c].Dates+r.Columns[c].Clocks+r.Columns[c].Words == 0
}

// Number returns cell c of the current row, or NaN for a gap.
func (r *Reader) Number(c int) (float64, error) {
	value, err := r.number(c)
	if c < len(r.sums) {
		r.sums[c].add(value)
	}
	return value, err
}

func (r *Reader) number(c int) (float64, error) {
	cell := r.Cell(c)
	plain, n := pointNumber(cell)
	if n == len(cell) && n > 0 && (r.decimal == '.' || r.isTyped(c) || bytes.IndexByte(cell, '.') < 0) {
		return plain, nil
	}
	if IsGap(cell) {
		return math.NaN(), nil
	}
	values := readNumber(cell[:min(len(cell), maxSampledCell)])
	if !values.fits() || len(cell) > maxSampledCell {
		return 0, r.Errorf("%s is not a number; mend it, or leave it empty for a gap", r.describe(c))
	}
	if values.point == values.comma {
		return values.point, nil
	}
	if r.decimal == 0 {
		r.decimal = values.mark()
		if r.decimal == 0 && !r.settleDecimal(c) {
			return 0, r.Errorf(`%s may be %v or %v, and no other cell%s tells which; give --decimal "." or --decimal ","`,
				r.describe(c), values.point, values.comma, r.withinReach())
		}
	}
	value := r.choose(values)
	if math.IsNaN(value) {
		return 0, r.Errorf(`%s is not a number where the decimal mark is "%c"; mend it, or give the right --decimal`,
			r.describe(c), r.decimal)
	}
	return value, nil
}

// isTyped tells whether the format says that cell c is a number, whose decimal mark is then a point.
func (r *Reader) isTyped(c int) bool { return r.typed && c < len(r.cells) && !r.cells[c].quoted }

func (r *Reader) choose(values readings) float64 {
	if r.decimal == ',' {
		return values.comma
	}
	return values.point
}

// Peek returns a sampled cell as a number, or NaN. It settles nothing.
func (r *Reader) Peek(cell string) float64 {
	if value, n := pointNumber([]byte(cell)); n == len(cell) && n > 0 && (r.typed || r.decimal != ',') {
		return value
	}
	return r.choose(readNumber([]byte(cell)))
}

// settleDecimal looks for a cell that tells how to read one like 1,234.
func (r *Reader) settleDecimal(ambiguous int) bool {
	// Only where semicolons hint at decimal commas is 1.234 in real doubt.
	likelyPoint := r.separator != ';' && bytes.IndexByte(r.Cell(ambiguous), ',') < 0
	visit := func() bool {
		for c := 0; c < len(r.cells) && r.decimal == 0; c++ {
			cell := r.Cell(c)
			if len(cell) < maxSampledCell && r.holdsNumbers(c) && !r.isTyped(c) && bytes.ContainsAny(cell, ".,") {
				r.decimal = readNumber(cell).mark()
			}
		}
		return r.decimal == 0 && (!likelyPoint || r.next-r.keep < sampleSize)
	}
	if visit() {
		_ = r.lookAhead(visit) // Next meets any error again
	}
	if r.decimal == 0 && likelyPoint {
		r.decimal = '.'
		// Beside 987, 1.234 may well be thousands.
		if r.separator != ',' &&
			slices.ContainsFunc(r.Sample, func(row Row) bool { return isBelowThousand(row.Cell(ambiguous)) }) {
			r.Warnf(`%s was read with a decimal point; give --decimal "," if the point groups thousands`, r.describe(ambiguous))
		}
	}
	return r.decimal != 0
}

func isBelowThousand(cell string) bool {
	return cell != "" && len(cell) <= 3 && strings.Trim(cell, "0123456789") == ""
}

// Numbers fills p from the next rows of a table of one column, for as long as
// they are plain numbers and at hand. It may read none; Next goes on from there.
func (r *Reader) Numbers(p []float64) int {
	if len(r.Columns) != 1 || r.unrolled || r.typed || !r.begun || r.decimal == ',' {
		return 0
	}
	text, n := r.buffer[r.next:], 0
	for ; n < len(p); n++ {
		value, size := pointNumber(text)
		if size == 0 || size+1 >= len(text) || r.decimal == 0 && hasPoint(text[:size]) {
			break
		}
		if text[size] == '\r' && text[size+1] == '\n' {
			size++
		} else if !isLineEnd(text[size]) {
			break
		}
		p[n], text = value, text[size+1:]
	}
	r.next = len(r.buffer) - len(text)
	r.nextLine += int64(n)
	return n
}

// hasPoint looks for a decimal point. On a few digits it is faster than bytes.IndexByte.
func hasPoint(text []byte) bool {
	for _, c := range text {
		if c == '.' {
			return true
		}
	}
	return false
}
