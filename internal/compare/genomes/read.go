package genomes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/seqfile"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// MaxGenomes bounds a set, so that a genome's number fits beside a k-mer in one word.
const MaxGenomes = 1 << 24

// Inputs say what to read, and how.
type Inputs struct {
	// Sources and Against are files, folders or archives.
	Sources, Against []archive.Source
	// Reference, if set, is one genome, whatever it holds. Masks apply to it.
	Reference *archive.Source
	Masks     []archive.Source
	// EachRecord makes a genome of each record. SkipBad leaves out what cannot be read. Rename numbers repeated names.
	EachRecord, SkipBad, Rename bool
}

// An input is a file, a folder or an archive.
type input struct {
	archive.Source
	container string // empty for a file
	isAgainst bool
	// passed names the files that are not read, and found counts the others.
	passed []string
	found  int
}

// A file is one file of an input, and what reading it has given.
type file struct {
	stream.File
	in       *input
	genomes  []Genome
	warnings []string
	isPassed bool
}

type reader struct {
	Inputs
	job *engine.Job
	set *Set
}

// Read reads every input. In a shard, it also gives the job the index that a merge needs; in a merge it reads only that.
func Read(ctx context.Context, job *engine.Job, in Inputs) (*Set, error) {
	if job.Imports != nil {
		return restore(job)
	}
	r := reader{Inputs: in, job: job, set: new(Set)}
	err := job.Stage("read", func() (err error) {
		r.set.file, err = job.Dir.Create()
		if err == nil && in.Reference != nil {
			err = r.readReference(ctx)
		}
		if err != nil {
			return err
		}
		return r.readGenomes(ctx)
	})
	if err == nil && job.Export != nil {
		err = r.set.summarize(ctx, job)
	}
	return r.set, err
}

// newJob returns the job that reads one file. Its caller closes its Dir.
func (r *reader) newJob(warn func(string)) *engine.Job {
	return &engine.Job{
		Threads: 1, Memory: r.job.Memory / int64(r.job.Threads), InputCap: r.job.InputCap, Dir: r.job.Dir.Sibling(), Warn: warn,
	}
}

func (r *reader) pack(ctx context.Context, job *engine.Job, source archive.Source, mask *collection.Spans) (
	*collection.Collection, error,
) {
	source.Cap = job.InputCap
	source, err := archive.Recognise(ctx, job.Dir, source)
	if err != nil {
		return nil, err
	}
	return collection.Read(ctx, job, source, collection.Options{Alphabet: packed.DNA, Window: 1, Rename: r.Rename, Mask: mask})
}

func (r *reader) readReference(ctx context.Context) error {
	job := r.newJob(r.job.Warn)
	defer job.Dir.Close()
	mask, err := collection.ReadSpans(ctx, job, r.Masks)
	if err != nil {
		return err
	}
	c, err := r.pack(ctx, job, *r.Reference, mask)
	if err != nil {
		return err
	}
	reference, err := r.set.save(c, "", r.Reference.Label())
	if err == nil && reference.Known == 0 {
		err = r.Reference.Explain(errors.New("the reference has no letter that is known and not masked"))
	}
	r.set.Reference = &reference
	return err
}

func (r *reader) readGenomes(ctx context.Context) error {
	var files []file
	var inputs []*input
	for i, source := range slices.Concat(r.Sources, r.Against) {
		in := &input{Source: source, isAgainst: i >= len(r.Sources)}
		listed, err := r.list(ctx, in)
		if err != nil {
			if err := r.skip(ctx, err, r.job.Warn); err != nil {
				return err
			}
			continue
		}
		inputs = append(inputs, in)
		for _, f := range listed {
			files = append(files, file{File: f, in: in})
		}
	}
	err := parallel.For(ctx, r.job.Threads, len(files), r.job.Progress.Counted(len(files), func(_, i int) error {
		return r.read(ctx, &files[i])
	}))
	if err != nil {
		return err
	}
	r.gather(files)
	for _, in := range inputs {
		if err := r.checkContainer(ctx, in); err != nil {
			return err
		}
	}
	if len(r.set.Genomes) > MaxGenomes {
		return fmt.Errorf("%d genomes are too many; give at most %d at a time", len(r.set.Genomes), MaxGenomes)
	}
	return r.set.settleNames(r.Rename)
}

