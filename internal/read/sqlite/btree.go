package sqlite

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	interiorIndex, interiorTable, leafIndex, leafTable = 2, 5, 10, 13
	// maxDepth is SQLite's own limit on a tree.
	maxDepth = 20
)

// A cursor walks the leaves of a table's b-tree.
type cursor struct {
	*File
	root  int64 // until it is entered
	path  [maxDepth]treePage
	depth int
	// unread counts down the pages of the file. A tree and its overflow hold each once, so this ends any cycle.
	unread   int64
	overflow []byte
	rowID    int64
	started  bool
	payload  []byte
	spilled  []byte
}

type treePage struct {
	data     []byte
	header   []byte
	pointers []byte // to the cells that are left
	// right is the last child of an interior page, until that is entered.
	right int64
}

func (c *cursor) readPage(number int64, buffer []byte) ([]byte, error) {
	c.unread--
	if number < 1 || number > c.pages || c.unread < 0 {
		return nil, damaged("a page is missing, or is used twice")
	}
	buffer = store.Resize(buffer, c.usable)
	if n, err := c.source.ReadAt(buffer, (number-1)*int64(c.pageSize)); n < len(buffer) && !stream.IsEnd(err) {
		return nil, err
	}
	return buffer, nil
}

func (c *cursor) enter(number int64) (err error) {
	if c.depth == maxDepth {
		return damaged("a tree is too deep")
	}
	p := &c.path[c.depth]
	p.data, err = c.readPage(number, p.data)
	if err != nil {
		return err
	}
	p.header = p.data
	if number == 1 {
		p.header = p.data[headerSize:]
	}
	switch p.header[0] {
	case interiorTable:
		p.right, p.pointers = int64(binary.BigEndian.Uint32(p.header[8:])), p.header[12:]
		if p.right == 0 {
			return damaged("a page lacks its last child")
		}
	case leafTable:
		p.right, p.pointers = 0, p.header[8:]
	case interiorIndex, leafIndex:
		return errors.New(
			"the table is WITHOUT ROWID, which is not read, or the file is damaged; convert it, as with ogr2ogr out.gpkg FILE")
	default:
		return damaged("a page is of no known type")
	}
	cells := int(binary.BigEndian.Uint16(p.header[3:]))
	if 2*cells > len(p.pointers) || cells == 0 && c.depth > 0 {
		return damaged("a page miscounts its cells")
	}
	p.pointers = p.pointers[:2*cells]
	c.depth++
	return nil
}

// next sets the row id and the payload of the next row, or returns io.EOF.
func (c *cursor) next() (err error) {
	if c.root != 0 {
		err = c.enter(c.root)
		c.root = 0
	}
	for err == nil && c.depth > 0 {
		switch p := &c.path[c.depth-1]; {
		case len(p.pointers) > 0:
			at := int(binary.BigEndian.Uint16(p.pointers))
			p.pointers = p.pointers[2:]
			if at < 8 || at+4 > len(p.data) {
				return damaged("a cell lies outside its page")
			}
			if p.header[0] == leafTable {
				return c.readCell(p.data[at:])
			}
			err = c.enter(int64(binary.BigEndian.Uint32(p.data[at:])))
		case p.right != 0:
			err = c.enter(p.right)
			p.right = 0
		default:
			c.depth--
		}
	}
	if err == nil {
		return io.EOF
	}
	return err
}

func (c *cursor) readCell(cell []byte) (err error) {
	size, cell := varint(cell)
	rowID, cell := varint(cell)
	if cell == nil || size < 0 || size > c.pages*int64(c.usable) || c.started && rowID <= c.rowID {
		return damaged("a row has an invalid size, or is out of order")
	}
	c.rowID, c.started = rowID, true
	local := c.localBytes(size)
	if local == size && size <= int64(len(cell)) {
		c.payload = cell[:size]
		return nil
	}
	if local+4 > int64(len(cell)) {
		return damaged("a row runs past its page")
	}
	if err := c.cap.Hold("a row", size); err != nil {
		return err
	}
	c.spilled = store.Resize(c.spilled, int(size))
	c.payload = c.spilled
	rest, link := c.payload[copy(c.payload, cell[:local]):], cell[local:]
	for len(rest) > 0 {
		c.overflow, err = c.readPage(int64(binary.BigEndian.Uint32(link)), c.overflow)
		if err != nil {
			return err
		}
		rest, link = rest[copy(rest, c.overflow[4:]):], c.overflow
	}
	return nil
}

// localBytes returns how much of a payload lies on its leaf.
func (f *File) localBytes(size int64) int64 {
	usable := int64(f.usable)
	maxLocal, minLocal := usable-35, (usable-12)*32/255-23
	if size <= maxLocal {
		return size
	}
	if fitting := minLocal + (size-minLocal)%(usable-4); fitting <= maxLocal {
		return fitting
	}
	return minLocal
}

// varint reads up to eight bytes of seven bits, the highest first, and then one of eight. If data ends first, rest is nil.
func varint(data []byte) (value int64, rest []byte) {
	for i, b := range data {
		if i == 8 {
			return value<<8 | int64(b), data[i+1:]
		}
		value = value<<7 | int64(b&0x7f)
		if b < 0x80 {
			return value, data[i+1:]
		}
	}
	return 0, nil
}
