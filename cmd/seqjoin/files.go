package main

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// sourceAt returns the input at path, under the cap on memory.
func sourceAt(path string, options seqjoin.Options) archive.Source {
	return archive.Source{Name: path, Cap: stream.Cap(options.Memory)}
}

// inputOf returns a source as the library takes it. A pipe cannot be opened again.
func inputOf(source archive.Source) seqjoin.Input {
	switch {
	case source.Stored != nil:
		return seqjoin.Stream(source.Name, source.Stored.File.Reader())
	case source.Data != nil:
		return seqjoin.Stream(source.Name, source.Data)
	}
	return seqjoin.File(source.Name)
}

// withSource is withOutputs for one input, which is known to be stored or not by the time that write is called.
func withSource(c *cli.Call, stats *cli.Output, path string, write func(archive.Source, seqjoin.Options) error) error {
	common := c.Options()
	dir := store.NewDir(common.TempDir)
	defer dir.Close()
	return withOutputs(c, []string{path}, stats, common.Stats, func() error {
		source, err := archive.Recognise(c.Context, dir, sourceAt(path, common))
		if err != nil {
			return err
		}
		return write(source, common)
	})
}

func declareStats(c *cli.Call) *cli.Output {
	return c.Output("stats", "write counts and times to `FILE` as JSON", "json")
}

// withOutputs runs write with the call's files open, and then writes the statistics that it has left.
func withOutputs(c *cli.Call, inputs []string, to *cli.Output, stats *seqjoin.Stats, write func() error) error {
	return c.WithOutputs(withSidecars(inputs), func() error {
		if err := write(); err != nil || to.File == nil {
			return err
		}
		encoder := json.NewEncoder(to.File)
		encoder.SetIndent("", "  ")
		return encoder.Encode(stats)
	})
}

// withSidecars returns the inputs, and the files that accompany a Shapefile.
func withSidecars(inputs []string) []string {
	paths := slices.Clone(inputs)
	for _, path := range inputs {
		if suffix := filepath.Ext(path); strings.EqualFold(suffix, ".shp") {
			for _, other := range strings.Fields(".dbf .shx .prj .cpg .DBF .SHX .PRJ .CPG") {
				paths = append(paths, strings.TrimSuffix(path, suffix)+other)
			}
		}
	}
	return paths
}
