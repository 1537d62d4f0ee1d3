package correlate

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Signs are the ways to rank a pair, from the default: by its mean, by the negative of that, or by its size.
var Signs = []string{"positive", "negative", "both"}

// Params say what is measured, and which pairs are wanted.
type Params struct {
	// Window is 0 for one window of all the times at which both series have a value.
	Window     int
	Lags       int
	Sign       string
	MinOverlap Overlap
	// The result is the Top pairs among those whose rank value is MinValue or more.
	Top      int
	MinValue float64
}

// A Pair is two series at their best lag. Parts store its memory, so it never changes.
type Pair struct {
	A, B                 int32
	Lag, Windows         int64
	Mean, Min, Max, Last float64
}

// value is what a pair is ranked by.
func (p *Params) value(mean float64) float64 {
	if p.Sign == "negative" || p.Sign == "both" && mean < 0 {
		return -mean
	}
	return mean
}

func (p *Params) order(x, y Pair) int {
	if u, v := p.value(x.Mean), p.value(y.Mean); u != v {
		return cmp.Compare(v, u)
	}
	return cmp.Or(cmp.Compare(x.A, y.A), cmp.Compare(x.B, y.B))
}

// rounded keeps twelve decimals of a correlation. Its errors lie well below those. Adding 0 turns -0 into 0.
func rounded(r float64) float64 { return math.Round(min(max(r, -1), 1)*1e12)/1e12 + 0 }

// An Overlap is a number of windows or times, or a share of the calendar's.
type Overlap struct {
	count int64
	share *big.Rat // nil for a count
}

// ParseOverlap reads a count such as "250" or "1k", or a percentage. The empty text is "50%".
func ParseOverlap(text string) (Overlap, error) {
	number, isShare := strings.CutSuffix(cmp.Or(text, "50%"), "%")
	digits := strings.TrimRight(number, "kKM")
	exponent, known := map[string]string{"": "", "k": "e3", "K": "e3", "M": "e6"}[number[len(digits):]]
	if known && strings.Trim(digits, ".0123456789") == "" {
		value, ok := new(big.Rat).SetString(digits + exponent)
		if ok && isShare && value.Cmp(big.NewRat(100, 1)) <= 0 {
			return Overlap{share: value.Quo(value, big.NewRat(100, 1))}, nil
		}
		if ok && !isShare && value.IsInt() && value.Num().IsInt64() {
			return Overlap{count: value.Num().Int64()}, nil
		}
	}
	return Overlap{}, fmt.Errorf("min-overlap is %s; give a count such as 250, or a percentage up to 100%% such as 50%%",
		strconv.Quote(text))
}

// of returns the smallest count, from 1, that reaches the overlap on a calendar with so many windows or times.
func (o Overlap) of(whole int64) int64 {
	if o.share == nil {
		return max(o.count, 1)
	}
	n := new(big.Int).Mul(o.share.Num(), big.NewInt(-whole))
	return max(-n.Div(n, o.share.Denom()).Int64(), 1) // Div rounds down, so the negative rounds up
}
