package stream

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// The limits of archives.
const (
	maxNesting = 3
	maxFiles   = 1 << 20
	// fileBytes is the memory that a listed file takes, beside its name.
	fileBytes = 512
	// An input's archives may unpack to freeBytes, and maxRatio times their own size beyond that.
	freeBytes, maxRatio = 1 << 30, 1000
)

// An Input is a file, a folder, or a stream, any of which may be or hold archives.
type Input struct {
	// Name is the path, "-" for standard input, or what the caller calls Data.
	Name string
	// Data is nil if Name is to be opened.
	Data io.Reader
	// Paths, if set, are the only files and folders that count. They lie under the folder Name.
	Paths []string
	Cap   Cap
	// Dir takes what must be unpacked or copied, and keeps streams open.
	Dir *store.Dir
}

// Files are those of an input, in order of name.
type Files struct {
	// Container is "folder", "zip archive" or "tar archive", or "" if the input is its own sole file.
	Container string
	List      []File
	// Passed names what was passed over: hidden files, documents, pictures, scripts, and what is no regular file.
	Passed []string
}

// A File can be opened many times, and from several threads, unless it is an input that is a pipe.
type File struct {
	// Name leads to it from the input, with slashes, also through inner archives. For a sole file it is the base name.
	Name string
	// Label is what messages call it: a path, which may go on inside an archive.
	Label string

	open   func() (io.ReadCloser, error)
	onDisk bool // Label is the path of a regular file
	input  *Input
	parts  []Part // of a dataset
}

type readCloser struct {
	cappedReader
	io.Closer
	temp   *store.Dir
	onDisk *os.File
	parts  []Part
}

// Open returns the file's raw bytes, under the input's cap. Its own errors begin with the label.
func (f File) Open() (io.ReadCloser, error) {
	raw, err := f.open()
	if err != nil {
		return nil, err
	}
	opened := readCloser{cappedReader{raw, f.input.Cap}, raw, f.input.Dir, nil, f.parts}
	if f.onDisk {
		opened.onDisk, _ = raw.(*os.File)
	}
	return opened, nil
}

// Explain puts the file's label before an error.
func (f File) Explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", f.Label, err)
}

// Beside returns the file whose name differs from f's only in having this suffix, in any letter case.
func (files *Files) Beside(f File, suffix string) (File, bool) {
	name := strings.TrimSuffix(f.Name, path.Ext(f.Name)) + suffix
	i := slices.IndexFunc(files.List, func(other File) bool { return strings.EqualFold(other.Name, name) })
	if i < 0 {
		return File{}, false
	}
	return files.List[i], true
}

// List finds the files of an input. An archive is told by its content, under any compression, and one
// inside a folder or another archive by its suffix too. A workbook is a file, though it is a zip archive.
// Errors begin with the label of what is at fault.
func (in Input) List(ctx context.Context) (*Files, error) {
	l := &lister{ctx: ctx, input: &in, files: new(Files)}
	var err error
	if info, errStat := os.Stat(in.Name); len(in.Paths) > 0 {
		l.files.Container = "folder"
		err = l.addPaths()
	} else if in.Data == nil && in.Name != "-" && errStat == nil && info.IsDir() {
		l.files.Container = "folder"
		err = l.walk("", []os.FileInfo{info})
	} else {
		err = l.addInput(errStat == nil && info.Mode().IsRegular())
	}
	slices.SortStableFunc(l.files.List, func(a, b File) int { return cmp.Compare(a.Name, b.Name) })
	return l.files, err
}

type lister struct {
	ctx   context.Context //nolint:containedctx // a lister lasts for one call
	input *Input
	files *Files
	// spool holds what has been unpacked.
	spool                  *store.File
	held, packed, unpacked int64
}

func (l *lister) diskFile(name, path string, regular bool) File {
	return File{Name: name, Label: path, onDisk: regular, input: l.input, open: func() (io.ReadCloser, error) {
		return Open(path)
	}}
}

func (l *lister) addInput(regular bool) (err error) {
	in := l.input
	f := l.diskFile(filepath.Base(in.Name), in.Name, regular && in.Data == nil && in.Name != "-")
	if in.Name == "-" {
		f.Name, f.Label = "stdin", "standard input"
	}
	data := in.Data
	if !f.onDisk && data == nil {
		opened, err := Open(in.Name)
		if err != nil {
			return err
		}
		in.Dir.Keep(opened)
		data = opened
	}
	seen := &Recorder{From: data}
	if !f.onDisk {
		f.open = func() (io.ReadCloser, error) { return io.NopCloser(seen), nil }
	}
	archive, err := f.archiveType()
	if err := cmp.Or(f.Explain(seen.Err), err); err != nil {
		return err
	}
	if !f.onDisk {
		f.open = func() (io.ReadCloser, error) { return io.NopCloser(seen.Again()), nil }
	}
	l.files.Container = archive
	return l.addAs(f, archive, "", 0)
}

