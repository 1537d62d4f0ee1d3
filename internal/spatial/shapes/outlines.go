package shapes

import (
	"cmp"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	placeWords = 4
	// transferWords is the size of a write, and of a read that serves several shapes.
	transferWords = 16 << 10
	partTypes     = int(geometry.Hole) + 1
)

// outlines is the file of a layer's geometry: for each shape its coordinates, then a word for each part.
type outlines struct {
	file   *store.File
	writer *parallel.Relay[float64] // until the layer is read
	words  int64
	// frameBytes is the memory of all shapes, prepared.
	frameBytes int64
}

// A place is what a record holds of its shape. Without words, the shape is the point that is its box.
type place struct {
	start                   int64
	words, parts, treeBytes int
}

func placeOf(extra []float64) place {
	return place{int64(extra[0]), int(extra[1]), int(extra[2]), int(extra[3])}
}

func (p place) appendTo(record []float64) []float64 {
	return append(record, float64(p.start), float64(p.words), float64(p.parts), float64(p.treeBytes))
}

func (p place) end() int64 { return p.start + int64(p.words) }

func (p place) frameBytes() int64 { return int64(recordBytes + 8*p.words + p.treeBytes) }

func (o *outlines) create(job *engine.Job) (err error) {
	o.file, err = job.Dir.Create()
	o.writer = parallel.NewRelay(job.Threads, transferWords, func(words []float64) error {
		_, err := store.Put(o.file, words)
		return err
	})
	return err
}

// add stores shape, unless its record's box is all there is to it.
func (o *outlines) add(shape geometry.Shape, isItsBox bool) (at place, err error) {
	at = place{start: o.words, treeBytes: geometry.TreeBytes(shape)}
	if !isItsBox {
		at.words, at.parts = len(shape.XY)+len(shape.Parts), len(shape.Parts)
		err = o.writer.Add(shape.XY...)
		for _, part := range shape.Parts {
			err = cmp.Or(err, o.writer.Add(float64(part.End*partTypes+int(part.Type))))
		}
	}
	o.words, o.frameBytes = at.end(), o.frameBytes+at.frameBytes()
	return at, err
}

func (o *outlines) finish() error {
	writer := o.writer
	o.writer = nil
	return writer.Flush()
}

func (o *outlines) fill(words []float64, start int64) error {
	return o.file.Fill(store.Bytes(words), 8*start)
}

// decode returns the shape that was stored as words. It shares their memory and reuses that of parts.
func (p place) decode(words []float64, parts []geometry.Part) geometry.Shape {
	shape := geometry.Shape{XY: words[:p.words-p.parts], Parts: parts[:0]}
	for _, word := range words[len(shape.XY):p.words] {
		shape.Parts = append(shape.Parts,
			geometry.Part{Type: geometry.PartType(int(word) % partTypes), End: int(word) / partTypes})
	}
	return shape
}
