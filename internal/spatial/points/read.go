package points

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

// usualPageBytes is a size at which two pages fit into a core's cache.
const usualPageBytes = 1 << 20

// read opens the inputs, and reads them into heaps unless this is a merge.
func (j *join) read(ctx context.Context, sources []archive.Source) error {
	sides := make([]*side, len(sources))
	for i, source := range sources {
		sides[i] = &side{name: source.Label()}
		defer sides[i].close()
		options := j.Read[i]
		options.Carry = j.CarryOf(i, len(sources))
		if err := sides[i].open(ctx, j.job, source, options); err != nil {
			return err
		}
	}
	j.sides = [2]*side{sides[0], sides[len(sides)-1]}
	if err := j.chooseMetric(sides); err != nil {
		return err
	}
	j.chooseFormat()
	var err error
	if j.job.Shard.Count > 1 {
		err = j.takeShare(ctx, sides)
	} else if j.job.Imports == nil {
		err = j.fillHeaps(ctx, sides)
	}
	if err != nil {
		return err
	}
	for i, s := range sides {
		s.warn(j.job)
		if j.Describe != nil {
			j.Describe(i, s.Rows, s.columns)
		}
	}
	if j.IgnoreCRS {
		return nil
	}
	return j.compareSystems(sides)
}

func (j *join) compareSystems(sides []*side) error {
	var systems []spatial.System
	for _, s := range sides {
		systems = append(systems, spatial.System{Input: s.name, Declared: s.CRS, Extent: s.extent})
	}
	return spatial.CompareSystems(j.job, systems)
}

func (j *join) chooseFormat() {
	j.format = spatial.Format{Dims: j.metric.dims, Extra: j.metric.extra()}
	recordBytes := 8 * j.format.Width()
	records := j.job.PageSize / recordBytes
	if j.job.PageSize == 0 {
		records = max(int(min(usualPageBytes, j.job.Budget()/16))/recordBytes/simd.Block, 1) * simd.Block
	}
	j.format.PageRecords = min(max(records, 1), vectors.MaxPagePoints)
}

// fillHeaps reads both inputs at once.
func (j *join) fillHeaps(ctx context.Context, sides []*side) error {
	// One input's failure does not stop the other, so that the same one is reported every time.
	heaps, failures := make([]*spatial.File, len(sides)), make([]error, len(sides))
	err := parallel.For(ctx, j.job.Threads, len(sides), func(_, i int) error {
		heaps[i], failures[i] = j.readRows(ctx, sides[i])
		if i == 0 {
			return failures[i]
		}
		return nil
	})
	for i, s := range sides {
		if failures[i] != nil && ctx.Err() == nil {
			return fmt.Errorf("%s: %w", s.name, failures[i])
		}
	}
	if ctx.Err() != nil || err != nil {
		return context.Cause(ctx)
	}
	j.parts = []spatial.Part{{Heaps: [2]*spatial.File{heaps[0], heaps[len(heaps)-1]}}}
	return nil
}

func (j *join) readRows(ctx context.Context, s *side) (*spatial.File, error) {
	file, err := spatial.NewFile(j.job.Dir, j.format)
	if err != nil {
		return nil, err
	}
	heap, record := file.Appender(j.job.Threads, j.placeOnSphere), make([]float64, j.format.Width())
	var unmatched tally
	err = s.eachRow(ctx, func(row int64, coordinates []float64) error {
		if matches, err := j.fill(record, s, row, coordinates, &unmatched); !matches {
			return err
		}
		return heap.Add(record...)
	})
	err = cmp.Or(err, heap.Flush())
	s.tally, s.extent = unmatched, file.Box()
	return file, err
}

// fill makes the record of a row of s, apart from what placeOnSphere adds, and reports whether the row can match. It
// counts those that cannot in unmatched.
func (j *join) fill(record []float64, s *side, row int64, coordinates []float64, unmatched *tally) (matches bool, err error) {
	for d, from := range s.order {
		record[d] = coordinates[from]
		if math.IsNaN(record[d]) {
			unmatched.missing++
			return false, nil
		}
	}
	if j.Cosine && !j.metric.normalise(record) {
		unmatched.zeros++
		return false, nil
	}
	if j.metric.unit > 0 {
		lon, lat := record[0], record[1]
		if s.namedXY && (math.Abs(lon) > 360 || math.Abs(lat) > 90) {
			return false, s.errorAt(row,
				fmt.Sprintf("a distance with a unit needs longitude and latitude, but x and y are %v and %v; drop the unit",
					lon, lat))
		}
		if math.Abs(lat) > 90 {
			return false, s.errorAt(row,
				fmt.Sprintf("the latitude %v is past 90; give --columns the longitude first, then the latitude", lat))
		}
		record[lonAt], record[latAt] = lon, lat
	}
	record[j.metric.dims] = float64(row)
	return true, nil
}

// placeOnSphere gives records of longitude and latitude their unit vectors.
func (j *join) placeOnSphere(records []float64) {
	for width := j.format.Width(); j.metric.unit > 0 && len(records) > 0; records = records[width:] {
		*(*[sphereDims]float64)(records) = geometry.Unit(records[lonAt], records[latAt])
	}
}
