package result

import (
	"io"
	"sync"
)

const batchesInFlight = 4

// A writer formats batches of rows on other threads while the join goes on, and writes them in order.
type writer[R any] struct {
	out       io.Writer
	appendRow func([]byte, *R) []byte
	batchRows int
	ring      [batchesInFlight]batch[R]
	current   int
}

type batch[R any] struct {
	rows       []R
	text       []byte
	formatting sync.WaitGroup
}

// NewWriter returns a sink that writes header, and then what appendRow makes of each row.
// It holds a few times batchRows rows, and runs appendRow on several threads at once.
func NewWriter[R any](out io.Writer, header []byte, batchRows int, appendRow func([]byte, *R) []byte) Sink[R] {
	w := &writer[R]{out: out, appendRow: appendRow, batchRows: batchRows}
	w.ring[0].text = header
	return w
}

func (w *writer[R]) Add(row *R) error {
	b := &w.ring[w.current]
	b.rows = append(b.rows, *row)
	if len(b.rows) < w.batchRows {
		return nil
	}
	return w.rotate()
}

func (w *writer[R]) Close() error {
	for range batchesInFlight {
		if err := w.rotate(); err != nil {
			return err
		}
	}
	return nil
}

// rotate starts to format the current batch, and writes the oldest, which takes its place.
func (w *writer[R]) rotate() (err error) {
	full := &w.ring[w.current]
	full.formatting.Go(func() {
		// Locals, since the batch that is being filled may share a cache line with these fields.
		rows, text, appendRow := full.rows, full.text, w.appendRow
		for i := range rows {
			text = appendRow(text, &rows[i])
		}
		full.text = text
	})
	w.current = (w.current + 1) % batchesInFlight
	oldest := &w.ring[w.current]
	oldest.formatting.Wait()
	if len(oldest.text) > 0 {
		_, err = w.out.Write(oldest.text)
	}
	// Another core has read these rows. Taking their cache lines back at once is faster than one at each Add.
	clear(oldest.rows)
	oldest.rows, oldest.text = oldest.rows[:0], oldest.text[:0]
	return err
}
