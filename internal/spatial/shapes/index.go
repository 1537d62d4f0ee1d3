package shapes

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const geometrySection = "geometry"

var errGeometry = archive.Damaged("its geometry is not that of its shapes")

// WriteIndex adds the sections of a source to w. They depend on no distance and no unit.
func WriteIndex(ctx context.Context, job *engine.Job, options geo.Options, source archive.Source, w *archive.Writer) error {
	l := &layer{name: source.Label()}
	w.Begin(geometrySection)
	out := bufio.NewWriter(w)
	var head []byte
	err := l.parse(ctx, job, options, source, func(_ int64, shape geometry.Shape) error {
		if isEmpty(shape) {
			shape = geometry.Shape{}
		}
		head = binary.AppendUvarint(head[:0], uint64(len(shape.Parts)))
		start := 0
		for _, part := range shape.Parts {
			head, start = binary.AppendUvarint(append(head, byte(part.Type)), uint64(part.End-start)), part.End
		}
		_, _ = out.Write(head) // bufio keeps the error
		_, _ = out.Write(store.Bytes(shape.XY))
		return nil
	})
	if err := cmp.Or(source.Explain(err), out.Flush()); err != nil {
		return err
	}
	l.warn(job)
	return l.Save(w)
}

// openIndex reads all but the geometry.
func (l *layer) openIndex(job *engine.Job, options geo.Options, r *archive.Reader) (err error) {
	if err := r.Expect("shapes"); err != nil {
		return err
	}
	l.Catalogue, err = spatial.OpenCatalogue(job, r, options)
	return cmp.Or(err, spatial.CheckFlag(r, "columns", options.Columns))
}

// eachStored passes on the shapes of an index.
func (l *layer) eachStored(ctx context.Context, r *archive.Reader, visit shapeVisitor) error {
	section, err := r.Section(geometrySection)
	if err != nil {
		return err
	}
	in := shapeDecoder{in: bufio.NewReaderSize(section.Reader(), 64<<10), left: section.Size()}
	var shape geometry.Shape
	for row := range l.Rows {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := in.next(&shape); err != nil {
			return err
		}
		if err := visit(row, shape); err != nil {
			return fmt.Errorf("shape %d, from 0: %w", row, err)
		}
	}
	if in.left != 0 {
		return errGeometry
	}
	return nil
}

// A shapeDecoder reads a geometry section. Its first error stays.
type shapeDecoder struct {
	in   *bufio.Reader
	left int64 // bytes
	err  error
}

// ReadByte serves binary.ReadUvarint.
func (d *shapeDecoder) ReadByte() (b byte, err error) {
	d.left--
	if d.left < 0 {
		return 0, errGeometry
	}
	b, err = d.in.ReadByte()
	d.err = cmp.Or(d.err, err)
	return b, err
}

// number reads one that is at most limit, or returns 0.
func (d *shapeDecoder) number(limit int64) int {
	n, err := binary.ReadUvarint(d)
	if err != nil || n > uint64(max(limit, 0)) {
		d.err = cmp.Or(d.err, errGeometry)
		return 0
	}
	return int(n)
}

func (d *shapeDecoder) next(shape *geometry.Shape) error {
	const vertexBytes = 16
	shape.Parts = shape.Parts[:0]
	end, hasShell := 0, false
	for parts := d.number(d.left); parts > 0 && d.err == nil; parts-- {
		partType := geometry.PartType(d.number(int64(geometry.Hole)))
		end += d.number(min(d.left/vertexBytes, math.MaxInt32/2) - int64(end))
		hasShell = hasShell || partType == geometry.Shell
		if partType == geometry.Hole && !hasShell {
			return cmp.Or(d.err, errGeometry)
		}
		shape.Parts = append(shape.Parts, geometry.Part{Type: partType, End: end})
	}
	d.left -= vertexBytes * int64(end)
	if d.err != nil || d.left < 0 {
		return cmp.Or(d.err, errGeometry)
	}
	shape.XY = store.Resize(shape.XY, 2*end)
	if _, err := io.ReadFull(d.in, store.Bytes(shape.XY)); err != nil {
		return err
	}
	for _, x := range shape.XY {
		if !(math.Abs(x) <= geo.MaxCoordinate) {
			return errGeometry
		}
	}
	return nil
}
