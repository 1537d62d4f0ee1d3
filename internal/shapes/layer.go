package shapes

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/geodata"
	"github.com/seqjoin/seqjoin/internal/geometry"
	"github.com/seqjoin/seqjoin/internal/labels"
	"github.com/seqjoin/seqjoin/internal/parallel"
	"github.com/seqjoin/seqjoin/internal/spatial"
)

// A layer is an input once it is read.
type layer struct {
	name     string
	rows     int64
	crs      string
	warnings []string
	ids      *labels.Table
	heap     *spatial.File // a record for each shape that is not empty
	outlines outlines
}

// readLayers reads all inputs at once.
func readLayers(ctx context.Context, job *engine.Job, params Params, inputs []Input) ([]*layer, error) {
	layers, failures := make([]*layer, len(inputs)), make([]error, len(inputs))
	// One input's failure does not stop another, so that the same one is reported on every run.
	err := parallel.For(ctx, job.Threads, len(inputs), func(_, i int) error {
		layers[i] = &layer{name: inputs[i].Name, ids: labels.New(job.Dir, job.Budget()/4)}
		if layers[i].name == "-" {
			layers[i].name = "standard input"
		}
		failures[i] = layers[i].read(ctx, job, params, inputs[i])
		return context.Cause(ctx)
	})
	if err != nil {
		return nil, err
	}
	for i, l := range layers {
		if failures[i] != nil {
			return nil, fmt.Errorf("%s: %w", l.name, failures[i])
		}
		for _, earlier := range layers[:i] {
			if !geodata.SameCRS(earlier.crs, l.crs) {
				return nil, fmt.Errorf("%s and %s declare different coordinate systems, %s and %s; reproject one of them, as with ogr2ogr -t_srs",
					earlier.name, l.name, earlier.crs, l.crs)
			}
		}
		for _, warning := range l.warnings {
			if job.Warn != nil {
				job.Warn(l.name + ": " + warning)
			}
		}
		if params.Describe != nil {
			params.Describe(i, l.rows, nil)
		}
	}
	return layers, nil
}

func (l *layer) read(ctx context.Context, job *engine.Job, params Params, input Input) error {
	reader, err := geodata.OpenShapes(input.Name, input.Data, job.Dir, params.Read)
	if err != nil {
		return err
	}
	defer func() { _ = reader.Close() }()
	rule := params.rule()
	format := spatial.Format{Dims: rule.Dims(), Extended: true, Extra: placeWords, PageRecords: mostPageRecords}
	if l.heap, err = spatial.NewFile(job.Dir, format); err != nil {
		return err
	}
	if l.outlines.file, err = job.Dir.Create(); err != nil {
		return err
	}
	var shape geometry.Shape
	heap, record := spatial.Appender{File: l.heap}, make([]float64, 0, format.Width())
	for ; ctx.Err() == nil; l.rows++ {
		id, err := reader.Next(&shape)
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = l.ids.Add(id)
		}
		if err != nil {
			return err
		}
		if len(shape.Parts) == 0 || len(shape.XY) == 0 {
			continue
		}
		box := geometry.Bound(shape.XY)
		if params.Unit > 0 && !inDegrees(box) {
			return reader.Errorf("x from %g to %g and y from %g to %g are not longitude and latitude, which a unit on --eps needs; "+
				"give --eps without a unit to measure in the file's own", box.MinX, box.MaxX, box.MinY, box.MaxY)
		}
		place, err := l.outlines.add(shape, rule.Dims() == 2 && box.MinX == box.MaxX && box.MinY == box.MaxY)
		if err == nil {
			err = heap.Add(place.appendTo(append(rule.AppendBox(record, box), float64(l.rows))))
		}
		if err != nil {
			return err
		}
	}
	l.crs, l.warnings = reader.CRS(), reader.Warnings()
	if err := heap.Flush(); err != nil {
		return err
	}
	return l.outlines.flush()
}

// inDegrees allows for the rounding that leaves published borders a hair past a pole.
func inDegrees(box geometry.Box) bool {
	const hair = 1e-7
	return max(box.MaxY, -box.MinY) <= 90+hair && max(box.MaxX, -box.MinX) <= 360+hair
}
