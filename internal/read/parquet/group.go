package parquet

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A cellSource gives the cells of one column of a row group, in turn.
type cellSource interface {
	appendCell(dst []byte) ([]byte, error)
}

// A rowGroup is the row group that is being read.
type rowGroup struct {
	rowsLeft int64
	chunks   []chunk
	cells    []cellSource
	spool    *store.File
}

// openGroup reads the next row group's description. All its columns are decoded
// side by side if they fit, and else one after another into a temporary file.
func (f *File) openGroup() error {
	t, g := &f.groups, &f.group
	g.chunks, g.cells, f.pages.held = g.chunks[:0], g.cells[:0], 0
	t.valueType = thriftStruct
	for id := range t.fields() {
		switch id {
		case 1:
			for range t.elements() {
				if len(g.chunks) == len(f.leaves) {
					t.fail(damaged("a row group has too many columns"))
					break
				}
				g.chunks = append(g.chunks, f.readChunk(t, &f.leaves[len(g.chunks)]))
			}
		case 3:
			g.rowsLeft = t.int()
		}
	}
	if len(g.chunks) != len(f.leaves) || g.rowsLeft < 0 || g.rowsLeft > f.rowsLeft {
		t.fail(damaged("a row group does not match the footer"))
	}
	if t.err != nil {
		return t.err
	}
	f.rowsLeft -= g.rowsLeft
	room := int64(f.cap.Room() / 4)
	for i := range g.chunks {
		g.cells = append(g.cells, &g.chunks[i])
		room -= min(g.chunks[i].unpacked, room+1)
	}
	if room >= 0 || len(g.chunks) == 1 {
		return nil
	}
	return f.transpose()
}

func (f *File) readChunk(t *thriftReader, l *leaf) chunk {
	c := chunk{leaf: l, pages: &f.pages}
	var dictionaryAt, size int64
	physical := typeGroup
	for id := range t.fields() {
		if id == 1 {
			if path, _ := t.text(maxName); path != "" {
				t.fail(errors.New("the Parquet file only describes other files; give those"))
			}
		}
		if id != 3 {
			continue
		}
		for id := range t.fields() {
			switch id {
			case 1:
				physical = int(t.int())
			case 4:
				c.codec = int(t.int())
			case 5:
				c.valuesLeft = t.int()
			case 6:
				c.unpacked = t.int()
			case 7:
				size = t.int()
			case 9:
				c.at = t.int()
			case 11:
				dictionaryAt = t.int()
			}
		}
	}
	if dictionaryAt > 0 && (dictionaryAt < c.at || c.at == 0) {
		c.at = dictionaryAt
	}
	if physical != l.physical || min(c.at, size, c.valuesLeft, c.unpacked) < 0 || size > f.dataEnd-c.at {
		t.fail(damaged("column %.60q does not match the footer", l.name))
	}
	c.end = c.at + size
	return c
}

// transpose writes each column's cells, each after its length, and leaves a small buffer on each column.
func (f *File) transpose() (err error) {
	g := &f.group
	g.spool, err = f.temp.Create()
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(g.spool, 64<<10)
	buffer := min(64<<10, f.cap.Room()/4/len(g.chunks))
	var cell, length []byte
	for i := range g.chunks {
		c, start := &g.chunks[i], g.spool.Size()
		for range g.rowsLeft {
			cell, err = c.appendCell(cell[:0])
			if err != nil {
				return err
			}
			length = binary.AppendUvarint(length[:0], uint64(len(cell)))
			_, _ = out.Write(length) // the next write fails too
			if _, err := out.Write(cell); err != nil {
				return err
			}
		}
		if err := errors.Join(c.finish(), out.Flush()); err != nil {
			return err
		}
		*c, f.pages.held = chunk{}, 0
		g.cells[i] = spooledCells{bufio.NewReaderSize(g.spool.Slice(start, g.spool.Size()-start).Reader(), buffer)}
	}
	g.chunks = g.chunks[:0]
	return nil
}

type spooledCells struct{ *bufio.Reader }

func (s spooledCells) appendCell(dst []byte) ([]byte, error) {
	size, err := binary.ReadUvarint(s)
	if err != nil {
		return nil, err
	}
	end := len(dst) + int(size)
	dst = slices.Grow(dst, int(size))[:end]
	_, err = io.ReadFull(s, dst[end-int(size):])
	return dst, err
}

// finish checks that no column has values left.
func (g *rowGroup) finish() error {
	g.closeSpool()
	for i := range g.chunks {
		if err := g.chunks[i].finish(); err != nil {
			return err
		}
	}
	clear(g.chunks)
	g.chunks = g.chunks[:0]
	return nil
}

func (g *rowGroup) closeSpool() {
	if g.spool != nil {
		_ = g.spool.Close() // never fails
		g.spool = nil
	}
}
