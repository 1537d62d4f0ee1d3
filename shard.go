package seqjoin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/part"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Split in a join's [Options] makes it a [Shard] or a [Merge].
type Split part.Split

// Shard makes a join do part number of count, from 1. It then yields no results, and writes its
// partial result to w. All shards must be the same call on the same data. They may differ only in
// [Options], Predictor, Method and Describe.
func Shard(number, count int, w io.Writer) *Split {
	if isNil(w) {
		w = nil
	}
	s := new(Split)
	*s.role() = part.Role{Shard: &engine.Shard{Index: number - 1, Count: count}, Out: w}
	return s
}

// Merge makes a join yield the whole result from what each [Shard] of the same call wrote, in any order.
// The join then needs no inputs, since the parts hold them. A part that is missing, repeated, damaged, or
// of another call is an error. The seqjoin command's parts will do if its flags were just the options that are set here.
func Merge(parts ...Input) *Split {
	s := new(Split)
	s.role().Parts = func() (sources []archive.Source) {
		for _, in := range parts {
			sources = append(sources, in.source())
		}
		return sources
	}
	return s
}

func (s *Split) role() *part.Role {
	if s == nil {
		return new(part.Role)
	}
	return (*part.Split)(s).Role()
}

// A call is what the shards of a join and their merge have in common.
type call struct {
	// name tells the calls of one kind apart, and options are the join's own, of whichever type. Parts store both.
	name    string
	options any
	reading IndexOptions
	// attachments are the files that the join reads beside its inputs.
	attachments []Input
	// summarizes says that the join reads its own inputs. In a shard it sets the job's one index, with all that a merge needs.
	summarizes bool
	// forInput, if set, adapts reading to one of so many inputs.
	forInput func(reading *IndexOptions, input, inputs int)
}

// run does the job's role in a join, whose results come from produce.
func (c call) run(ctx context.Context, job *engine.Job, inputs []Input, produce func([]Input) error) error {
	role := c.reading.Split.role()
	dir := job.Dir.Sibling() // apart from the job's, whose traffic is counted
	defer dir.Close()
	switch {
	case role.Shard != nil:
		return c.runShard(ctx, job, dir, inputs, produce)
	case role.Parts != nil:
		return c.runMerge(ctx, job, dir, inputs, produce)
	}
	job.Exchange = role.Exchange
	return produce(inputs)
}

func (c call) runShard(ctx context.Context, job *engine.Job, dir *store.Dir, inputs []Input, produce func([]Input) error) error {
	role := c.reading.Split.role()
	if !part.Valid(*role.Shard) || role.Out == nil {
		return invalid("a shard needs a writer, a count of at most %d, and a number from 1 to the count", part.MaxShards)
	}
	if err := checkStandardOnce(slices.Concat(inputs, c.attachments)); err != nil {
		return err
	}
	findings, err := dir.Create()
	if err != nil {
		return err
	}
	job.Shard, job.Export = *role.Shard, findings
	stored := *cmp.Or(role.Call, new(part.CallOf(c.reading.Kind, c.name, reflect.ValueOf(c.options))))
	indexed := inputs
	if c.summarizes {
		indexed, stored.Labels = nil, []string{"genomes"}
	}
	for i, in := range indexed {
		reading := c.reading
		reading.Split = nil
		if c.forInput != nil {
			c.forInput(&reading, i, len(inputs))
		}
		source := in.source()
		source.Cap = job.InputCap
		index, err := archive.IndexOf(ctx, dir, source, func(w io.Writer, data archive.Source) error {
			return writeIndex(ctx, w, reading, data)
		})
		if err != nil {
			return err
		}
		job.Indexes = append(job.Indexes, index)
		stored.Labels = append(stored.Labels, in.name)
	}
	for _, in := range c.attachments {
		attached, err := part.Attach(ctx, dir, in.source())
		if err != nil {
			return err
		}
		job.Attachments = append(job.Attachments, attached)
	}
	if err := produce(inputs); err != nil && !errors.Is(err, engine.ErrExported) {
		return err
	}
	return part.Write(role.Out, stored, job.Shard, slices.Concat(job.Indexes, job.Attachments), findings)
}

func (c call) runMerge(ctx context.Context, job *engine.Job, dir *store.Dir, inputs []Input, produce func([]Input) error) error {
	parts := c.reading.Split.role().Parts()
	if len(parts) == 0 || len(inputs) > 0 {
		return invalid("a merge takes parts, and no inputs")
	}
	for i := range parts {
		parts[i].Cap = job.InputCap
	}
	stored, exchange, err := part.Gather(ctx, dir, parts)
	if err != nil {
		return err
	}
	if own := part.CallOf(c.reading.Kind, c.name, reflect.ValueOf(c.options)); stored.Kind != own.Kind || !stored.SameFlags(own) {
		return parts[0].Explain(fmt.Errorf("this part belongs to another call (%s %q against %s %q); "+
			"merge with the call and the options of the shards", stored.Kind, stored.Flags, own.Kind, own.Flags))
	}
	for _, label := range stored.Labels {
		inputs = append(inputs, Stream(label, nil)) // its index stands in for it
	}
	job.Exchange = exchange
	return produce(inputs)
}

// attachmentsOf returns files that a join reads beside its inputs. In a shard or a merge, their stored bytes stand in for them.
func attachmentsOf(job *engine.Job, files []Input) (sources []archive.Source, err error) {
	isSplit := job.Export != nil || job.Imports != nil
	if isSplit && len(job.Attachments) != len(files) {
		return nil, archive.Damaged("it does not hold the files that its flags name")
	}
	for i, in := range files {
		source := archive.Source{Name: in.name}
		if isSplit {
			source.Data, err = part.Detach(job.Attachments[i])
		} else {
			source = in.source()
		}
		if err != nil {
			return nil, err
		}
		source.Cap = job.InputCap
		sources = append(sources, source)
	}
	return sources, nil
}
