package store

import (
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/base/fault"
)

// A medium holds the bytes of a File. Its methods may be called concurrently, for bytes that do not overlap a write.
type medium interface {
	writeAt(data []byte, offset int64) error
	readAt(data []byte, offset int64) error
	// release is called once. Reads and writes fail afterwards.
	release()
}

// A File is a temporary file, or a part of one or of a stored file. Its methods may be called concurrently.
type File struct {
	dir    *Dir
	medium medium
	// inMemory counts the leading bytes of the medium that are not on disk.
	inMemory int64
	// A borrowed File is only read, from start on, and closed by its owner.
	borrowed bool
	start    int64
	size     atomic.Int64
	written  atomic.Int64 // lags behind size while an Append is under way
	closing  sync.Once
	isClosed atomic.Bool
}

// Size returns the bytes in f.
func (f *File) Size() int64 { return f.size.Load() }

// Slice returns some bytes of f as a File to read.
func (f *File) Slice(offset, size int64) *File {
	part := &File{dir: f.dir, medium: f.medium, inMemory: f.inMemory, borrowed: true, start: f.start + offset}
	part.size.Store(size)
	return part
}

func (f *File) reachesDisk(data []byte, offset int64) bool {
	return f.start+offset+int64(len(data)) > f.inMemory
}

// Append writes data at the end of f and returns where it starts.
func (f *File) Append(data []byte) (offset int64, err error) {
	offset = f.size.Add(int64(len(data))) - int64(len(data))
	if f.reachesDisk(data, offset) {
		err = fault.At(fault.WriteTemporary)
	}
	if err == nil {
		err = f.medium.writeAt(data, offset)
	}
	if err != nil {
		return 0, f.dir.explain("write", err)
	}
	f.written.Add(int64(len(data)))
	return offset, nil
}

// Write is Append for an io.Writer.
func (f *File) Write(data []byte) (int, error) {
	if _, err := f.Append(data); err != nil {
		return 0, err
	}
	return len(data), nil
}

// Fill reads exactly len(data) bytes from offset on.
func (f *File) Fill(data []byte, offset int64) error {
	err := io.ErrUnexpectedEOF
	if len(data) == 0 || offset >= 0 && offset <= f.Size()-int64(len(data)) {
		err = f.read(data, offset)
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	switch {
	case err == nil:
		return nil
	case f.borrowed:
		return fmt.Errorf("cannot read stored data: %w", err)
	}
	return f.dir.explain("read", err)
}

func (f *File) read(data []byte, offset int64) error {
	if len(data) == 0 {
		return nil
	}
	if !f.reachesDisk(data, offset) {
		return f.medium.readAt(data, f.start+offset)
	}
	if windows := f.dir.windows.Load(); windows != nil && len(data) <= maxFusedRead {
		if w := windows.of(f); w != nil {
			if served, err := w.serve(f, data, offset); served || err != nil {
				return err
			}
		}
	}
	return f.readAt(data, offset)
}

// readAt asks the system.
func (f *File) readAt(data []byte, offset int64) error {
	op := fault.ReadTemporary
	if f.borrowed {
		op = fault.ReadStored
	}
	if err := fault.At(op); err != nil {
		return err
	}
	return f.medium.readAt(data, f.start+offset)
}

// settled returns a number of leading bytes that are all written. An Append under way may leave a gap anywhere.
func (f *File) settled() int64 {
	written := f.written.Load() // before the size, which only grows
	if size := f.Size(); f.borrowed || written == size {
		return size
	}
	return 0
}

// Reader returns a reader of what f holds now.
func (f *File) Reader() io.Reader { return io.NewSectionReader(f, 0, f.Size()) }

// ReadAt is Fill for an io.SectionReader within f.
func (f *File) ReadAt(data []byte, offset int64) (int, error) {
	if err := f.Fill(data, offset); err != nil {
		return 0, err
	}
	return len(data), nil
}

// Close removes f, unless it is borrowed. Its content is no longer wanted, so it never fails.
func (f *File) Close() error {
	if !f.borrowed {
		f.closing.Do(f.medium.release)
		f.isClosed.Store(true)
	}
	return nil
}
