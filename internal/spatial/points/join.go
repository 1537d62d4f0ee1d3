// Package points joins points and vectors, for the command points: the pairs within a distance, or each point's nearest
// neighbours.
//
// The kernels screen blocks of points in float32 with SIMD, and decide each candidate in float64. The screen widens the
// radius by its own rounding, so it loses no pair.
package points

import (
	"cmp"
	"context"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// Params says what to find.
type Params struct {
	// Read holds the options of each input, without the carried columns.
	Read [2]geo.Options
	spatial.Reporting
	IgnoreCRS bool
	Norm      simd.Norm
	// Cosine measures 1 less the cosine, and goes with L2.
	Cosine bool
	Eps    float64
	// Unit, unless 0, asks for great-circle distances. It is the metres in the unit of Eps and of the results.
	Unit float64
	// K, unless 0, asks for nearest neighbours. Under L2, longitudes and latitudes then give metres.
	K int
	// Only the default Method finds nearest neighbours.
	Method methods.Method
	// Describe, if set, is called for each input once it is read.
	Describe func(input int, rows int64, columns []string)
}

// A join is what the stages of one call share.
type join struct {
	Params
	job     *engine.Job
	sides   [2]*side           // one and the same in a self-join
	parts   []spatial.Part     // one, except in a shard
	rest    *spatial.Remainder // of B, in a shard under K
	metric  metric
	format  spatial.Format
	encoder *encoder
	results *results
}

// Join passes the pairs of one input or two to visit, in order of (A, B), or for nearest neighbours of (A, Distance, B).
func Join(ctx context.Context, job *engine.Job, params Params, sources []archive.Source, visit func(*spatial.Match) error) error {
	if params.K > 0 && cmp.Or(params.Method, methods.Default) != methods.Default {
		return fmt.Errorf("%w: only the default finds nearest neighbours; leave out --method", methods.ErrCannotServe)
	}
	j := &join{Params: params, job: job}
	if err := job.Stage("read", func() error { return j.read(ctx, sources) }); err != nil {
		return err
	}
	find := j.find
	if job.Export != nil || job.Imports != nil {
		find = j.exchange
	}
	drain, err := find(ctx)
	if err != nil {
		return err
	}
	reporter := j.NewReporter([]*spatial.Catalogue{&j.sides[engine.A].Catalogue, &j.sides[engine.B].Catalogue},
		j.self() && j.K == 0, visit)
	return job.Stage("write", func() error {
		if err := drain(ctx, func(r result) error { return reporter.Add(r.a, r.b, 0, r.distance) }); err != nil {
			return err
		}
		return reporter.Finish()
	})
}

// A drainer passes on the final results in order.
type drainer func(ctx context.Context, visit func(result) error) error

func (j *join) self() bool { return j.sides[engine.A] == j.sides[engine.B] }

// find joins the parts.
func (j *join) find(ctx context.Context) (drainer, error) {
	j.results = newResults(j.job, j.sides[engine.A].Rows, j.sides[engine.B].Rows)
	join, drain := j.within, j.results.drain
	if j.K > 0 {
		join, drain = j.nearest, j.drainBest
	}
	for _, part := range j.parts {
		if len(part.Heaps[engine.A].Pages) == 0 || len(part.Heaps[engine.B].Pages) == 0 {
			continue
		}
		if err := j.forecast(part); err != nil {
			return nil, err
		}
		if err := join(ctx, part); err != nil {
			return nil, err
		}
	}
	return drain, nil
}

// newProblem returns the problem of finding what lies within a distance, without a kernel.
func (j *join) newProblem(heaps [2]*spatial.File, distance float64) (_ *spatial.Problem, err error) {
	reach := j.metric.reach(distance)
	j.encoder, err = newEncoder(heaps[engine.A], reach)
	if err != nil {
		return nil, err
	}
	return &spatial.Problem{
		Job:        j.job,
		Heaps:      heaps,
		Norm:       j.metric.boxNorm(reach),
		Reach:      reach,
		FrameBytes: int64(8*j.format.Width()*j.format.PageRecords) + j.encoder.layout.PageBytes(),
	}, nil
}
