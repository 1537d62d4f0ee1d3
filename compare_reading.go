package seqjoin

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/compare/genomes"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// GenomeReading says how [Compare] and [SNPs] read their genomes. A genome is a file, and a folder or an archive gives one
// for each of its files. It is named by its file, without folders and the suffixes of formats.
type GenomeReading struct {
	// EachRecord makes a genome of each record, under the record's name.
	EachRecord bool
	// SkipBad leaves out a file that cannot be read, with a warning. Otherwise that ends the call before any alignment.
	SkipBad bool
	// Rename accepts a repeated name of a record or a genome, and calls the later ones NAME#2, NAME#3 and so on.
	Rename bool
	// List, if set, is called with the names of all genomes before any alignment. An error from it ends the work.
	List func(names []string) error
}

// call returns that of a join which reads so.
func (GenomeReading) call(name string, common Options, options any) call {
	return call{name: name, options: options, reading: IndexOptions{Options: common, Kind: "dna"}, summarizes: true}
}

func (r GenomeReading) inputs(files []Input) genomes.Inputs {
	return genomes.Inputs{Sources: sourcesAsGiven(files), EachRecord: r.EachRecord, SkipBad: r.SkipBad, Rename: r.Rename}
}

func (r GenomeReading) read(ctx context.Context, job *engine.Job, inputs genomes.Inputs) (*genomes.Set, error) {
	set, err := genomes.Read(ctx, job, inputs)
	if err == nil && r.List != nil {
		err = r.List(set.Names())
	}
	return set, err
}

// sourcesAsGiven opens none of the inputs.
func sourcesAsGiven(inputs []Input) (sources []archive.Source) {
	for _, in := range inputs {
		sources = append(sources, in.source())
	}
	return sources
}

func checkPercent(what string, percent float64) error {
	if !(percent >= 0 && percent <= 100) {
		return invalid("%s is %v; give a percentage from 0 to 100", what, percent)
	}
	return nil
}
