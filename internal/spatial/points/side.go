package points

import (
	"context"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/mrindex"
)

// rowsPerCheck is how many rows are read between two checks of the context.
const rowsPerCheck = 1024

// A side is one input. Its rows come from reader, or from the stored coordinates of an index.
type side struct {
	spatial.Catalogue
	name    string
	reader  *geo.PointReader
	stored  *store.File
	columns []string
	// lonLat is set if the columns are named as longitude and latitude, and chosen if --columns gave them.
	lonLat, chosen bool
	// namedXY is set if columns called x and y are taken for longitude and latitude.
	namedXY bool
	// order lists the columns as records hold them.
	order []int
	// extent is the box around the records, or in a shard around a sample of them.
	extent mrindex.Box
	tally
}

// A tally counts the rows that lack a coordinate, and those that have no cosine.
type tally struct{ missing, zeros int64 }

func (s *side) open(ctx context.Context, job *engine.Job, source archive.Source, options geo.Options) (err error) {
	if source.Stored != nil {
		err = source.Explain(s.openIndex(job, source.Stored, options))
	} else {
		err = s.openData(ctx, job, source, options)
	}
	for i := range s.columns {
		s.order = append(s.order, i)
	}
	return err
}

func (s *side) openData(ctx context.Context, job *engine.Job, source archive.Source, options geo.Options) (err error) {
	s.reader, err = geo.OpenPoints(ctx, source.Input(job.Dir), options)
	if err != nil {
		return source.Explain(err)
	}
	s.Catalogue = spatial.NewCatalogue(job, options)
	s.CRS = s.reader.CRS()
	s.columns, s.lonLat, s.chosen = s.reader.Columns, s.reader.LonLat, options.Columns != ""
	return nil
}

// close releases what was only read, so a failure loses nothing.
func (s *side) close() {
	if s.reader != nil {
		_ = s.reader.Close()
	}
}

// eachRow passes on the rows in order. A missing coordinate is NaN.
func (s *side) eachRow(ctx context.Context, visit func(row int64, coordinates []float64) error) error {
	if s.stored != nil {
		return s.eachStoredRow(ctx, visit)
	}
	for s.Rows%rowsPerCheck != 0 || ctx.Err() == nil {
		coordinates, cells, err := s.reader.Next()
		if err == io.EOF { //nolint:errorlint // an error that wraps EOF is a failure, not a proper end
			s.CRS = s.reader.CRS()
			return nil
		}
		if err == nil {
			err = visit(s.Rows, coordinates)
		}
		if err == nil {
			err = s.Add(cells)
		}
		if err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

// errorAt returns an error about the row that is being visited.
func (s *side) errorAt(row int64, message string) error {
	if s.stored != nil {
		return fmt.Errorf("row %d, from 0: %s", row, message)
	}
	return s.reader.Errorf("%s", message)
}

func (s *side) warn(job *engine.Job) {
	var warnings []string
	if s.reader != nil {
		warnings = s.reader.Warnings()
	}
	if s.missing == 1 {
		warnings = append(warnings, "1 row has a missing coordinate and matches nothing")
	} else if s.missing > 1 {
		warnings = append(warnings, fmt.Sprintf("%d rows have a missing coordinate and match nothing", s.missing))
	}
	if s.zeros > 0 {
		warnings = append(warnings, fmt.Sprintf("a vector of zeros has no cosine and matches nothing; there are %d", s.zeros))
	}
	spatial.Warn(job, s.name, warnings...)
}
