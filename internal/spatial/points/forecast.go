package points

import (
	"math"
	"math/rand/v2"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
)

const (
	// A sample is a few rows from each of several pages.
	maxSampledPages, rowsPerPage = 128, 8
	maxSampledValues             = 1 << 15
	// Rows of a page may be neighbours, so a sample proves something only if this many pairs of its pages have hits.
	minHits = 16
	// From manyDims on, boxes cannot rule out a pair within a few times the threshold, and each coordinate of it takes
	// termCost nanoseconds.
	manyDims, nearFactor, termCost = 8, 3, 0.02
)

// forecast warns if a sample of the rows promises a huge output or a long wait.
func (j *join) forecast(part spatial.Part) error {
	a, b := float64(j.sides[engine.A].Rows), float64(j.sides[engine.B].Rows)
	if j.K > 0 {
		j.job.WarnIfHuge(a*min(float64(j.K), b), "each row gets its own neighbours; lower --knn")
		return nil
	}
	all := float64(part.Heaps[engine.A].Records()) * float64(part.Heaps[engine.B].Records())
	if j.self() && !part.Across {
		all /= 2
	}
	if all < engine.HugeOutput {
		return nil
	}
	pages := int(min(math.Sqrt(4*minHits*all/engine.HugeOutput),
		maxSampledPages, float64(maxSampledValues/rowsPerPage/j.format.Width())))
	random := rand.New(rand.NewPCG(1, 1))
	var samples [2][][]float64
	for side, heap := range part.Heaps {
		for range pages {
			rows, err := sampleRows(heap, random)
			if err != nil {
				return err
			}
			samples[side] = append(samples[side], rows)
		}
	}
	within, near := j.sharesWithin(samples)
	j.job.WarnIfHuge(all*within, "--eps is large for this data; lower it, check its unit, or ask for the nearest few with --knn")
	if j.metric.dims >= manyDims {
		j.job.WarnIfSlow(all*near*float64(j.metric.dims)*termCost,
			"with so many columns, few pairs can be ruled out early; lower --eps, or choose fewer --columns")
	}
	return nil
}

func sampleRows(heap *spatial.File, random *rand.Rand) (rows []float64, err error) {
	records, err := heap.Read(random.IntN(len(heap.Pages)), nil)
	for width := heap.Width(); err == nil && len(rows) < rowsPerPage*width; {
		rows = append(rows, records[random.IntN(len(records)/width)*width:][:width]...)
	}
	return rows, err
}

// sharesWithin returns the shares of the sampled pairs that are within Eps, and near it. Both are 0 if the sample proves nothing.
func (j *join) sharesWithin(samples [2][][]float64) (within, near float64) {
	flat, reach, width := metric{norm: j.metric.norm, dims: j.metric.dims}, j.metric.reach(j.Eps), j.format.Width()
	pairs, pagesWithHits := 0.0, 0
	for _, first := range samples[engine.A] {
		for _, second := range samples[engine.B] {
			before := within
			for i := range rowsPerPage * rowsPerPage {
				a, b := first[i/rowsPerPage*width:], second[i%rowsPerPage*width:]
				pairs++
				if j.self() && j.format.RowOf(a) == j.format.RowOf(b) {
					continue
				}
				distance := flat.distance(a, b)
				if distance <= reach {
					within++
				}
				if distance <= nearFactor*reach {
					near++
				}
			}
			if within > before {
				pagesWithHits++
			}
		}
	}
	if pagesWithHits < minHits {
		within = 0
	}
	return within / max(pairs, 1), near / max(pairs, 1)
}
