package collection

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/seqfile"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// A parser packs the files of one input, one after another.
type parser struct {
	*reading
	*packer
	names *namer
	// first is the first file that has each oddity, with its line.
	gap, prose, header string
}

func (r *reading) parse(ctx context.Context) (*Collection, error) {
	files, err := r.source.Files(ctx, r.Dir)
	if err != nil {
		return nil, err
	}
	c := newCollection(r.Job, r.Options)
	p := parser{reading: r, names: r.newNamer()}
	p.packer, err = c.newPacker(r.Job)
	if err != nil {
		return nil, err
	}
	if r.Qualities {
		p.qualities = &qualityWriter{dir: r.Dir}
	}
	passed, err := seqfile.EachFile(files, r.Alphabet == packed.Protein, func(f stream.File, records *seqfile.Reader) error {
		return p.readFile(ctx, f, records)
	})
	if errors.Is(err, seqfile.ErrNoSequences) {
		err = r.source.Explain(err)
	}
	if err == nil {
		err = r.source.Explain(cmp.Or(p.flush(ctx), p.qualities.flush(), c.finish(r.Job)))
	}
	if err == nil {
		err = p.names.settle(ctx, c)
	}
	c.masked, c.unmasked = c.File, &packed.File{Alphabet: r.Alphabet, Codes: p.codes, Holes: p.holes[false]}
	c.qualities = p.qualities.stored()
	p.warn(passed)
	return c, err
}

func (p *parser) readFile(ctx context.Context, f stream.File, records *seqfile.Reader) error {
	if p.qualities != nil {
		records.KeepQualities(p.qualities)
	}
	p.names.beginFile(f)
	p.census = census{}
	for {
		header, err := records.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		var length int64
		if err == nil {
			length, err = p.readRecord(ctx, records)
		}
		if err == nil {
			err = p.names.add(header, length)
		}
		if err != nil {
			return err
		}
	}
	place := func(line int) string {
		switch {
		case line == 0:
			return ""
		case f.Label == p.source.Label():
			return fmt.Sprintf("line %d", line)
		}
		return fmt.Sprintf("line %d of %s", line, f.Name)
	}
	odd := records.Oddities
	p.gap, p.prose, p.header = cmp.Or(p.gap, place(odd.Gap)), cmp.Or(p.prose, place(odd.Prose)),
		cmp.Or(p.header, place(odd.Header))
	p.into.census.add(p.census)
	return p.census.check(p.Alphabet)
}

func (p *parser) warn(passed []string) {
	const mostNamed = 5
	label := p.source.Label()
	if len(passed) > 0 {
		more := ""
		if len(passed) > mostNamed {
			passed, more = passed[:mostNamed], fmt.Sprintf(" and %d more", len(passed)-mostNamed)
		}
		p.warnf("%s: passed over %q%s, as no %s or as a second form of a file that is read; name a file to read it",
			label, passed, more, p.Alphabet.Name())
	}
	if p.header != "" {
		p.warnf("%s: the header on %s seems to hold letters of a sequence, which are not read; start them on a line of their own",
			label, p.header)
	}
	if n := p.odd.sum("-."); n > 0 {
		p.warnf("%s: %s ('-' or '.'), the first on %s, taken for letters that match nothing; "+
			"remove them unless they should count in positions",
			label, counted(n, "gap sign"), p.gap)
	}
	if p.Alphabet != packed.DNA {
		return
	}
	if n := p.odd.sum("EFIJLOPQZ*"); n > 0 {
		where := ""
		if p.prose != "" {
			where = ", as on " + p.prose + ","
		}
		p.warnf("%s: %s outside the codes of DNA%s will match nothing; check for text among the letters, "+
			"such as a header on two lines",
			label, counted(n, "letter"), where)
	}
	if n := p.odd.sum("BDHKMRSVWY"); n > 0 {
		p.warnf("%s: %s, such as R or Y, will match nothing, like N", label, counted(n, "ambiguity code"))
	}
}

func counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
