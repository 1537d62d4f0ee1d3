package pagegraph

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

func parseDigits(field []byte) (number uint64, ok bool) {
	const safeDigits = 19
	if len(field) == 0 || len(field) > safeDigits {
		number, err := strconv.ParseUint(string(field), 10, 64)
		return number, err == nil
	}
	for _, c := range field {
		c -= '0'
		if c > 9 {
			return 0, false
		}
		number = number*10 + uint64(c)
	}
	return number, true
}

// parseWhole also takes 10.0 and 1e+05, as NumPy and R write whole numbers, while a float64 holds them exactly.
func parseWhole(field []byte) (number uint64, ok bool) {
	number, ok = parseDigits(field)
	if ok || !isNumeric(field) {
		return number, ok
	}
	value, _ := strconv.ParseFloat(string(field), 64)
	return uint64(value), value >= 0 && value < 1<<53 && value == math.Trunc(value)
}

// isNumeric reports whether field is a decimal number, which may be no page.
func isNumeric(field []byte) bool {
	if _, ok := parseDigits(field); ok {
		return true
	}
	if strings.Trim(string(field), "0123456789+-.eE") != "" {
		return false
	}
	_, err := strconv.ParseFloat(string(field), 64)
	return !errors.Is(err, strconv.ErrSyntax)
}

func notAPage(field []byte) error {
	return fmt.Errorf("%.40q is not a page; give a name, or a whole number from 0 to 2^64-1", field)
}

// compareNames counts the number at a name's end as one, so that r2 comes before r10.
func compareNames(a, b string) int {
	stemA, stemB := strings.TrimRight(a, "0123456789"), strings.TrimRight(b, "0123456789")
	return cmp.Or(strings.Compare(stemA, stemB), cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}
