package seqjoin

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/series"
	"github.com/seqjoin/seqjoin/internal/series/metric"
)

// Lengths make the Window of a call the shortest of several. Each length is answered on its own, from the shortest up.
type Lengths struct {
	// Max is the longest window, and Step the difference of two lengths. A Max of 0 leaves just Window; a Step of 0 means 1.
	Max, Step int
	// BandPercent, if set, takes the place of Band: it is a share of each length, rounded down.
	BandPercent *float64
}

func (l Lengths) validate(o SeriesOptions) error {
	switch {
	case l.Max == 0 && l != Lengths{}:
		return invalid("a range of lengths needs its max")
	case l.Max != 0 && l.Max < o.Window, l.Step < 0:
		return invalid("the lengths are %d:%d:%d; give the shortest, the longest, and a positive step", o.Window, l.Max, l.Step)
	case max(l.Max, o.Window) > series.MaxLength:
		return invalid("a window holds at most %d values", series.MaxLength)
	case l.BandPercent == nil:
		return nil
	case o.Band != nil || !metric.Find(o.Metric).Warps:
		return invalid("a percentage for the band needs the metric dtw or dtw-raw, and no other band")
	case !(*l.BandPercent >= 0 && *l.BandPercent <= 100):
		return invalid("the band is %v%%; it must be from 0 to 100", *l.BandPercent)
	}
	return nil
}

// band uses exact arithmetic on the decimal digits: in floating point, 0.29 * 100 is below 29.
func (l Lengths) band(window int) *int {
	share, _ := new(big.Rat).SetString(strconv.FormatFloat(*l.BandPercent, 'f', -1, 64)) // it is finite
	share.Mul(share, big.NewRat(int64(window), 100))
	return new(int(new(big.Int).Quo(share.Num(), share.Denom()).Int64()))
}

// atLengths returns a join for each length that both sides hold, and their joiners. Prepare adapts each.
func (j seriesJoin) atLengths(
	o SeriesOptions, l Lengths, prepare func(*series.Joiner),
) (joins []seriesJoin, joiners series.Lengths) {
	longest, step := int(min(j.a.MaxLen, j.b.MaxLen)), min(cmp.Or(l.Step, 1), series.MaxLength)
	for ; o.Window <= max(l.Max, j.Window); o.Window += step {
		if o.Window > longest {
			j.job.Warn(fmt.Sprintf("the lengths from %d on were left out, since no window is that long", o.Window))
			break
		}
		if l.BandPercent != nil {
			o.Band = l.band(o.Window)
		}
		own := j
		own.Joiner = j.Like(o.params(j.Lag, j.a.Set))
		own.correlator, _ = own.Metric.(metric.Correlator)
		prepare(own.Joiner)
		joins, joiners = append(joins, own), append(joiners, own.Joiner)
	}
	return joins, joiners
}

// refuseThresholds refuses the options of pairs in a call that has its own rule for them.
func (o SeriesOptions) refuseThresholds(call string) error {
	if o.Eps != nil || o.Corr != nil || o.Exclude != nil || o.MaxLag != "" {
		return invalid("%s take none of eps, corr, exclude and max-lag", call)
	}
	return nil
}
