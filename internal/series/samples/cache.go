package samples

import "time"

const (
	timesPerBlock = 512
	// The blocks of a cache take from 64 KiB to 32 MiB.
	minTimeBlocks, maxTimeBlocks = 16, 8192
)

// A TimeCache keeps blocks of a Set's times, direct-mapped, which spares a read for each result.
type TimeCache struct {
	Err    error // of the first read that failed
	set    *Set
	blocks []timeBlock
}

type timeBlock struct {
	number int64
	times  []int64
}

// NewTimeCache returns a cache of about the given size.
func NewTimeCache(set *Set, bytes int64) *TimeCache {
	return &TimeCache{set: set, blocks: make([]timeBlock, min(max(bytes/(8*timesPerBlock), minTimeBlocks), maxTimeBlocks))}
}

// At returns the time at a position, in UTC. It means nothing once Err is set.
func (c *TimeCache) At(position int64) time.Time { return time.UnixMicro(c.micros(position)).UTC() }

func (c *TimeCache) micros(position int64) int64 {
	number := position / timesPerBlock
	block := &c.blocks[number%int64(len(c.blocks))]
	if block.times == nil {
		*block = timeBlock{number: -1, times: make([]int64, timesPerBlock)}
	}
	if block.number != number && c.Err == nil {
		block.number, c.Err = number, c.set.Times(block.times, number*timesPerBlock)
	}
	return block.times[position%timesPerBlock]
}
