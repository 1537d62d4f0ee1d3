package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"

	"github.com/seqjoin/seqjoin/internal/base/fault"
	"github.com/seqjoin/seqjoin/internal/base/fault/faulttest"
)

const earlierOutput = "earlier"

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// enterFaultFolder goes to a new folder with a small input of each kind, named after it.
func enterFaultFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	const letters = "ACGTTGCAAGGCTTAACGGATCCATGCAAGTCTGACCTAGGATTACAGT"
	for name, text := range map[string]string{
		"dna":    ">a\n" + letters + "\n>b\n" + letters + "NN\n",
		"series": strings.Repeat("1\n5\n2\n8\n3\n", 4),
		"points": "x,y\n0,0\n0,1\n5,5\n",
		"shapes": "name\twkt\na\tLINESTRING(0 0,2 2)\nb\tLINESTRING(0 2,2 0)\n",
	} {
		succeed(t, os.WriteFile(name, []byte(text), 0o600))
	}
	succeed(t, os.Mkdir("work", 0o700))
}

// placeEarlier puts files into the folder work, and returns a check that it holds just them, and whether they are the same.
func placeEarlier(t *testing.T, names ...string) (untouched func() bool) {
	for _, name := range names {
		succeed(t, os.WriteFile(filepath.Join("work", name), []byte(earlierOutput), 0o600))
	}
	return func() bool {
		t.Helper()
		entries, err := os.ReadDir("work")
		if err != nil || len(entries) != len(names) {
			t.Fatalf("left %v, %v", entries, err)
		}
		return !slices.ContainsFunc(names, func(name string) bool { return textOf(t, "work/"+name) != earlierOutput })
	}
}

func textOf(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	succeed(t, err)
	return string(data)
}

func runHere(line string) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	return newApp().Run(ctx, strings.Fields("seqjoin "+line+" -q --tmp work"))
}

// sweepCommand fails each file operation of a command in turn, and keeps its right output under the given name.
func sweepCommand(t *testing.T, line, name string) map[fault.Op]int {
	t.Helper()
	counts := faulttest.Sweep(t, func() (string, error) {
		untouched := placeEarlier(t, name, "stats")
		err := runHere(line + " --stats work/stats -o work/" + name)
		result := textOf(t, "work/"+name)
		// Two renames cannot be one, so the statistics are new if the very last step fails.
		lastStep := err != nil && result == earlierOutput &&
			strings.HasSuffix(err.Error(), name+": injected fault at "+string(fault.RenameOutput))
		if !untouched() && err != nil && !lastStep {
			t.Fatalf("%s: an output changed in spite of: %v", line, err)
		}
		return result, err
	})
	succeed(t, os.Remove("work/"+name))
	succeed(t, runHere(line+" -o "+name))
	return counts
}

func TestFaultsInIndexShardAndMerge(t *testing.T) {
	flagsByKind := map[string]string{"dna": "-w 32 -k 1 -c", "series": "-w 5 --eps 0.1", "points": "--eps 1", "shapes": ""}
	for kind, flags := range flagsByKind {
		t.Run(kind, func(t *testing.T) {
			enterFaultFolder(t)
			index := sweepCommand(t, "index "+kind+" "+kind, "index")
			shard := sweepCommand(t, fmt.Sprint(kind, " index --shard 1/2 ", flags), "first")
			succeed(t, runHere(fmt.Sprint(kind, " index --shard 2/2 -o second ", flags)))
			sweepCommand(t, "merge first second", "merged")
			if index[fault.SyncOutput] != 1 || shard[fault.SyncOutput] != 1 {
				t.Errorf("an index or a part is not synced: %v, %v", index, shard)
			}
		})
	}
}

func TestFaultsWithCompression(t *testing.T) {
	enterFaultFolder(t)
	for _, suffix := range []string{"gz", "bgz", "zst", "xz", "bz2"} {
		sweepCommand(t, "index dna dna", "index."+suffix)
	}
	sweepCommand(t, "info index.zst", "info")
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(textOf(t, "dna")))
	succeed(t, err)
	succeed(t, w.Close())
	succeed(t, os.WriteFile("dna.gz", packed.Bytes(), 0o600))
	sweepCommand(t, "dna dna.gz -w 32 --shard 1/1", "part")
}
