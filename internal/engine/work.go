package engine

import "context"

// work does tasks until there are no more.
func (p *pool[Frame]) work(ctx context.Context, worker Worker[Frame], progress *Progress) error {
	for t := range p.tasks {
		if t.load != nil {
			if err := p.load(ctx, worker, t); err != nil {
				return err
			}
		}
		for _, pair := range t.pairs {
			a, b := pair[0], pair[1]
			if !await(ctx, a.loaded) || !await(ctx, b.loaded) {
				return context.Cause(ctx)
			}
			if err := worker.Join(ctx, a.frame, b.frame); err != nil {
				return err
			}
			a.release()
			b.release()
			progress.Advance(1)
		}
	}
	return nil
}

func (p *pool[Frame]) load(ctx context.Context, worker Worker[Frame], t task[Frame]) error {
	if t.previous != nil && !await(ctx, t.previous.vacated) {
		return context.Cause(ctx)
	}
	if t.clearing != nil && !t.clearing.run(ctx, p.room.release) {
		return context.Cause(ctx)
	}
	if err := worker.Load(t.load.side, t.load.page, t.load.frame); err != nil {
		return err
	}
	p.reads.Add(1)
	close(t.load.loaded)
	t.load.release()
	return nil
}

// await waits for event to be closed, and reports false if ctx has ended.
func await(ctx context.Context, event <-chan struct{}) bool {
	select {
	case <-event: // the usual case, which takes no lock
	default:
		select {
		case <-event:
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}
