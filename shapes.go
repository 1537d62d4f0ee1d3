package seqjoin

import (
	"cmp"
	"context"
	"iter"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/spatial/shapes"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

var shapePredicates = map[string]shapes.Predicate{
	"": shapes.Intersects, "intersects": shapes.Intersects, "within": shapes.Within,
	"contains": shapes.Contains, "covers": shapes.Covers, "covered-by": shapes.CoveredBy, "touches": shapes.Touches,
}

// ShapeOptions say how shapes are read, and which of them meet.
type ShapeOptions struct {
	Options
	// Eps is the greatest distance at which two shapes meet. At 0 they must intersect, borders included.
	Eps float64
	// Unit is that of Eps and of every distance: "m", "km", "mi", "ft" or "nmi". It makes the coordinates
	// degrees of longitude and latitude. Without one they are planar.
	Unit string
	// Predicate is "intersects", the default, "within", "contains", "covers", "covered-by" or "touches", as in
	// "A within B", with the meanings of OGC Simple Features. Only the first goes with Eps, Unit, KNN and Distance.
	Predicate string
	// KNN pairs each shape of the first input with this many nearest shapes of the second, the lower row in a tie.
	// They lie within Eps if that or Predicate is set. In a self-join no shape is its own neighbour.
	KNN int
	// Distance has every match measured, as KNN does. Both take two inputs at most.
	Distance bool
	// ID names the property or column that identifies a shape.
	ID string
	// Decimal is the decimal mark of point columns, "." or ",". By default the input decides.
	Decimal string
	// Encoding names the code page of text that is not Unicode, such as "shift_jis". By default the input decides.
	Encoding string
	// IgnoreCRS joins inputs that declare different coordinate systems.
	IgnoreCRS bool
	// Left adds a result for each row of the first input that has no partner. Its B, and any C, is -1.
	Left bool
	// A, B and C hold what applies to one input.
	A, B, C SpatialInput
	// Method names the algorithm. It changes only the speed and the page reads. The default is "scheduled",
	// and "sisj" for the second step of a join of three.
	Method string
	// Describe, if set, is called for each input, before any result.
	Describe func(SpatialInfo)
}

// A ShapeMatch is a shape A of the first input and a shape B of the second that meet.
// With three inputs, B also meets C of the third.
type ShapeMatch struct {
	// A, B and C count shapes from 0. C is set only with three inputs.
	A, B, C int64
	// AID, BID and CID are the shapes' values of the ID property, if one was named.
	AID, BID, CID string
	// Distance is set under KNN and Distance. It is rounded up, so that an Eps of the same keeps the match.
	Distance float64
	// ACells, BCells and CCells hold the carried properties.
	ACells, BCells, CCells Cells
}

// Shapes yields the shapes that meet, within one input or between two or three. An input is GeoJSON, a Shapefile, a GeoPackage,
// GeoParquet, WKB, an index, or a table with a column of geometry or of points.
// A null or empty shape matches nothing, and keeps its number.
// The matches are sorted by A, B and C, or with KNN by A, Distance and B.
// A self-join has A < B, except with KNN or a predicate of containment.
func Shapes(ctx context.Context, options ShapeOptions, inputs ...Input) iter.Seq2[ShapeMatch, error] {
	return join(ctx, options.call(), inputs,
		func(ctx context.Context, job *engine.Job, inputs []Input, emit func(ShapeMatch) error) error {
			if err := cmp.Or(options.validate(len(inputs)), checkStandardOnce(inputs)); err != nil {
				return err
			}
			sources, err := sourcesOf(ctx, job, inputs)
			if err != nil {
				return err
			}
			return withMethod(options.Method, func(method methods.Method) error {
				params := shapes.Params{
					Reporting: reportingOf(options.Left, options.A, options.B, options.C), IgnoreCRS: options.IgnoreCRS,
					Eps: options.limit(), Unit: geometry.MetresIn[options.Unit],
					Predicate: shapePredicates[options.Predicate], K: options.KNN, Measure: options.Distance,
					Method: method, Describe: describer(options.Describe, inputs),
				}
				for i, side := range []SpatialInput{options.A, options.B, options.C} {
					params.Read[i] = side.reading(options.reading()).spatial()
				}
				return shapes.Join(ctx, job, params, sources, func(m *spatial.Match) error {
					return emit(ShapeMatch{
						A: m.Rows[0], B: m.Rows[1], C: m.Rows[2], AID: m.IDs[0],
						BID: m.IDs[1], CID: m.IDs[2], Distance: m.Distance,
						ACells: Cells{m.Cells[0]}, BCells: Cells{m.Cells[1]}, CCells: Cells{m.Cells[2]},
					})
				})
			})
		})
}

func indexShapes(ctx context.Context, job *engine.Job, o IndexOptions, source archive.Source, w *archive.Writer) error {
	if err := o.checkSpatial(); err != nil {
		return err
	}
	return shapes.WriteIndex(ctx, job, o.spatial(), source, w)
}

func (o ShapeOptions) validate(inputs int) error {
	predicate, known := shapePredicates[o.Predicate]
	measures := o.KNN > 0 || o.Distance
	switch {
	case inputs < 1 || inputs > 3:
		return invalid("a join of shapes takes one, two or three inputs, not %d", inputs)
	case !known:
		return invalid("unknown predicate %q; choose intersects, within, contains, covers, covered-by or touches", o.Predicate)
	case predicate != shapes.Intersects && (measures || o.Eps != 0 || o.Unit != ""):
		return invalid("the predicate %s knows no distance; leave out eps, knn and distance, or the predicate", o.Predicate)
	case measures && inputs == 3:
		return invalid("knn and distance are for two shapes; give one input or two")
	case len(o.C.Carry) > 0 && inputs < 3:
		return invalid("columns are carried from a third input, which was not given")
	}
	return cmp.Or(checkNeighbours(o.KNN, o.Method), checkDistance(o.Eps, o.Unit),
		o.reading().checkSpatial(), checkCarry(o.A.Carry, o.B.Carry, o.C.Carry))
}

func (o ShapeOptions) limit() float64 {
	if o.KNN > 0 && o.Eps == 0 && o.Predicate == "" {
		return math.Inf(1)
	}
	return math.Abs(o.Eps)
}

func (o ShapeOptions) reading() IndexOptions {
	return IndexOptions{Options: o.Options, Kind: "shapes", ID: o.ID, Decimal: o.Decimal, Encoding: o.Encoding}
}

func (o ShapeOptions) call() call {
	return spatialCall(call{name: "matches", options: o, reading: o.reading()}, o.A, o.B, o.C)
}
