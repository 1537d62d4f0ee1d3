package still

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

const day = 86400

type tick struct {
	at    float64
	label string
}

// ticks returns round places on an axis, at most about maxTicks of them.
func ticks(axis scene.Axis, maxTicks float64) (all []tick) {
	minStep := (axis.Max - axis.Min) / max(maxTicks, 2)
	switch axis.Unit {
	case scene.Names:
		return nil
	case scene.Dates:
		return dateTicks(axis.Min, axis.Max, minStep)
	case scene.Bases, scene.Count:
		minStep = max(minStep, 1)
	case scene.Plain:
	}
	step := roundUp(minStep)
	label := func(x float64) string { return decimal(x, step) }
	if axis.Unit == scene.Bases {
		label = func(x float64) string { return bases(x, step) }
	}
	if len(axis.Bands) == 0 {
		return multiples(axis.Min, axis.Max, step, label)
	}
	for i, band := range axis.Bands {
		end := band.End - band.Start
		if i+1 < len(axis.Bands) || i > 0 && end < step/2 { // leaves room for the next 0, and gives a narrow band none
			end -= step / 2
		}
		if band.Reversed { // its 0 would meet that of the next band
			for _, t := range slices.Backward(multiples(step, band.End-band.Start-step/2, step, label)) {
				all = append(all, tick{band.End - t.at, t.label})
			}
			continue
		}
		for _, t := range multiples(0, end, step, label) {
			all = append(all, tick{band.Start + t.at, t.label})
		}
	}
	if !slices.ContainsFunc(all, func(t tick) bool { return t.label != "0" }) {
		return nil // zeros alone show no scale
	}
	return all
}

// roundUp returns 1, 2 or 5 times a power of ten.
func roundUp(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}

func multiples(lo, hi, step float64, label func(float64) string) (all []tick) {
	const maxTicks = 100
	for i := range maxTicks {
		x := (math.Ceil(lo/step) + float64(i)) * step
		if !(x <= hi) {
			break
		}
		all = append(all, tick{x, label(x)})
	}
	return all
}

func decimal(x, step float64) string {
	if step >= 1e9 || step < 1e-6 {
		return strconv.FormatFloat(x, 'g', 6, 64)
	}
	return strconv.FormatFloat(x, 'f', max(0, int(-math.Floor(math.Log10(step)+1e-9))), 64)
}

func bases(x, step float64) string {
	switch {
	case x == 0:
		return "0"
	case step >= 1e5:
		return decimal(x/1e6, step/1e6) + " Mb"
	case step >= 100:
		return decimal(x/1e3, step/1e3) + " kb"
	}
	return decimal(x, step) + " bp"
}

// dateTicks returns ticks at least so many seconds apart: on the clock, or at the starts of months.
func dateTicks(lo, hi, minStep float64) (all []tick) {
	format := func(layout string) func(float64) string {
		return func(x float64) string { return time.UnixMicro(int64(math.Round(x * 1e6))).UTC().Format(layout) }
	}
	if minStep < 0.5 {
		return multiples(lo, hi, roundUp(minStep), format("15:04:05.999999"))
	}
	for _, step := range []float64{1, 5, 15, 60, 300, 900, 3600, 3 * 3600, 6 * 3600, day, 2 * day, 7 * day, 14 * day} {
		switch {
		case step < minStep:
		case step < 60:
			return multiples(lo, hi, step, format(time.TimeOnly))
		case step < day:
			return multiples(lo, hi, step, format("Jan 2 15:04"))
		default:
			return multiples(lo, hi, step, format(time.DateOnly))
		}
	}
	months, layout := 12*int(roundUp(max(minStep/(500*day), 1))), "2006"
	for _, n := range []int{6, 3, 1} {
		if float64(n)*31*day >= minStep {
			months, layout = n, "2006-01"
		}
	}
	year := time.Unix(int64(lo), 0).UTC().Year()
	first := time.Date(year-year%max(months/12, 1), 1, 1, 0, 0, 0, 0, time.UTC)
	for t := first; float64(t.Unix()) <= hi; t = t.AddDate(0, months, 0) {
		if at := float64(t.Unix()); at >= lo {
			all = append(all, tick{at, t.Format(layout)})
		}
	}
	return all
}
