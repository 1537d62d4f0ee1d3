package main

import (
	"fmt"
	"iter"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/read/pathlist"
	"github.com/seqjoin/seqjoin/internal/result/distances"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// A genomeJoin has what compare and snps share: how genomes are given, and the files that follow from their distances.
type genomeJoin struct {
	*join
	lists   *cli.List
	outputs *distanceOutputs
	// names are those of the table of distances.
	names []string
}

func declareGenomeJoin(
	c *cli.Call, o *seqjoin.Options, reading *seqjoin.GenomeReading, meaning distances.Meaning, level clusterLevel,
) *genomeJoin {
	formats := cli.Formats{Names: tableFormats.Names, BySuffix: true}
	j := &genomeJoin{join: declareJoin(c, o, kind{name: "dna", unit: "letter"}, formats)}
	j.lists = c.List(cli.Reading, "list", "read the paths of genomes from `FILE`, one a line; may be repeated").NamesInput()
	c.Switch(cli.Reading, "each-record", "take each record for a genome, as for plasmids and viruses").Into(&reading.EachRecord)
	c.Switch(cli.Reading, "skip-bad", "leave out a file that cannot be read, with a warning").Into(&reading.SkipBad)
	c.Switch(cli.Reading, "rename", "accept a repeated name of a record or a genome, and call the later ones NAME#2, NAME#3").
		Into(&reading.Rename)
	j.outputs = declareDistances(j.join, meaning, level)
	// The arguments may be thousands, and a merge does not know them.
	j.outputs.extend = func(picture *scene.Scene) { picture.Title = fmt.Sprintf("%d genomes: %s", len(j.names), meaning.Value) }
	return j
}

// addListed adds the paths of --list to the arguments. A merge has their genomes in its parts.
func (j *genomeJoin) addListed() error {
	if j.Split.Role().Exchange.Imports != nil {
		return nil
	}
	for _, list := range j.lists.Value {
		paths, err := pathlist.Read(list)
		if err != nil {
			return err
		}
		j.Args = append(j.Args, paths...)
	}
	return nil
}

// start makes the table of distances, in place of any earlier one.
func (j *genomeJoin) start(names []string) error {
	if j.outputs.dir != nil {
		j.outputs.dir.Close()
	}
	j.names = names
	return j.outputs.start(names)
}

// withDistances passes rows on, and gives the table the distance of each. A pair with no value has one below 0.
func withDistances[R comparable](
	to *distanceOutputs, rows iter.Seq2[R, error], pair func(R) (a, b int, value float64),
) iter.Seq2[R, error] {
	return func(yield func(R, error) bool) {
		for row, err := range rows {
			if a, b, value := pair(row); err == nil && value >= 0 {
				err = to.add(a, b, to.meaning.Distance(value))
			}
			if !yield(row, err) {
				return
			}
		}
	}
}
