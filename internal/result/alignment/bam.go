package alignment

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/biogo/hts/bgzf"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A bamWriter encodes each record into a spool as it comes, and at the end copies them out by position.
type bamWriter struct {
	Options
	ctx     context.Context //nolint:containedctx // a sink lasts for one call
	out     io.Writer
	groups  []string
	numbers map[string]int32 // of the targets
	held    spool
	line    line
	letters walker
	sorter  *spill.Sorter[bamEntry]
	best    election
	// leader is the best record of the query so far, if it has a size. It is sorted once its flags are settled.
	leader bamEntry
}

// A bamEntry has the fixed fields of a record, and where the rest of it is held.
type bamEntry struct {
	start, size               int64
	target, position, letters int32
	bin, operations, flags    uint16
	nameBytes, mappingQuality uint8
}

func byPosition(a, b bamEntry) int {
	return cmp.Or(cmp.Compare(a.target, b.target), cmp.Compare(a.position, b.position),
		cmp.Compare(a.flags&samReverse, b.flags&samReverse), cmp.Compare(a.start, b.start))
}

func newBAMWriter(ctx context.Context, out io.Writer, options Options) result.Sink[Record] {
	w := &bamWriter{
		Options: options, ctx: ctx, out: out, groups: readGroups(options.QueryFiles), numbers: map[string]int32{},
		held: spool{dir: options.Dir}, sorter: spill.NewSorter(options.Dir, 1, options.Budget, byPosition),
	}
	w.line.out = &w.held
	for name, length := range options.Targets {
		if length > 0 {
			w.numbers[name] = int32(len(w.numbers))
		}
	}
	return w
}

func (w *bamWriter) Add(r *Record) error {
	if err := checkClips(r); err != nil {
		return err
	}
	if w.best.isNewQuery(r) {
		w.settleLeader(samSupplementary)
	}
	entry, err := w.encode(r)
	if err != nil {
		return err
	}
	if entry.size > math.MaxInt32-bamFixedBytes {
		return fmt.Errorf("a line of the query %q takes more than the 2 GiB that BAM allows; choose --format paf",
			Name(r.Query.Name))
	}
	if w.best.leads(r) {
		w.settleLeader(0)
		w.leader = entry
	} else {
		w.sorter.Writer(0).Add(entry)
	}
	return w.sorter.Writer(0).Err()
}

// settleLeader sorts the leader, if there is one, without the given flags.
func (w *bamWriter) settleLeader(cleared uint16) {
	if w.leader.size > 0 {
		w.leader.flags &^= cleared
		w.sorter.Writer(0).Add(w.leader)
	}
	w.leader = bamEntry{}
}

func (w *bamWriter) Close() error {
	w.settleLeader(samSupplementary)
	if err := w.line.flush(); err != nil {
		return err
	}
	compressor := bgzf.NewWriter(w.out, 1)
	err := w.writeHeader(compressor)
	if err == nil {
		var fixed []byte
		err = w.sorter.Drain(w.ctx, func(e bamEntry) error {
			fixed = e.appendFixed(fixed[:0])
			_, err := compressor.Write(fixed)
			return cmp.Or(err, w.held.copyTo(compressor, e.start, e.start+e.size))
		})
	}
	return cmp.Or(err, compressor.Close())
}

func (w *bamWriter) writeHeader(out io.Writer) error {
	const order = "SO:coordinate"
	measured := line{out: io.Discard}
	measured.samHeader(order, w.Targets, w.groups)
	l := line{text: []byte("BAM\x01"), out: out}
	l.uint32(measured.offset())
	l.samHeader(order, w.Targets, w.groups)
	l.uint32(int64(len(w.numbers)))
	for name, length := range w.Targets {
		if length > 0 {
			l.uint32(int64(len(name) + 1))
			l.add(name + "\x00")
			l.uint32(length)
			l.flushIfFull()
		}
	}
	return l.flush()
}

func (l *line) uint32(n int64) { l.text = binary.LittleEndian.AppendUint32(l.text, uint32(n)) }
