package archive

import (
	"bytes"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// sample returns a file with the given sections, each of which holds its own name.
func sample(t *testing.T, role string, names ...string) []byte {
	t.Helper()
	var file bytes.Buffer
	w := NewWriter(&file, role, "dna")
	w.Facts["letters"] = "7"
	for _, name := range names {
		if err := w.Add(name, strings.NewReader(name)); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// recognise passes data in as a pipe would.
func recognise(t *testing.T, data []byte) (Source, error) {
	t.Helper()
	dir := store.NewDir("")
	defer dir.Close()
	return Recognise(t.Context(), dir, Source{Name: "some.sjx", Data: iotest.HalfReader(bytes.NewReader(data))})
}

func requireRefused(t *testing.T, data []byte, cause string) {
	t.Helper()
	_, err := recognise(t, data)
	if err == nil || !strings.HasPrefix(err.Error(), "some.sjx: ") || !strings.Contains(err.Error(), cause) {
		t.Fatalf("%q: got %v, want an error with the file's name and %q", data, err, cause)
	}
}

func TestLayoutIsAsDocumented(t *testing.T) {
	head := "\x89SEQJOIN\x01\x00\x00\x00\x00\x00\x00\x00"
	// 3808858755 is the check value of CRC-32C.
	contents := `{"role":"index","kind":"dna","facts":{"letters":"7"},` +
		`"sections":[{"name":"123456789","bytes":9,"crc32c":3808858755}]}`
	sum := crc32.Checksum([]byte(head+contents), crc32.MakeTable(crc32.Castagnoli))
	tail := []byte{byte(len(contents)), 0, 0, 0, byte(sum), byte(sum >> 8), byte(sum >> 16), byte(sum >> 24)}
	if got, want := string(sample(t, Index, "123456789")), head+"123456789"+contents+string(tail)+head[:8]; got != want {
		t.Fatalf("got %q, want %q", got, want)
	}
}

func TestSectionsComeBack(t *testing.T) {
	names := []string{"first", "", strings.Repeat("long", copyBytes/3), "last"}
	dir := store.NewDir(t.TempDir())
	defer dir.Close()
	source, err := Recognise(t.Context(), dir, Source{Data: bytes.NewReader(sample(t, Index, names...))})
	if err != nil {
		t.Fatal(err)
	}
	for i, name := range names {
		section, err := source.Stored.Section(name)
		if err != nil {
			t.Fatal(err)
		}
		if data, err := io.ReadAll(section.Reader()); err != nil || string(data) != name {
			t.Errorf("section %d has %d bytes, want %d: %v", i, len(data), len(name), err)
		}
	}
	if _, err := source.Stored.Section("other"); err == nil {
		t.Error("a missing section is found")
	}
}

func TestEveryChangedByteIsRefused(t *testing.T) {
	file := sample(t, Index, "first", "second")
	for at := range file {
		cause := "damaged"
		if at >= len(magic) && at < len(magic)+4 {
			cause = "unknown format version"
		}
		for _, flip := range []byte{1, 0x80, 0xff, magic[0] ^ '>'} {
			changed := slices.Clone(file)
			changed[at] ^= flip
			requireRefused(t, changed, cause)
		}
	}
}

func TestEveryCutAndAdditionIsRefused(t *testing.T) {
	file := sample(t, Index, "first", "second")
	for end := 1; end < len(file); end++ {
		requireRefused(t, file[:end], "cut short")
	}
	requireRefused(t, slices.Concat(file, []byte("\n")), "damaged")
	requireRefused(t, slices.Concat(file, file), "damaged")
}

func TestWrongContentsAreRefused(t *testing.T) {
	requireRefused(t, sample(t, Index, "same", "same"), `"same" twice`)
	requireRefused(t, sample(t, "other"), "no index and no partial result")
	later := sample(t, Index)
	later[len(magic)] = Version + 1
	requireRefused(t, later, "use a newer one")
}

func TestOtherDataPassesUnchanged(t *testing.T) {
	for _, text := range []string{
		"", "1", ">SEQJOIN", ">SEQJOIN\nACGTACGTACGT\n", "\x1f\x8bno gzip", strings.Repeat("1,2\n", 5000),
	} {
		source, err := recognise(t, []byte(text))
		if err != nil || source.Stored != nil {
			t.Fatalf("%.20q is taken for a stored file: %v", text, err)
		}
		if data, err := io.ReadAll(source.Data); err != nil || string(data) != text {
			t.Errorf("%.20q came back as %.20q: %v", text, data, err)
		}
	}
}

func TestAFailedWriteIsReportedAtTheEnd(t *testing.T) {
	reader, pipe := io.Pipe()
	_ = reader.Close()
	if err := NewWriter(pipe, Index, "dna").Close(); !errors.Is(err, io.ErrClosedPipe) {
		t.Fatalf("got %v", err)
	}
}

func TestUnreadableContentsAreNotWritten(t *testing.T) {
	w := NewWriter(io.Discard, Index, "dna")
	w.Facts["names"] = strings.Repeat("n", maxContentsBytes)
	if w.Close() == nil {
		t.Fatal("a table of contents that is too long to read was written")
	}
}
