package stream

import (
	"archive/tar"
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"
)

const zipArchive, tarArchive = "zip archive", "tar archive"

func archiveTypeOf(head []byte) string {
	const tarMagicAt = 257
	switch {
	case Magic("ustar\x00", "ustar  \x00")(head[min(len(head), tarMagicAt):]):
		return tarArchive
	case Magic("PK\x03\x04", "PK\x05\x06", "PK\x07\x08")(head):
		return zipArchive
	}
	return ""
}

func hasArchiveSuffix(name string) bool {
	name = strings.ToLower(name)
	return slices.Contains([]string{".zip", ".npz", ".tar", ".tgz", ".tbz2", ".txz"}, path.Ext(name)) ||
		path.Ext(strings.TrimSuffix(name, path.Ext(name))) == ".tar"
}

func damagedArchive(archive string, cause error) error {
	return fmt.Errorf("the %s is damaged or cut short (%w); download or copy it again", archive, cause)
}

// cleanName makes a member's name a path below its archive. It only names the member: nothing is written there.
func cleanName(name string) string { return path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:] }

func (l *lister) member(archive File, prefix, name string, open func() (io.ReadCloser, error)) File {
	return File{Name: prefix + name, Label: archive.Label + "/" + name, input: l.input, open: open}
}

// addTar copies the members out, since a compressed archive can only be read from its start.
func (l *lister) addTar(f File, prefix string, depth int) error {
	raw, err := f.Open()
	if err != nil {
		return err
	}
	defer func() { _ = raw.Close() }()
	members, err := l.unpackTar(f, raw, prefix, depth)
	if err != nil {
		return f.Explain(err)
	}
	for _, member := range members {
		if err := l.add(member, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (l *lister) unpackTar(f File, raw io.Reader, prefix string, depth int) (members []File, err error) {
	if depth == 0 {
		raw = l.input.Cap.On(&counter{raw, &l.packed})
	}
	data, err := unwrapAll(raw, true)
	if err != nil {
		return nil, err
	}
	defer func() { _ = data.Close() }()
	var read, lastEnd int64
	archive, place := tar.NewReader(&counter{data, &read}), map[string]int{}
	for {
		header, err := archive.Next()
		if IsEnd(err) {
			return members, checkTarEnd(data, read-lastEnd)
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return nil, cmp.Or(data.Damage(), damagedArchive(tarArchive, err))
		}
		name := cleanName(header.Name)
		content := &unpacker{l, archive}
		var open func() (io.ReadCloser, error)
		switch linked, isKept := place[cleanName(header.Linkname)]; {
		case header.Typeflag == tar.TypeDir || header.Typeflag == tar.TypeXGlobalHeader:
		case header.Typeflag == tar.TypeLink && isKept && !isPassedOver(name):
			open = members[linked].open
		case header.Typeflag != tar.TypeReg && header.Typeflag != tar.TypeGNUSparse, isPassedOver(name):
			_, err = io.Copy(io.Discard, cancellable{l.ctx, content})
			err = cmp.Or(err, l.pass(prefix+name))
		default:
			var kept *io.SectionReader
			kept, err = l.keep(content)
			open = func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(kept, 0, kept.Size())), nil }
			err = cmp.Or(err, l.hold(name))
		}
		if errors.Is(err, io.ErrUnexpectedEOF) {
			err = damagedArchive(tarArchive, err)
		}
		if err != nil {
			return nil, err
		}
		lastEnd = read
		if earlier, isUpdate := place[name]; open != nil && isUpdate { // as tar itself, which unpacks one over the other
			members[earlier].open = open
		} else if open != nil {
			place[name], members = len(members), append(members, l.member(f, prefix, name, open))
		}
	}
}

// checkTarEnd looks for the block of zeros without which a cut between two members would pass, and reads on to any checksum.
func checkTarEnd(rest io.Reader, afterLast int64) error {
	if afterLast < headSize {
		return damagedArchive(tarArchive, errNoEndMarker)
	}
	padding, err := io.ReadAll(io.LimitReader(rest, 1<<20))
	if err == nil && slices.ContainsFunc(padding, func(b byte) bool { return b != 0 }) {
		return damagedArchive(tarArchive, errTrailing)
	}
	return err
}

type counter struct {
	io.Reader
	count *int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	*c.count += int64(n)
	return n, err
}

// An unpacker holds what is read through it to the limit on unpacked size.
type unpacker struct {
	lister *lister
	io.Reader
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	return n, cmp.Or(u.lister.expect(uint64(n)), err)
}

// addZip leaves the members where they are, and unpacks each as it is read.
func (l *lister) addZip(f File, prefix string, depth int) error {
	content, err := l.seekable(f, depth)
	if err != nil {
		return err
	}
	if err := content.acquire(); err != nil {
		return err
	}
	defer content.release()
	directory := &directoryReader{ReaderAt: content, cap: l.input.Cap}
	archive, err := zip.NewReader(directory, content.size)
	directory.cap = 0
	switch {
	case errors.Is(err, ErrWindow):
		return f.Explain(err)
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return f.Explain(damagedArchive(zipArchive, err))
	case slices.ContainsFunc(archive.File, marksDocument):
		if depth == 0 && prefix == "" {
			l.files.Container = ""
		}
		if !f.onDisk {
			f.open = func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(content, 0, content.size)), nil }
		}
		return l.addAs(f, "", "", depth)
	}
	l.registerMethods(archive)
	for _, entry := range archive.File {
		var err error
		name := cleanName(entry.Name)
		switch {
		case entry.FileInfo().IsDir():
		case isPassedOver(name) || !entry.Mode().IsRegular():
			err = l.pass(prefix + name)
		default:
			member := l.member(f, prefix, name, nil)
			member.open = func() (io.ReadCloser, error) { return openZipEntry(content, entry, member) }
			err = f.Explain(l.expect(entry.UncompressedSize64))
			if err == nil {
				err = l.add(member, depth+1)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *lister) registerMethods(archive *zip.Reader) {
	const bzip2Method, zstdMethod, xzMethod = 12, 93, 95
	archive.RegisterDecompressor(zip.Deflate, flate.NewReader)
	for _, method := range []uint16{bzip2Method, zstdMethod, xzMethod} {
		archive.RegisterDecompressor(method, func(r io.Reader) io.ReadCloser {
			data := &Data{Reader: r, cap: l.input.Cap}
			if _, err := data.unwrapOnce(); err != nil {
				data.Reader = &source{err: err}
			}
			return data
		})
	}
}

// A directoryReader refuses a zip archive's directory before the entries made of it outgrow the cap.
type directoryReader struct {
	io.ReaderAt
	cap  Cap
	read int
}

func (d *directoryReader) ReadAt(p []byte, offset int64) (int, error) {
	const growth = 4 // from an entry's bytes to its memory
	if d.cap != 0 {
		d.read += len(p)
		if !d.cap.Fits(d.read * growth) {
			return 0, fmt.Errorf("the list of its files %w; raise that, or unpack the archive and give a part", ErrWindow)
		}
	}
	return d.ReaderAt.ReadAt(p, offset)
}

func openZipEntry(content *shared, entry *zip.File, member File) (io.ReadCloser, error) {
	if entry.Flags&1 != 0 {
		return nil, member.Explain(errors.New("it is encrypted; unpack the zip archive first"))
	}
	if err := content.acquire(); err != nil {
		return nil, err
	}
	data, err := entry.Open()
	if err == nil {
		return &zipEntry{data, content}, nil
	}
	content.release()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil,
			member.Explain(fmt.Errorf("its method of compression (%d) is not read; unpack the zip archive first", entry.Method))
	}
	return nil, member.Explain(damagedArchive(zipArchive, err))
}

type zipEntry struct {
	io.ReadCloser
	archive *shared
}

func (e *zipEntry) Read(p []byte) (int, error) {
	n, err := e.ReadCloser.Read(p)
	if err != nil && !IsEnd(err) && !errors.Is(err, ErrWindow) {
		err = damagedArchive(zipArchive, err)
	}
	return n, err
}

func (e *zipEntry) Close() error {
	if e.archive != nil {
		e.archive.release()
		e.archive = nil
	}
	return e.ReadCloser.Close()
}

// marksDocument recognises the member that makes a zip archive an office document.
func marksDocument(m *zip.File) bool { return m.Name == "[Content_Types].xml" || m.Name == "mimetype" }