// list returns the files of an input that may be genomes.
func (r *reader) list(ctx context.Context, in *input) (chosen []stream.File, err error) {
	in.Cap = r.job.InputCap
	files, err := in.Files(ctx, r.job.Dir)
	if err != nil {
		return nil, err
	}
	chosen, in.container = files.List, files.Container
	if in.container != "" {
		chosen, in.passed = seqfile.Genomes(files.List)
	}
	return chosen, nil
}

// skip turns an input's error into a warning, if the call allows that. A lack of memory or of disk is no fault of the input.
func (r *reader) skip(ctx context.Context, err error, warn func(string)) error {
	switch {
	case ctx.Err() != nil || errors.Is(err, store.ErrTemporary) || errors.Is(err, stream.ErrWindow):
		return err
	case !r.SkipBad:
		return fmt.Errorf("%w (--skip-bad leaves out such a file)", err)
	}
	warn(fmt.Sprintf("left out: %v", err))
	return nil
}

// read packs the genomes of one file.
func (r *reader) read(ctx context.Context, f *file) error {
	job := r.newJob(func(warning string) { f.warnings = append(f.warnings, warning) })
	defer job.Dir.Close()
	raw, err := f.Open()
	var c *collection.Collection
	if err == nil {
		job.Dir.Keep(raw)
		c, err = r.pack(ctx, job, archive.Source{Name: f.Label, Data: raw}, nil)
	}
	_, isOther := errors.AsType[*seqfile.OtherFormat](err)
	f.isPassed = f.in.container != "" && !seqfile.IsPromising(f.Name) && (isOther || err == nil && c.Listed.Len() == 0)
	switch {
	case f.isPassed:
		return nil
	case err != nil:
		return r.skip(ctx, err, job.Warn)
	case !r.EachRecord:
		g, err := r.set.save(c, seqfile.Stem(filepath.ToSlash(f.Name)), f.Label)
		f.genomes = []Genome{g}
		return err
	case c.Listed.Len() == 0:
		job.Warn(f.Label + " holds no records")
	}
	return c.List(func(record collection.Record, name []byte) error {
		own := r.newJob(job.Warn)
		defer own.Dir.Close()
		one, err := c.Only(ctx, own, record, name)
		if err != nil {
			return err
		}
		g, err := r.set.save(one, cmp.Or(string(name), seqfile.Stem(f.Name)), f.Label)
		f.genomes = append(f.genomes, g)
		return err
	})
}

// gather takes in what the threads have read, in the order of the inputs.
func (r *reader) gather(files []file) {
	for _, f := range files {
		for _, warning := range f.warnings {
			r.job.Warn(warning)
		}
		for _, g := range f.genomes {
			g.IsAgainst = f.in.isAgainst
			r.set.Genomes = append(r.set.Genomes, g)
		}
		switch {
		case !f.isPassed:
			f.in.found++
		case !seqfile.IsCompanion(f.Name):
			f.in.passed = append(f.in.passed, f.Name)
		}
	}
}

// checkContainer names the files of a folder or an archive that were not read, and refuses one without a genome.
func (r *reader) checkContainer(ctx context.Context, in *input) error {
	if len(in.passed) > 0 {
		r.job.Warn(fmt.Sprintf("%s: passed over %q, as no DNA or as a second form of a file that is read; name a file to read it",
			in.Label(), in.passed))
	}
	if in.found > 0 {
		return nil
	}
	err := fmt.Errorf("the %s %w; give FASTA, FASTQ, GenBank, EMBL, 2bit or GFA", in.container, seqfile.ErrNoSequences)
	return r.skip(ctx, in.Explain(err), r.job.Warn)
}