// add takes in a file that was found in a folder or an archive, which lies within depth archives.
func (l *lister) add(f File, depth int) error {
	if !hasArchiveSuffix(f.Name) {
		return l.addAs(f, "", "", depth)
	}
	archive, err := f.archiveType()
	if err != nil {
		return err
	}
	return l.addAs(f, archive, f.Name+"/", depth)
}

func (l *lister) addAs(f File, archive, prefix string, depth int) error {
	switch {
	case l.ctx.Err() != nil:
		return context.Cause(l.ctx)
	case archive != "" && depth == maxNesting:
		return f.Explain(fmt.Errorf("archives are nested more than %d deep; unpack the outer ones", maxNesting))
	case archive == zipArchive:
		return l.addZip(f, prefix, depth)
	case archive == tarArchive:
		return l.addTar(f, prefix, depth)
	}
	l.files.List = append(l.files.List, f)
	return l.hold(f.Label)
}

func (l *lister) pass(name string) error {
	l.files.Passed = append(l.files.Passed, name)
	return l.hold(name)
}

// hold counts one more name against the limits.
func (l *lister) hold(name string) error {
	l.held += fileBytes + 2*int64(len(name))
	switch count := len(l.files.List) + len(l.files.Passed); {
	case count > maxFiles:
		return fmt.Errorf("%s: it holds over %d files; give fewer at a time", l.input.Name, maxFiles)
	case !l.input.Cap.Fits(int(l.held)):
		return fmt.Errorf("%s: the list of its %d or more files %w; raise that, or give fewer at a time",
			l.input.Name, count, ErrWindow)
	}
	return nil
}

// expect counts bytes that an archive unpacks to against the limit.
func (l *lister) expect(size uint64) error {
	l.unpacked += int64(min(size, 1<<60))
	if (l.unpacked-freeBytes)/maxRatio > l.packed {
		return fmt.Errorf(
			"it unpacks to over 1 GiB more than %d times its own size; if that is right, unpack it and give the folder", maxRatio)
	}
	return nil
}

// archiveType returns "" for data that is no archive. Whatever else is wrong with it is left for its parser to say.
func (f File) archiveType() (string, error) {
	raw, err := f.Open()
	if err != nil {
		return "", err
	}
	defer func() { _ = raw.Close() }()
	data, err := unwrapAll(raw, true)
	if errors.Is(err, ErrWindow) {
		return "", f.Explain(err)
	}
	if err != nil {
		return "", nil //nolint:nilerr // see above
	}
	defer func() { _ = data.Close() }()
	return archiveTypeOf(data.Head), nil
}

// keep copies data into the spool, and returns where it lies.
func (l *lister) keep(data io.Reader) (_ *io.SectionReader, err error) {
	if l.spool == nil {
		l.spool, err = l.input.Dir.Create()
		if err != nil {
			return nil, err
		}
	}
	start := l.spool.Size()
	size, err := io.Copy(l.spool, cancellable{l.ctx, data})
	return io.NewSectionReader(l.spool, start, size), err
}

type cancellable struct {
	ctx context.Context //nolint:containedctx // it lasts for one copy
	io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if c.ctx.Err() != nil {
		return 0, context.Cause(c.ctx)
	}
	return c.Reader.Read(p)
}

// A Recorder keeps what is read through it, so that a pipe can be read again from its start.
type Recorder struct {
	From io.Reader
	// Off ends the keeping. Err is the last failure of From.
	Off  bool
	Err  error
	kept []byte
}

func (r *Recorder) Read(p []byte) (int, error) {
	n, err := r.From.Read(p)
	if !r.Off {
		r.kept = append(r.kept, p[:n]...)
	}
	if IsEnd(err) {
		r.From = bytes.NewReader(nil) // a terminal reports its end only once
	} else if err != nil {
		r.Err = err
	}
	return n, err
}

// Again returns all of From.
func (r *Recorder) Again() io.Reader { return io.MultiReader(bytes.NewReader(r.kept), r.From) }
