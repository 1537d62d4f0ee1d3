package main

import (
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
func sourceAt(c *cli.Call, path string) archive.Source {
	return archive.Source{Name: path, Cap: stream.Cap(c.Options.Memory)}
}

// inputOf returns a source as the library takes it. A pipe cannot be opened again.
func inputOf(source archive.Source) seqjoin.Input {
	switch {
	case source.Stored != nil:
		return seqjoin.Stream(source.Name, source.Stored.File.Reader())
	case source.Data != nil:
		return seqjoin.Stream(source.Name, source.Data)
	case len(source.Paths) > 0:
		return seqjoin.Files(source.Paths[0], source.Paths[1:]...)
	}
	return seqjoin.File(source.Name)
}

// withSource opens the outputs for one input, which is known to be stored or not by the time that write is called.
func withSource(c *cli.Call, path string, write func(archive.Source) error) error {
	dir := store.NewDir(c.Options.TempDir)
	defer dir.Close()
	return c.WithOutputs(withSidecars([]string{path}), func() error {
		source, err := archive.Recognise(c.Context, dir, sourceAt(c, path))
		if err != nil {
			return err
		}
		return write(source)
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
