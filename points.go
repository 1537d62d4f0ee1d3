package seqjoin

import (
	"cmp"
	"context"
	"iter"
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/spatial/points"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

var pointMetrics = map[string]simd.Norm{"": simd.L2, "l2": simd.L2, "l1": simd.L1, "linf": simd.LInf, "cosine": simd.L2}

// PointOptions say how points are read, and which of them are a pair. Exactly one of Eps and KNN must be set.
type PointOptions struct {
	Options
	// Eps is the greatest distance of a pair.
	Eps *float64
	// Unit is that of Eps and of the results: "m", "km", "mi", "ft" or "nmi". It makes the coordinates degrees of
	// longitude and latitude, and the distance great-circle, on a sphere of radius 6,371,008.8 m.
	Unit string
	// KNN pairs each row of the first input with this many nearest rows of the second, the lower row in a tie. In a
	// self-join no row is its own neighbour. Under l2, columns named longitude and latitude give great-circle metres.
	KNN int
	// Metric is "l2", the default, "l1", "linf" or "cosine". Only l2 goes with a Unit.
	// Cosine is 1 less the cosine of two vectors, and a vector of zeros matches nothing.
	Metric string
	// Columns lists the coordinates by name, or by number from 1 with ranges, as in "x,y" or "1-36".
	// The default is longitude and latitude where the header names them, else all numeric columns.
	Columns string
	// ID names the column that identifies a row.
	ID string
	// Decimal is the decimal mark, "." or ",". By default the input decides.
	Decimal string
	// Encoding names the code page of text that is not Unicode, such as "shift_jis". By default the input decides.
	Encoding string
	// IgnoreCRS joins inputs that declare different coordinate systems.
	IgnoreCRS bool
	// Left adds a result for each row of the first input that has no partner. Its B is -1.
	Left bool
	// A and B hold what applies to one input.
	A, B SpatialInput
	// Method names the algorithm. It changes only the speed and the page reads. The default, "scheduled",
	// is the only one for KNN.
	Method string
	// Describe, if set, is called for each input, before any result.
	Describe func(SpatialInfo)
}

// A PointPair is a row of the first input and a close one of the second.
type PointPair struct {
	// A and B count rows from 0, without the header.
	A, B int64
	// AID and BID are the rows' cells in the ID column, if one was named.
	AID, BID string
	Distance float64
	// ACells and BCells hold the carried columns.
	ACells, BCells Cells
}

// Points yields the close pairs between two sets of points or vectors, or within one. An input is a table, an
// array, an index, or any input of [Shapes] that holds points.
// A row with a missing coordinate matches nothing, and keeps its number.
// With Eps the pairs are sorted by A and B, and a self-join has A < B. With KNN they are sorted by A, Distance and B.
func Points(ctx context.Context, options PointOptions, inputs ...Input) iter.Seq2[PointPair, error] {
	return join(ctx, options.call(), inputs,
		func(ctx context.Context, job *engine.Job, inputs []Input, emit func(PointPair) error) error {
			if err := cmp.Or(options.validate(), checkInputs(inputs)); err != nil {
				return err
			}
			sources, err := sourcesOf(ctx, job, inputs)
			if err != nil {
				return err
			}
			return withMethod(options.Method, func(method methods.Method) error {
				params := points.Params{
					Read: [2]geo.Options{
						options.A.reading(options.reading()).spatial(), options.B.reading(options.reading()).spatial(),
					},
					Reporting: reportingOf(options.Left, options.A, options.B),
					IgnoreCRS: options.IgnoreCRS, Cosine: options.Metric == "cosine",
					Norm: pointMetrics[options.Metric], Eps: math.Abs(options.eps()),
					Unit: geometry.MetresIn[options.Unit], K: options.KNN,
					Method: method, Describe: describer(options.Describe, inputs),
				}
				return points.Join(ctx, job, params, sources, func(m *spatial.Match) error {
					return emit(PointPair{
						A: m.Rows[0], B: m.Rows[1], AID: m.IDs[0], BID: m.IDs[1],
						Distance: m.Distance, ACells: Cells{m.Cells[0]}, BCells: Cells{m.Cells[1]},
					})
				})
			})
		})
}

func indexPoints(ctx context.Context, job *engine.Job, o IndexOptions, source archive.Source, w *archive.Writer) error {
	if err := o.checkSpatial(); err != nil {
		return err
	}
	return points.WriteIndex(ctx, job, o.spatial(), source, w)
}

func (o PointOptions) validate() error {
	norm, known := pointMetrics[o.Metric]
	switch {
	case (o.Eps == nil) == (o.KNN == 0):
		return invalid("give exactly one of eps and knn")
	case !known:
		return invalid("unknown metric %q; choose l2, l1, linf or cosine", o.Metric)
	case o.Unit != "" && o.Eps == nil:
		return invalid("a unit belongs to eps; knn on longitude and latitude gives metres")
	case o.Unit != "" && (norm != simd.L2 || o.Metric == "cosine"):
		return invalid("a unit means great-circle distance, which has no metric %s; leave out one of the two", o.Metric)
	}
	return cmp.Or(checkNeighbours(o.KNN, o.Method), checkDistance(o.eps(), o.Unit),
		o.reading().checkSpatial(), checkCarry(o.A.Carry, o.B.Carry))
}

func (o PointOptions) eps() float64 { return *cmp.Or(o.Eps, new(0.0)) }

func (o PointOptions) reading() IndexOptions {
	return IndexOptions{
		Options: o.Options, Kind: "points", Columns: o.Columns, ID: o.ID, Decimal: o.Decimal, Encoding: o.Encoding,
	}
}

func (o PointOptions) call() call {
	return spatialCall(call{name: "pairs", options: o, reading: o.reading()}, o.A, o.B)
}
