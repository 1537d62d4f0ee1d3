package output

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
)

const maxLinks = 40

var errDirectory = errors.New("it is a directory; name a file inside it")

// A target is the open file that receives the bytes.
type target struct {
	file     *os.File
	final    string // the name that file takes when complete; "" if written directly
	borrowed bool   // file is not ours to close
	ended    atomic.Bool
}

func openTarget(path string) (*target, error) {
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
	// os.CreateTemp would give mode 0600 whatever the umask.
	dir, _ := filepath.Split(final)
	temporary := fmt.Sprintf("%s.seqjoin-%016x.tmp", dir, rand.Uint64())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	if exists {
		// A private file stays private, where the file system has modes at all.
		_ = file.Chmod(earlier.Mode().Perm())
	}
	return &target{file: file, final: final}, nil
}

// followLinks returns the path that a write would reach, which need not exist.
// It stops at the name of an open descriptor, where /dev/stdout leads: a file
// that the shell opened must be written, not replaced.
func followLinks(path string) (final string, descriptor bool, err error) {
	for range maxLinks {
		// Join and Dir would resolve ".." without regard to links.
		dir, base := filepath.Split(path)
		if dir, err = filepath.EvalSymlinks(dir + "."); err != nil {
			return "", false, err
		}
		path = filepath.Join(dir, base)
		if dir == "/dev/fd" || strings.HasPrefix(dir, "/proc/") && filepath.Base(dir) == "fd" {
			return path, true, nil
		}
		if info, err := os.Lstat(path); err != nil || info.Mode()&fs.ModeSymlink == 0 {
			return path, false, nil //nolint:nilerr // a file that is missing is about to be created
		}
		if path, err = os.Readlink(path); err != nil {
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

func (t *target) Write(p []byte) (int, error) {
	return t.file.Write(p)
}

func (t *target) publish() error {
	if t.ended.Swap(true) {
		return fs.ErrClosed
	}
	if t.borrowed {
		return nil
	}
	err := t.file.Close()
	if t.final == "" {
		return err
	}
	if err == nil {
		err = os.Rename(t.file.Name(), t.final)
	}
	if err != nil {
		_ = os.Remove(t.file.Name())
	}
	return err
}

func (t *target) discard() {
	if t.ended.Swap(true) || t.borrowed {
		return
	}
	_ = t.file.Close()
	if t.final != "" {
		_ = os.Remove(t.file.Name())
	}
}
