package search

import (
	"errors"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// cellLetters is the unit in which the letters of hits are kept.
	cellLetters = 128
	// movedCells are written or read at a time.
	movedCells = 256
	// maxKeptBytes stay in memory, which is enough for tens of thousands of hits.
	maxKeptBytes = 4 << 20
)

type cell struct {
	text, position int64
	letters        [cellLetters]byte
}

// A keeper holds the letters under the hits of streamed texts, until the hits are sorted.
type keeper struct {
	file *store.File
	// until has, for each cell of the round, the furthest end of what is wanted from there on.
	until []atomic.Int64
	// reach is the furthest end that earlier cells want.
	reach int64
	// cells are yet to be written. Afterwards they are those that have been read, up to offset.
	cells  []cell
	offset int64
}

func newKeeper(job *engine.Job) *keeper {
	return &keeper{file: job.Dir.CreateInMemory(min(job.Budget()/4, maxKeptBytes))}
}

func (k *keeper) begin(r *round) {
	if r.from == 0 {
		k.until, k.reach = k.until[:0], 0
	}
	if more := int((r.end-r.start)/cellLetters) + 1 - len(k.until); more > 0 {
		k.until = append(k.until, make([]atomic.Int64, more)...)
	}
}

// keep asks for the letters of a finding, or of the products that it may begin. Any thread may call it.
func (s *Searcher) keep(r *round, record collection.Record, f finding) {
	if r.letters == nil || s.kept == nil {
		return
	}
	if f.Strand == 0 {
		f.End = max(f.End, min(f.Start+int64(s.MaxProduct), record.Length))
	}
	until, end := &s.kept.until[(record.Start+f.Start-r.start)/cellLetters], record.Start+f.End
	for old := until.Load(); old < end; old = until.Load() {
		until.CompareAndSwap(old, end)
	}
}

// end stores the wanted cells that no hit of the next round can start in.
func (k *keeper) end(r *round) error {
	done := int((r.to - r.text.margin - r.start) / cellLetters)
	if r.isLast {
		done = int((r.end - r.start + cellLetters - 1) / cellLetters)
	}
	for i := range done {
		position := r.start + int64(i)*cellLetters
		k.reach = max(k.reach, k.until[i].Load())
		if position < k.reach {
			k.cells = append(k.cells, cell{text: int64(r.text.number), position: position})
			copy(k.cells[len(k.cells)-1].letters[:], r.letters[i*cellLetters:])
		}
		if len(k.cells) == movedCells || i == done-1 && len(k.cells) > 0 {
			if _, err := k.file.Append(store.Bytes(k.cells)); err != nil {
				return err
			}
			k.cells = k.cells[:0]
		}
	}
	k.until = k.until[:copy(k.until, k.until[done:])]
	return nil
}

// read fills letters from a position of a text on. No call may start before an earlier one.
func (k *keeper) read(t *text, letters []byte, position int64) error {
	first, count := position-position%cellLetters, (int(position%cellLetters)+len(letters)+cellLetters-1)/cellLetters
	for {
		for len(k.cells) > 0 && (k.cells[0].text < int64(t.number) || k.cells[0].position < first) {
			k.cells = k.cells[1:]
		}
		if len(k.cells) >= count {
			break
		}
		more := make([]cell, min(movedCells, (k.file.Size()-k.offset)/int64(store.SizeOf[cell]())))
		if len(more) == 0 {
			return errors.New("the letters of a hit were not kept")
		}
		if err := k.file.Fill(store.Bytes(more), k.offset); err != nil {
			return err
		}
		k.cells, k.offset = append(k.cells, more...), k.offset+int64(len(store.Bytes(more)))
	}
	done := copy(letters, k.cells[0].letters[position-first:])
	for i := 1; i < count; i++ {
		done += copy(letters[done:], k.cells[i].letters[:])
	}
	return nil
}
