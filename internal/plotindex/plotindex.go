// Package plotindex reads the indexes of all kinds for pictures, which know no kind.
package plotindex

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/spatial/points"
	"github.com/seqjoin/seqjoin/internal/spatial/shapes"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// An Index is a [plot.Index] over a stored input, with the settings that the join read it with.
type Index struct {
	Name   string
	Stored *archive.Reader
	Job    *engine.Job
	// Samples returns the series as the join compared them.
	Samples func() (*samples.Set, error)
	ID      string
}

// Records visits the sequences of DNA or protein.
func (x Index) Records(visit func(name string, length int64) bool) error {
	section, err := x.Stored.Section("records")
	if x.Stored.Kind != "protein" {
		err = cmp.Or(x.Stored.Expect("dna"), err)
	}
	if err != nil {
		return err
	}
	for in := bufio.NewReader(section.Reader()); ; {
		length, err := binary.ReadUvarint(in)
		if err == io.EOF { //nolint:errorlint // only a bare EOF lies between two records
			return nil
		}
		var name strings.Builder
		size, errSize := binary.ReadUvarint(in)
		_, errName := io.CopyN(&name, in, int64(size))
		if err := cmp.Or(err, errSize, errName); err != nil {
			return fmt.Errorf("reading its records: %w", err)
		}
		if !visit(name.String(), int64(length)) {
			return nil
		}
	}
}

// Series returns the series as the join compared them.
func (x Index) Series() (iter.Seq[plot.Series], error) {
	set, err := x.Samples()
	return func(yield func(plot.Series) bool) {
		for i := range set.Series {
			series := seriesOf(set, i)
			if set.Levels != nil {
				series.Levels = new(seriesOf(set.Levels, i))
			}
			if !yield(series) {
				return
			}
		}
	}, err
}

func seriesOf(set *samples.Set, number int) plot.Series {
	s := &set.Series[number]
	read := func(variable int, values []float64, times []int64, from int64) error {
		return cmp.Or(set.Variable(variable, values, s.Start+from), set.Times(times, s.Start+from))
	}
	return plot.Series{Name: s.Name, Len: s.Len, Timed: s.Timed, MaxStep: set.MaxStep, Variables: set.Variables, Read: read}
}

// Rows counts the points or shapes, and names them by ID, or else by number.
func (x Index) Rows(kind string) (int64, func(row int64) (string, error), error) {
	if err := x.Stored.Expect(kind); err != nil {
		return 0, nil, err
	}
	catalogue, err := spatial.OpenCatalogue(x.Job, x.Stored, geo.Options{ID: x.ID})
	if x.ID != "" {
		return catalogue.Rows, catalogue.IDOf, err
	}
	return catalogue.Rows, func(row int64) (string, error) { return strconv.FormatInt(row, 10), nil }, err
}

// Shapes visits every shape.
func (x Index) Shapes(ctx context.Context, visit func(int64, geometry.Shape) error) error {
	return shapes.Scan(ctx, x.Job, x.Stored, visit)
}

// Points visits every point.
func (x Index) Points(ctx context.Context, visit func(int64, []float64) error) (columns []string, lonLat bool, err error) {
	columns, err = points.Scan(ctx, x.Job, x.Stored, visit)
	return columns, x.Stored.Facts["lonlat"] == "true", err
}
