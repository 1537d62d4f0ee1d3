package collection

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// mask turns the letters under the mask's spans into holes.
func (r *reading) mask(ctx context.Context, c *Collection) (err error) {
	covered := r.newUnion()
	r.masking, err = r.place(ctx, r.Mask, c, covered.add)
	if err != nil {
		return err
	}
	if n := r.masking.beyond; n > 0 {
		r.warnf("%s: %s past the end of a record of %s; check that both are of one assembly",
			r.Mask.label(), counted(n, "span"), r.source.Label())
	}
	if whole := r.masking.whole; whole.line > 0 {
		r.warnf("%s: line %d masks a whole record of %s; keep only the features that are to match nothing",
			r.Mask.labels[whole.file], whole.line, r.source.Label())
	}
	if r.masking.placed == 0 {
		return nil
	}
	m := masker{from: c.File, letters: c.File.Codes.Size() * int64(r.Alphabet.Letters(1))}
	m.to, err = packed.NewHoles(r.Dir, r.Alphabet)
	if err != nil {
		return err
	}
	if err := covered.drain(ctx, m.cover); err != nil {
		return err
	}
	for m.start < m.letters && err == nil {
		err = m.advance()
	}
	c.File = &packed.File{Alphabet: r.Alphabet, Codes: c.File.Codes, Holes: m.to}
	c.masked = c.File
	return err
}

// A masker copies the holes of a file chunk by chunk, and adds to them.
type masker struct {
	from    *packed.File
	to      *packed.Holes
	letters int64
	// chunk holds the positions [start, end).
	chunk      packed.Seq
	start, end int64
}

func (m *masker) advance() error {
	if m.end > m.start {
		if err := m.to.Append(m.chunk.Holes[:m.from.Bytes(int(m.end-m.start))], true); err != nil {
			return err
		}
	}
	m.start, m.end = m.end, min(m.end+chunkLetters, m.letters)
	_, err := m.from.Read(&m.chunk, m.start, int(m.end-m.start), 0)
	m.chunk.AllowHoles()
	return err
}

// cover takes ranges in order.
func (m *masker) cover(r Range) error {
	for r.From < r.To {
		if r.From >= m.end {
			if err := m.advance(); err != nil {
				return err
			}
			continue
		}
		end := min(r.To, m.end)
		for bit, last := (r.From-m.start)<<m.from.Shift, (end-m.start)<<m.from.Shift; bit < last; {
			bits := min(8-bit%8, last-bit)
			m.chunk.Holes[bit/8] |= byte((1<<bits - 1) << (bit % 8))
			bit += bits
		}
		r.From = end
	}
	return nil
}
