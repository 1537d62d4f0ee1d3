package main

import (
	"io"
	"iter"
	"sync"
)

const (
	batchesInFlight = 4
	batchRows       = 2048
	bulkyBatchRows  = 8
)

// A batch is results whose rows are being spelled while the join goes on.
type batch[Result comparable] struct {
	results  []Result
	text     []byte
	spelling sync.WaitGroup
}

// spell starts on the rows, and leaves b without results.
func (b *batch[Result]) spell(row func([]byte, Result) []byte) {
	results := b.results
	b.results = b.results[:0]
	b.spelling.Go(func() {
		text := b.text
		for _, result := range results {
			text = row(text, result)
		}
		b.text = text
	})
}

// flush waits for the rows and writes them. Only then may b take new results.
func (b *batch[Result]) flush(out io.Writer) (err error) {
	b.spelling.Wait()
	if len(b.text) > 0 {
		_, err = out.Write(b.text)
	}
	b.text = b.text[:0]
	return err
}

// writeRows writes the header and the results in order, spelling them on other threads.
func (t table[Result]) writeRows(out io.Writer, results iter.Seq2[Result, error]) error {
	var ring [batchesInFlight]batch[Result]
	size, turn := batchRows, 0
	if t.bulky {
		size = bulkyBatchRows
	}
	// pass hands on the current batch, and makes the oldest the current one.
	pass := func() error {
		if t.header != nil {
			ring[turn].text, t.header = []byte(t.header()), nil
		}
		ring[turn].spell(t.row)
		turn = (turn + 1) % len(ring)
		return ring[turn].flush(out)
	}
	for result, err := range results {
		if err != nil {
			return err
		}
		current := &ring[turn]
		current.results = append(current.results, result)
		if t.cover != nil {
			t.cover(&current.results[len(current.results)-1])
		}
		if len(current.results) == size {
			if err := pass(); err != nil {
				return err
			}
		}
	}
	for range ring {
		if err := pass(); err != nil {
			return err
		}
	}
	return nil
}
