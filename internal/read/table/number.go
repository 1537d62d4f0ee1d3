package table

import (
	"bytes"
	"math"
	"math/bits"
	"strconv"
	"strings"
	"unicode"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

func isDigit(c byte) bool { return c-'0' <= 9 }

var powersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
}

// plainNumber reads digits with an optional minus and point from the start of
// text, and returns their length, or 0 if there are none.
func plainNumber(text []byte) (value float64, n int) {
	var mantissa uint64
	if len(text) > 0 && text[0] == '-' {
		n = 1
	}
	first, decimals := n, 0
	for ; n < len(text) && isDigit(text[n]); n++ {
		mantissa = 10*mantissa + uint64(text[n]-'0')
	}
	digits := n - first
	if n < len(text) && text[n] == '.' {
		for n++; n < len(text) && isDigit(text[n]); n++ {
			mantissa = 10*mantissa + uint64(text[n]-'0')
			decimals++
		}
	}
	digits += decimals
	if digits == 0 {
		return 0, 0
	}
	if digits >= len(powersOfTen) {
		value, _ = strconv.ParseFloat(string(text[:n]), 64) // too large gives infinity
		return value, n
	}
	// Both operands are exact, so the quotient is rounded once (Clinger, "How to
	// read floating point numbers accurately").
	value = float64(int64(mantissa)) / powersOfTen[decimals]
	if mantissa > 1<<53 {
		value = divide(mantissa, uint64(powersOfTen[decimals]))
	}
	if first == 1 {
		value = -value
	}
	return value, n
}

// divide returns a/b, correctly rounded: the integer quotient has at least 63
// bits, and its last one records whether anything remained.
func divide(a, b uint64) float64 {
	shiftA, shiftB := bits.LeadingZeros64(a), bits.LeadingZeros64(b)
	a, b = a<<shiftA, b<<shiftB
	quotient, remainder := bits.Div64(a>>1, a<<63, b)
	quotient = quotient>>1 | quotient&1 | min(remainder, 1)
	return float64(int64(quotient)) * math.Float64frombits(uint64(1023-62+shiftB-shiftA)<<52)
}

// LeadingNumber reads a number such as -1.5 or 2e-3 from the start of text,
// correctly rounded, and returns its length, or 0 if there is none.
func LeadingNumber(text []byte) (value float64, n int) { return pointNumber(text) }

// pointNumber is plainNumber with an optional exponent.
func pointNumber(text []byte) (value float64, n int) {
	value, n = plainNumber(text)
	if n == 0 || n+1 >= len(text) || text[n]|0x20 != 'e' {
		return value, n
	}
	end := n + 2
	for end < len(text) && isDigit(text[end]) {
		end++
	}
	if scaled, err := strconv.ParseFloat(string(text[:end]), 64); err == nil {
		return scaled, end
	}
	return value, n
}

// IsGap tells whether a cell is one of the known marks of a missing value.
func IsGap(cell []byte) bool {
	if len(cell) > 8 {
		return false
	}
	switch strings.ToLower(string(cell)) {
	case "", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "nil", "missing", `\n`,
		".", "..", "-", "--", "?", "–", "—", "\x96", "\x97", "#n/a", "#na", "#n/a n/a", "#nv":
		return true
	}
	return false
}

// readings holds a cell's value under each decimal mark, or NaN.
type readings struct{ point, comma float64 }

func (r readings) fits() bool { return !math.IsNaN(r.point) || !math.IsNaN(r.comma) }

// mark returns the only decimal mark that fits, or 0.
func (r readings) mark() byte {
	switch point, comma := !math.IsNaN(r.point), !math.IsNaN(r.comma); {
	case point && !comma:
		return '.'
	case comma && !point:
		return ','
	}
	return 0
}

var (
	currencies = []string{
		"US$", "R$", "C$", "A$", "HK$", "USD", "EUR", "GBP", "JPY", "CHF",
		"INR", "CNY", "CAD", "AUD", "PLN", "Rs.", "Rs", "zł", "kr",
	}
	scales = map[byte]int{'%': -2, 'k': 3, 'K': 3, 'M': 6, 'B': 9, 'T': 12}
)

