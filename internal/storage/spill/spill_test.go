package spill_test

import (
	"cmp"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func drawRecords(t *rapid.T) []int64 {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	records := make([]int64, rapid.IntRange(0, 5000).Draw(t, "records"))
	for i := range records {
		records[i] = random.Int64N(1000)
	}
	return records
}

func TestSorterSortsUnderAnyBudget(t *testing.T) {
	folder := t.TempDir()
	rapid.Check(t, func(rt *rapid.T) {
		dir := store.NewDir(folder)
		defer dir.Close()
		records, writers := drawRecords(rt), rapid.IntRange(1, 3).Draw(rt, "writers")
		sorter := spill.NewSorter(dir, writers, rapid.Int64Range(0, 1e5).Draw(rt, "budget"), cmp.Compare[int64])
		for i, record := range records {
			sorter.Writer(i % writers).Add(record)
		}
		var got []int64
		err := sorter.Drain(t.Context(), func(record int64) error { got = append(got, record); return nil })
		slices.Sort(records)
		if err != nil || !slices.Equal(got, records) {
			rt.Fatalf("got %v, %v; want %v", got, err, records)
		}
	})
}

func TestRecordsThatComeInRunsAreMergedWithoutSorting(t *testing.T) {
	const runs, length = 12, 30_000
	dir := store.NewDir(t.TempDir())
	defer dir.Close()
	comparisons := 0
	sorter := spill.NewSorter(dir, 1, 2<<20, func(a, b int64) int {
		comparisons++
		return cmp.Compare(a, b)
	})
	for run := range int64(runs) {
		for i := range int64(length) {
			sorter.Writer(0).Add(run*5%runs*length + i)
		}
	}
	next := int64(0)
	err := sorter.Drain(t.Context(), func(record int64) error {
		if record != next {
			t.Fatalf("record %d is %d", next, record)
		}
		next++
		return nil
	})
	if err != nil || next != runs*length || comparisons > 4*runs*length {
		t.Errorf("%d records after %d comparisons, %v", next, comparisons, err)
	}
}

func TestBucketsKeepEveryRecordUnderAnyBudget(t *testing.T) {
	folder := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		dir := store.NewDir(folder)
		defer dir.Close()
		records, writers := drawRecords(t), rapid.IntRange(1, 3).Draw(t, "writers")
		buckets := spill.NewBuckets[int64](dir, 4, writers, 100, rapid.Int64Range(0, 1e5).Draw(t, "budget"))
		for i, record := range records {
			buckets.Writer(i%writers).Add(int(record/250), record)
		}
		var got []int64
		for bucket := range 4 {
			taken, err := buckets.Take(bucket, nil)
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, slices.Sorted(slices.Values(taken))...)
		}
		slices.Sort(records)
		if !slices.Equal(got, records) {
			t.Fatalf("got %v; want %v", got, records)
		}
	})
}

func TestAFailedSpillIsReported(t *testing.T) {
	dir := store.NewDir(filepath.Join(t.TempDir(), "missing"))
	sorter := spill.NewSorter(dir, 1, 0, cmp.Compare[int64])
	buckets := spill.NewBuckets[int64](dir, 1, 1, 0, 0)
	for i := range int64(1000) {
		sorter.Writer(0).Add(i)
		buckets.Writer(0).Add(0, i)
	}
	_, takeErr := buckets.Take(0, nil)
	for _, err := range []error{takeErr, sorter.Drain(t.Context(), func(int64) error { return nil })} {
		if err == nil || !strings.Contains(err.Error(), "--tmp") {
			t.Errorf("got %v, want an error that names --tmp", err)
		}
	}
}
