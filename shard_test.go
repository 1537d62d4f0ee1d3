package seqjoin_test

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
)

// shardParts runs each of count shards, and returns their parts in reverse.
func shardParts(t fataler, count int, run func(*seqjoin.Split) error) (parts []seqjoin.Input) {
	for number := count; number >= 1; number-- {
		part := new(bytes.Buffer)
		if err := run(seqjoin.Shard(number, count, part)); err != nil {
			t.Fatalf("shard %d of %d: %v", number, count, err)
		}
		parts = append(parts, seqjoin.Stream("part", part))
	}
	return parts
}

func TestMergeRefusesAnotherCall(t *testing.T) {
	t.Parallel()
	same := seqjoin.SeriesOptions{Window: 3}
	top := func(options seqjoin.SeriesOptions, n int, split *seqjoin.Split, inputs ...seqjoin.Input) error {
		options.Split = split
		return failure(seqjoin.SeriesTop(t.Context(), options, n, inputs...))
	}
	parts := func() []seqjoin.Input {
		return shardParts(t, 2, func(shard *seqjoin.Split) error {
			return top(same, 2, shard, streams("1\n5\n2\n8\n1\n5\n2\n9\n")...)
		})
	}
	if err := top(seqjoin.SeriesOptions{Window: 3, Predictor: "mr"}, 2, seqjoin.Merge(parts()...)); err != nil {
		t.Errorf("another predictor: %v", err)
	}
	byRows := same
	byRows.Read.Rows = true
	for name, c := range map[string]struct {
		err   error
		cause string
	}{
		"window":  {top(seqjoin.SeriesOptions{Window: 4}, 2, seqjoin.Merge(parts()...)), "another call"},
		"pointer": {top(seqjoin.SeriesOptions{Window: 3, Exclude: new(0)}, 2, seqjoin.Merge(parts()...)), "another call"},
		"nested":  {top(byRows, 2, seqjoin.Merge(parts()...)), "another call"},
		"top":     {top(same, 3, seqjoin.Merge(parts()...)), "another call"},
		"command": {top(same, 2, seqjoin.Merge(storedParts("series-top")...)), "another call"},
		"missing": {top(same, 2, seqjoin.Merge(parts()[1:]...)), "1 of 2 parts is missing"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.cause) {
			t.Errorf("%s: got %v, want %q", name, c.err, c.cause)
		}
	}
	merging := seqjoin.IndexOptions{Kind: "series", Options: seqjoin.Options{Split: seqjoin.Merge()}}
	for i, err := range []error{
		top(same, 2, seqjoin.Shard(0, 0, io.Discard), streams("1\n")...),
		top(same, 2, seqjoin.Shard(3, 2, io.Discard), streams("1\n")...),
		top(same, 2, seqjoin.Shard(1, 2, (*bytes.Buffer)(nil)), streams("1\n")...),
		top(same, 2, seqjoin.Merge()),
		top(same, 2, seqjoin.Merge(parts()...), streams("1\n")...),
		seqjoin.WriteIndex(t.Context(), io.Discard, merging, streams("1\n")[0]),
	} {
		if !errors.Is(err, seqjoin.ErrInvalidOption) {
			t.Errorf("wrong call %d: got %v", i, err)
		}
	}
}

// shardFailure runs a shard, and takes a result for a failure too.
func shardFailure[T any](results iter.Seq2[T, error]) error {
	for result, err := range results {
		return cmp.Or(err, fmt.Errorf("a shard yields %+v", result))
	}
	return nil
}
