package stream

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/zstd"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	headSize       = 512 // one tar header
	compressedSize = 64 << 10
	damageReach    = 32 << 20
	maxLayers      = 4       // stops a file that decompresses to itself
	maxZstdWindow  = 1 << 31 // what zstd --long=31 writes
)

// Decompress returns the data in r, undoing gzip, bgzip, zstd, xz and bzip2,
// which it recognises by content. Other data passes through, but an archive is
// refused. Close releases the decoders and leaves r open.
func Decompress(r io.Reader) (*Data, error) { return unwrapAll(r, false) }

// DecompressOrZip is Decompress for a reader of formats that are zip archives, such as workbooks.
func DecompressOrZip(r io.Reader) (*Data, error) {
	data, err := unwrapAll(r, true)
	if err != nil || archiveTypeOf(data.Head) != tarArchive {
		return data, err
	}
	_ = data.Close()
	return nil, refuseContainer(data.Head)
}

// Temp returns a folder for temporary files: that of the data's input, or else one that lasts until Close.
func (s *Data) Temp() *store.Dir {
	if s.temp == nil {
		s.temp, s.ownsTemp = store.NewDir(""), true
	}
	return s.temp
}

// Whole returns the data, of which none may have been read, for a format that is not read from start to end.
// All but a plain file on disk is copied.
func (s *Data) Whole() (*io.SectionReader, error) {
	if s.onDisk != nil && len(s.layers) == 0 {
		info, err := s.onDisk.Stat()
		if err != nil {
			return nil, err
		}
		return io.NewSectionReader(s.onDisk, 0, info.Size()), nil
	}
	return s.Spool(s)
}

// Spool copies what has been made of the data into a temporary file, which lasts until Close.
func (s *Data) Spool(content io.Reader) (*io.SectionReader, error) {
	file, err := s.Temp().Copy(content)
	if err != nil {
		return nil, err
	}
	s.spools = append(s.spools, file)
	return io.NewSectionReader(file, 0, file.Size()), nil
}

func unwrapAll(r io.Reader, allowArchive bool) (*Data, error) {
	s := &Data{Reader: r, cap: CapOf(r)}
	if file, ok := r.(readCloser); ok {
		s.temp, s.onDisk, s.Parts = file.temp, file.onDisk, file.parts
	}
	for {
		unwrapped, err := s.unwrapOnce()
		if err == nil && !unwrapped && (!allowArchive || archiveTypeOf(s.Head) == "") {
			err = refuseContainer(s.Head)
		}
		if err != nil {
			_ = s.Close()
			return nil, err
		}
		if !unwrapped {
			return s, nil
		}
	}
}

// Data reads from the innermost of its layers of compression.
type Data struct {
	io.Reader
	// Head is the first 512 bytes, or all if there are fewer. Reading gives them too.
	Head []byte
	// Parts is set for a dataset. The data is then only that of its first part.
	Parts    []Part
	layers   []*layer
	cap      Cap
	onDisk   *os.File // if the raw bytes are all of that
	temp     *store.Dir
	ownsTemp bool
	spools   []*store.File
}

// unwrapOnce undoes one more layer, if there is one.
func (s *Data) unwrapOnce() (unwrapped bool, err error) {
	head, whole, err := peek(s.Reader, headSize)
	if err != nil {
		return false, err
	}
	s.Head, s.Reader = head, whole
	format, open := s.cap.recognise(head)
	if open == nil || archiveTypeOf(head) != "" {
		return false, nil
	}
	if len(s.layers) == maxLayers {
		return false, fmt.Errorf("the data is compressed more than %d times over; decompress it first", maxLayers)
	}
	if err := s.cap.checkWindow(format, head); err != nil {
		return false, err
	}
	l := &layer{format: format, cap: s.cap, source: source{r: whole}}
	l.decoder, err = open(&l.source)
	if err != nil {
		return false, l.explain(err)
	}
	s.Reader, s.layers = l, append(s.layers, l)
	return true, nil
}

// Peek returns the next n bytes, or all if there are fewer, and leaves them to be read.
func (s *Data) Peek(n int) (head []byte, err error) {
	head, whole, err := peek(s.Reader, n)
	if err == nil {
		s.Reader = whole
	}
	return head, err
}

// Close releases the decoders.
func (s *Data) Close() error {
	var err error
	for _, l := range s.layers {
		err = errors.Join(err, l.decoder.Close())
	}
	for _, file := range s.spools {
		err = errors.Join(err, file.Close())
	}
	if s.ownsTemp {
		s.temp.Close()
	}
	s.layers, s.spools, s.ownsTemp = nil, nil, false
	return err
}

