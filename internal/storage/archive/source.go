package archive

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Source is an input of a join, of any kind: a stored file, or else data to parse.
type Source struct {
	// Name is the path, "-" for standard input, or what the caller calls Data.
	Name string
	// Data is nil if the kind is to open Name itself, which may be a folder.
	Data io.Reader
	// Paths, if set, are the only files and folders that count under the folder Name.
	Paths []string
	// Stored is set if the input is a stored file.
	Stored *Reader
	// Cap bounds what decompressing the data may take.
	Cap stream.Cap
}

// Label is what messages call the source.
func (s Source) Label() string {
	if s.Name == "-" {
		return "standard input"
	}
	return s.Name
}

// Input returns the data for a reader of files, which unpacks into dir.
func (s Source) Input(dir *store.Dir) stream.Input {
	return stream.Input{Name: s.Name, Data: s.Data, Paths: s.Paths, Cap: s.Cap, Dir: dir}
}

// Explain puts the source's name before an error.
func (s Source) Explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", s.Label(), err)
}

// Recognise looks at the start of a source, and sets Stored if it is a stored file. One that is
// compressed or in a pipe is copied into dir first. Whatever is opened stays so until dir is closed.
func Recognise(ctx context.Context, dir *store.Dir, s Source) (Source, error) {
	if s.Stored != nil {
		return s, nil
	}
	data, regular := s.Data, false
	if data == nil {
		info, err := os.Stat(s.Name)
		onDisk := err == nil && s.Name != "-"
		if onDisk && info.IsDir() {
			return s, nil
		}
		regular = onDisk && info.Mode().IsRegular()
		opened, err := stream.Open(s.Name)
		if err != nil {
			return s, err
		}
		if regular { // it is opened anew, and a merge may have thousands
			defer func() { _ = opened.Close() }()
		} else {
			dir.Keep(opened)
		}
		data = opened
	}
	seen := &stream.Recorder{From: data}
	plain, direct, stored := peek(seen, s.Cap)
	if seen.Err != nil {
		return s, s.Explain(seen.Err)
	}
	var file *store.File
	var err error
	switch {
	case stored && direct && regular:
		file, err = dir.Open(s.Name)
	case stored:
		seen.Off = true
		file, err = dir.Copy(plain)
	case !regular:
		s.Data = seen.Again()
	}
	if plain != nil {
		_ = plain.Close() // it was only read
	}
	if stored && err == nil {
		s.Stored, err = NewReader(ctx, file)
	}
	return s, s.Explain(err)
}

// IndexOf returns the stored file that s is, or else the index that write makes of its data, in dir.
func IndexOf(ctx context.Context, dir *store.Dir, s Source, write func(io.Writer, Source) error) (*Reader, error) {
	s, err := Recognise(ctx, dir, s)
	if err != nil || s.Stored != nil {
		return s.Stored, err
	}
	file, err := dir.Create()
	if err != nil {
		return nil, err
	}
	if err := write(file, s); err != nil {
		return nil, err
	}
	return NewReader(ctx, file)
}

// peek reports whether data is a stored file, and whether that is so without decompression.
// Whatever else is wrong with the data is left for its parser to say.
func peek(data *stream.Recorder, limit stream.Cap) (plain io.ReadCloser, direct, stored bool) {
	raw := bufio.NewReader(data)
	if head, _ := raw.Peek(headerBytes); isMagic(head) {
		return io.NopCloser(raw), true, true
	}
	unpacked, err := stream.Decompress(limit.On(raw))
	if errors.Is(err, stream.ErrWindow) {
		data.Err = err // a stored file has no parser to say it
	}
	if err != nil {
		return nil, false, false
	}
	text := bufio.NewReader(unpacked)
	head, _ := text.Peek(headerBytes)
	return struct {
		io.Reader
		io.Closer
	}{text, unpacked}, false, isMagic(head)
}

// isMagic allows a cut or one wrong byte, so that damage there is called by its name.
// No text comes so close: one that starts with ">SEQJOIN" lacks the header's zeros.
func isMagic(head []byte) bool {
	if len(head) < len(magic) {
		return len(head) > 0 && strings.HasPrefix(magic, string(head))
	}
	same := 0
	for i := range len(magic) {
		if head[i] == magic[i] {
			same++
		}
	}
	return same >= len(magic)-1 && (head[0] == magic[0] || bytes.HasSuffix(head, []byte{0, 0, 0, 0}))
}

// Files lists the files of a source that is not stored. They can be read until dir is closed.
func (s Source) Files(ctx context.Context, dir *store.Dir) (*stream.Files, error) {
	return s.Input(dir).List(ctx)
}
