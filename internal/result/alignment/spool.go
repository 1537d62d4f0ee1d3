package alignment

import (
	"io"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// spoolBytes of a spool stay in memory.
const spoolBytes = 256 << 10

// A spool holds bytes back: the latest in memory, and any before them in a file.
type spool struct {
	dir    *store.Dir
	file   *store.File
	stored int64
	latest []byte
}

func (s *spool) Write(data []byte) (n int, err error) {
	s.latest = append(s.latest, data...)
	if len(s.latest) < spoolBytes {
		return len(data), nil
	}
	if s.file == nil {
		s.file, err = s.dir.Create()
		if err != nil {
			return 0, err
		}
	}
	_, err = s.file.Append(s.latest)
	s.stored, s.latest = s.file.Size(), s.latest[:0]
	return len(data), err
}

// copyTo writes the bytes [start, end).
func (s *spool) copyTo(out io.Writer, start, end int64) error {
	if start < s.stored {
		if _, err := io.Copy(out, io.LimitReader(s.file.Slice(start, s.stored-start).Reader(), end-start)); err != nil {
			return err
		}
	}
	_, err := out.Write(s.latest[max(start-s.stored, 0):max(end-s.stored, 0)])
	return err
}

func (s *spool) reset() {
	if s.file != nil {
		_ = s.file.Close() // it never fails
	}
	s.file, s.stored, s.latest = nil, 0, s.latest[:0]
}
