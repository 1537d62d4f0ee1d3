package collection

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	chunkLetters = 32 * packed.BlockLetters
	spacer       = 'A'
)

// A packer turns letters into a collection's packed file, a chunk of text at a time.
type packer struct {
	into  *Collection
	codes *store.File
	// holes has an entry for each wanted reading of lower case: masked or not.
	holes  map[bool]*packed.Holes
	census census
	odd    oddLetters
	// qualities is nil unless they are wanted.
	qualities *qualityWriter

	// buffers is nil while no text waits to be packed. text lies in it.
	buffers *chunkBuffers
	text    []byte
}

// chunkBuffers have room for a chunk in any alphabet.
type chunkBuffers struct{ text, codes, holes [chunkLetters]byte }

// spareBuffers save most of the time that a small input would take.
var spareBuffers = sync.Pool{New: func() any { return new(chunkBuffers) }}

func (p *packer) borrowBuffers() {
	if p.buffers == nil {
		p.buffers = spareBuffers.Get().(*chunkBuffers)
		p.text = p.buffers.text[:0]
	}
}

func (p *packer) returnBuffers() {
	spareBuffers.Put(p.buffers)
	p.buffers, p.text = nil, nil
}

// newPacker gives c a new file, and returns the packer that adds records to it.
func (c *Collection) newPacker(job *engine.Job) (p *packer, err error) {
	dir, alphabet, maskLower := job.Dir, c.options.Alphabet, c.options.MaskLower
	p = &packer{into: c, holes: map[bool]*packed.Holes{}}
	p.codes, err = dir.Create()
	for _, masked := range []bool{false, maskLower} {
		if err == nil && p.holes[masked] == nil {
			p.holes[masked], err = packed.NewHoles(dir, alphabet)
		}
	}
	c.File = &packed.File{Alphabet: alphabet, Codes: p.codes, Holes: p.holes[maskLower]}
	return p, err
}

func (p *packer) readRecord(ctx context.Context, letters io.Reader) (length int64, err error) {
	for ended := false; !ended; {
		if len(p.text) == chunkLetters {
			if err := p.flush(ctx); err != nil {
				return 0, err
			}
		}
		p.borrowBuffers()
		n, err := letters.Read(p.text[len(p.text):cap(p.text)])
		p.census.count(p.text[len(p.text) : len(p.text)+n])
		p.text, length = p.text[:len(p.text)+n], length+int64(n)
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		}
		ended = err != nil && len(p.text) < cap(p.text) // the spacer needs room
	}
	p.text = append(p.text, spacer)
	p.qualities.endRecord(length)
	p.into.add(length)
	if tap := p.into.options.Tap; tap != nil {
		tap.EndRecord(length)
	}
	return length, nil
}

func (p *packer) flush(ctx context.Context) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	p.borrowBuffers()
	defer p.returnBuffers()
	for len(p.text)%packed.BlockLetters != 0 {
		p.text = append(p.text, spacer)
	}
	alphabet := p.into.options.Alphabet
	size := alphabet.Bytes(len(p.text))
	codes, holes := p.buffers.codes[:size], p.buffers.holes[:size]
	if tap := p.into.options.Tap; tap != nil {
		if alphabet.Pack(codes, holes, p.text, false) {
			p.odd.count(p.text, holes)
		}
		return tap.Letters(p.text)
	}
	// Masking may change the codes of holes, so it comes first and the full codes last.
	for _, masked := range []bool{true, false} {
		if to := p.holes[masked]; to != nil {
			found := alphabet.Pack(codes, holes, p.text, masked)
			if found && !masked {
				p.odd.count(p.text, holes)
			}
			if err := to.Append(holes, found); err != nil {
				return err
			}
		}
	}
	_, err := p.codes.Append(codes)
	return err
}
