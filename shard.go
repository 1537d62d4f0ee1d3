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
// of another call is an error. Parts that the seqjoin command wrote are for the command to merge.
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
	// name tells the calls of one kind apart. It is stored in parts.
	name string
	// options are the join's own, of whichever type. They are stored likewise.
	options any
	reading IndexOptions
	// attachments are the files that the join reads beside its inputs.
	attachments []Input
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
		return c.runShard(ctx, job, dir, role, inputs, produce)
	case role.Parts != nil:
		return c.runMerge(ctx, job, dir, role.Parts(), inputs, produce)
	}
	job.Exchange = role.Exchange
	return produce(inputs)
}

func (c call) runShard(ctx context.Context, job *engine.Job, dir *store.Dir, role *part.Role, inputs []Input, produce func([]Input) error) error {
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
	stored := *cmp.Or(role.Call, &part.Call{Kind: c.reading.Kind, Flags: c.flags()})
	for i, in := range inputs {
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

func (c call) runMerge(ctx context.Context, job *engine.Job, dir *store.Dir, parts []archive.Source, inputs []Input, produce func([]Input) error) error {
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
	if flags := c.flags(); stored.Kind != c.reading.Kind || !slices.Equal(stored.Flags, flags) {
		return parts[0].Explain(fmt.Errorf("this part belongs to another call (%s %q against %s %q); merge with the call and the options of the shards",
			stored.Kind, stored.Flags, c.reading.Kind, flags))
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
		if !isSplit {
			source = in.source()
		} else if source.Data, err = part.Detach(job.Attachments[i]); err != nil {
			return nil, err
		}
		source.Cap = job.InputCap
		sources = append(sources, source)
	}
	return sources, nil
}

// flags returns the call as a part stores it.
func (c call) flags() []string {
	return appendFields([]string{"--library=" + c.name}, "--", reflect.ValueOf(c.options))
}

// appendFields adds each field that is set and bears on the result. Reflection sees to it that no
// new option is forgotten, and leaving out zero values that none changes what older calls store.
func appendFields(flags []string, prefix string, options reflect.Value) []string {
	for i := range options.NumField() {
		name, field := options.Type().Field(i).Name, options.Field(i)
		switch {
		case field.IsZero() || field.Kind() == reflect.Func || slices.Contains([]string{"Options", "Predictor", "Method"}, name):
		case field.Type() == reflect.TypeFor[[]Input](): // the part holds their content
			flags = append(flags, fmt.Sprintf("%s%s=%d", prefix, name, field.Len()))
		case field.Kind() == reflect.Struct:
			flags = appendFields(flags, prefix+name+".", field)
		case reflect.Indirect(field).Kind() == reflect.Struct: // that it is set matters, even if it is empty
			flags = appendFields(append(flags, prefix+name), prefix+name+".", field.Elem())
		default:
			flags = append(flags, fmt.Sprintf("%s%s=%#v", prefix, name, reflect.Indirect(field)))
		}
	}
	return flags
}
