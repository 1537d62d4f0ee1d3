package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// The rules here recognise headers whose names are numbers.

func countsUp(cells []string, from int) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(from+i) {
			return false
		}
	}
	return len(cells) > 0
}

// isNumbering recognises columns named 0, 1, 2 above fractions, or a few years after a word.
func isNumbering(row Row, below []Row) bool {
	if len(row.Cells) < 2 {
		return false
	}
	if year, ok := yearIn(row.Cells[1]); ok && row.types[0] == word {
		return len(row.Cells) > 2 && countsUp(row.Cells[1:], year)
	}
	if len(row.Cells) > 2 { // two numbers are weaker evidence, and need all rows to agree
		below = below[:1]
	}
	return countsUp(row.Cells, 0) && !slices.ContainsFunc(below, func(r Row) bool {
		return slices.ContainsFunc(r.Cells, func(cell string) bool {
			return !strings.Contains(cell, ".") && !IsGap([]byte(cell))
		})
	})
}

// isLabelledNumbering asks for a count too long to be data by chance.
func isLabelledNumbering(row Row) bool {
	return len(row.Cells) > 8 && row.types[0] == word && (countsUp(row.Cells[1:], 0) || countsUp(row.Cells[1:], 1))
}

// isShareCodes recognises codes such as 600519 and 000858: different, equally long, and unlike the fractions below them.
func isShareCodes(row Row, below []Row) bool {
	const minRows = 8
	digits := len(row.Cells[0])
	if len(row.Cells) < 2 || len(row.Cells) > 1<<14 || len(below) < minRows || digits < 4 || digits > 6 {
		return false
	}
	seen, unlike := map[string]bool{}, 0
	for c, code := range row.Cells {
		if len(code) != digits || strings.Trim(code, "0123456789") != "" || seen[code] {
			return false
		}
		seen[code] = true
		lo, hi, fractions := math.Inf(1), math.Inf(-1), false
		for _, r := range below {
			if value, n := pointNumber([]byte(r.Cell(c))); n > 0 {
				lo = min(lo, value)
				hi, fractions = max(hi, value), fractions || n == len(r.Cell(c)) && strings.Contains(r.Cell(c), ".")
			}
		}
		if !fractions && lo <= hi {
			return false
		}
		// The next value lies much further from the code than any two values lie apart.
		value, _ := pointNumber([]byte(code))
		if code[0] == '0' || value > hi+(hi-lo) || value < lo-(hi-lo) {
			unlike++
		}
	}
	return 4*unlike >= 3*len(row.Cells)
}

// yearIn reads 1990, and the World Bank's "1990 [YR1990]".
func yearIn(cell string) (int, bool) {
	year, rest, digits := leadingInt(cell, 4)
	return int(year), digits == 4 && year >= 1700 && year <= 2200 && (rest == "" || rest == " [YR"+cell[:4]+"]")
}

// findYearRow returns the row of evenly spaced years that lies below any short titles, or -1.
func findYearRow(rows []Row) int {
	const minYears = 4
	at := slices.IndexFunc(rows, func(r Row) bool { return r.filled() >= minYears })
	if at < 0 || at == len(rows)-1 || !holdsYears(rows[at], minYears) || holdsYears(rows[at+1], minYears) ||
		slices.ContainsFunc(rows[:at], func(r Row) bool { return r.types[0] != word }) {
		return -1
	}
	return at
}

func holdsYears(row Row, minYears int) bool {
	var years []int64
	for c, cell := range row.Cells {
		year, ok := yearIn(cell)
		switch {
		case ok:
			years = append(years, int64(year))
		case cell != "" && (years != nil || row.types[c] != word):
			return false
		}
	}
	return len(years) >= minYears && evenlySpaced(years) && slices.Contains([]int64{-1, 1, 5, 10}, years[1]-years[0])
}

// promisedRows reads the first line of word2vec's text, which counts the words and their dimensions. It is 0 for any other.
func promisedRows(rows []Row, separator byte) int64 {
	if separator != blanks || len(rows) < 2 || len(rows[0].Cells) != 2 ||
		rows[0].Cells[1] != strconv.Itoa(len(rows[1].Cells)-1) ||
		len(rows[1].Cells) == 2 || !slices.ContainsFunc(rows[1:], func(r Row) bool { return r.types[0] == word }) {
		return 0
	}
	count, _ := strconv.ParseUint(rows[0].Cells[0], 10, 62)
	return int64(count)
}