func trimCurrency(text string) string {
	if text == "" || isDigit(text[0]) && isDigit(text[len(text)-1]) {
		return text
	}
	for _, c := range currencies {
		text = strings.TrimSuffix(strings.TrimPrefix(text, c), c)
	}
	return strings.TrimFunc(text, func(c rune) bool { return unicode.IsSpace(c) || unicode.Is(unicode.Sc, c) })
}

// readNumber reads a number as a spreadsheet shows it. 5% is 0.05.
func readNumber(cell []byte) readings {
	none := readings{math.NaN(), math.NaN()}
	if !bytes.ContainsAny(cell, "0123456789") {
		if value, err := strconv.ParseFloat(string(cell), 64); err == nil {
			return readings{value, value} // infinity, which is the caller's to refuse
		}
		return none
	}
	text, negative := cutSign(trimCurrency(strings.ReplaceAll(stream.Western(cell), "−", "-")))
	text, exponent := trimCurrency(text), 0
	if text == "" {
		return none
	}
	if scale, ok := scales[text[len(text)-1]]; ok && !isListing(text) {
		text, exponent = strings.TrimSpace(text[:len(text)-1]), scale
	} else if at := strings.IndexAny(text, "eEdD"); at > 0 {
		power, err := strconv.ParseInt(text[at+1:], 10, 16)
		if err != nil || text[at]|0x20 == 'd' && isDigit(text[at+1]) { // Fortran's D always has a sign
			return none
		}
		text, exponent = text[:at], int(power)
	}
	r := readings{readDigits(text, '.', exponent), readDigits(text, ',', exponent)}
	if negative {
		return readings{-r.point, -r.comma}
	}
	return r
}

// isListing recognises a share's number with its exchange, such as 7203.T or 0700.HK.
func isListing(text string) bool {
	number, exchange, _ := strings.Cut(text, ".")
	return number != "" && strings.Trim(number, "0123456789") == "" &&
		exchange != "" && !strings.ContainsFunc(exchange, func(c rune) bool { return !unicode.IsLetter(c) })
}

// cutSign removes one sign, on either side, or an accountant's parentheses.
func cutSign(text string) (rest string, negative bool) {
	if len(text) < 2 {
		return text, false
	}
	switch first, last := text[0], text[len(text)-1]; {
	case first == '(' && last == ')':
		return text[1 : len(text)-1], true
	case first == '-' || first == '+':
		return text[1:], first == '-'
	case last == '-':
		return text[:len(text)-1], true
	}
	return strings.CutPrefix(text, "–")
}

// readDigits returns NaN unless the digits are grouped in thousands, in lakhs
// or not at all.
func readDigits(text string, mark byte, exponent int) float64 {
	whole, fraction, _ := strings.Cut(text, string(mark))
	digits := make([]byte, 0, 32)
	var grouper rune
	run, inner := 0, 0
	for _, c := range whole {
		switch {
		case '0' <= c && c <= '9':
			digits = append(digits, byte(c))
			run++
			continue
		case !strings.ContainsRune(".,'’ \u00a0\u202f\u2009", c), run == 0, run > 3, digits[0] == '0':
			return math.NaN()
		case grouper != 0:
			if c != grouper || run != 3 && (run != 2 || c != ',') || inner != 0 && run != inner {
				return math.NaN()
			}
			inner = run
		}
		grouper, run = c, 0
	}
	if grouper != 0 && run != 3 || len(digits)+len(fraction) == 0 || strings.Trim(fraction, "0123456789") != "" {
		return math.NaN()
	}
	digits = append(append(digits, '.'), fraction...)
	if exponent != 0 {
		digits = strconv.AppendInt(append(digits, 'e'), int64(exponent), 10)
	}
	value, _ := strconv.ParseFloat(string(digits), 64) // too large gives infinity
	return value
}
