package shapes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// A layer is an input once it is read.
type layer struct {
	spatial.Catalogue
	name     string
	warnings []string
	heap     *spatial.File // a record for each shape that is not empty
	outlines outlines
	survey   survey
	copies   *spatial.Copies // among its single points, if it is searched for neighbours
}

// readLayers reads all inputs at once.
func readLayers(ctx context.Context, job *engine.Job, params Params, sources []archive.Source) ([]*layer, error) {
	layers, failures := make([]*layer, len(sources)), make([]error, len(sources))
	// One input's failure does not stop another, so that the same one is reported on every run.
	err := parallel.For(ctx, job.Threads, len(sources), func(_, i int) error {
		layers[i] = &layer{name: sources[i].Label()}
		options := params.Read[i]
		options.Carry = params.CarryOf(i, len(sources))
		if params.K > 0 && i == len(sources)-1 {
			layers[i].copies = spatial.NewCopies(params.K, 2, job.Budget())
		}
		failures[i] = layers[i].read(ctx, job, params, options, sources[i])
		return context.Cause(ctx)
	})
	if err != nil {
		return nil, err
	}
	for i, l := range layers {
		if failures[i] != nil {
			return nil, fmt.Errorf("%s: %w", l.name, failures[i])
		}
		l.warn(job)
		if params.Describe != nil {
			params.Describe(i, l.Rows, nil)
		}
	}
	warnOfDegrees(job, params, layers)
	if params.IgnoreCRS {
		return layers, nil
	}
	var systems []spatial.System
	for _, l := range layers {
		systems = append(systems, l.system())
	}
	return layers, spatial.CompareSystems(job, systems)
}

func (l *layer) system() spatial.System {
	system := spatial.System{Input: l.name, Declared: l.CRS}
	if l.heap != nil {
		system.Extent = l.heap.Box()
	}
	return system
}

func (l *layer) warn(job *engine.Job) { spatial.Warn(job, l.name, l.warnings...) }

// read fills the heap and the outlines, which a merge does without.
func (l *layer) read(
	ctx context.Context, job *engine.Job, params Params, options geo.Options, source archive.Source,
) (err error) {
	if source.Stored != nil {
		if err := l.openIndex(job, options, source.Stored); err != nil || job.Imports != nil {
			return err
		}
	}
	rule := params.rule()
	format := spatial.Format{Dims: rule.Dims(), Extended: true, Extra: placeWords, PageRecords: maxPageRecords}
	l.heap, err = spatial.NewFile(job.Dir, format)
	if err != nil {
		return err
	}
	if err := l.outlines.create(job); err != nil {
		return err
	}
	heap, record := l.heap.Appender(job.Threads, nil), make([]float64, 0, format.Width())
	add := func(row int64, shape geometry.Shape) error {
		if isEmpty(shape) {
			return nil
		}
		box := geometry.Bound(shape.XY)
		if params.Unit > 0 && !feature.Box(box).InDegrees() {
			return fmt.Errorf("x from %g to %g and y from %g to %g are %w", box.MinX, box.MaxX, box.MinY, box.MaxY, errNotDegrees)
		}
		l.survey.add(row, shape, box)
		if l.copies != nil && len(shape.XY) == 2 {
			l.copies.Add(row, shape.XY)
		}
		place, err := l.outlines.add(shape, rule.Dims() == 2 && box.MinX == box.MaxX && box.MinY == box.MaxY)
		if err != nil {
			return err
		}
		return heap.Add(place.appendTo(append(rule.AppendBox(record, box), float64(row)))...)
	}
	if source.Stored != nil {
		err = l.eachStored(ctx, source.Stored, add)
	} else {
		err = l.parse(ctx, job, options, source, add)
	}
	return cmp.Or(err, heap.Flush(), l.outlines.finish())
}

// A shapeVisitor is given each shape of an input, whose memory is then reused.
type shapeVisitor func(row int64, shape geometry.Shape) error

// parse passes on the shapes of a source that is no index.
func (l *layer) parse(
	ctx context.Context, job *engine.Job, options geo.Options, source archive.Source, visit shapeVisitor,
) error {
	reader, err := geo.OpenShapes(ctx, source.Input(job.Dir), options)
	if err != nil {
		return err
	}
	defer func() { _ = reader.Close() }()
	l.Catalogue = spatial.NewCatalogue(job, options)
	var shape geometry.Shape
	for ctx.Err() == nil {
		cells, err := reader.Next(&shape)
		if errors.Is(err, io.EOF) {
			l.CRS, l.warnings, l.survey.named = reader.CRS(), reader.Warnings(), reader.LonLat
			return nil
		}
		if err == nil {
			err = visit(l.Rows, shape)
		}
		if err == nil {
			err = l.Add(cells)
		}
		if errors.Is(err, errNotDegrees) {
			return reader.Errorf("%v", err)
		} else if err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

func isEmpty(shape geometry.Shape) bool { return len(shape.Parts) == 0 || len(shape.XY) == 0 }

var errNotDegrees = errors.New(
	"not longitude and latitude, which a unit on --eps or --unit needs; leave the unit out to measure in the file's own")
