package snps

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"sync"

	"github.com/seqjoin/seqjoin/internal/align"
	"github.com/seqjoin/seqjoin/internal/align/variant"
	"github.com/seqjoin/seqjoin/internal/compare/genomes"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// The findings of a part are, for each of its genomes, a heading and then its items. Both are stored as they lie in memory.
type (
	heading struct{ genome, aligned, bytes int64 }

	// An item is a callable span, or a variant, which its Ref, its Alt and the name of its query's record follow.
	item struct {
		lo, hi, queryPosition           int64
		altBytes, nameBytes             uint32
		isVariant, filter, isReverse, _ uint16
	}
)

// A Call is a variant of one genome, or a callable span if IsVariant is not set. Its letters hold until the next call.
type Call struct {
	// The interval has positions of the reference.
	pairwise.Interval
	IsVariant, IsReverse bool
	Filter               variant.Filter
	Ref, Alt, QueryName  []byte
	QueryPosition        int64
}

func (c *Call) isSNP() bool {
	return c.IsVariant && c.Filter == 0 && len(c.Ref) == 1 && len(c.Alt) == 1
}

// alignAll aligns the shard's genomes with the reference, and writes their findings to out, in any order.
func alignAll(ctx context.Context, job *engine.Job, set *genomes.Set, out io.Writer) error {
	matrix := predmatrix.NewBuilder(1, len(set.Genomes))
	for i := range set.Genomes {
		if job.Shard.Owns(uint64(i)) {
			matrix.Mark(0, i)
		}
	}
	var writing sync.Mutex
	return set.EachPair(ctx, job, matrix.Matrix(), func(_ int, p genomes.Pair) error {
		items := job.Dir.CreateInMemory(job.Budget() / 4 / int64(job.Threads))
		defer func() { _ = items.Close() }()
		var aligned int64
		err := p.Align(ctx, p.Query, func(c *align.Comparison) (err error) {
			aligned, err = writeItems(ctx, c, items)
			return err
		})
		if err != nil {
			return err
		}
		writing.Lock()
		defer writing.Unlock()
		if _, err := out.Write(store.Bytes([]heading{{int64(p.QueryNumber), aligned, items.Size()}})); err != nil {
			return err
		}
		_, err = io.Copy(out, items.Reader())
		return err
	})
}

// writeItems returns how many letters of the reference are aligned.
func writeItems(ctx context.Context, c *align.Comparison, to io.Writer) (aligned int64, err error) {
	lines, caller, err := c.Caller(ctx)
	if err != nil {
		return 0, err
	}
	out, one := bufio.NewWriter(to), make([]item, 1)
	var text []byte
	write := func(it item, texts ...[]byte) error {
		one[0] = it
		text = append(text[:0], store.Bytes(one)...)
		for _, more := range texts {
			text = append(text, more...)
		}
		_, err := out.Write(text)
		return err
	}
	err = caller.Changes(ctx, func(change *variant.Change) error {
		query := align.SpanIn(c.Query, change.Query())
		name, err := c.Query.Name(query.Record)
		it := item{
			lo: int64(change.T0), hi: int64(change.T1), queryPosition: query.Start,
			altBytes: uint32(len(change.Alt)), nameBytes: uint32(len(name)), isVariant: 1, filter: uint16(change.Filter),
		}
		if change.Reverse() {
			it.isReverse = 1
		}
		return cmp.Or(err, write(it, change.Ref, change.Alt, []byte(name)))
	}, func(known pairwise.Interval) error { return write(item{lo: int64(known.Lo), hi: int64(known.Hi)}) })
	aligned, _ = genomes.AlignedLetters(lines)
	return aligned, cmp.Or(err, out.Flush())
}

func errMalformed() error { return archive.Damaged("its calls are malformed") }

// locate finds the items of each genome among the findings, and gives it its aligned share.
func (r *Result) locate(findings []*store.File) error {
	one, size, found := make([]heading, 1), int64(store.SizeOf[heading]()), 0
	for _, file := range findings {
		for at := int64(0); at < file.Size(); at += size + one[0].bytes {
			if err := file.Fill(store.Bytes(one), at); err != nil {
				return err
			}
			h := one[0]
			if uint64(h.genome) >= uint64(len(r.Samples)) || r.Samples[h.genome].items != nil ||
				h.bytes < 0 || h.bytes > file.Size()-at-size || h.aligned < 0 {
				return errMalformed()
			}
			r.Samples[h.genome].items, r.Samples[h.genome].Aligned = file.Slice(at+size, h.bytes), r.content.Share(h.aligned)
			found++
		}
	}
	if found < len(r.Samples) {
		return errMalformed()
	}
	return nil
}

// EachCall passes on the variants of a sample in the order of the reference, and among them its callable spans, likewise.
func (r *Result) EachCall(ctx context.Context, s *Sample, visit func(*Call) error) error {
	in, one := bufio.NewReader(s.items.Reader()), make([]item, 1)
	var call Call
	var text []byte
	var ends [2]int64 // of the latest span and the latest variant
	for left := s.items.Size(); left > 0; {
		if _, err := io.ReadFull(in, store.Bytes(one)); err != nil {
			return err
		}
		it := &one[0]
		if it.isVariant > 1 || it.lo < ends[it.isVariant] || it.hi < it.lo || it.hi >= r.Reference.Letters {
			return errMalformed()
		}
		ends[it.isVariant] = it.hi
		refEnd := (it.hi - it.lo) * int64(it.isVariant)
		altEnd := refEnd + int64(it.altBytes)
		left -= int64(store.SizeOf[item]()) + altEnd + int64(it.nameBytes)
		if left < 0 {
			return errMalformed()
		}
		text = store.Resize(text, int(altEnd)+int(it.nameBytes))
		if _, err := io.ReadFull(in, text); err != nil {
			return err
		}
		call = Call{
			Interval:  pairwise.Interval{Lo: int(it.lo), Hi: int(it.hi)},
			IsVariant: it.isVariant == 1, IsReverse: it.isReverse == 1,
			Filter: variant.Filter(it.filter), Ref: text[:refEnd], Alt: text[refEnd:altEnd], QueryName: text[altEnd:],
			QueryPosition: it.queryPosition,
		}
		if err := visit(&call); err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}
