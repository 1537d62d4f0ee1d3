package collection

import (
	"io"
	"slices"

	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// qualitySection is only in an index of FASTQ. It has a byte for each position up to the last quality, and 0 where there is none.
const qualitySection = "qualities"

// A qualityWriter lays qualities out at the positions of their letters. It makes no file until it meets one.
// A nil one drops them.
type qualityWriter struct {
	dir  *store.Dir
	file *store.File
	open []byte
	// written counts the positions in file and open, and start is that of the current record.
	written, start int64
}

func (q *qualityWriter) Write(qualities []byte) (int, error) {
	for q.written < q.start {
		if err := q.add(make([]byte, min(q.start-q.written, chunkLetters))); err != nil {
			return 0, err
		}
	}
	return len(qualities), q.add(qualities)
}

func (q *qualityWriter) add(data []byte) error {
	q.open, q.written = append(q.open, data...), q.written+int64(len(data))
	if len(q.open) < chunkLetters {
		return nil
	}
	return q.flush()
}

func (q *qualityWriter) endRecord(length int64) {
	if q != nil {
		q.start += length + 1
	}
}

func (q *qualityWriter) flush() (err error) {
	if q == nil || len(q.open) == 0 {
		return nil
	}
	if q.file == nil {
		q.file, err = q.dir.Create()
		if err != nil {
			return err
		}
	}
	_, err = q.file.Append(q.open)
	q.open = q.open[:0]
	return err
}

func (q *qualityWriter) stored() *store.File {
	if q == nil {
		return nil
	}
	return q.file
}

func openQualities(r *archive.Reader) (*store.File, error) {
	if !r.Has(qualitySection) {
		return nil, nil
	}
	return r.Section(qualitySection)
}

func qualitiesOf(file *store.File, start, end int64) (io.ReaderAt, error) {
	if file == nil || start >= file.Size() {
		return nil, nil
	}
	var first [1]byte
	if err := file.Fill(first[:], start); err != nil || first[0] == 0 {
		return nil, err
	}
	return io.NewSectionReader(qualityReader{file}, start, end-start), nil
}

type qualityReader struct{ file *store.File }

func (r qualityReader) ReadAt(qualities []byte, offset int64) (int, error) {
	if err := r.file.Fill(qualities, offset); err != nil {
		return 0, err
	}
	if slices.ContainsFunc(qualities, func(q byte) bool { return q < '!' || q > '~' }) {
		return 0, archive.Damaged("its qualities do not fit its letters")
	}
	return len(qualities), nil
}
