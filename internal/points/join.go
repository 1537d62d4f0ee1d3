// Package points joins points and vectors: the pairs within a distance, or each point's nearest neighbours.
package points

import (
	"context"
	"fmt"
	"io"
	"reflect"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/geodata"
	"github.com/seqjoin/seqjoin/internal/methods"
	"github.com/seqjoin/seqjoin/internal/simd"
	"github.com/seqjoin/seqjoin/internal/spatial"
)

// An Input is Data, or if that is nil the file at Name, with "-" for standard input.
type Input struct {
	Name string
	Data io.Reader
}

// Params says what to find.
type Params struct {
	Read geodata.PointOptions
	Norm simd.Norm
	Eps  float64
	// Unit, unless 0, asks for great-circle distances. It is the metres in the unit of Eps and of the results.
	Unit float64
	// K, unless 0, asks for nearest neighbours. Under L2, longitudes and latitudes then give metres.
	K int
	// Method is spatial.Scheduled if nil. No other finds nearest neighbours.
	Method spatial.Method
	// Describe, if set, is called for each input once it is read.
	Describe func(input int, rows int64, columns []string)
}

// A Pair is a result. The identifiers are empty unless a column of them was named.
type Pair struct {
	A, B     int64
	AID, BID string
	Distance float64
}

// A join is what the stages of one call share.
type join struct {
	Params
	job     *engine.Job
	sides   [2]*side // one and the same in a self-join
	metric  metric
	format  spatial.Format
	encoder *encoder
	results *results
}

// Join passes the pairs of one input or two to visit, in order of (A, B), or for nearest neighbours of (A, Distance, B).
func Join(ctx context.Context, job *engine.Job, params Params, inputs []Input, visit func(Pair) error) error {
	if params.K > 0 && !isDefault(params.Method) {
		return fmt.Errorf("%w: only the default finds nearest neighbours; leave out --method", methods.ErrCannotServe)
	}
	j := &join{Params: params, job: job}
	if err := job.Stage("read", func() error { return j.read(ctx, inputs) }); err != nil {
		return err
	}
	a, b := j.sides[engine.A], j.sides[engine.B]
	if a.rows == a.missing || b.rows == b.missing {
		return nil
	}
	j.results = newResults(job, a.rows, b.rows)
	search, drain := j.within, j.results.drain
	if j.K > 0 {
		search, drain = j.nearest, j.drainBest
	}
	if err := search(ctx); err != nil {
		return err
	}
	return job.Stage("write", func() error {
		return drain(ctx, func(r result) (err error) {
			pair := Pair{A: r.a, B: r.b, Distance: r.distance}
			if a.ids != nil {
				if pair.AID, err = a.ids.Get(r.a); err != nil {
					return err
				}
				if pair.BID, err = b.ids.Get(r.b); err != nil {
					return err
				}
			}
			return visit(pair)
		})
	})
}

func isDefault(method spatial.Method) bool {
	return method == nil || reflect.ValueOf(method).Pointer() == reflect.ValueOf(spatial.Scheduled).Pointer()
}

// pose returns the problem of finding what lies within a distance, without a kernel.
func (j *join) pose(distance float64) (_ *spatial.Problem, err error) {
	reach := j.metric.reach(distance)
	if j.encoder, err = newEncoder(j.sides[engine.A].heap, reach); err != nil {
		return nil, err
	}
	return &spatial.Problem{
		Job:        j.job,
		Heaps:      [2]*spatial.File{j.sides[engine.A].heap, j.sides[engine.B].heap},
		Norm:       j.metric.boxNorm(reach),
		Reach:      reach,
		FrameBytes: int64(8*j.format.Width()*j.format.PageRecords) + j.encoder.layout.PageBytes(),
	}, nil
}
