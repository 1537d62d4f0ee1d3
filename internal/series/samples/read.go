package samples

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/seqio"
)

// parserBytes is roughly what the buffers of one parser take, sorting aside.
const parserBytes = 1 << 20

// seriesBytes is the memory of a series: in its reader at first, and then in its Set and in what describes the results.
const seriesBytes = 280

// heldBytes counts a name twice, since an index has it as the column too, and a file's reader keeps it as a key.
func heldBytes(nameBytes int) int64 { return seriesBytes + 2*int64(nameBytes) }

func refusal(job *engine.Job) error { return job.Ledger.Refusal("the names of the series") }

// Load is the stage that reads one side of a join, from an index or from data. After [engine.ErrNoRoom] the other
// side should be loaded too, since the error then names a cap for both.
func Load(ctx context.Context, job *engine.Job, o seqio.SeriesOptions, in archive.Source) (*Set, error) {
	return engine.InStage(job, "read", func() (*Set, error) {
		if in.Stored == nil {
			return Read(ctx, job, o, in)
		}
		if err := holdStored(job, in.Stored); err != nil {
			return nil, err
		}
		set, err := Open(ctx, in.Name, in.Stored)
		if err == nil && set.zone == nil && o.Zone != "" {
			set, err = set.inZone(ctx, job, o.Zone)
		}
		return set, in.Explain(err)
	})
}

// Read returns the series in a stream, a file, a folder or an archive: files in order of name, and
// within a file in order of first appearance. The result, the warnings and the error do
// not depend on the job's threads or memory.
func Read(ctx context.Context, job *engine.Job, o seqio.SeriesOptions, in archive.Source) (*Set, error) {
	in.Cap = job.InputCap
	files, err := in.Files(ctx, job.Dir)
	if err != nil {
		return nil, err
	}
	if err := files.JoinDatasets(); err != nil {
		return nil, fmt.Errorf("%s: %w", in.Label(), err)
	}
	if len(files.Passed) > 0 {
		job.Warn(fmt.Sprintf("%s: passed over as hidden or not data: %s", in.Label(), SomeOf(files.Passed)))
	}
	sources := files.List
	parts, warnings, err := parseAll(ctx, job, o, sources)
	if err := cmp.Or(err, refusal(job)); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(parts, func(p part) bool { return len(p.series) > 0 }) {
		return nil, fmt.Errorf("%s: holds no series; give a file with rows of numbers, or a folder of such files", in.Label())
	}
	for i, p := range parts {
		if len(p.series) == 0 && !isArrayMember(sources[i]) {
			warnings[i] = append(warnings[i], "no rows of data; passed over")
		}
	}
	warnOnce(job, sources, warnings)
	if files.Container == "" {
		sources[0].Label = in.Name // which an index tells from a file within the input
	}
	nameSeries(sources, parts)
	set := newSet(in.Name, parts)
	set.zone, err = clock.Load(o.Zone)
	return set, err
}

// parseAll returns a part and warnings for each source, or the error of the first that fails.
func parseAll(ctx context.Context, job *engine.Job, o seqio.SeriesOptions, sources []stream.File) ([]part, [][]string, error) {
	parsers := make([]parser, max(min(job.Threads, len(sources), int(min(job.Budget()/parserBytes, math.MaxInt32))), 1))
	budget, maxInOrder := job.Budget()/int64(len(parsers)), math.MaxInt
	if job.Ledger != nil {
		maxInOrder = int(budget / 2 / seriesBytes)
	}
	for i := range parsers {
		parsers[i] = parser{o, newSpool(job.Dir), newSorter(job.Dir, budget), make([]seqio.Sample, batch), job.Ledger, maxInOrder}
	}
	parts, warnings, failures := make([]part, len(sources)), make([][]string, len(sources)), make([]error, len(sources))
	// A failure does not cancel the others: an earlier file must get to report its own.
	var firstFailed atomic.Int64
	firstFailed.Store(math.MaxInt64)
	err := parallel.For(ctx, len(parsers), len(sources), func(worker, i int) error {
		if int64(i) < firstFailed.Load() {
			parts[i], warnings[i], failures[i] = parsers[worker].read(ctx, sources[i])
		}
		if failures[i] != nil {
			firstFailed.CompareAndSwap(math.MaxInt64, int64(i))
		}
		return nil
	})
	err = cmp.Or(err, context.Cause(ctx), cmp.Or(failures...))
	for _, p := range parsers {
		err = cmp.Or(err, p.spool.flush())
	}
	return parts, warnings, err
}