// Damage reads on, and returns what the decoders object to, or nil. Damaged data
// decodes to nonsense before a checksum fails, so a parser that meets nonsense
// asks here for the deeper cause. Plain data is not read, and the search is bounded.
func (s *Data) Damage() error {
	if len(s.layers) == 0 {
		return nil
	}
	if _, err := io.CopyN(io.Discard, s, damageReach); !IsEnd(err) {
		return err
	}
	return nil
}

func (c Cap) recognise(head []byte) (format string, open func(io.Reader) (io.ReadCloser, error)) {
	switch {
	case hasPrefix(head, "\x1f\x8b"):
		return "gzip", openGzip
	case hasPrefix(head, "\x28\xb5\x2f\xfd"), isZstdSkippable(head):
		return "zstd", c.openZstd
	case hasPrefix(head, "\xfd7zXZ"):
		return "xz", openXZ
	case isBzip2(head):
		return "bzip2", openBzip2
	}
	return "", nil
}

// isZstdSkippable recognises the frame of metadata that pzstd puts first.
func isZstdSkippable(head []byte) bool {
	return len(head) >= 4 && head[0]&0xf0 == 0x50 && hasPrefix(head[1:], "\x2a\x4d\x18")
}

// isBzip2 also checks what there is of the first block's magic number, since
// text can begin with "BZh1".
func isBzip2(head []byte) bool {
	if len(head) < 4 || !hasPrefix(head, "BZh") || head[3] < '1' || head[3] > '9' {
		return false
	}
	magic := string(head[4:min(len(head), 10)])
	return magic == "1AY&SY"[:len(magic)] || magic == "\x17\x72\x45\x38\x50\x90"[:len(magic)]
}

func refuseContainer(head []byte) error {
	var what, tool string
	switch {
	case archiveTypeOf(head) == tarArchive:
		what, tool = "a tar archive", "tar -xf"
	case archiveTypeOf(head) == zipArchive:
		what, tool = "a zip archive (or an Office document)", "unzip"
	case hasPrefix(head, "7z\xbc\xaf\x27\x1c"):
		what, tool = "a 7z archive", "7z x"
	case hasPrefix(head, "Rar!\x1a\x07"):
		what, tool = "a RAR archive", "unrar x"
	case hasPrefix(head, "\x04\x22\x4d\x18"):
		what, tool = "LZ4 data", "lz4 -d"
	case hasPrefix(head, "\x1f\x9d"):
		what, tool = "Unix compress (.Z) data", "gzip -d"
	default:
		return nil
	}
	return fmt.Errorf("this is %s; unpack it with %q and give the file inside", what, tool)
}

func (c Cap) openZstd(r io.Reader) (io.ReadCloser, error) {
	decoder, err := zstd.NewReader(bufio.NewReaderSize(r, compressedSize),
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(min(c.maxWindow(), maxZstdWindow)))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

func openBzip2(r io.Reader) (io.ReadCloser, error) {
	return io.NopCloser(bzip2.NewReader(bufio.NewReaderSize(r, compressedSize))), nil
}

// A source remembers a failure to read, which a decoder would report as damage.
type source struct {
	r   io.Reader
	err error
}

func (s *source) Read(p []byte) (int, error) {
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(p)
	s.err = err
	return n, err
}

// A layer undoes one compression and words its decoder's errors.
type layer struct {
	format  string
	cap     Cap
	source  source
	decoder io.ReadCloser
	err     error
}

func (l *layer) Read(p []byte) (int, error) {
	if l.err != nil {
		return 0, l.err
	}
	n, err := l.decoder.Read(p)
	if err != nil && !IsEnd(err) {
		err = l.explain(err)
	}
	l.err = err
	return n, err
}

func (l *layer) explain(err error) error {
	const advice = "download or copy the file again"
	switch {
	case l.source.err != nil && !IsEnd(l.source.err):
		return l.source.err
	case l.cap.maxWindow() < maxZstdWindow &&
		(errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded)):
		return fmt.Errorf("a later frame of the zstd data has a window that %w; raise that, or decompress the file first",
			ErrWindow)
	case errors.Is(err, errNoEndMarker):
		return fmt.Errorf("the bgzip data is cut short (%w); %s", err, advice)
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fmt.Errorf("the %s data is cut short; %s", l.format, advice)
	}
	return fmt.Errorf("the %s data is damaged (%w); %s", l.format, err, advice)
}
