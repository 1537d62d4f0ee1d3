package series

import (
	"math"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

const (
	// The features of z-scores are enough once they hold screenedShare of the queries' variance. With less, too many
	// windows pass the screen and are measured. Prices need about 16 features for it, and their returns nearly all.
	screenedShare = 0.95
	// Beyond maxScreenFeatures, a screen costs about what a walk does.
	maxScreenFeatures = 64
)

// screenFeatures returns the features by which to compare a few queries in A with every window of B, or nil if walking is
// cheaper. A walk takes a whole product for each pair, since the queries have no diagonals. A feature takes one for each
// window of B, and is then compared with all queries for a small part of that.
func (j *Joiner) screenFeatures() (*metric.Features, error) {
	lo, hi := j.sides[engine.B].Range()
	queries, eps := j.sides[engine.A].Series, hi-lo
	if j.features(eps, 0).Normalised {
		eps = math.Sqrt(float64(j.Window * j.sides[engine.A].Width())) // the length of each window
	}
	dims, err := j.enoughFeatures(j.features(eps, maxScreenFeatures), eps)
	if j.Predictor == "sorted" {
		dims = max(dims, fewFeatures)
	} else if j.Predictor == "mr" || dims == 0 || len(queries) < dims {
		return nil, err
	}
	return j.features(eps, dims), err
}

// enoughFeatures returns how many of the features serve the queries, in steps of leadFeatures, or 0 if all are too few.
func (j *Joiner) enoughFeatures(f *metric.Features, length float64) (int, error) {
	if f.Dims < min(j.Window-1, leadFeatures) { // those of warping are only the end points
		return 0, nil
	}
	if !f.Normalised {
		return fewFeatures, nil
	}
	var p projector
	var total float64
	squares := make([]float64, f.Dims)
	for _, s := range j.sides[engine.A].Series[:min(len(j.sides[engine.A].Series), estimateEntries)] {
		if err := j.readWindows(engine.A, s.Start, 1, &p.page); err != nil {
			return 0, err
		}
		for _, features := range p.Project(f, &p.Windows) {
			total += f.Radius(length) * f.Radius(length)
			for d, x := range features {
				squares[d] += x * x
			}
		}
	}
	var held float64
	for d, sum := range squares {
		held += sum
		if held >= screenedShare*total {
			return (d/leadFeatures + 1) * leadFeatures, nil
		}
	}
	return 0, nil
}

func (j *Joiner) screenLayout(f *metric.Features) vectors.Layout {
	return vectors.Layout{Dims: f.Dims, Lead: min(f.Dims, leadFeatures), Payload: 1, PagePoints: vectors.MaxPagePoints}
}

// screenBytes returns the memory of a page's features.
func (j *Joiner) screenBytes(f *metric.Features) int64 {
	layout := j.screenLayout(f)
	layout.PagePoints = min(layout.PagePoints, j.step)
	return layout.PageBytes() * int64((j.step+layout.PagePoints-1)/layout.PagePoints)
}

// A screener is what one thread needs to compare the features of two pages, in their own order.
type screener struct {
	metric.Projector
	vectors.Screen
	radii   vectors.Radii
	records []uint32
}

// project gives a page the features of its windows that can match.
func (k *kernel) project(p *page) {
	s, layout, filled := k.screener, k.screenLayout(k.screen), 0
	fill := func() {
		if filled == len(p.features) {
			p.features = append(p.features, new(vectors.Page))
		}
		p.features[filled].Fill(layout, vectors.Cell{Width: layout.Width(), Records: s.records})
		filled, s.records = filled+1, s.records[:0]
	}
	for i, features := range s.Project(k.screen, &p.Windows) {
		if p.IsBarred(i) {
			continue
		}
		s.records = appendRecord(s.records, layout, features, int64(i))
		if len(s.records) == layout.PagePoints*layout.Width() {
			fill()
		}
	}
	if len(s.records) > 0 {
		fill()
	}
	p.features = p.features[:filled]
}

// screenPages proposes the pairs whose features lie within the radius of their window of A.
func (k *kernel) screenPages(a, b *page) {
	s := k.screener
	for _, rows := range a.features {
		s.radii.Of = func(i int) float64 { return k.screen.Radius(k.uneven.Bound(a.start + positionOf(rows, i))) }
		for _, cols := range b.features {
			for own := range rows.Blocks() {
				s.Measure(&s.radii, rows, own)
				s.SearchBlock(rows, own, cols, &s.radii, func(i, j int, partners uint64) {
					for ; partners != 0; partners &= partners - 1 {
						k.Propose(int(positionOf(rows, i)), int(positionOf(cols, j+bits.TrailingZeros64(partners))))
					}
				})
			}
		}
	}
}
