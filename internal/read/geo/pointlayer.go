package geo

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// Where no coordinate system is declared, so many points, or bytes of their cells, tell whether they are degrees.
const sampledPoints, sampledBytes = 4096, 1 << 20

// ErrNoPoint refuses a line, a polygon or several points in place of one.
var ErrNoPoint = errors.New(
	"the geometry is not one point; join it with seqjoin shapes, or choose other coordinates with --columns")

// openLayer takes the points of a format of shapes, or the properties that --columns names.
func (r *PointReader) openLayer(in feature.Input) error {
	list, own := in.Columns, len(in.Fields)
	byProperties := list != "" && !namesAxes(list)
	if byProperties {
		r.Columns = strings.Split(list, ",")
		in.Fields = append(in.Fields, fieldsOf("--columns", r.Columns)...)
	}
	in.Columns = ""
	source, err := openSource(in)
	switch {
	case err != nil:
		return err
	case byProperties:
		r.rowSource = &propertyPoints{checkedSource: source, fields: in.Fields, own: own}
		return nil
	}
	return r.takePoints(source, list)
}

// namesAxes reports whether --columns is "x,y" or "lon,lat", in any of their names.
// Those say what the coordinates of a geometry are.
func namesAxes(list string) bool {
	names := columns.Header(strings.Split(list, ","))
	if len(names) != 2 {
		return false
	}
	return names.XY() != nil ||
		len(names.Called("lon", "lng", "long", "longitude")) == 1 && len(names.Called("lat", "latitude")) == 1
}

// A layerPoints gives the point of each shape.
type layerPoints struct {
	checkedSource
	shape   feature.Shape
	ahead   []sampledPoint
	pending error // what ended the sample
	rows    int64
	inAhead bool // the current row came from the sample
}

type sampledPoint struct {
	xy    [2]float64
	cells [][]byte
}

// takePoints reads source as points. They are longitude and latitude if axes names them so, else if the declared
// system does, else if the sample fits.
func (r *PointReader) takePoints(source checkedSource, axes string) error {
	points := &layerPoints{checkedSource: source}
	fits, held := true, 0
	for len(points.ahead) < sampledPoints && held < sampledBytes {
		var p sampledPoint
		cells, err := points.read(p.xy[:])
		if err != nil {
			points.pending = err
			break
		}
		for _, cell := range cells {
			p.cells, held = append(p.cells, bytes.Clone(cell)), held+len(cell)
		}
		fits = fits && (math.IsNaN(p.xy[0]) || feature.Bound(p.xy[:]).InDegrees())
		points.ahead = append(points.ahead, p)
	}
	if points.pending != nil && !stream.IsEnd(points.pending) {
		return points.pending
	}
	r.rowSource, r.LonLat = points, fits && crs.TypeOf(r.CRS()) != crs.Projected
	if axes != "" {
		r.LonLat = columns.Header(strings.Split(axes, ",")).XY() == nil
	}
	switch {
	case len(points.ahead) == 0:
		r.LonLat = false
	case r.LonLat:
		r.Columns = []string{"longitude", "latitude"}
	default:
		r.Columns = []string{"x", "y"}
	}
	return nil
}

func (p *layerPoints) read(xy []float64) ([][]byte, error) {
	cells, err := p.Next(&p.shape)
	switch {
	case err != nil:
		return nil, err
	case len(p.shape.XY) > 2:
		return nil, fmt.Errorf("%w%w", p.checkedSource.Errorf(""), ErrNoPoint)
	case len(p.shape.XY) == 0:
		xy[0], xy[1] = math.NaN(), math.NaN()
	}
	copy(xy, p.shape.XY)
	return cells, nil
}

func (p *layerPoints) next(coordinates []float64) ([][]byte, error) {
	p.rows++
	p.inAhead = len(p.ahead) > 0
	switch {
	case p.inAhead:
		first := p.ahead[0]
		p.ahead = p.ahead[1:]
		copy(coordinates, first.xy[:])
		return first.cells, nil
	case p.pending != nil:
		return nil, p.pending
	}
	return p.read(coordinates)
}

func (p *layerPoints) Errorf(format string, args ...any) error {
	if p.inAhead {
		return fmt.Errorf("point %d: %s", p.rows, fmt.Sprintf(format, args...))
	}
	return p.checkedSource.Errorf(format, args...)
}

// A propertyPoints takes coordinates from the fields after the row's own.
type propertyPoints struct {
	checkedSource
	shape  feature.Shape
	fields []columns.Field
	own    int
}

func (p *propertyPoints) next(coordinates []float64) ([][]byte, error) {
	cells, err := p.Next(&p.shape)
	if err != nil {
		return nil, err
	}
	for d, cell := range cells[p.own:] {
		value, size := table.LeadingNumber(cell)
		switch {
		case table.IsGap(cell):
			value = math.NaN()
		case size < len(cell):
			return nil, p.Errorf("%.60q in %q is not a number; mend it, or choose other --columns", cell, p.fields[p.own+d].Name)
		}
		coordinates[d] = value
	}
	return slices.Clip(cells[:p.own]), nil
}
