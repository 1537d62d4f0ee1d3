package parallel

import "golang.org/x/sync/errgroup"

// A Relay collects items, and has each batch of them consumed while the next is collected.
type Relay[T any] struct {
	alone        bool
	batch        int
	consume      func([]T) error
	open, handed []T
	consumer     errgroup.Group
}

// NewRelay returns a Relay whose batches reach consume in order, one at a time. It may change them.
func NewRelay[T any](threads, batch int, consume func([]T) error) *Relay[T] {
	return &Relay[T]{alone: threads < 2, batch: batch, consume: consume}
}

// Add copies items into one batch. It may report the failure of an earlier batch.
func (r *Relay[T]) Add(items ...T) error {
	r.open = append(r.open, items...)
	if len(r.open) < r.batch {
		return nil
	}
	if r.alone || len(r.open) > 2*r.batch { // so that only one buffer grows large
		return r.Flush()
	}
	if err := r.consumer.Wait(); err != nil {
		return err
	}
	r.open, r.handed = r.handed[:0], r.open
	r.consumer.Go(func() error { return r.consume(r.handed) })
	return nil
}

// Flush returns once all items are consumed. It must end the use of r, even after a failure.
func (r *Relay[T]) Flush() error {
	if err := r.consumer.Wait(); err != nil || len(r.open) == 0 {
		return err
	}
	full := r.open
	r.open = r.open[:0]
	return r.consume(full)
}
