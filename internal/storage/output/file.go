// Package output writes a result that appears only once it is complete.
package output

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"syscall"
)

const bufferSize = 128 << 10

// A File is a buffered output that ends with Commit or Abort. Its errors begin
// with "cannot write" and the path. Abort may be called from any goroutine, for
// example on a signal; Write and Commit belong to one.
type File struct {
	// Durable has Commit wait for the disk, so that the file is whole even after a loss of power.
	Durable bool

	name       string
	target     *target
	compressor io.WriteCloser // nil for plain output
	buffer     *bufio.Writer
}

// Create starts the output at path, or at standard output for "" and "-". The
// suffixes .gz, .bgz, .zst, .xz and .bz2 choose a compression. Links are
// followed. Devices and pipes are written directly, and anything else is
// replaced by Commit.
func Create(path string) (*File, error) {
	f := &File{name: path}
	var err error
	if path == "" || path == "-" {
		f.name, f.target = "to standard output", &target{file: os.Stdout, borrowed: true}
	} else {
		f.target, err = openTarget(path)
	}
	if err != nil {
		return nil, f.explain(err)
	}
	f.compressor, err = newCompressor(path, f.target)
	if err != nil {
		f.Abort()
		return nil, f.explain(err)
	}
	var sink io.Writer = f.target
	if f.compressor != nil {
		sink = f.compressor
	}
	f.buffer = bufio.NewWriterSize(sink, bufferSize)
	return f, nil
}

// Write adds p to the output. After a failure, Commit fails too.
func (f *File) Write(p []byte) (int, error) {
	if f.target.ended.Load() {
		return 0, f.explain(fs.ErrClosed)
	}
	n, err := f.buffer.Write(p)
	return n, f.explain(err)
}

// Commit completes the output and puts it in place. If it fails, it aborts.
func (f *File) Commit() error { return Commit(f) }

// Commit completes all files, in order, before it puts any in place. The first is
// put in place last, so that it is new only if all went well. If one fails, all abort.
func Commit(files ...*File) error {
	defer func() {
		for _, f := range files {
			f.Abort()
		}
	}()
	for _, f := range files {
		if err := f.finish(); err != nil {
			return f.explain(err)
		}
	}
	for _, f := range files {
		if err := f.target.seal(); err != nil {
			return f.explain(err)
		}
	}
	pending.Lock()
	defer pending.Unlock()
	for _, f := range slices.Backward(files) {
		if err := f.target.publish(); err != nil {
			return f.explain(err)
		}
	}
	pending.published = true
	return nil
}

// finish writes all that is held back.
func (f *File) finish() error {
	if f.target.ended.Load() {
		return fs.ErrClosed
	}
	err := f.buffer.Flush()
	if err == nil && f.compressor != nil {
		err = f.compressor.Close()
	}
	if failure := f.target.failure.Load(); failure != nil {
		return *failure
	}
	if err == nil && f.Durable {
		err = f.target.sync()
	}
	return err
}

// Abort drops the output and leaves an earlier file as it was. What has reached
// a device or a pipe cannot be taken back. After Commit it does nothing.
func (f *File) Abort() {
	f.target.discard()
}

// explain words err with the user's path in place of the temporary one.
func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	var pathErr *fs.PathError
	var linkErr *os.LinkError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	} else if errors.As(err, &linkErr) {
		err = linkErr.Err
	}
	advice := ""
	switch {
	case errors.Is(err, fs.ErrNotExist):
		advice = "; create its directory first"
	case errors.Is(err, syscall.ENOSPC):
		advice = "; free some space, or write elsewhere"
	case errors.Is(err, fs.ErrPermission):
		advice = "; the file and its directory must be writable"
	}
	return fmt.Errorf("cannot write %s: %w%s", f.name, err, advice)
}
