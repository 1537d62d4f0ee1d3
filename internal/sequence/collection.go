package sequence

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sort"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/packed"
	"github.com/seqjoin/seqjoin/seqio"
)

const (
	chunkLetters = 32 * packed.BlockLetters
	spacer       = 'A'
)

// A Record is a named sequence.
type Record struct {
	Name   string
	Length int64
	start  int64
}

func (r *Record) end() int64 { return r.start + r.Length }

// A collection is one input, packed.
type collection struct {
	file *packed.File
	// records leaves out those shorter than a window.
	records []Record
	letters int64 // spacers included
	census  census
}

// recordFrom returns the index of the first record that ends after position.
func (c *collection) recordFrom(position int64) int {
	return sort.Search(len(c.records), func(i int) bool { return c.records[i].end() > position })
}

// locate returns the record that holds position, and the offset in it.
func (c *collection) locate(position int64) (*Record, int64) {
	record := &c.records[c.recordFrom(position)]
	return record, position - record.start
}

func readCollection(ctx context.Context, job *engine.Job, params Params, input Input) (*collection, error) {
	file, err := packed.NewFile(job.Dir, params.Alphabet)
	if err != nil {
		return nil, err
	}
	size := params.Alphabet.Bytes(chunkLetters)
	p := packer{
		Params: params, collection: &collection{file: file},
		text: make([]byte, 0, chunkLetters), codes: make([]byte, size), holes: make([]byte, size),
	}
	if err := p.readAll(ctx, input.Data); err != nil {
		return nil, fmt.Errorf("%s: %w", input.Name, err)
	}
	return p.collection, nil
}

// A packer fills a collection, a chunk of text at a time.
type packer struct {
	Params
	*collection
	text, codes, holes []byte
}

func (p *packer) readAll(ctx context.Context, data io.Reader) error {
	reader, err := seqio.NewReader(data)
	if err != nil {
		return err
	}
	defer func() { _ = reader.Close() }()
	for {
		header, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = p.readRecord(ctx, header.Name, reader)
		}
		if err != nil {
			return err
		}
	}
	if err := p.flush(ctx); err != nil {
		return err
	}
	return p.census.check(p.Alphabet)
}

func (p *packer) readRecord(ctx context.Context, name string, letters io.Reader) error {
	record := Record{Name: name, start: p.letters}
	for ended := false; !ended; {
		if len(p.text) == cap(p.text) {
			if err := p.flush(ctx); err != nil {
				return err
			}
		}
		n, err := letters.Read(p.text[len(p.text):cap(p.text)])
		p.census.count(p.text[len(p.text) : len(p.text)+n])
		p.text, record.Length = p.text[:len(p.text)+n], record.Length+int64(n)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		ended = err != nil && len(p.text) < cap(p.text) // the spacer needs room
	}
	p.text, p.letters = append(p.text, spacer), record.end()+1
	if record.Length >= int64(p.Window) {
		p.records = append(p.records, record)
	}
	return nil
}

func (p *packer) flush(ctx context.Context) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	for len(p.text)%packed.BlockLetters != 0 {
		p.text = append(p.text, spacer)
	}
	size := p.Alphabet.Bytes(len(p.text))
	codes, holes := p.codes[:size], p.holes[:size]
	if !p.Alphabet.Pack(codes, holes, p.text, p.MaskLower) {
		holes = nil
	}
	p.text = p.text[:0]
	return p.file.Append(codes, holes)
}

func (c *collection) warn(job *engine.Job, params Params, name string) {
	switch {
	case c.letters == 0:
		job.Warn(name + " holds no records")
	case len(c.records) == 0:
		job.Warn(fmt.Sprintf("%s has no record as long as the window of %d; try a smaller --window", name, params.Window))
	case params.Alphabet == packed.Protein && c.census.looksLikeDNA():
		job.Warn(name + " looks like DNA, but is joined as protein; seqjoin dna compares both strands")
	}
}
