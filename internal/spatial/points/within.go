package points

import (
	"context"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

// within collects the pairs within Eps.
func (j *join) within(ctx context.Context, part spatial.Part) error {
	problem, err := j.newProblem(part.Heaps, j.Eps)
	if err != nil {
		return err
	}
	problem.NewPrepared = func() spatial.Prepared { return &screened{encoder: j.encoder} }
	problem.NewKernel = func(thread int, pairing spatial.Pairing) spatial.Kernel {
		if part.Across {
			pairing = spatial.Once
		}
		return &withinKernel{
			metric: j.metric, width: j.format.Width(), eps: j.Eps, pairing: pairing, out: j.results.writer(thread),
			screen: vectors.Screen{Norm: j.metric.norm, Radius: j.encoder.radius(problem.Reach)},
		}
	}
	return j.Method.Join(ctx, problem)
}

// A withinKernel measures the pairs that the screen proposes.
type withinKernel struct {
	metric
	width   int
	eps     float64
	pairing spatial.Pairing
	screen  vectors.Screen
	out     *resultWriter
	a, b    []float64
}

// Join collects the pairs of two pages.
func (k *withinKernel) Join(ctx context.Context, a, b *spatial.Page) error {
	first, _ := a.Prepared.(*screened)
	second, _ := b.Prepared.(*screened)
	if a == b && k.pairing != spatial.Once {
		twin := *second // the screen would take one page for a self-join
		second = &twin
	}
	k.a, k.b = a.Records, b.Records
	for own := range first.Blocks() {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		k.screen.JoinBlock(&first.Page, own, &second.Page, k.decide)
	}
	return k.out.err()
}

func (k *withinKernel) decide(i, j int, partners uint64) {
	own := k.a[i*k.width:]
	for ; partners != 0; partners &= partners - 1 {
		other := k.b[(j+bits.TrailingZeros64(partners))*k.width:]
		a, b := int64(own[k.dims]), int64(other[k.dims])
		if k.pairing == spatial.Once {
			a, b = min(a, b), max(a, b)
		} else if k.pairing == spatial.Twice && a >= b {
			continue
		}
		if distance := k.distance(own, other); distance <= k.eps {
			k.out.add(result{a, b, distance})
		}
	}
}
