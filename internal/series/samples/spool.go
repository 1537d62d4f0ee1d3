package samples

import (
	"cmp"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// batch is how many samples are parsed, written or read back at a time.
const batch = 4096

// A spool is the temporary files where one thread writes the values and times of file after file.
type spool struct {
	values column[float64]
	times  column[int64]
}

func newSpool(dir *store.Dir) *spool {
	return &spool{values: column[float64]{dir: dir}, times: column[int64]{dir: dir}}
}

func (t *spool) flush() error {
	t.values.flush()
	t.times.flush()
	return t.err()
}

// err returns the first failure to write.
func (t *spool) err() error { return cmp.Or(t.values.err, t.times.err) }

// A column is a buffered temporary file, which is made when first needed.
type column[T comparable] struct {
	dir     *store.Dir
	file    *store.File
	flushed int64
	buffer  []T
	err     error
}

func (t *column[T]) len() int64 { return t.flushed + int64(len(t.buffer)) }

func (t *column[T]) add(record T) {
	if len(t.buffer) == 2*batch {
		t.flush()
	}
	t.buffer = append(t.buffer, record)
}

func (t *column[T]) flush() {
	if len(t.buffer) == 0 {
		return
	}
	if t.err == nil && t.file == nil {
		t.file, t.err = t.dir.Create()
	}
	if t.err == nil {
		_, t.err = store.Put(t.file, t.buffer)
	}
	t.flushed, t.buffer = t.len(), t.buffer[:0]
}

// read fills dst with flushed records.
func (t *column[T]) read(dst []T, first int64) error {
	return t.file.Fill(store.Bytes(dst), first*int64(store.SizeOf[T]()))
}

// An extent is the stretch of a spool that holds the series of one input file, or some rows
// of several variables. Those stand one after another, each with len values.
type extent struct {
	start, len        int64 // positions in the Set
	spool             *spool
	valuesAt, timesAt int64
	hasTimes          bool // false if every time is 0
}

func (p extent) values(dst []float64, offset int64) error {
	return p.spool.values.read(dst, p.valuesAt+offset)
}

func (p extent) times(dst []int64, offset int64) error {
	if !p.hasTimes {
		clear(dst)
		return nil
	}
	return p.spool.times.read(dst, p.timesAt+offset)
}

func (t *column[T]) addAll(records []T) {
	for _, record := range records {
		t.add(record)
	}
}
