package labels

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func TestGetReturnsWhatWasAdded(t *testing.T) {
	for _, budget := range []int64{0, 3 * chunkBytes, 1 << 30} {
		dir, random := store.NewDir(t.TempDir()), rand.New(rand.NewPCG(1, 2))
		t.Cleanup(dir.Close)
		table, ids := New(dir, budget), make([]string, 10000)
		for row := range ids {
			ids[row] = strings.Repeat(strconv.Itoa(row), random.IntN(5))
			if row == 5000 {
				ids[row] = strings.Repeat("long.", chunkBytes)
			}
			if err := table.Add([]byte(ids[row])); err != nil {
				t.Fatal(err)
			}
		}
		for _, row := range random.Perm(len(ids)) {
			if got, err := table.Get(int64(row)); err != nil || got != ids[row] {
				t.Fatalf("budget %d, row %d: got %.40q, %v", budget, row, got, err)
			}
		}
		if _, err := table.Get(int64(len(ids))); err == nil {
			t.Error("a row past the end has an identifier")
		}
	}
}
