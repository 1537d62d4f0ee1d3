// Package parallel spreads numbered items of work over threads.
package parallel

import (
	"cmp"
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls do once for each item in [0, items), on up to threads goroutines,
// and stops early at the first error or when ctx ends. Calls with the same
// worker, which is below threads, never overlap.
func For(ctx context.Context, threads, items int, do func(worker, item int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for worker := range min(threads, items) {
		group.Go(func() error {
			for item := int(next.Add(1)) - 1; item < items; item = int(next.Add(1)) - 1 {
				if ctx.Err() != nil {
					return context.Cause(ctx)
				}
				if err := do(worker, item); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// InBlocks is For, but each worker takes one block of consecutive items, in order.
// What the workers collect, laid end to end, is thus the same for any number of them.
func InBlocks(ctx context.Context, threads, items int, do func(worker, item int) error) error {
	return For(ctx, threads, threads, func(_, worker int) error {
		for item := worker * items / threads; item < (worker+1)*items/threads; item++ {
			if err := cmp.Or(context.Cause(ctx), do(worker, item)); err != nil {
				return err
			}
		}
		return nil
	})
}
