package main

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// An edit changes the facts or the sections of a stored file.
type edit func(facts map[string]string, sections [][]byte)

// rewrite returns the path of a changed copy of a stored file, whose checksums are right.
func rewrite(t *testing.T, path string, change edit) string {
	t.Helper()
	old := openStored(t, path)
	var sections [][]byte
	for _, s := range old.Sections {
		section, err := old.Section(s.Name)
		if err != nil {
			t.Fatal(err)
		}
		data, err := io.ReadAll(section.Reader())
		if err != nil {
			t.Fatal(err)
		}
		sections = append(sections, data)
	}
	var file bytes.Buffer
	w := archive.NewWriter(&file, old.Role, old.Kind)
	maps.Copy(w.Facts, old.Facts)
	change(w.Facts, sections)
	var err error
	for i, s := range old.Sections {
		err = errors.Join(err, w.Add(s.Name, bytes.NewReader(sections[i])))
	}
	path = filepath.Join(t.TempDir(), filepath.Base(path))
	if err := errors.Join(err, w.Close(), os.WriteFile(path, file.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

// patch changes one section or fact: it overwrites from a place on, and with cut drops the rest.
func patch(target, at int, data []byte, cut bool) edit {
	apply := func(old []byte) []byte {
		start := at % (len(old) + 1)
		if cut {
			old = old[:start]
		}
		return slices.Concat(old[:start], data, old[min(start+len(data), len(old)):])
	}
	return func(facts map[string]string, sections [][]byte) {
		if i := target % (len(sections) + len(facts)); i < len(sections) {
			sections[i] = apply(sections[i])
		} else {
			name := slices.Sorted(maps.Keys(facts))[i-len(sections)]
			facts[name] = string(apply([]byte(facts[name])))
		}
	}
}

// fuzzStored runs the call that prepare makes of a stored join and a change. It may succeed or fail, but
// must not panic, allocate without measure, or leave an output after a failure.
func fuzzStored(f *testing.F, prepare func(t *testing.T, j storedJoin, file int, change edit) []string) {
	const maxAllocated = 256 << 20
	joins := storedJoins(f)
	for i := range joins {
		f.Add(uint8(i), uint8(0), uint8(0), uint16(4), []byte{0xff, 0xff, 0xff, 0x7f}, false)
		f.Add(uint8(i), uint8(1), uint8(i), uint16(i), []byte{1}, i%2 == 0)
	}
	f.Fuzz(func(t *testing.T, join, file, target uint8, at uint16, data []byte, cut bool) {
		args := prepare(t, joins[int(join)%len(joins)], int(file), patch(int(target), int(at), data, cut))
		out := filepath.Join(t.TempDir(), "out")
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := runInto(t, out, args)
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > maxAllocated {
			t.Errorf("%v allocated %d MiB", args, allocated>>20)
		}
		if _, errOut := os.Stat(out); (err == nil) != (errOut == nil) {
			t.Errorf("%v gave %v, and its output %v", args, err, errOut)
		}
	})
}

func FuzzIndex(f *testing.F) {
	fuzzStored(f, func(t *testing.T, j storedJoin, file int, change edit) []string {
		indexes := slices.Clone(j.indexes)
		indexes[file%len(indexes)] = rewrite(t, indexes[file%len(indexes)], change)
		return slices.Concat(j.call, indexes)
	})
}

func FuzzParts(f *testing.F) {
	fuzzStored(f, func(t *testing.T, j storedJoin, file int, change edit) []string {
		args := []string{"merge"}
		for i, path := range j.parts {
			// Facts must change in all parts alike to get past the check for foreign ones.
			if which := file % (len(j.parts) + 1); which == i || which == len(j.parts) {
				path = rewrite(t, path, change)
			}
			args = append(args, path)
		}
		return args
	})
}
