package seqjoin_test

import (
	"bytes"
	"iter"
	"reflect"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/seqio"
)

const storedFolder = "testdata/stored/v1/"

func storedParts(name string) []seqjoin.Input {
	return []seqjoin.Input{seqjoin.File(storedFolder + name + ".1.part"), seqjoin.File(storedFolder + name + ".2.part")}
}

// requireSameFromStoredParts merges the two kept parts of a join, and then the first with a new second.
func requireSameFromStoredParts[R comparable](t *testing.T, name, input string,
	join func(*seqjoin.Split, ...seqjoin.Input) iter.Seq2[R, error],
) {
	t.Helper()
	want, parts := collect(t, join(nil, seqjoin.File(storedFolder+input))), storedParts(name)
	if len(want) == 0 {
		t.Fatalf("%s finds nothing", name)
	}
	second := new(bytes.Buffer)
	if err := shardFailure(join(seqjoin.Shard(2, 2, second), seqjoin.File(storedFolder+input))); err != nil {
		t.Fatal(err)
	}
	if got := collect(t, join(seqjoin.Merge(parts...))); !reflect.DeepEqual(got, want) {
		t.Errorf("%s merges to %v, want %v", name, got, want)
	}
	var resumed []R
	for result, err := range join(seqjoin.Merge(parts[0], seqjoin.Stream("new", second))) {
		if err != nil && strings.Contains(err.Error(), "divided by another release") {
			return // only parts of one division can be mixed
		} else if err != nil {
			t.Fatal(err)
		}
		resumed = append(resumed, result)
	}
	if !reflect.DeepEqual(resumed, want) {
		t.Errorf("%s resumes to %v, want %v", name, resumed, want)
	}
}

func TestStoredPartsStillMerge(t *testing.T) {
	t.Parallel()
	requireSameFromStoredParts(t, "library-dna", "dna.fa",
		func(s *seqjoin.Split, in ...seqjoin.Input) iter.Seq2[seqjoin.SequencePair, error] {
			o := seqjoin.SequenceOptions{Options: seqjoin.Options{Split: s}, Window: 40, ForwardOnly: true}
			o.Reading.Masks = []seqjoin.Input{seqjoin.File(storedFolder + "dna.bed")}
			return seqjoin.DNAPairs(t.Context(), o, in...)
		})
	requireSameFromStoredParts(t, "library-points", "points.csv",
		func(s *seqjoin.Split, in ...seqjoin.Input) iter.Seq2[seqjoin.PointPair, error] {
			o := seqjoin.PointOptions{Options: seqjoin.Options{Split: s}, Eps: new(20.5), Unit: "km", ID: "name"}
			o.B.Carry = []string{"name", "lat"}
			return seqjoin.Points(t.Context(), o, in...)
		})
	for name, o := range map[string]seqjoin.SeriesOptions{
		"library-series": {
			Window: 12, Metric: "l2", DropMissing: true, Exclude: new(0),
			Read: seqio.SeriesOptions{Columns: []string{"north", "south"}},
		},
		"series-top": {Window: 12}, // written by the command
	} {
		top := func(s *seqjoin.Split, in ...seqjoin.Input) iter.Seq2[[3]float64, error] {
			o.Split = s
			return func(yield func([3]float64, error) bool) {
				for p, err := range seqjoin.SeriesTop(t.Context(), o, 4, in...) {
					if !yield([3]float64{float64(p.A.Start), float64(p.B.Start), p.Distance}, err) {
						return
					}
				}
			}
		}
		requireSameFromStoredParts(t, name, "series.csv", top)
	}
}
