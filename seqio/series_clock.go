package seqio

import (
	"time"

	"github.com/seqjoin/seqjoin/internal/base/clock"
)

// A seriesClock reads the times of one series, and notes whether all of them are local midnights.
type seriesClock struct {
	clock.Resolver
	minOffset, maxOffset int64
	hasClock             bool
}

func newSeriesClock(zone *time.Location) seriesClock {
	return seriesClock{Resolver: clock.Resolver{Default: zone}, minOffset: clock.Day, maxOffset: -clock.Day}
}

// add returns the instant of the next row, and its offset from UTC.
func (c *seriesClock) add(written clock.Written) (at, offset int64, err error) {
	at, offset, err = c.Resolve(written)
	c.minOffset, c.maxOffset = min(c.minOffset, offset), max(c.maxOffset, offset)
	c.hasClock = c.hasClock || (at+offset)%clock.Day != 0 || c.maxOffset-c.minOffset >= clock.Day
	return at, offset, err
}

// describe gives a series of midnights an offset within twelve hours of every row's.
func (c *seriesClock) describe(info *SeriesInfo) {
	info.Zoned, info.DateOffset = c.Zoned(), 0
	if c.Zoned() && !c.hasClock && (c.minOffset != 0 || c.maxOffset != 0) {
		info.DateOffset = (c.minOffset+c.maxOffset)/2 | 1
	}
}
