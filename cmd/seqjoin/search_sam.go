package main

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"io"
	"iter"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/search/pattern"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// The lines that SAM holds back take 1/samShare of the memory, and maxHeldSAM bytes at most.
const samShare, maxHeldSAM = 32, 4 << 20

// A samOutput writes hits as SAM, whose header lists the records of all texts.
type samOutput struct {
	*catalogue
	ctx  context.Context //nolint:containedctx // it lasts for one call
	dir  *store.Dir
	sink result.Sink[alignment.Hit]
}

func (o *samOutput) addText(records iter.Seq2[seqjoin.SequenceInfo, error]) error {
	return cmp.Or(o.keep(o.sequencesOf(records)), o.err)
}

func (o *samOutput) open(out io.Writer) result.Sink[seqjoin.Hit] {
	o.sink = alignment.NewHitWriter(out, o.targets, o.dir, min(o.memory/samShare, maxHeldSAM))
	return o
}

func (o *samOutput) Add(h *seqjoin.Hit) error {
	letters := h.PatternLetters
	if h.Reverse {
		letters = string(pattern.ReverseComplement([]byte(letters)))
	}
	return o.sink.Add(&alignment.Hit{
		Target: alignment.Span(h.Record), Query: alignment.Span(h.Pattern), Reverse: h.Reverse,
		Edits: h.Edits, Score: h.Matches - h.Edits, Cigar: h.Cigar, Letters: letters,
	})
}

func (o *samOutput) Close() error {
	if err := o.checkNames(); err != nil {
		return err
	}
	return cmp.Or(o.sink.Close(), o.catalogue.Close())
}

// checkNames refuses a record's name that two texts have, since SAM has no column for the text. It sorts 128-bit hashes.
func (o *samOutput) checkNames() error {
	type key struct{ high, low uint64 }
	high, low := maphash.MakeSeed(), maphash.MakeSeed()
	keyOf := func(name string) key { return key{maphash.String(high, name), maphash.String(low, name)} }
	keys := spill.NewSorter(o.dir, 1, o.memory/samShare, func(a, b key) int {
		return cmp.Or(cmp.Compare(a.high, b.high), cmp.Compare(a.low, b.low))
	})
	for name, length := range o.targets {
		if length > 0 {
			keys.Writer(0).Add(keyOf(name))
		}
	}
	var last key
	repeated := map[key]bool{}
	err := keys.Drain(o.ctx, func(next key) error {
		const maxKept = 1000 // one is enough for the message
		if next == last && len(repeated) < maxKept {
			repeated[next] = true
		}
		last = next
		return nil
	})
	for name := range o.targets {
		if repeated[keyOf(name)] {
			return fmt.Errorf("two texts have a record %q, which SAM cannot tell apart; "+
				"search each alone, or choose --format bed", name)
		}
	}
	return err
}
