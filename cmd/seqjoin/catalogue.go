package main

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"iter"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/storage/labels"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A catalogue keeps the target's records for the header of a result, which may be written after the join has ended.
type catalogue struct {
	// checks may each refuse the records of a target and a query.
	checks []func(targets, queries alignment.Sequences) error
	// entryBytes is the memory that a writer holds for each record, beside its name.
	entryBytes int64

	entries *labels.Table // each a length and a name
	count   int64
	memory  int64
	err     error
}

// newCatalogue returns an empty catalogue, which spills into dir.
func newCatalogue(dir *store.Dir, memory int64) *catalogue {
	return &catalogue{entries: labels.New(dir, memory/64), memory: memory}
}

// list returns the library's option List, which is nil if there is nothing to check.
func (c *catalogue) list() func(targets, queries iter.Seq2[seqjoin.SequenceInfo, error]) error {
	if len(c.checks) == 0 {
		return nil
	}
	return func(targets, queries iter.Seq2[seqjoin.SequenceInfo, error]) error {
		var err error
		if c.count == 0 {
			err = c.keep(c.sequencesOf(targets))
		}
		for _, check := range c.checks {
			err = cmp.Or(err, check(c.targets, c.sequencesOf(queries)))
		}
		return cmp.Or(c.err, err)
	}
}

func (c *catalogue) keep(targets alignment.Sequences) error {
	const memoryShare = 8
	var entry []byte
	var held int64
	for name, length := range targets {
		entry = append(binary.AppendVarint(entry[:0], length), name...)
		if err := c.entries.Add(entry); err != nil {
			return err
		}
		c.count, held = c.count+1, held+c.entryBytes+int64(len(name))
	}
	if c.entryBytes > 0 && held > c.memory/memoryShare {
		return fmt.Errorf("this format holds the names of the target's %d records, which do not fit into --memory; "+
			"%dM will do, or choose --format sam", c.count, held*memoryShare>>20+1)
	}
	return nil
}

func (c *catalogue) sequencesOf(infos iter.Seq2[seqjoin.SequenceInfo, error]) alignment.Sequences {
	return func(yield func(string, int64) bool) {
		for info, err := range infos {
			c.err = cmp.Or(c.err, err)
			if err != nil || !yield(info.Name, info.Length) {
				return
			}
		}
	}
}

// targets yields the name and length of each record. Close reports a failure.
func (c *catalogue) targets(yield func(string, int64) bool) {
	next := c.entries.Scan()
	for range c.count {
		entry, err := next()
		c.err = cmp.Or(c.err, err)
		length, size := binary.Varint(entry)
		if err != nil || !yield(string(entry[size:]), length) {
			return
		}
	}
}

// Close says whether every listing was whole.
func (c *catalogue) Close() error { return c.err }
