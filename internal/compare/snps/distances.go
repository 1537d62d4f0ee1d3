package snps

import (
	"context"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// maxBlock rows share each read of a later profile, which then costs little beside their comparisons.
const maxBlock = 64

// A Distance counts the letters of the core that two samples both have, and those at which they differ.
type Distance struct{ SNPs, Sites int64 }

// EachPair passes on every two of the kept samples, in order. It holds the profiles of a block of rows, and reads the later
// ones past them.
func (r *Result) EachPair(ctx context.Context, visit func(a, b int, d Distance) error) error {
	n := len(r.Kept)
	rowBytes := r.profiles.Size()/int64(max(n, 1)) + int64(n*store.SizeOf[Distance]())
	block := make([]profile, min(1+r.job.Budget()/(rowBytes+1), maxBlock))
	table := make([]Distance, len(block)*n)
	for first := 0; first < n; first += len(block) {
		rows := block[:min(len(block), n-first)]
		err := r.fill(ctx, table, first, rows)
		for i := 0; i < len(rows) && err == nil; i++ {
			for b := first + i + 1; b < n && err == nil; b++ {
				err = visit(first+i, b, table[b*len(rows)+i])
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// fill gives the table, column by column, the distances of the rows from first on.
func (r *Result) fill(ctx context.Context, table []Distance, first int, rows []profile) error {
	for i := range rows {
		if err := r.load(r.Kept[first+i], &rows[i]); err != nil {
			return err
		}
	}
	columns := make([]profile, r.job.Threads)
	return parallel.For(ctx, r.job.Threads, len(r.Kept)-first, func(thread, later int) error {
		column, b := &columns[thread], first+later
		if err := r.load(r.Kept[b], column); err != nil {
			return err
		}
		for i, row := range rows[:min(len(rows), later)] {
			sites := r.CoreLetters - lettersInEither(row.missing, column.missing)
			table[b*len(rows)+i] = Distance{differences(row.bits, column.bits), sites}
		}
		return nil
	})
}

func differences(a, b []word) (count int64) {
	for i, x := range a {
		y := b[i]
		count += int64(bits.OnesCount64((x.low ^ y.low | (x.high ^ y.high)) & x.has & y.has))
	}
	return count
}
