package store

import "testing"

func TestADirForgetsClosedFiles(t *testing.T) {
	dir := NewDir(t.TempDir())
	kept := dir.CreateInMemory(8)
	for range 10_000 {
		_ = dir.CreateInMemory(8).Close()
	}
	if len(dir.open) > 100 {
		t.Errorf("it lists %d files, of which one is open", len(dir.open))
	}
	dir.Close()
	if !kept.isClosed.Load() {
		t.Error("the open file was forgotten too")
	}
}
