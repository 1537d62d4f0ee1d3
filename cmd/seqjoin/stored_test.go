package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/part"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A storedJoin is a line of a joins.txt in testdata/stored.
type storedJoin struct {
	// stem is the path of its files, without a suffix.
	stem           string
	call           []string
	indexes, parts []string
}

func storedJoins(t testing.TB) (joins []storedJoin) {
	t.Helper()
	for version := 1; version <= archive.Version; version++ {
		folder := fmt.Sprint("../../testdata/stored/v", version)
		for line := range strings.Lines(string(readFile(t, filepath.Join(folder, "joins.txt")))) {
			words := strings.Fields(line)
			j := storedJoin{stem: filepath.Join(folder, words[0])}
			j.parts = []string{j.stem + ".1.part", j.stem + ".2.part"}
			for _, word := range words[1:] {
				if strings.HasSuffix(word, ".sjx") {
					j.indexes = append(j.indexes, filepath.Join(folder, word))
				} else {
					j.call = append(j.call, word)
				}
			}
			joins = append(joins, j)
		}
	}
	return joins
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func openStored(t testing.TB, path string) *archive.Reader {
	t.Helper()
	dir := store.NewDir("")
	t.Cleanup(dir.Close)
	source, err := archive.Recognise(t.Context(), dir, archive.Source{Name: path})
	if err != nil || source.Stored == nil {
		t.Fatalf("cannot open %s: %v", path, err)
	}
	return source.Stored
}

// runInto runs the command in this process, with its output at out.
func runInto(t *testing.T, out string, args ...[]string) error {
	words := slices.Concat([]string{"seqjoin"}, slices.Concat(args...), []string{"-q", "--memory=64M", "-o", out})
	return newApp().Run(t.Context(), words)
}

func TestStoredFilesStillOpen(t *testing.T) {
	for _, j := range storedJoins(t) {
		t.Run(filepath.Base(j.stem), func(t *testing.T) {
			want, out := readFile(t, j.stem+".out"), filepath.Join(t.TempDir(), "out")
			require := func(args ...[]string) {
				t.Helper()
				if err := runInto(t, out, args...); err != nil {
					t.Fatalf("%v: %v", args, err)
				}
				if got := readFile(t, out); !bytes.Equal(got, want) {
					t.Fatalf("%v gives\n%s\nwant\n%s", args, got, want)
				}
			}
			require(j.call, j.indexes)
			require([]string{"merge"}, j.parts)

			if old := openStored(t, j.parts[0]); old.Version != archive.Version || old.Facts["division"] != part.Division {
				return
			}
			// A join may be resumed after an upgrade. If this fails, what a shard owns has changed: raise part.Division.
			for i := range j.parts {
				parts := slices.Clone(j.parts)
				parts[i] = out + ".part"
				if err := runInto(t, parts[i], j.call, j.indexes, []string{fmt.Sprintf("--shard=%d/2", i+1)}); err != nil {
					t.Fatal(err)
				}
				require([]string{"merge"}, parts)
			}
		})
	}
}

func TestTheCommandMergesPartsOfTheLibrary(t *testing.T) {
	for _, kind := range []string{"dna", "series", "points"} {
		stem, out := "../../testdata/stored/v1/library-"+kind, filepath.Join(t.TempDir(), "out")
		if err := runInto(t, out, []string{"merge", stem + ".1.part", stem + ".2.part"}); err != nil {
			t.Fatal(err)
		}
		if got, want := readFile(t, out), readFile(t, stem+".out"); !bytes.Equal(got, want) {
			t.Errorf("%s merges to\n%s\nwant\n%s", kind, got, want)
		}
	}
}

func TestEveryKindHasStoredFiles(t *testing.T) {
	joins := storedJoins(t)
	for _, command := range joinCommands {
		if !slices.ContainsFunc(joins, func(j storedJoin) bool {
			return j.call[0] == command.Name && openStored(t, j.parts[0]).Version == archive.Version
		}) {
			t.Errorf("no files of kind %s are kept for version %d", command.Name, archive.Version)
		}
	}
}

func TestPartsWithWrongFactsAreRefused(t *testing.T) {
	j := storedJoins(t)[0]
	for _, c := range []struct{ fact, value, cause string }{
		{"division", "0", "another release"},
		{"shard", "3/2", "damaged"},
		{"labels", "[]", "damaged"},
		{"flags", "-c", "damaged"},
	} {
		changed := rewrite(t, j.parts[1], func(facts map[string]string, _ [][]byte) { facts[c.fact] = c.value })
		err := runInto(t, filepath.Join(t.TempDir(), "out"), []string{"merge", j.parts[0], changed})
		if err == nil || !strings.Contains(err.Error(), c.cause) || !strings.HasPrefix(err.Error(), changed) {
			t.Errorf("%s=%s: got %v, want the file's name and %q", c.fact, c.value, err, c.cause)
		}
	}
}

func TestAPartCannotNameAFile(t *testing.T) {
	folder, args := t.TempDir(), []string{"merge"}
	for _, path := range storedJoins(t)[0].parts {
		args = append(args, rewrite(t, path, func(facts map[string]string, _ [][]byte) {
			facts["flags"] = fmt.Sprintf("[%q]", "--stats="+filepath.Join(folder, "stats"))
		}))
	}
	if err := runInto(t, filepath.Join(folder, "out"), args); err == nil || !strings.Contains(err.Error(), "unknown flag") {
		t.Fatalf("got %v", err)
	}
}

func TestMalformedSequenceIndexesAreRefused(t *testing.T) {
	const records, codes, places, blocks = 0, 1, 2, 3
	for _, c := range []struct {
		kind        string
		section, at int
		data        string
		cut         bool
		cause       string
	}{
		{"dna", records, 0, "\xff\xff\x7f\x00", true, "records do not fit"},
		{"dna", records, 0, "\x01\xff\xff\xff\xff\x7f", true, "records do not fit"},
		{"dna", records, 0, "\x80", true, "records do not fit"},
		{"dna", records, 0, "", true, "records do not fit"},
		{"dna", records, 3, "\t", false, "holds a tab"},
		{"dna", codes, 8, "", true, "differ in length"},
		{"dna", places, 0, "\x02", false, "holes are malformed"},
		{"dna", blocks, 0, "\x01", false, "holes are malformed"},
		{"dna", blocks, 8, "", true, "holes are malformed"},
		{"protein", blocks, 0, "\x0f", false, "holes are malformed"},
		{"protein", codes, 5, "\x1a", false, "outside its alphabet"},
	} {
		changed := rewrite(t, "../../testdata/stored/v1/"+c.kind+".sjx", patch(c.section, c.at, []byte(c.data), c.cut))
		err := runInto(t, filepath.Join(t.TempDir(), "out"), []string{c.kind, "-w", "20", changed})
		if err == nil || !strings.Contains(err.Error(), c.cause) || !strings.HasPrefix(err.Error(), changed) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

// Shards on different machines and releases each index their inputs, and must agree on every byte.
func TestIndexesAreWrittenAsTheyWere(t *testing.T) {
	folder, out := fmt.Sprint("../../testdata/stored/v", archive.Version), filepath.Join(t.TempDir(), "out")
	for _, input := range []string{"dna.fa", "protein.fa", "series.csv", "points.csv", "shapes.csv"} {
		kind, _, _ := strings.Cut(input, ".")
		args := []string{"index", kind, filepath.Join(folder, input)}
		if kind == "points" || kind == "shapes" {
			args = append(args, "--id=name")
		}
		if err := runInto(t, out, args); err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(readFile(t, out), readFile(t, filepath.Join(folder, kind+".sjx"))) {
			t.Errorf("the index of %s has changed; a new layout needs a new version", input)
		}
	}
}
