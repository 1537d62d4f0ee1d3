package points

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/seqjoin/seqjoin/internal/geodata"
	"github.com/seqjoin/seqjoin/internal/input"
	"github.com/seqjoin/seqjoin/internal/labels"
	"github.com/seqjoin/seqjoin/internal/parallel"
	"github.com/seqjoin/seqjoin/internal/simd"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/sphere"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

// usualPageBytes of records keep two pages in a core's cache.
const usualPageBytes = 1 << 20

// A side is one input.
type side struct {
	name   string
	file   io.Closer
	reader *geodata.PointReader
	// order lists the reader's coordinates as records hold them.
	order         []int
	heap          *spatial.File
	ids           *labels.Table
	rows, missing int64
}

// read reads the inputs into heaps, both at once.
func (j *join) read(ctx context.Context, inputs []Input) error {
	j.Read.Temp = j.job.Dir
	sides := make([]*side, len(inputs))
	for i, in := range inputs {
		sides[i] = &side{name: in.Name}
		defer sides[i].close()
		if err := sides[i].open(in, j.Read); err != nil {
			return err
		}
	}
	j.sides = [2]*side{sides[0], sides[len(sides)-1]}
	if err := j.chooseMetric(sides); err != nil {
		return err
	}
	j.chooseFormat()
	// One input's failure does not stop the other, so that the same one is reported every time.
	failures := make([]error, len(sides))
	err := parallel.For(ctx, j.job.Threads, len(sides), func(_, i int) error {
		if failures[i] = j.readRows(ctx, sides[i]); i == 0 {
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
	for i, s := range sides {
		j.report(i, s)
	}
	return nil
}

func (s *side) open(in Input, options geodata.PointOptions) (err error) {
	if in.Data == nil {
		file, err := input.Open(in.Name)
		if err != nil {
			return err
		}
		if in.Data, s.file = file, file; in.Name == "-" {
			s.name = "standard input"
		}
	}
	if s.reader, err = geodata.NewPointReader(in.Data, options); err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	for i := range s.reader.Columns {
		s.order = append(s.order, i)
	}
	return nil
}

// close releases what was only read, so a failure loses nothing.
func (s *side) close() {
	if s.reader != nil {
		_ = s.reader.Close()
	}
	if s.file != nil {
		_ = s.file.Close()
	}
}

func (j *join) chooseFormat() {
	j.format = spatial.Format{Dims: j.metric.dims}
	if j.metric.unit > 0 {
		j.format.Extra = 2
	}
	recordBytes := 8 * j.format.Width()
	records := j.job.PageSize / recordBytes
	if j.job.PageSize == 0 {
		records = max(int(min(usualPageBytes, j.job.Budget()/16))/recordBytes/simd.Block, 1) * simd.Block
	}
	j.format.PageRecords = min(max(records, 1), vectors.MostPagePoints)
}

func (j *join) readRows(ctx context.Context, s *side) (err error) {
	if s.heap, err = spatial.NewFile(j.job.Dir, j.format); err != nil {
		return err
	}
	if j.Read.ID != "" {
		s.ids = labels.New(j.job.Dir, j.job.Budget()/4)
	}
	out, record := spatial.Appender{File: s.heap}, make([]float64, j.format.Width())
	for ; ; s.rows++ {
		if s.rows%1024 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		coordinates, id, err := s.reader.Next()
		if err == io.EOF { //nolint:errorlint // an error that wraps EOF is a failure, not a proper end
			return out.Flush()
		}
		if err == nil && s.ids != nil {
			err = s.ids.Add(id)
		}
		if err != nil {
			return err
		}
		if err = j.fill(record, s, coordinates); err == nil {
			err = out.Add(record)
		}
		if errors.Is(err, errMissing) {
			s.missing++
		} else if err != nil {
			return err
		}
	}
}

var errMissing = errors.New("a coordinate is missing")

// fill makes the record of the current row.
func (j *join) fill(record []float64, s *side, coordinates []float64) error {
	for d, from := range s.order {
		x := coordinates[from]
		if math.IsNaN(x) {
			return errMissing
		}
		record[d] = x
	}
	if j.metric.unit > 0 {
		lon, lat := record[0], record[1]
		if math.Abs(lat) > 90 {
			return s.reader.Errorf("the latitude %v is past 90; give --columns the longitude first, then the latitude", lat)
		}
		*(*[sphereDims]float64)(record), record[lonAt], record[latAt] = sphere.Unit(lon, lat), lon, lat
	}
	record[j.metric.dims] = float64(s.rows)
	return nil
}

func (j *join) report(index int, s *side) {
	warnings := s.reader.Warnings()
	if s.missing == 1 {
		warnings = append(warnings, "1 row has a missing coordinate and matches nothing")
	} else if s.missing > 1 {
		warnings = append(warnings, fmt.Sprintf("%d rows have a missing coordinate and match nothing", s.missing))
	}
	for _, warning := range warnings {
		if j.job.Warn != nil {
			j.job.Warn(s.name + ": " + warning)
		}
	}
	if j.Describe != nil {
		j.Describe(index, s.rows, s.reader.Columns)
	}
}
