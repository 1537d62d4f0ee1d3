package unnamed

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestAFileHasNoNameUntilItIsLinked(t *testing.T) {
	dir := t.TempDir()
	if Create(filepath.Join(dir, "missing"), 0o600) != nil {
		t.Error("got a file in a folder that does not exist")
	}
	file := Create(dir, 0o600)
	if file == nil {
		t.Skip("the file system has no files without a name")
	}
	defer func() { _ = file.Close() }()
	if _, err := file.WriteString("content"); err != nil {
		t.Fatal(err)
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) > 0 {
		t.Fatalf("the folder holds %v, %v", entries, err)
	}
	path := filepath.Join(dir, "named")
	if err := Link(file, path); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != "content" {
		t.Errorf("got %q, %v", got, err)
	}
	if err := Link(file, path); !errors.Is(err, fs.ErrExist) {
		t.Errorf("a name that is taken gives %v", err)
	}
}
