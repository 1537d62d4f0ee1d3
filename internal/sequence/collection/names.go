package collection

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"math"
	"sort"

	"github.com/seqjoin/seqjoin/internal/read/seqfile"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/labels"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A nameKey stands for a name where records are sorted. With 128 random bits, no two names share one.
type nameKey struct{ high, low uint64 }

var highSeed, lowSeed = maphash.MakeSeed(), maphash.MakeSeed()

func keyOf(name []byte) nameKey {
	return nameKey{maphash.Bytes(highSeed, name), maphash.Bytes(lowSeed, name)}
}

func (k nameKey) compare(other nameKey) int {
	if k.high != other.high {
		return cmp.Compare(k.high, other.high)
	}
	return cmp.Compare(k.low, other.low)
}

// A naming says that a record has a name.
type naming struct {
	key          nameKey
	number, line int
}

func byName(a, b naming) int {
	if a.key != b.key {
		return a.key.compare(b.key)
	}
	return cmp.Compare(a.number, b.number)
}

// newNames returns a table that stays in memory only while it is small, since it lasts as long as the join.
func (r *reading) newNames() *labels.Table { return labels.New(r.Dir, r.budget/8) }

// sortNames returns the input's records by name, but for those with neither a name nor letters.
func (r *reading) sortNames(c *Collection) (*spill.Sorter[naming], error) {
	sorted := spill.NewSorter(r.Dir, 1, r.budget, byName)
	return sorted, c.List(func(record Record, name []byte) error {
		if len(name) > 0 || record.Length > 0 {
			sorted.Writer(0).Add(naming{key: keyOf(name), number: record.Number})
		}
		return nil
	})
}

// A namer keeps the names of an input as it is parsed, and finds those that repeat by sorting.
type namer struct {
	*reading
	table   *labels.Table
	sorted  *spill.Sorter[naming]
	count   int
	files   []stream.File
	firsts  []int // the number of each file's first record
	scratch []byte
}

func (r *reading) newNamer() *namer {
	return &namer{reading: r, table: r.newNames(), sorted: spill.NewSorter(r.Dir, 1, r.budget, byName)}
}

func (n *namer) beginFile(f stream.File) {
	n.files, n.firsts = append(n.files, f), append(n.firsts, n.count)
}

func (n *namer) add(header seqfile.Header, length int64) error {
	n.scratch = append(n.scratch[:0], header.Name...)
	if header.Name != "" || length > 0 {
		n.sorted.Writer(0).Add(naming{keyOf(n.scratch), n.count, header.Line})
	}
	n.count++
	return n.table.Add(n.scratch)
}

// settle gives c its names, no two of which are the same.
func (n *namer) settle(ctx context.Context, c *Collection) error {
	c.names = n.table
	if !n.Rename {
		return n.refuseRepeats(ctx)
	}
	// A new name may be one that the input has too.
	for {
		renamed, err := n.renameRepeats(ctx, c)
		if err == nil && renamed {
			n.sorted, err = n.sortNames(c)
		}
		if err != nil || !renamed {
			return err
		}
	}
}

// eachRepeat passes each record whose name came before to visit, with the first of that name and its own
// place among them, from 2.
func (n *namer) eachRepeat(ctx context.Context, visit func(first, repeat naming, place int)) error {
	var first naming
	place := 0
	return n.sorted.Drain(ctx, func(next naming) error {
		if place == 0 || next.key != first.key {
			first, place = next, 0
		}
		place++
		if place > 1 {
			visit(first, next, place)
		}
		return nil
	})
}

func (n *namer) refuseRepeats(ctx context.Context) error {
	first, second := naming{}, naming{number: math.MaxInt}
	err := n.eachRepeat(ctx, func(earlier, repeat naming, _ int) {
		if repeat.number < second.number {
			first, second = earlier, repeat
		}
	})
	if err != nil || second.number == math.MaxInt {
		return err
	}
	name, err := n.table.Get(int64(first.number))
	if err != nil {
		return err
	}
	fileOf := func(r naming) int { return sort.SearchInts(n.firsts, r.number+1) - 1 }
	place := func(r naming) string {
		if r.line == 0 {
			return fmt.Sprint("record ", r.number-n.firsts[fileOf(r)]+1)
		}
		return fmt.Sprint("line ", r.line)
	}
	before := place(first)
	if fileOf(first) != fileOf(second) {
		before += " of " + n.files[fileOf(first)].Label
	}
	return n.files[fileOf(second)].Explain(fmt.Errorf("%w, or let --rename number them",
		seqfile.RepeatedName(name, place(second), before)))
}

// renameRepeats calls the later records of each name NAME#2, NAME#3 and so on.
func (n *namer) renameRepeats(ctx context.Context, c *Collection) (renamed bool, err error) {
	type repeat struct{ number, place int }
	repeats := spill.NewSorter(n.Dir, 1, n.budget, func(a, b repeat) int { return cmp.Compare(a.number, b.number) })
	err = n.eachRepeat(ctx, func(_, r naming, place int) {
		repeats.Writer(0).Add(repeat{r.number, place})
		renamed = true
	})
	if err != nil || !renamed {
		return false, err
	}
	next, copied := c.names.Scan(), 0
	c.names = n.newNames()
	copyUpTo := func(r repeat) error {
		for ; copied <= r.number; copied++ {
			name, err := next()
			if copied == r.number && r.place > 0 {
				name = fmt.Appendf(name, "#%d", r.place)
			}
			if err := cmp.Or(err, c.names.Add(name)); err != nil {
				return err
			}
		}
		return nil
	}
	if err := repeats.Drain(ctx, copyUpTo); err != nil {
		return false, err
	}
	return true, copyUpTo(repeat{number: n.count - 1})
}
