// Package shapes joins points, lines and polygons, for the command shapes: boxes filter the pairs, and exact geometry decides.
//
// A join of three inputs first joins B with A or with C, as the cost model advises. The shapes of B that found a
// partner then go, once each, into a slot index join with the other input. The row numbers of both steps are sorted by
// b and combined. That loses no triple, because its b meets some a and some c.
package shapes

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// Params says what to join, and how.
type Params struct {
	// Read holds the options of each input, without the carried columns.
	Read [3]geo.Options
	spatial.Reporting
	IgnoreCRS bool
	// Predicate, unless it is Intersects, goes with none of Eps, K and Measure.
	Predicate Predicate
	// K, unless 0, asks for the nearest shapes within Eps, which may then be infinite.
	K int
	// Measure asks for distances. Like K, it takes two inputs at most.
	Measure bool
	// Eps is how far apart matching shapes may be. Unit is the metres in its unit, or 0 for planar coordinates.
	Eps, Unit float64
	// Method, if empty, is the default, and the slot index join for the second step of a join of three.
	Method methods.Method
	// Describe, if set, is told of each input once all are read. Shapes have no columns.
	Describe func(input int, rows int64, columns []string)
}

func (p Params) rule() geometry.Rule {
	if p.Unit > 0 {
		return geometry.Spherical(p.Eps, p.Unit)
	}
	return geometry.Planar(p.Eps)
}

// rows is what kernels collect. Shards store it, so its layout never changes.
// With two inputs, the third word holds the bits of the distance, or 0 if that is not measured.
type rows [3]int64

func measured(a, b int64, distance float64) rows {
	return rows{a, b, int64(math.Float64bits(distance))}
}

func (r rows) distance() float64 { return math.Float64frombits(uint64(r[2])) }

// byDistance relies on the bits of distances being in the same order as they.
func byDistance(a, b rows) int { return byRows(rows{a[0], a[2], a[1]}, rows{b[0], b[2], b[1]}) }

func byRows(a, b rows) int {
	switch {
	case a[0] != b[0]:
		return cmp.Compare(a[0], b[0])
	case a[1] != b[1]:
		return cmp.Compare(a[1], b[1])
	}
	return cmp.Compare(a[2], b[2])
}

// Join visits, in the order of their rows, the pairs of shapes that match. One input is joined with itself,
// and gives each pair once with the lower row first. Three give each a, b, c where a matches b and b matches c.
// A self-join under a predicate of containment tries both orders. Nearest shapes come in order of (a, distance, b).
func Join(ctx context.Context, job *engine.Job, params Params, inputs []archive.Source, visit func(*spatial.Match) error) error {
	if len(inputs) < 1 || len(inputs) > 3 {
		return fmt.Errorf("a join of shapes takes one, two or three inputs, not %d", len(inputs))
	}
	if params.Eps < 0 || math.IsNaN(params.Eps) || math.IsInf(params.Eps, 0) && params.K == 0 {
		return fmt.Errorf("--eps must be a finite distance of 0 or more, not %g", params.Eps)
	}
	layers, err := engine.InStage(job, "read", func() ([]*layer, error) { return readLayers(ctx, job, params, inputs) })
	if err != nil {
		return err
	}
	if len(layers) == 1 {
		layers = append(layers, layers[0])
	}
	findings := engine.Findings[rows]{
		Order: byRows,
		Find:  func(out *spill.Sorter[rows]) error { return find(ctx, job, params, layers, out) },
		Valid: func(r rows) bool {
			return layers[0].Has(r[0]) && layers[1].Has(r[1]) &&
				(len(layers) == 3 && layers[2].Has(r[2]) ||
					len(layers) == 2 && (r[2] == 0 || params.measures() && r.distance() > 0))
		},
	}
	if params.K > 0 {
		findings.Order, findings.Surplus = byDistance, beyond(params.K)
	}
	results, err := engine.Collect(ctx, job, findings)
	if err != nil {
		return err
	}
	return job.Stage("write", func() error { return report(ctx, params, results, layers, visit) })
}

func (p Params) measures() bool { return p.Measure || p.K > 0 }

func find(ctx context.Context, job *engine.Job, params Params, layers []*layer, out *spill.Sorter[rows]) error {
	decide := test{rule: params.rule(), predicate: params.Predicate, measures: params.measures()}
	if len(layers) == 3 {
		return joinThree(ctx, job, decide, params.Method, layers, out)
	}
	s := step{job: job, test: decide, method: params.Method, layers: [2]*layer(layers), out: out, found: measured}
	s.Heaps = [2]*spatial.File{layers[0].heap, layers[1].heap}
	if params.K > 0 {
		job.WarnIfHuge(float64(layers[0].Rows)*float64(min(int64(params.K), layers[1].Rows)),
			"each shape gets its own neighbours; lower --knn")
		return s.searchNearest(ctx, params.K, params.Eps)
	}
	parts := []spatial.Part{s.Part}
	err := inShard(job, layers[0], func(share *spatial.Share) (err error) {
		parts, err = share.Within(ctx, s.otherSource(), decide.rule.Reach())
		return err
	})
	for i := 0; i < len(parts) && err == nil; i++ {
		s.Part = parts[i]
		err = s.run(ctx)
	}
	return err
}

// inShard calls pick with the job's share of a layer, unless the job is the whole join.
func inShard(job *engine.Job, owned *layer, pick func(*spatial.Share) error) error {
	if job.Shard.Count <= 1 {
		return nil
	}
	return job.Stage("read", func() error {
		share, err := spatial.NewShare(job, owned.heap.Format, owned.heap.Source())
		if err != nil {
			return err
		}
		return pick(share)
	})
}

// beyond returns a test, for matches in order, of whether k others of their shape came before.
func beyond(k int) func(rows) bool {
	current, partners := int64(spatial.NoRow), 0
	return func(found rows) bool {
		if found[0] != current {
			current, partners = found[0], 0
		}
		partners++
		return partners > k
	}
}

func report(
	ctx context.Context, params Params, results *spill.Sorter[rows], layers []*layer, visit func(*spatial.Match) error,
) error {
	var sides []*spatial.Catalogue
	for _, l := range layers {
		sides = append(sides, &l.Catalogue)
	}
	reporter := params.NewReporter(sides, layers[0] == layers[1] && params.K == 0 && params.Predicate.isSymmetric(), visit)
	surplus := beyond(params.K)
	err := results.Drain(ctx, func(found rows) error {
		if len(layers) == 3 {
			return reporter.Add(found[0], found[1], found[2], 0)
		}
		if params.K > 0 && surplus(found) {
			return nil
		}
		return reporter.Add(found[0], found[1], 0, found.distance())
	})
	if err != nil {
		return err
	}
	return reporter.Finish()
}
