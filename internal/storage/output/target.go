package output

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/base/fault"
	"github.com/seqjoin/seqjoin/internal/storage/unnamed"
)

const maxLinks = 40

var errDirectory = errors.New("it is a directory; name a file inside it")

// createUnnamed is a variable so that tests can do without such files, as some file systems must.
var createUnnamed = unnamed.Create

// A target is the open file that receives the bytes.
type target struct {
	file      *os.File
	final     string                // the name that file takes when complete; "" if written directly
	temporary string                // its name until then
	unnamed   bool                  // it takes even that name only when complete
	failure   atomic.Pointer[error] // of the first write that failed, which a compressor may keep to itself
	borrowed  bool                  // file is not ours to close
	ended     atomic.Bool
}

func openTarget(path string) (*target, error) {
	if err := fault.At(fault.CreateOutput); err != nil {
		return nil, err
	}
	earlier, err := os.Stat(path)
	exists := err == nil
	switch {
	case !exists && !errors.Is(err, fs.ErrNotExist):
		return nil, err
	case exists && earlier.IsDir():
		return nil, errDirectory
	}
	final, descriptor, err := followLinks(path)
	if err != nil {
		return nil, err
	}
	if descriptor && exists {
		if stream := standardStream(earlier); stream != nil {
			return &target{file: stream, borrowed: true}, nil
		}
	}
	if exists {
		// Opening also honours a write protection, which a rename would ignore.
		flags := os.O_WRONLY
		if descriptor {
			flags |= os.O_APPEND
		}
		file, err := os.OpenFile(path, flags, 0)
		if err != nil {
			return nil, err
		}
		if descriptor || !earlier.Mode().IsRegular() {
			return &target{file: file}, nil
		}
		_ = file.Close()
	}
	t, err := createBeside(final)
	if err == nil && exists {
		// A private file stays private, where the file system has modes at all.
		_ = t.file.Chmod(earlier.Mode().Perm())
	}
	return t, err
}

// createBeside starts the file that is to replace final.
func createBeside(final string) (*target, error) {
	const mode = 0o666 // os.CreateTemp would give 0600 whatever the umask
	dir, _ := filepath.Split(final)
	t := &target{final: final, temporary: fmt.Sprintf("%s.seqjoin-%016x.tmp", dir, rand.Uint64())}
	t.file = createUnnamed(dir+".", mode)
	if t.file != nil {
		t.unnamed = true
		return t, nil
	}
	return t, claim(t.temporary, func() (err error) {
		t.file, err = os.OpenFile(t.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		return err
	})
}

// followLinks returns the path that a write would reach, which need not exist.
// It stops at the name of an open descriptor, where /dev/stdout leads: a file
// that the shell opened must be written, not replaced.
func followLinks(path string) (final string, descriptor bool, err error) {
	for range maxLinks {
		// Join and Dir would resolve ".." without regard to links.
		dir, base := filepath.Split(path)
		dir, err = filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", false, err
		}
		path = filepath.Join(dir, base)
		if dir == "/dev/fd" || strings.HasPrefix(dir, "/proc/") && filepath.Base(dir) == "fd" {
			return path, true, nil
		}
		if info, err := os.Lstat(path); err != nil || info.Mode()&fs.ModeSymlink == 0 {
			return path, false, nil //nolint:nilerr // a file that is missing is about to be created
		}
		path, err = os.Readlink(path)
		if err != nil {
			return "", false, err
		}
		if !filepath.IsAbs(path) {
			path = dir + string(filepath.Separator) + path
		}
	}
	return "", false, errors.New("too many levels of symbolic links")
}

// standardStream returns standard output or error if info describes it. Opened
// anew, it would not share its position with the shell.
func standardStream(info fs.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if own, err := stream.Stat(); err == nil && os.SameFile(info, own) {
			return stream
		}
	}
	return nil
}

func (t *target) Write(p []byte) (n int, err error) {
	err = fault.At(fault.WriteOutput)
	if err == nil {
		n, err = t.file.Write(p)
	}
	if err != nil {
		t.failure.CompareAndSwap(nil, new(err))
	}
	return n, err
}

// sync waits for the disk, if there is one.
func (t *target) sync() error {
	if t.final == "" {
		return nil
	}
	if err := fault.At(fault.SyncOutput); err != nil {
		return err
	}
	if err := t.file.Sync(); !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}

// seal closes the complete file under its temporary name, since a link cannot replace an earlier file.
func (t *target) seal() error {
	if t.borrowed {
		return nil
	}
	if t.unnamed {
		if err := fault.At(fault.LinkOutput); err != nil {
			return err
		}
		if err := claim(t.temporary, func() error { return unnamed.Link(t.file, t.temporary) }); err != nil {
			return err
		}
	}
	return cmp.Or(t.file.Close(), fault.At(fault.CloseOutput))
}

// publish puts the sealed file in place. The caller holds the lock of pending.
func (t *target) publish() error {
	if t.final == "" {
		return nil
	}
	if err := fault.At(fault.RenameOutput); err != nil {
		return err
	}
	if err := os.Rename(t.temporary, t.final); err != nil {
		return err
	}
	delete(pending.names, t.temporary)
	return nil
}

func (t *target) discard() {
	if t.ended.Swap(true) || t.borrowed {
		return
	}
	_ = t.file.Close()
	abandon(t.temporary)
}
