package correlate

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/series/samples"
)

// An Observer receives what the command draws and tabulates beside the rows. It travels in the context, so that the
// library need not export it. Its functions may be nil, and are called one at a time.
type Observer struct {
	// Start receives the names of the series: those of A, and then, across two sides, those of B.
	Start func(names []string, across bool) error
	// Score receives the rank value of every pair that counts, in no set order, with the indexes of its names.
	Score func(a, b int, value float64) error
	// Trace receives the first Traces pairs of the result.
	Trace  func(Trace)
	Traces int
}

// A Trace is the correlation of a pair through time.
type Trace struct {
	A, B   string
	Lag    int64
	Mean   float64
	Window int
	Timed  bool
	// Lines has x and the correlation for each point, and a new line after each gap. A window's x is where it ends in A:
	// a time in seconds since 1970, or a row.
	Lines [][]float64
}

type observerKey struct{}

// WithObserver returns a context under which [Run] reports to o.
func WithObserver(ctx context.Context, o *Observer) context.Context {
	return context.WithValue(ctx, observerKey{}, o)
}

func observerOf(ctx context.Context) *Observer {
	if o, ok := ctx.Value(observerKey{}).(*Observer); ok {
		return o
	}
	return new(Observer)
}

func (o *Observer) start(sets []*samples.Set) error {
	if o.Start == nil {
		return nil
	}
	var names []string
	for _, set := range sets {
		for _, s := range set.Series {
			names = append(names, s.Name)
		}
	}
	return o.Start(names, len(sets) > 1)
}
