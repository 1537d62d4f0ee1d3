package plot

import (
	"context"
	"iter"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/pagegraph"
	"github.com/seqjoin/seqjoin/internal/schedule"
)

// Inputs holds what is known beside a result. All of it is optional.
type Inputs struct {
	// Result names a saved result, and Names the inputs.
	Result string
	Names  []string
	// Indexes is empty or has one for each name.
	Indexes []Index
	Graph   *pagegraph.Graph
	// Texts is nil but for a search that has just run.
	Texts *Texts
	// Plan says how Graph was scheduled, unless its Buffer is 0.
	Plan schedule.Options
	// These are settings of the join. Normalised is set for a metric of z-scores that gives no correlation.
	Protein, Returns, Normalised, PerPair, Discords bool
	Window, Horizon                                 int
}

// An Index gives the content of one input, or an error if that is of another kind.
type Index interface {
	// Records visits the sequences in order, until visit returns false.
	Records(visit func(name string, length int64) bool) error
	Series() (iter.Seq[Series], error)
	// Rows counts the "points" or "shapes", and names each as a result does.
	Rows(kind string) (count int64, name func(row int64) (string, error), err error)
	Shapes(ctx context.Context, visit func(row int64, shape feature.Shape) error) error
	// Points returns the names of the coordinates, and whether they are longitude and latitude.
	Points(ctx context.Context, visit func(row int64, coordinates []float64) error) (columns []string, lonLat bool, err error)
}

// A Series is one series of an input.
type Series struct {
	Name  string
	Len   int64
	Timed bool
	// MaxStep, if set, is the greatest difference of two times that a line may cross.
	MaxStep int64
	// Levels, if the values are returns, may hold the series that they were taken of.
	Levels *Series
	// Variables names them, if there are several.
	Variables []string
	// Read fills the values of a variable, and times in microseconds since 1970, from a position on.
	Read func(variable int, values []float64, times []int64, from int64) error

	variable int // that is being drawn
}
