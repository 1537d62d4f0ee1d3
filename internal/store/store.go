// Package store keeps the temporary files that hold a join's pages and spills.
package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"
)

// A Dir makes temporary files in one folder, and counts their traffic.
type Dir struct {
	path          string
	read, written atomic.Int64

	mu    sync.Mutex
	files []*File
}

// NewDir returns a Dir for the folder at path, or for the system's if path is empty.
func NewDir(path string) *Dir {
	if path == "" {
		path = os.TempDir()
	}
	return &Dir{path: path}
}

// Create returns a new, empty file, which lasts until it or d is closed.
func (d *Dir) Create() (*File, error) {
	file, err := os.CreateTemp(d.path, "seqjoin-*")
	if err != nil {
		return nil, d.explain("create", err)
	}
	// A file without a name cannot be left behind, even by SIGKILL. Windows refuses this.
	f := &File{dir: d, file: file, named: os.Remove(file.Name()) != nil}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.files = append(d.files, f)
	return f, nil
}

// Traffic returns the bytes read from and written to d's files so far.
func (d *Dir) Traffic() (read, written int64) { return d.read.Load(), d.written.Load() }

// Close removes every file made by d.
func (d *Dir) Close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, f := range d.files {
		f.Close()
	}
	d.files = nil
}

func (d *Dir) explain(verb string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot %s a temporary file in %s: %w; name another folder with --tmp", verb, d.path, err)
}

// A File is a temporary file. Its methods may be called concurrently.
type File struct {
	dir     *Dir
	file    *os.File
	named   bool
	size    atomic.Int64
	closing sync.Once
}

// Append writes data at the end of f and returns where it starts.
func (f *File) Append(data []byte) (offset int64, err error) {
	offset = f.size.Add(int64(len(data))) - int64(len(data))
	if _, err := f.file.WriteAt(data, offset); err != nil {
		return 0, f.dir.explain("write", err)
	}
	f.dir.written.Add(int64(len(data)))
	return offset, nil
}

// Fill reads exactly len(data) bytes from offset on.
func (f *File) Fill(data []byte, offset int64) error {
	if _, err := f.file.ReadAt(data, offset); err != nil {
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		return f.dir.explain("read", err)
	}
	f.dir.read.Add(int64(len(data)))
	return nil
}

// Close removes f. Its content is no longer wanted, so a failure loses nothing.
func (f *File) Close() {
	f.closing.Do(func() {
		_ = f.file.Close()
		if f.named {
			_ = os.Remove(f.file.Name())
		}
	})
}
