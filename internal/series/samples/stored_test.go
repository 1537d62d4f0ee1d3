package samples

import (
	"bytes"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func TestOpenChecksThatSectionsAgree(t *testing.T) {
	nan, entry := math.NaN(), entryOf(Series{Name: "s", Len: 2, Timed: true}, "")
	for name, c := range map[string]struct {
		list   []byte
		values []float64
		times  []int64
	}{
		"sound":          {entry, []float64{1, 2, nan}, []int64{5, 6, 0}},
		"no series":      {nil, nil, nil},
		"cut entry":      {entry[:len(entry)-2], []float64{1, 2, nan}, []int64{5, 6, 0}},
		"few values":     {entry, []float64{1, nan}, []int64{5, 0}},
		"spare values":   {entry, []float64{1, 2, nan, 3}, []int64{5, 6, 0, 0}},
		"no spacer":      {entry, []float64{1, 2, 3}, []int64{5, 6, 0}},
		"infinite value": {entry, []float64{1, math.Inf(1), nan}, []int64{5, 6, 0}},
		"no times":       {entry, []float64{1, 2, nan}, nil},
		"falling times":  {entry, []float64{1, 2, nan}, []int64{6, 5, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			job := &engine.Job{Threads: 1, Dir: store.NewDir(t.TempDir())}
			defer job.Dir.Close()
			var data bytes.Buffer
			w := archive.NewWriter(&data, archive.Index, Kind)
			for section, content := range map[string][]byte{
				"series": c.list, "values": store.Bytes(c.values), "times": store.Bytes(c.times),
			} {
				if err := w.Add(section, bytes.NewReader(content)); err != nil {
					t.Fatal(err)
				}
			}
			if err := w.Close(); err != nil {
				t.Fatal(err)
			}
			source, err := archive.Recognise(t.Context(), job.Dir, archive.Source{Data: &data})
			if err != nil {
				t.Fatal(err)
			}
			set, err := Open(t.Context(), "index", source.Stored)
			if name != "sound" {
				if err == nil || !strings.Contains(err.Error(), "damaged") {
					t.Fatalf("got %v, want the file called damaged", err)
				}
				return
			}
			want := Series{Name: "s", File: "index", Len: 2, Timed: true, Clock: true, First: 5, Last: 6, zoning: unrecorded}
			if err != nil || !reflect.DeepEqual(set.Series[0], want) {
				t.Fatalf("got %+v and %v, want %+v", set, err, want)
			}
		})
	}
}
