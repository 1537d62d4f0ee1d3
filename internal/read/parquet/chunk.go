package parquet

import (
	"encoding/binary"
	"fmt"
	"math/bits"
)

// A chunk reads one column of one row group.
type chunk struct {
	*leaf
	pages      *pageReader
	codec      int
	at, end    int64 // of the pages to come
	unpacked   int64
	valuesLeft int64 // in the pages to come, nulls included

	dictionary dictionary
	page       []byte
	inPage     int // values left
	values     decoder
	// The levels of the next value are read ahead, since they tell where a list ends.
	repetitions, definitions hybrid
	repetition, definition   int
	ahead                    bool
}

func (c *chunk) damaged(what string) error { return damaged("column %.60q has %s", c.name, what) }

// advance reads the levels of the next value, and reports whether there is one.
func (c *chunk) advance() (bool, error) {
	if c.ahead {
		return true, nil
	}
	for c.inPage == 0 {
		if c.valuesLeft == 0 {
			return false, nil
		}
		if err := c.nextPage(); err != nil {
			return false, err
		}
	}
	c.inPage--
	if len(c.lists) > 0 {
		c.repetition = c.repetitions.next()
	}
	if c.maxLevel > 0 {
		c.definition = c.definitions.next()
	}
	if uint(c.repetition) > uint(len(c.lists)) || uint(c.definition) > uint(c.maxLevel) {
		return false, c.damaged("invalid levels")
	}
	c.ahead = true
	return true, nil
}

func (c *chunk) finish() error {
	if c.ahead || c.inPage > 0 || c.valuesLeft > 0 {
		return c.damaged("more values than rows")
	}
	return nil
}

func (c *chunk) appendCell(dst []byte) ([]byte, error) {
	switch more, err := c.advance(); {
	case err != nil:
		return nil, err
	case !more || c.repetition > 0:
		return nil, c.damaged("fewer values than rows")
	case len(c.lists) > 0:
		return c.appendList(dst)
	}
	c.ahead = false
	if c.definition < c.maxLevel {
		return dst, nil
	}
	return c.appendNext(dst)
}

func (c *chunk) appendNext(dst []byte) ([]byte, error) {
	raw, ok := c.values.next()
	if !ok || c.width > 0 && len(raw) != c.width {
		return nil, c.damaged("a page whose values end early")
	}
	if len(raw) > 1<<10 {
		if err := c.pages.cap.Hold("a Parquet value", 4*int64(len(raw))); err != nil {
			return nil, err
		}
	}
	return c.appendValue(dst, raw)
}

// appendList puts a row's nested lists together from the levels, as in Melnik et al.,
// "Dremel: Interactive Analysis of Web-Scale Datasets".
func (c *chunk) appendList(dst []byte) (_ []byte, err error) {
	start, open := len(dst), 0
	for more := true; more; more = more && c.repetition > 0 {
		if c.repetition > open {
			return nil, c.damaged("invalid levels")
		}
		for ; open > c.repetition; open-- {
			dst = append(dst, ']')
		}
		if open > 0 {
			dst = append(dst, ',')
		}
		for ; open < len(c.lists) && c.definition >= c.lists[open]; open++ {
			dst = append(dst, '[')
		}
		switch {
		case c.definition == c.maxLevel:
			dst, err = c.appendNext(dst)
		case open < len(c.lists) && c.definition == c.lists[open]-1:
			dst = append(dst, "[]"...)
		case open > 0:
			dst = append(dst, "null"...)
		}
		if err != nil {
			return nil, err
		}
		if size := int64(len(dst) - start); size > maxList {
			return nil, fmt.Errorf("a list in column %.60q is longer than the limit of %d MiB", c.name, maxList>>20)
		} else if err := c.pages.cap.Hold("a Parquet list", 2*size); err != nil {
			return nil, err
		}
		c.ahead = false
		more, err = c.advance()
		if err != nil {
			return nil, err
		}
	}
	for range open {
		dst = append(dst, ']')
	}
	return dst, nil
}

// maxList is in bytes of text.
const maxList = 128 << 20

func (c *chunk) nextPage() error {
	h, err := c.pages.header(c.at, c.end)
	if err != nil {
		return err
	}
	c.at = h.dataAt + h.packed
	switch h.pageType {
	case dictionaryPage:
		return c.readDictionary(h)
	case dataPage, dataPageV2:
	default:
		return nil
	}
	if int64(h.values) > c.valuesLeft {
		return c.damaged("more values than its footer says")
	}
	c.inPage, c.valuesLeft = h.values, c.valuesLeft-int64(h.values)
	c.page, err = c.pages.read(c.page, h, c.codec)
	if err != nil {
		return err
	}
	if h.bitPackedRepetitions && len(c.lists) > 0 || h.bitPackedDefinitions && c.maxLevel > 0 {
		return fmt.Errorf("column %.60q has levels in the retired encoding BIT_PACKED; save the file again with a newer program",
			c.name)
	}
	data, ok := c.repetitions.cutLevels(c.page, h, h.repetitionBytes, len(c.lists))
	if ok {
		data, ok = c.definitions.cutLevels(data, h, h.definitionBytes, c.maxLevel)
	}
	if !ok {
		return c.damaged("invalid levels")
	}
	c.values, err = c.decoderOf(h.encoding, data)
	return err
}

// cutLevels starts on the levels at the front of data, and returns the rest.
func (r *hybrid) cutLevels(data []byte, h pageHeader, size int64, maxLevel int) ([]byte, bool) {
	if h.pageType == dataPage && maxLevel > 0 {
		if len(data) < 4 {
			return nil, false
		}
		size, data = int64(binary.LittleEndian.Uint32(data)), data[4:]
	}
	if size > int64(len(data)) {
		return nil, false
	}
	*r = hybrid{data: data[:size], width: bits.Len(uint(maxLevel))}
	return data[size:], true
}

func (c *chunk) readDictionary(h pageHeader) (err error) {
	d := &c.dictionary
	if d.data != nil || h.encoding != encodingPlain && h.encoding != encodingPlainDictionary {
		return c.damaged("an invalid dictionary")
	}
	d.data, err = c.pages.read(nil, h, c.codec)
	if err != nil {
		return err
	}
	d.size, d.width = h.values, c.width
	if d.width > 0 && d.size > len(d.data)/d.width || d.width == 0 && d.size > len(d.data)/4 {
		return c.damaged("an invalid dictionary")
	}
	if d.width > 0 {
		return nil
	}
	if err := c.pages.take(4 * int64(d.size)); err != nil {
		return err
	}
	d.starts = make([]uint32, d.size)
	values := plainValues{data: d.data}
	for i := range d.starts {
		d.starts[i] = uint32(len(d.data) - len(values.data))
		if _, ok := values.next(); !ok {
			return c.damaged("an invalid dictionary")
		}
	}
	return nil
}
