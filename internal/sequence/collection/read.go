package collection

import (
	"context"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// recordShare is how many times the bounds of an input's records must fit into the cap.
const recordShare = 6

// Options say what a join is to see of an input.
type Options struct {
	Alphabet packed.Alphabet
	// Window is the length of the shortest record that counts, and how far a circle overlaps itself.
	Window              int
	MaskLower, Circular bool
	// Rename numbers a repeated name, which is otherwise an error.
	Rename bool
	// Qualities keeps those of FASTQ, for QualityReader.
	Qualities bool
	// Ranges, such as NAME or NAME:START-END, and RangeSpans keep the input to their union, if there are any.
	Ranges     []string
	RangeSpans *Spans
	// Mask may be nil.
	Mask *Spans
	// Tap, if set, takes the letters, and the collection keeps none. It cannot serve an index, a mask, a range or a circle.
	Tap Tap
}

func (o *Options) isRanged() bool { return len(o.Ranges) > 0 || o.RangeSpans != nil }

// A reading is the work on one input.
type reading struct {
	*engine.Job
	Options
	source archive.Source
	// budget is the bytes for each thing that can spill.
	budget int64
	// Warnings wait until all inputs are read, so that they come in order.
	warnings []string
	// masking says what the mask met in this input.
	masking placement
}

func (r *reading) warnf(format string, values ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, values...))
}

// ReadAll is the stage "read". It reads a target under the first options, and any queries under the second,
// and takes the memory that they keep out of the job's.
func ReadAll(ctx context.Context, job *engine.Job, sources []archive.Source, options [2]Options) ([]*Collection, error) {
	all, readings := make([]*Collection, len(sources)), make([]reading, len(sources))
	err := job.Stage("read", func() error {
		return parallel.For(ctx, job.Threads, len(sources), func(_, i int) (err error) {
			readings[i] = reading{Job: job, Options: options[min(i, 1)], source: sources[i],
				budget: job.Budget() / int64(len(sources))}
			all[i], err = readings[i].read(ctx)
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	var held, masked int64
	for i, c := range all {
		for _, warning := range readings[i].warnings {
			job.Warn(warning)
		}
		job.Progress.AddSize(c.Held)
		held, masked = held+c.bytes(), masked+readings[i].masking.placed
	}
	options[0].Mask.warnIfUnused(job, masked)
	if err := checkRoom(job, (held+1)/2); err != nil {
		return nil, fmt.Errorf("the inputs together: %w", err)
	}
	job.Memory -= min(held, job.Memory/2)
	return all, nil
}

// Read is ReadAll for one input.
func Read(ctx context.Context, job *engine.Job, source archive.Source, options Options) (*Collection, error) {
	all, err := ReadAll(ctx, job, []archive.Source{source}, [2]Options{options})
	if err != nil {
		return nil, err
	}
	return all[0], nil
}

func (r *reading) read(ctx context.Context) (c *Collection, err error) {
	if r.source.Stored != nil {
		c, err = r.openIndex()
		err = r.source.Explain(err)
	} else {
		c, err = r.parse(ctx)
	}
	if err == nil && r.Mask != nil {
		err = r.source.Explain(r.mask(ctx, c))
	}
	if err == nil && (r.Circular || r.isRanged()) {
		c, err = r.cut(ctx, c)
		err = r.source.Explain(err)
	}
	return c, err
}

// bytes is the memory that grows with the number of records.
func (c *Collection) bytes() int64 {
	bytes := c.Records.spacers.bytes
	if c.excerpts != nil {
		bytes += c.Listed.spacers.bytes + c.excerpts.starts.bytes + c.excerpts.ends.bytes
	}
	return bytes
}

// finish ends the adding of records, or refuses them as too many.
func (c *Collection) finish(job *engine.Job) error {
	c.Records.spacers.clip()
	return checkRoom(job, c.bytes())
}

func checkRoom(job *engine.Job, bytes int64) error {
	if job.InputCap == 0 || bytes <= int64(job.InputCap)/recordShare {
		return nil
	}
	return fmt.Errorf("the list of where each record lies %w; %dM will do, or give fewer records at a time",
		stream.ErrWindow, bytes*recordShare>>20+1)
}
