package parallel

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
)

// A Stream passes items to visit in order, and stops at the first error.
type Stream[T any] func(ctx context.Context, visit func(T) error) error

// Ahead returns the same stream, but with two threads or more it is made while the caller visits.
// Three batches of so many items exist at a time. Items made before a failure are still visited.
func Ahead[T any](threads, batch int, stream Stream[T]) Stream[T] {
	if threads < 2 {
		return stream
	}
	return func(ctx context.Context, visit func(T) error) error {
		ctx, cancel := context.WithCancel(ctx)
		var maker errgroup.Group
		batches := make(chan []T, 1)
		maker.Go(func() error {
			defer close(batches)
			return stream.inBatches(ctx, batch, batches)
		})
		defer func() {
			cancel()
			_ = maker.Wait() // either already reported, or caused by the cancellation
		}()
		for items := range batches {
			for _, item := range items {
				if err := visit(item); err != nil {
					return err
				}
			}
		}
		return maker.Wait()
	}
}

// inBatches reuses the memory of a batch once the second after it has been taken or queued.
func (s Stream[T]) inBatches(ctx context.Context, size int, batches chan<- []T) error {
	var open, queued, visited []T
	send := func() error {
		select {
		case batches <- open:
			open, queued, visited = slices.Delete(visited, 0, len(visited)), open, queued
			return nil
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	err := s(ctx, func(item T) error {
		open = append(open, item)
		if len(open) < size {
			return nil
		}
		return send()
	})
	return cmp.Or(err, send())
}
