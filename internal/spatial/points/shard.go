package points

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// extentSample is how many records a shard looks at to see whether an input is in degrees.
const extentSample = 256

// takeShare reads the records that the shard needs from the inputs, which are indexes.
func (j *join) takeShare(ctx context.Context, sides []*side) (err error) {
	var sources [2]spatial.Source
	for i, s := range sides {
		sources[i] = &storedRows{join: j, side: s}
		sample, err := spatial.Sample(sources[i], extentSample)
		if err != nil {
			return err
		}
		s.extent = j.format.Bound(sample)
	}
	share, err := spatial.NewShare(j.job, j.format, sources[engine.A])
	if err != nil {
		return err
	}
	if j.K == 0 {
		j.parts, err = share.Within(ctx, sources[engine.B], j.metric.reach(j.Eps))
		return err
	}
	j.parts = make([]spatial.Part, 1)
	j.parts[0].Heaps, j.rest, err = share.Nearest(ctx, sources[engine.B], j.K)
	return err
}

// storedRows is the spatial.Source of an index.
type storedRows struct {
	join *join
	*side
	mutex    sync.Mutex
	zeroRows spatial.RowSet // a row is read more than once, and counted once
}

// Len returns the number of rows.
func (s *storedRows) Len() int64 { return s.Rows }

// Get reads the coordinates into the end of buffer, and makes the records from its start on.
func (s *storedRows) Get(from, to int64, buffer []float64) ([]float64, error) {
	rows, width, dims := int(to-from), s.join.format.Width(), len(s.columns)
	buffer = store.Resize(buffer, rows*max(width, dims)+dims)
	coordinates := buffer[len(buffer)-rows*dims:]
	if err := s.readStored(coordinates, from); err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	filled := 0
	for row := from; row < to; row++ {
		var unmatched tally
		matches, err := s.join.fill(buffer[filled:filled+width], s.side, row, coordinates[:dims], &unmatched)
		coordinates = coordinates[dims:]
		switch {
		case matches:
			filled += width
		case err != nil:
			return nil, fmt.Errorf("%s: %w", s.name, err)
		case unmatched.zeros > 0:
			s.countZero(row)
		}
	}
	s.join.placeOnSphere(buffer[:filled])
	return buffer[:filled], nil
}

func (s *storedRows) countZero(row int64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.zeroRows.Has(row) {
		s.zeroRows.Add(row)
		s.zeros++
	}
}

// exchange is find for a shard or a merge. Each pair, and all neighbours of a row, are
// one shard's, so what a shard finds is final, and a merge only sorts.
func (j *join) exchange(ctx context.Context) (drainer, error) {
	findings := engine.Findings[result]{
		Order: byRows,
		Valid: func(r result) bool {
			return j.sides[engine.A].Has(r.a) && j.sides[engine.B].Has(r.b) && r.distance >= 0
		},
		Find: func(sorter *spill.Sorter[result]) error {
			drain, err := j.find(ctx)
			if err != nil {
				return err
			}
			out := sorter.Writer(0)
			return drain(ctx, func(r result) error {
				out.Add(r)
				return out.Err()
			})
		},
	}
	if j.K > 0 {
		findings.Order = byRowAndDistance
	}
	sorter, err := engine.Collect(ctx, j.job, findings)
	if err != nil {
		return nil, err
	}
	return sorter.Drain, nil
}

func byRowAndDistance(x, y result) int {
	if x.a != y.a || x.distance == y.distance {
		return byRows(x, y)
	}
	return cmp.Compare(x.distance, y.distance)
}
