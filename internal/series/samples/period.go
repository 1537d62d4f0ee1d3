package samples

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/clock"
)

// Takes lists the ways to choose the value of a period, and Empties what a period without rows may become.
// The first of each is the default.
var (
	Takes   = []string{"last", "first", "mean", "sum", "min", "max"}
	Empties = []string{"skip", "gap", "fill"}
)

// maxEmptyPeriods limits the rows that are made up for one series: 2 GiB of values are most likely a wrong unit.
const maxEmptyPeriods = 1 << 28

// byPeriod gives one row for each period, under its start. Each variable is taken from the values that are not missing.
type byPeriod struct {
	next        rowSink
	period      clock.Period
	take, empty string
	open        row
	counts      []float64 // of the open row's values
	// filler is what stands in a period without rows.
	filler, out row
}

func (b *byPeriod) add(r row) {
	if start := b.period.Start(r.time); len(b.open.values) == 0 || start != b.open.time {
		b.flush(start)
		b.open.setMissing(start, len(r.values))
		b.counts = append(b.counts[:0], make([]float64, len(r.values))...)
	}
	for v, value := range r.values {
		if !math.IsNaN(value) {
			b.open.values[v] = b.combine(b.open.values[v], value)
			b.counts[v]++
		}
	}
}

func (b *byPeriod) combine(sofar, value float64) float64 {
	if math.IsNaN(sofar) {
		return value
	}
	switch b.take {
	case "first":
		return sofar
	case "mean", "sum":
		return sofar + value
	case "min":
		return min(sofar, value)
	case "max":
		return max(sofar, value)
	}
	return value
}

// flush passes on the open period, and the empty ones from there to the given start.
func (b *byPeriod) flush(until int64) {
	if len(b.open.values) == 0 {
		return
	}
	for v := 0; b.take == "mean" && v < len(b.counts); v++ {
		b.open.values[v] /= b.counts[v]
	}
	if len(b.filler.values) == 0 {
		b.filler.setMissing(0, len(b.open.values))
	}
	if b.empty == "fill" {
		b.filler.update(b.open)
	}
	b.next.add(b.open)
	if b.empty != "gap" && b.empty != "fill" {
		return
	}
	for b.filler.time = b.period.Next(b.open.time); b.filler.time < until; b.filler.time = b.period.Next(b.filler.time) {
		b.out.set(b.filler)
		b.next.add(b.out)
	}
}

func (b *byPeriod) end() {
	b.flush(b.open.time)
	b.next.end()
}
