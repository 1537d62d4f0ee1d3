package seqjoin

import (
	"context"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

const standardInput = "-"

// An Input is one side of a join: a [File], some [Files], a [Stream], [Biogo] sequences or a gonum [Matrix].
// The format of a file or a stream, and any compression, is recognised by content.
type Input struct {
	name   string
	stream func() io.Reader // nil for a file
	paths  func() []string  // nil unless it is some of the files of a folder
}

// File returns the input at path, or standard input for "-". It may be a folder, a zip or a tar of files.
func File(path string) Input { return Input{name: path} }

// Files returns several files or folders as one input, as if they were all that a folder holds. Series take such an input.
func Files(path string, more ...string) Input {
	if len(more) == 0 {
		return File(path)
	}
	folder, paths := stream.CommonFolder(append([]string{path}, more...))
	return Input{name: folder, paths: func() []string { return paths }}
}

// Stream returns the input that r holds, which messages call by name. It is read once, and not closed.
func Stream(name string, r io.Reader) Input {
	if isNil(r) {
		r = failingReader{invalid("the reader is nil")}
	}
	return Input{name: name, stream: func() io.Reader { return r }}
}

// A failingReader keeps what is wrong with an input until a join can return it.
type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

// isNil also sees a nil pointer inside an interface.
func isNil[T any](value T) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

func (in Input) isStandard() bool { return in.stream == nil && in.name == standardInput }

// label is what messages call the input.
func (in Input) label() string {
	if in.isStandard() {
		return "standard input"
	}
	return in.name
}

func (in Input) open() (io.ReadCloser, error) {
	if in.stream != nil {
		return io.NopCloser(in.stream()), nil
	}
	return stream.Open(in.name)
}

// read opens the input for parse, and names it in any error.
func (in Input) read(job *engine.Job, parse func(io.Reader) error) error {
	r, err := in.open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	if err := parse(job.InputCap.On(r)); err != nil {
		return fmt.Errorf("%s: %w", in.label(), err)
	}
	return nil
}

func (in Input) source() archive.Source {
	if in.paths != nil {
		return archive.Source{Name: in.name, Paths: in.paths()}
	}
	if in.stream == nil {
		return archive.Source{Name: in.name}
	}
	return archive.Source{Name: in.name, Data: in.stream()}
}

// sourcesOf tells the indexes among inputs from the data. In a shard or a merge, indexes stand in for all.
func sourcesOf(ctx context.Context, job *engine.Job, inputs []Input) (sources []archive.Source, err error) {
	for i, in := range inputs {
		source := in.source()
		source.Cap = job.InputCap
		if job.Indexes != nil {
			source.Stored = job.Indexes[i]
		}
		source, err = archive.Recognise(ctx, job.Dir, source)
		if err != nil {
			return nil, err
		}
		sources = append(sources, source)
	}
	return sources, nil
}

func checkInputs(inputs []Input) error {
	if len(inputs) < 1 || len(inputs) > 2 {
		return invalid("a join takes one input or two, not %d", len(inputs))
	}
	return checkStandardOnce(inputs)
}

func checkStandardOnce(inputs []Input) error {
	if i := slices.IndexFunc(inputs, Input.isStandard); i >= 0 && slices.ContainsFunc(inputs[i+1:], Input.isStandard) {
		return invalid("standard input can be only one of the inputs; give it once for a self-join")
	}
	return nil
}

func checkDecimal(mark string) error {
	if !slices.Contains([]string{"", ".", ","}, mark) {
		return invalid("unknown decimal mark %q; choose a point or a comma", mark)
	}
	return nil
}
