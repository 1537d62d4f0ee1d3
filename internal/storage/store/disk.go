package store

import (
	"os"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/storage/unnamed"
)

// A descriptor is an open file of the system.
type descriptor struct {
	*os.File
	// named is set for a temporary file that must be removed by its name.
	named bool
}

func createTemporary(folder string) (descriptor, error) {
	// A file without a name cannot be left behind, even by SIGKILL.
	if file := unnamed.Create(folder, 0o600); file != nil {
		return descriptor{File: file}, nil
	}
	file, err := os.CreateTemp(folder, "seqjoin-*")
	if err != nil {
		return descriptor{}, err
	}
	return descriptor{File: file, named: os.Remove(file.Name()) != nil}, nil // Windows refuses this
}

// discard cannot fail, since the content is no longer wanted.
func (file descriptor) discard() {
	_ = file.Close()
	if file.named {
		_ = os.Remove(file.Name())
	}
}

// A descriptorCount counts the files that have a descriptor of their own.
type descriptorCount struct{ atomic.Int64 }

// take counts one more, unless that passes the limit.
func (c *descriptorCount) take(limit int) bool {
	if c.Add(1) <= int64(limit) {
		return true
	}
	c.giveBack()
	return false
}

func (c *descriptorCount) giveBack() { c.Add(-1) }

// An ownFile is a medium with a descriptor of its own.
type ownFile struct {
	dir  *Dir
	file descriptor
}

func (f ownFile) writeAt(data []byte, offset int64) error { return f.dir.writeAt(f.file, data, offset) }

func (f ownFile) readAt(data []byte, offset int64) error { return f.dir.readAt(f.file, data, offset) }

func (f ownFile) release() {
	f.file.discard()
	f.dir.descriptors.giveBack()
}

// writeAt asks the system, and counts the traffic.
func (d *Dir) writeAt(file descriptor, data []byte, offset int64) error {
	n, err := file.WriteAt(data, offset)
	d.countWritten(int64(n))
	return err
}

// readAt asks the system, and counts the traffic.
func (d *Dir) readAt(file descriptor, data []byte, offset int64) error {
	n, err := file.ReadAt(data, offset)
	d.readCalls.Add(1)
	d.read.Add(int64(n))
	return err
}
