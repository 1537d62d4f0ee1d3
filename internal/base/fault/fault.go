// Package fault lets a test fail any operation on a file. Without a hook, an operation costs one more load.
package fault

import (
	"io"
	"sync/atomic"
)

// An Op is a type of operation on a file.
type Op string

// The operations. Closing counts only for an output: any other file's content is no longer wanted by then.
const (
	CreateTemporary Op = "create temporary"
	WriteTemporary  Op = "write temporary"
	ReadTemporary   Op = "read temporary"
	OpenStored      Op = "open stored"
	ReadStored      Op = "read stored"
	OpenInput       Op = "open input"
	ReadInput       Op = "read input"
	CreateOutput    Op = "create output"
	WriteOutput     Op = "write output"
	SyncOutput      Op = "sync output"
	LinkOutput      Op = "link output"
	CloseOutput     Op = "close output"
	RenameOutput    Op = "rename output"
)

var hook atomic.Pointer[func(Op) error]

// Set has the whole process ask decide before each operation, from any goroutine, until unset is called.
func Set(decide func(Op) error) (unset func()) {
	hook.Store(&decide)
	return func() { hook.Store(nil) }
}

// At returns the error with which op is to fail, or nil if it is to be done.
func At(op Op) error {
	if decide := hook.Load(); decide != nil {
		return (*decide)(op)
	}
	return nil
}

// Input returns file with reads that can fail. Without a hook that is file itself.
func Input(file io.ReadCloser) io.ReadCloser {
	if hook.Load() == nil {
		return file
	}
	return input{file}
}

type input struct{ io.ReadCloser }

func (in input) Read(p []byte) (int, error) {
	if err := At(ReadInput); err != nil {
		return 0, err
	}
	return in.ReadCloser.Read(p)
}
