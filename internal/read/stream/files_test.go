package stream_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// zipOf and tarOf take names and contents in turn.
func zipOf(entries ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(entries); i += 2 {
		file, _ := w.Create(entries[i])
		_, _ = io.WriteString(file, entries[i+1])
	}
	_ = w.Close()
	return out.String()
}

func tarOf(entries ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for i := 0; i < len(entries); i += 2 {
		_ = w.WriteHeader(&tar.Header{Name: entries[i], Size: int64(len(entries[i+1])), Mode: 0o644})
		_, _ = io.WriteString(w, entries[i+1])
	}
	_ = w.Close()
	return out.String()
}

func gzipOf(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

// listing gives each file with its content, and then what was passed over.
func listing(t *testing.T, in stream.Input) (string, error) {
	t.Helper()
	in.Dir = store.NewDir(t.TempDir())
	defer in.Dir.Close()
	files, err := in.List(t.Context())
	if err != nil {
		return "", err
	}
	text := files.Container + ":"
	for _, f := range files.List {
		content, err := f.OpenSeekable()
		if err != nil {
			return "", err
		}
		data, err := io.ReadAll(content)
		_ = content.Close()
		if err != nil {
			return "", err
		}
		text += fmt.Sprintf(" %s=%s", f.Name, data)
	}
	return fmt.Sprint(text, " ", files.Passed), nil
}

func TestFilesOfEveryContainer(t *testing.T) {
	entries := []string{
		"./d/b.gz", gzipOf("B"), "a", "A", "README.md", "", "d/._b", "", "d/in.tar.gz",
		gzipOf(tarOf("c", "old", "c", "C", "x.zip", zipOf("../e", "E"))),
	}
	const inside = ": a=A d/b.gz=B d/in.tar.gz/c=C d/in.tar.gz/x.zip/e=E [README.md d/._b]"
	workbook := zipOf("[Content_Types].xml", "")
	for data, want := range map[string]string{
		zipOf(entries...): "zip archive" + inside, gzipOf(zipOf(entries...)): "zip archive" + inside,
		tarOf(entries...): "tar archive" + inside, gzipOf(tarOf(entries...)): "tar archive" + inside,
		gzipOf("plain"): ": in=plain []", "": ": in= []", workbook: ": in=" + workbook + " []",
	} {
		path := filepath.Join(t.TempDir(), "in")
		if err := os.WriteFile(path, []byte(data), 0o644); err != nil {
			t.Fatal(err)
		}
		for _, in := range []stream.Input{{Name: path}, {Name: "in", Data: strings.NewReader(data)}} {
			if got, err := listing(t, in); got != want || err != nil {
				t.Errorf("%s: got %q, %v; want %q", in.Name, got, err, want)
			}
		}
	}
	folder := t.TempDir()
	for i := 0; i < len(entries); i += 2 {
		path := filepath.Join(folder, entries[i])
		_ = os.MkdirAll(filepath.Dir(path), 0o755)
		_ = os.WriteFile(path, []byte(entries[i+1]), 0o644)
	}
	if got, err := listing(t, stream.Input{Name: folder}); got != "folder"+inside || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestArchiveThatIsCutShortIsRefused(t *testing.T) {
	entries := []string{"a", strings.Repeat("A", 512), "b", "B"}
	for _, data := range []string{zipOf(entries...), tarOf(entries...)[:2560], gzipOf(tarOf(entries...))} {
		for size := len(data) - 1; size >= min(len(data)/2, 512); size -= 1 + size%8 {
			if got, err := listing(t, stream.Input{Name: "in", Data: strings.NewReader(data[:size])}); err == nil ||
				!strings.Contains(err.Error(), "cut short") {
				t.Fatalf("%d of %d bytes: got %q, %v", size, len(data), got, err)
			}
		}
	}
	between := tarOf(entries...)[:1024]
	if _, err := listing(t, stream.Input{Name: "in", Data: strings.NewReader(between)}); err == nil {
		t.Error("a cut between two members passes")
	}
}

func TestLimitsOfArchives(t *testing.T) {
	var huge bytes.Buffer
	w := zip.NewWriter(&huge)
	_, _ = w.CreateRaw(&zip.FileHeader{Name: "a", UncompressedSize64: 2 << 30})
	_ = w.Close()
	var many []string
	for i := range 600 {
		many = append(many, fmt.Sprint(i), "")
	}
	for data, want := range map[string]string{
		zipOf("1.zip",
			zipOf("2.zip", zipOf("3.zip", zipOf("a", "A")))): "in/1.zip/2.zip/3.zip: archives are nested more than 3 deep",
		huge.String():  "in: it unpacks to over 1 GiB",
		tarOf(many...): "does not fit into --memory",
	} {
		_, err := listing(t, stream.Input{Name: "in", Data: strings.NewReader(data), Cap: 1 << 20})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzFiles requires that a stream and a file give the same.
func FuzzFiles(f *testing.F) {
	f.Add([]byte(zipOf("a", "A", "b.tar", tarOf("c", "C"))))
	f.Add([]byte(tarOf("/a", "A", "../b.zip", zipOf("c", "C"))))
	f.Fuzz(func(t *testing.T, data []byte) {
		path := filepath.Join(t.TempDir(), "in")
		if err := os.WriteFile(path, data, 0o644); err != nil {
			t.Fatal(err)
		}
		piped, errPiped := listing(t, stream.Input{Name: "in", Data: bytes.NewReader(data), Cap: 64 << 20})
		stored, errStored := listing(t, stream.Input{Name: path, Cap: 64 << 20})
		if piped != stored || (errPiped == nil) != (errStored == nil) {
			t.Errorf("a stream gives %q, %v, and a file %q, %v", piped, errPiped, stored, errStored)
		}
	})
}
