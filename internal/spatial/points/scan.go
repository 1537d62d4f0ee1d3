package points

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// Scan passes on the rows of an index in order, and returns the names of their coordinates. A missing one is NaN.
func Scan(
	ctx context.Context, job *engine.Job, index *archive.Reader, visit func(row int64, coordinates []float64) error,
) ([]string, error) {
	var s side
	if err := s.openIndex(job, index, geo.Options{}); err != nil {
		return nil, err
	}
	return s.columns, s.eachStoredRow(ctx, visit)
}
