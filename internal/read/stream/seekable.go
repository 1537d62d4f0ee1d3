package stream

import (
	"io"
	"os"
	"sync"

	"github.com/seqjoin/seqjoin/internal/base/fault"
)

// A Seekable is a file's content, for a format that is not read from start to end.
type Seekable struct {
	*io.SectionReader
	close func()
}

// Close releases the file.
func (s *Seekable) Close() error {
	s.close()
	return nil
}

// OpenSeekable returns the file's content without any compression. All but a plain file on disk is copied first.
// Its own errors begin with the label.
func (f File) OpenSeekable() (*Seekable, error) {
	raw, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = raw.Close() }()
	data, err := unwrapAll(raw, true)
	if err != nil {
		return nil, f.Explain(err)
	}
	defer func() { _ = data.Close() }()
	if f.onDisk && len(data.layers) == 0 {
		content := &shared{path: f.Label}
		if err := content.acquire(); err != nil {
			return nil, err
		}
		return &Seekable{io.NewSectionReader(content, 0, content.size), sync.OnceFunc(content.release)}, nil
	}
	copied, err := f.input.Dir.Copy(data)
	if err != nil {
		return nil, f.Explain(err)
	}
	return &Seekable{io.NewSectionReader(copied, 0, copied.Size()), func() { _ = copied.Close() }}, nil
}

// seekable returns an archive's content. Copies share the spool, so that a folder of archives takes few descriptors.
func (l *lister) seekable(f File, depth int) (*shared, error) {
	raw, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = raw.Close() }()
	var packed io.Reader = raw
	if depth == 0 {
		packed = l.input.Cap.On(&counter{raw, &l.packed})
	}
	data, err := unwrapAll(packed, true)
	if err != nil {
		return nil, f.Explain(err)
	}
	defer func() { _ = data.Close() }()
	if info, err := os.Stat(f.Label); f.onDisk && len(data.layers) == 0 && err == nil {
		l.packed += info.Size()
		return &shared{path: f.Label}, nil
	}
	kept, err := l.keep(&unpacker{l, data})
	if err != nil {
		return nil, f.Explain(err)
	}
	return &shared{ReaderAt: kept, size: kept.Size()}, nil
}

// A shared is content with several readers. If it has a path, the file is open only while some reader has acquired it.
type shared struct {
	io.ReaderAt
	size int64
	path string

	mu    sync.Mutex
	users int
	file  *os.File
}

func (s *shared) acquire() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.users == 0 && s.path != "" {
		if err := fault.At(fault.OpenInput); err != nil {
			return explainOpen(s.path, err)
		}
		file, err := os.Open(s.path)
		if err != nil {
			return explainOpen(s.path, err)
		}
		s.size, err = file.Seek(0, io.SeekEnd)
		if err != nil {
			_ = file.Close()
			return explainOpen(s.path, err)
		}
		s.file, s.ReaderAt = file, file
	}
	s.users++
	return nil
}

func (s *shared) release() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.users--
	if s.users == 0 && s.file != nil {
		_ = s.file.Close() // it was only read
	}
}
