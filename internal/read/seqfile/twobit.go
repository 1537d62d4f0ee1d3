package seqfile

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A twoBit parses UCSC's .2bit, in either byte order. Numbers have 32 bits, but offsets 64 in version 1.
//
//	signature  version  records  0
//	for each record:  name's length (a byte)  name  offset
//	at each offset:   length  blocks of N  blocks of lower case  0  letters, four a byte from the top
//	blocks:           count  starts  sizes
//
// The records lie in the order of the index, so the file is read once from its start.
type twoBit struct {
	*Reader
	order      binary.ByteOrder
	offsetSize int
	index      []byte // of the records to come
	at         int64  // bytes consumed
	begun      bool   // a record has been read
	err        error

	letters       int64 // of the current record
	unknown, soft blocks
}

// blocks are spans of a record, in order.
type blocks struct{ starts, sizes []uint32 }

func openTwoBit(r *Reader, head []byte) (parser, error) {
	t := &twoBit{Reader: r, order: binary.LittleEndian}
	if head[0] == 0x1a {
		t.order = binary.BigEndian
	}
	_, version, records, _ := t.number(), t.number(), t.number(), t.number()
	if t.err == nil && version > 1 {
		return nil, fmt.Errorf(`this is 2bit of the unknown version %d; convert it with "twoBitToFa"`, version)
	}
	t.offsetSize = 4 << version
	for ; records > 0 && t.err == nil; records-- {
		size := t.byte()
		t.index = append(t.index, size)
		for range int(size) + t.offsetSize {
			t.index = append(t.index, t.byte())
		}
		t.hold(len(t.index), "list of records")
	}
	return t, t.err
}

func (t *twoBit) damaged(cause string) {
	if t.err == nil {
		t.err = fmt.Errorf("the 2bit data is %s; download or copy the file again", cause)
	}
}

func (t *twoBit) hold(bytes int, what string) {
	if t.err == nil && !stream.CapOf(t.data).Fits(2*bytes) {
		t.err = fmt.Errorf(`the %s of the 2bit data %w; raise that, or convert it with "twoBitToFa"`, what, stream.ErrWindow)
	}
}

// window returns at least n unread bytes, or else nil, with t.err set.
func (t *twoBit) window(n int) []byte {
	text := t.text.window(n)
	if len(text) >= n {
		return text
	}
	if t.err == nil && !stream.IsEnd(t.text.err) {
		t.err = t.text.err
	}
	t.damaged("cut short")
	return nil
}

func (t *twoBit) consume(n int) {
	t.text.pos += n
	t.at += int64(n)
}

func (t *twoBit) byte() byte {
	text := t.window(1)
	if text == nil {
		return 0
	}
	t.consume(1)
	return text[0]
}

func (t *twoBit) number() uint32 {
	text := t.window(4)
	if text == nil {
		return 0
	}
	t.consume(4)
	return t.order.Uint32(text)
}

func (t *twoBit) readHeader() error {
	if len(t.index) == 0 {
		// A program that saves text may have added a line end, which hides nothing.
		for rest := t.text.window(1); len(rest) > 0 && (rest[0] == '\n' || rest[0] == '\r'); rest = t.text.window(1) {
			t.consume(1)
		}
		if len(t.text.window(1)) == 0 {
			return t.text.err
		}
		t.damaged("damaged: more follows its last record")
		return t.err
	}
	name, rest := t.index[1:][:t.index[0]], t.index[1:][t.index[0]:]
	offset := int64(t.order.Uint32(rest))
	if t.offsetSize == 8 {
		offset = int64(t.order.Uint64(rest))
	}
	t.index = rest[t.offsetSize:]
	if offset < t.at || slices.ContainsFunc(name, func(c byte) bool { return !isNameByte(c) && c != ' ' }) {
		t.damaged("damaged: its list does not fit its records")
	}
	// A gap after the list hides nothing, but one after a record would hold letters that its length leaves out.
	if offset > t.at && t.begun {
		t.damaged("damaged: a record's length does not agree with where the next one starts")
	}
	t.begun = true
	for t.at < offset && t.err == nil {
		t.consume(int(min(int64(len(t.window(1))), offset-t.at)))
	}
	t.letters = int64(t.number())
	t.unknown = t.readBlocks()
	t.soft = t.readBlocks()
	t.number()
	if blank := slices.Index(name, ' '); blank >= 0 {
		name = name[:blank]
	}
	t.begin(string(name), 0)
	return t.err
}

func (t *twoBit) readBlocks() blocks {
	count := int(t.number())
	var numbers []uint32
	for len(numbers) < 2*count && t.err == nil {
		numbers = append(numbers, t.number())
		t.hold(4*(len(numbers)+2*len(t.unknown.starts)), "list of a record's masked blocks")
	}
	if t.err != nil {
		return blocks{}
	}
	b, end := blocks{numbers[:count], numbers[count:]}, int64(0)
	for i, start := range b.starts {
		if int64(start) < end || int64(start)+int64(b.sizes[i]) > t.letters {
			t.damaged("damaged: a block of N or of lower case does not fit its record")
		}
		end = int64(start) + int64(b.sizes[i])
	}
	return b
}

// change calls apply on each part of letters, which start at from, that a block covers, and drops the blocks that end there.
func (b *blocks) change(letters []byte, from int64, apply func([]byte)) {
	to := from + int64(len(letters))
	for ; len(b.starts) > 0 && int64(b.starts[0]) < to; b.starts, b.sizes = b.starts[1:], b.sizes[1:] {
		start, end := int64(b.starts[0]), int64(b.starts[0])+int64(b.sizes[0])
		apply(letters[max(start, from)-from : min(end, to)-from])
		if end > to {
			return
		}
	}
}

func (t *twoBit) readLetters(p []byte) (int, error) {
	p = p[:min(int64(len(p)), t.letters-t.length)]
	for n := 0; n < len(p); {
		text, place := t.window(1), (t.length+int64(n))%4
		if text == nil {
			return 0, t.err
		}
		whole := min(len(text), (len(p)-n)/4)
		if place == 0 && whole > 0 {
			for i, four := range text[:whole] {
				*(*[4]byte)(p[n+4*i:]) = fourLetters[four]
			}
			n += 4 * whole
			t.consume(whole)
			continue
		}
		p[n] = fourLetters[text[0]][place]
		n++
		if place == 3 || t.length+int64(n) == t.letters {
			t.consume(1)
		}
	}
	t.unknown.change(p, t.length, func(letters []byte) {
		for i := range letters {
			letters[i] = 'N'
		}
	})
	t.soft.change(p, t.length, func(letters []byte) {
		for i := range letters {
			letters[i] |= 'a' - 'A'
		}
	})
	t.length += int64(len(p))
	t.inRecord = t.length < t.letters
	return len(p), nil
}

var fourLetters = func() (table [256][4]byte) {
	for four := range table {
		for i := range 4 {
			table[four][i] = "TCAG"[four>>(6-2*i)&3]
		}
	}
	return table
}()
