// Package store keeps the temporary files that hold a join's pages and spills.
//
// A file's bytes lie in a file of the system, in memory, or in chunks of one temporary file that many share.
// The last keeps a call with thousands of inputs within the limit on open files.
package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/seqjoin/seqjoin/internal/base/fault"
	"github.com/seqjoin/seqjoin/internal/base/machine"
)

// slowRemovalBytes take the system milliseconds to free, so such files are removed side by side.
const slowRemovalBytes = 16 << 20

// A process has a few Dirs, and its inputs and outputs need descriptors too. So temporary files take one
// in createdShare of those allowed. Stored files take up to one in openedShare, since they are otherwise copied.
const createdShare, openedShare = 8, 4

// maxOwnTemporaries is enough for the spills of a join. Further files are cheaper to make in the shared one.
const maxOwnTemporaries = 128

// A family is what a Dir and its siblings have in common.
type family struct {
	path        string
	descriptors descriptorCount
	// Create and Open use the shared file once descriptors has reached their limit.
	maxCreated, maxOpened int
	shared                sharedFile
}

// A Dir makes temporary files in one folder, and counts their traffic.
type Dir struct {
	*family
	read, written atomic.Int64
	readCalls     atomic.Int64
	windows       atomic.Pointer[windows] // set while reads are fused

	// warn, if set, is called once more than warnAbove bytes are written.
	warn      func(string)
	warnAbove int64

	mu   sync.Mutex
	open []io.Closer
}

// NewDir returns a Dir for the folder at path, or for a usual one on a disk if path is empty.
func NewDir(path string) *Dir {
	if path == "" {
		path = machine.TempDir()
	}
	allowed := machine.OpenFiles()
	maxCreated := min(allowed/createdShare, maxOwnTemporaries)
	return &Dir{family: &family{path: path, maxCreated: maxCreated, maxOpened: allowed / openedShare}}
}

// WarnInMemory has d call warn once, if its folder is in memory and more than so many bytes are written.
func (d *Dir) WarnInMemory(bytes int64, warn func(message string)) { d.warnAbove, d.warn = bytes, warn }

func (d *Dir) countWritten(bytes int64) {
	total := d.written.Add(bytes)
	if d.warn != nil && total > d.warnAbove && total-bytes <= d.warnAbove && machine.IsInMemory(d.path) {
		d.warn(fmt.Sprintf("%s is in memory (tmpfs), and the %d MiB written there so far are beyond --memory; "+
			"give --tmp a folder on a disk", d.path, total>>20))
	}
}

// Sibling returns another Dir for the same folder, whose files can be closed sooner and whose traffic counts apart.
func (d *Dir) Sibling() *Dir { return &Dir{family: d.family, warn: d.warn, warnAbove: d.warnAbove} }

// Create returns a new, empty file, which lasts until it or d is closed.
func (d *Dir) Create() (*File, error) {
	created, err := d.newMedium()
	if err != nil {
		return nil, d.explain("create", err)
	}
	f := &File{dir: d, medium: created}
	d.Keep(f)
	return f, nil
}

// newMedium returns an empty one on disk.
func (d *Dir) newMedium() (medium, error) {
	if err := fault.At(fault.CreateTemporary); err != nil {
		return nil, err
	}
	if !d.descriptors.take(d.maxCreated) {
		return d.shared.join(d)
	}
	file, err := createTemporary(d.path)
	if err != nil {
		d.descriptors.giveBack()
		return nil, err
	}
	return ownFile{d, file}, nil
}

// Open returns a file of the user's, to read until d is closed. It is read in place, or from a copy if many files are open.
func (d *Dir) Open(path string) (*File, error) {
	if err := fault.At(fault.OpenStored); err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	owner := &File{dir: d, medium: ownFile{d, descriptor{File: file}}}
	inPlace := d.descriptors.Add(1) <= int64(d.maxOpened)
	if inPlace {
		d.Keep(owner)
	} else {
		defer func() { _ = owner.Close() }()
	}
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	stored := owner.Slice(0, info.Size())
	if inPlace {
		return stored, nil
	}
	copied, err := d.Copy(stored.Reader())
	if err != nil {
		return nil, err
	}
	return copied.Slice(0, copied.Size()), nil
}

// Copy returns a new file that holds data.
func (d *Dir) Copy(data io.Reader) (*File, error) {
	f, err := d.Create()
	if err == nil {
		_, err = io.Copy(f, data)
	}
	return f, err
}

// Keep has d close resource with its own files.
func (d *Dir) Keep(resource io.Closer) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if len(d.open) == cap(d.open) { // a job may make and close millions of files
		d.open = slices.DeleteFunc(d.open, func(kept io.Closer) bool {
			f, isFile := kept.(*File)
			return isFile && f.isClosed.Load()
		})
		d.open = slices.Grow(d.open, len(d.open))
	}
	d.open = append(d.open, resource)
}

// Traffic returns the bytes read from and written to d's files so far.
func (d *Dir) Traffic() (read, written int64) { return d.read.Load(), d.written.Load() }

// ReadCalls returns how often the system was asked to read from d's files so far.
func (d *Dir) ReadCalls() int64 { return d.readCalls.Load() }

// Close removes every file made by d.
func (d *Dir) Close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	var removing sync.WaitGroup
	for _, resource := range d.open {
		remove := func() { _ = resource.Close() } // its content is no longer wanted
		if f, ok := resource.(*File); ok && f.Size() >= slowRemovalBytes {
			removing.Go(remove)
		} else {
			remove()
		}
	}
	removing.Wait()
	d.open = nil
}

// ErrTemporary is in the chain of each failure of a temporary file, for which no input is to blame.
var ErrTemporary = errors.New("a temporary file")

func (d *Dir) explain(verb string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if errors.Is(err, syscall.EMFILE) {
		return fmt.Errorf("cannot %s %w: %w; raise ulimit -n, or give fewer inputs at a time", verb, ErrTemporary, err)
	}
	return fmt.Errorf("cannot %s %w in %s: %w; name another folder with --tmp", verb, ErrTemporary, d.path, err)
}
