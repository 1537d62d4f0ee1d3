package archive

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
)

// A Writer writes a stored file from start to end. Its first error stays, and Close returns it.
type Writer struct {
	// Contents has Facts for the caller to fill.
	Contents
	out *bufio.Writer
}

func header() []byte { return binary.LittleEndian.AppendUint64([]byte(magic), Version) }

// NewWriter starts a file.
func NewWriter(out io.Writer, role, kind string) *Writer {
	w := &Writer{Contents: Contents{Role: role, Kind: kind, Facts: map[string]string{}}, out: bufio.NewWriterSize(out, 64<<10)}
	_, _ = w.out.Write(header()) // bufio keeps the error
	return w
}

// Begin starts a section, which takes all writes until the next.
func (w *Writer) Begin(name string) { w.Sections = append(w.Sections, Section{Name: name}) }

// Write adds to the current section.
func (w *Writer) Write(data []byte) (int, error) {
	section := &w.Sections[len(w.Sections)-1]
	section.Bytes, section.Checksum = section.Bytes+int64(len(data)), checksum(section.Checksum, data)
	return w.out.Write(data)
}

// Add writes a whole section.
func (w *Writer) Add(name string, data io.Reader) error {
	w.Begin(name)
	size := int64(copyBytes)
	if sized, ok := data.(interface{ Size() int64 }); ok { // most sections of a small input are tiny
		size = min(size, sized.Size()+1)
	}
	_, err := io.CopyBuffer(w, data, make([]byte, size))
	return err
}

// Close ends the file, and leaves the underlying writer open.
func (w *Writer) Close() error {
	contents, err := json.Marshal(w.Contents)
	if err != nil {
		return err
	}
	if len(contents) > maxContentsBytes { // it could not be read again
		return fmt.Errorf("the names and flags to store take more than %d MiB", maxContentsBytes>>20)
	}
	sum := checksum(checksum(0, header()), contents)
	tail := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(contents, uint32(len(contents))), sum)
	_, _ = w.out.Write(append(tail, magic...)) // bufio keeps the error
	return w.out.Flush()
}
