// Package collection holds an input of sequences, packed on disk. Its records are laid
// end to end, one spacer letter between neighbours, and a position is an offset in that whole.
package collection

import (
	"fmt"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/labels"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Collection is one input, packed.
type Collection struct {
	File *packed.File
	// Records are laid out in File. Listed are the input's, which are the same unless excerpts have been cut from them.
	Records, Listed *Records
	Letters         int64 // spacers included
	Held            int64 // the letters of all records, without spacers
	// Reach is the end of the last record that holds a window, or 0. Long counts such records.
	Reach int64
	Long  int

	options  Options
	names    *labels.Table
	excerpts *excerpts // nil unless cut
	census   census
	// These hold the whole input, at the positions of the records that Locate returns. qualities may be nil.
	masked, unmasked *packed.File
	qualities        *store.File
}

func newCollection(job *engine.Job, options Options) *Collection {
	records := &Records{ascending{limit: int64(job.InputCap) / recordShare}}
	return &Collection{options: options, Records: records, Listed: records}
}

// add lays the next record after the spacer of the last.
func (c *Collection) add(length int64) {
	c.Records.spacers.add(c.Letters + length)
	if length >= int64(max(c.options.Window, 1)) {
		c.Reach, c.Long = c.Letters+length, c.Long+1
	}
	c.Letters += length + 1
	c.Held += length
}

// Holds reports whether the windows that start from first to last lie in one record.
func (c *Collection) Holds(first, last int64) bool {
	i := c.Records.From(first)
	if i == c.Records.Len() {
		return false
	}
	record := c.Records.At(i)
	return record.Start <= first && first <= last && last <= record.End()-int64(c.options.Window)
}

// AppendLong appends the records that may hold a window which starts in [from, to].
func (c *Collection) AppendLong(records []Record, from, to int64) []Record {
	for i := c.Records.From(from); i < c.Records.Len(); i++ {
		record := c.Records.At(i)
		if record.Start > to {
			break
		}
		if record.Length >= int64(c.options.Window) {
			records = append(records, record)
		}
	}
	return records
}

// Locate returns the input's record that holds position, and the offset in it.
func (c *Collection) Locate(position int64) (Record, int64) {
	if c.excerpts != nil {
		e := c.ExcerptAt(position)
		return e.whole, e.From + position - e.start
	}
	record := c.Records.At(c.Records.From(position))
	return record, position - record.Start
}

// Name returns that of a record from Locate. It serves one goroutine.
func (c *Collection) Name(record Record) (string, error) { return c.names.Get(int64(record.Number)) }

// List passes each of the input's records to visit, with a name that is valid during the call, and stops at the first error.
func (c *Collection) List(visit func(record Record, name []byte) error) error {
	next := c.names.Scan()
	for record := range c.Listed.All() {
		name, err := next()
		if err == nil {
			err = visit(record, name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Warn says why the input, or some of it, can match nothing, or that it seems to be of another kind.
func (c *Collection) Warn(job *engine.Job, name string) {
	noun, window := "record", c.options.Window
	if c.options.isRanged() {
		noun = "range"
	}
	switch short := c.Records.Len() - c.Long; {
	case c.Listed.Len() == 0:
		job.Warn(name + " holds no records")
	case c.Long == 0 && c.options.isRanged():
		job.Warn(fmt.Sprintf("%s has no range or record as long as the window of %d; try a smaller --window", name, window))
	case c.Long == 0:
		job.Warn(fmt.Sprintf("%s has no record as long as the window of %d; try a smaller --window", name, window))
	case short == 1:
		job.Warn(fmt.Sprintf("%s: 1 of its %d %ss is shorter than the window of %d, and matches nothing",
			name, c.Records.Len(), noun, window))
	case short > 1:
		job.Warn(fmt.Sprintf("%s: %d of its %d %ss are shorter than the window of %d, and match nothing",
			name, short, c.Records.Len(), noun, window))
	}
	if c.Long > 0 && c.options.Alphabet == packed.Protein && c.census.looksLikeDNA() {
		job.Warn(name + " looks like DNA, but is joined as protein; seqjoin dna compares both strands")
	}
}
