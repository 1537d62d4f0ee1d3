package main

import (
	"fmt"
	"math"
	"runtime/debug"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/distances"
	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A clusterLevel describes --cluster-at for one command, in the terms of its [distances.Meaning].
type clusterLevel struct {
	// usage ends the line of help "link clusters by the pairs with", and names the value in backquotes.
	usage           string
	usual, min, max float64
}

// distanceOutputs writes the files that follow from a table of distances. The doc of package distances shows its use.
type distanceOutputs struct {
	*join
	meaning                distances.Meaning
	matrix, tree, clusters *cli.Output
	clusterAt              *cli.Typed[float64]
	// extend, if set, may add to the picture.
	extend func(*scene.Scene)

	dir   *store.Dir
	table *distances.Table // nil unless a file is wanted
}

// declareDistances declares --matrix, --tree, --clusters and --cluster-at, and has --plot draw the heat map.
func declareDistances(j *join, meaning distances.Meaning, level clusterLevel) *distanceOutputs {
	d := &distanceOutputs{join: j, meaning: meaning}
	d.matrix = j.Output("matrix", "write the square table of distances to `FILE`: .tsv, .csv, .parquet, or .phy for PHYLIP",
		distances.MatrixFormats...)
	d.tree = j.Output("tree", "write the neighbour-joining tree of the distances to `FILE`, in Newick", "nwk")
	d.clusters = j.Output("clusters", "write each name's cluster and its representative to `FILE`", tableFormats.Names...)
	spell := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	advice := "give a number from " + spell(level.min)
	if !math.IsInf(level.max, 1) {
		advice += " to " + spell(level.max)
	}
	d.clusterAt = j.Number(cli.Writing, "cluster-at", "link clusters by the pairs with "+level.usage).
		Require(func(x float64) bool { return level.min <= x && x <= level.max }, advice).Default(spell(level.usual))
	j.plot.Usage, j.drawsItself = "also draw a heat map with its tree in `FILE`: .png, .svg, or .html with zoom", true
	j.Check(func() error {
		d.clusterAt.IgnoredIf(d.clusters.Value == "" && j.Shard == nil, "without --clusters")
		return nil
	})
	return d
}

// wanted reports whether any file needs the distances.
func (d *distanceOutputs) wanted() bool {
	return d.matrix.Value != "" || d.tree.Value != "" || d.clusters.Value != "" || d.plot.Given()
}

// start makes the table. It refuses at once a tree that will not fit into --memory.
func (d *distanceOutputs) start(names []string) error {
	if !d.wanted() {
		return nil
	}
	d.dir = store.NewDir(d.Options.TempDir)
	d.table = distances.New(d.dir, d.Options.Memory, names, d.meaning)
	return d.table.CheckMemory(d.tree.Value != "" || d.plot.Given(), d.plot.Format == "png")
}

// add records the distance of two names, by their indexes. It is for one goroutine at a time.
func (d *distanceOutputs) add(a, b int, distance float64) error {
	if d.table == nil {
		return nil
	}
	return d.table.Add(a, b, distance)
}

// Close writes the files.
func (d *distanceOutputs) Close() error {
	if d.table == nil {
		return nil
	}
	defer d.dir.Close()
	d.warnOfStandIns()
	for _, write := range []func() error{d.writeMatrix, d.writeClusters, d.writeTreeAndPicture} {
		debug.FreeOSMemory() // each step may take most of the cap at once
		if err := write(); err != nil {
			return err
		}
	}
	return nil
}

func (d *distanceOutputs) warnOfStandIns() {
	isPhylip := d.matrix.File != nil && d.matrix.Format == distances.PHYLIP
	if all, missing := d.table.Pairs(); missing > 0 && (isPhylip || d.tree.File != nil) {
		d.warnf("pairs with no value: %d of %d; a tree or a PHYLIP matrix takes a distance of %.10g for each",
			missing, all, d.table.StandIn())
	}
	if !isPhylip {
		return
	}
	if _, changed := d.table.PhylipNames(); changed > 0 {
		d.warnf("PHYLIP cannot hold blanks, brackets, quotes or other punctuation, so %s has underscores in %d of its names",
			d.matrix.Value, changed)
	}
}

func (d *distanceOutputs) warnf(format string, values ...any) {
	d.Options.Warn(fmt.Sprintf(format, values...))
}

func (d *distanceOutputs) writeMatrix() error {
	if d.matrix.File == nil {
		return nil
	}
	return d.table.WriteMatrix(d.Context, d.matrix.File, d.matrix.Format)
}

func (d *distanceOutputs) writeClusters() error {
	if d.clusters.File == nil {
		return nil
	}
	members, err := d.table.Clusters(d.Context, d.meaning.Distance(d.clusterAt.Value))
	if err != nil {
		return err
	}
	type row = distances.Member
	side := tableSide(d.clusters,
		result.Text("name", func(m *row) string { return m.Name }),
		result.Int("cluster", func(m *row) int64 { return int64(m.Cluster) }),
		result.Text("representative", func(m *row) string { return m.Representative }))
	for _, member := range members {
		if err := side.Add(member); err != nil {
			return err
		}
	}
	return side.Close()
}

func (d *distanceOutputs) writeTreeAndPicture() error {
	if d.tree.File == nil && d.plot.File == nil {
		return nil
	}
	tree, err := d.table.Tree(d.Context)
	if err == nil && d.tree.File != nil {
		err = tree.WriteNewick(d.tree.File)
	}
	if err != nil || d.plot.File == nil {
		return err
	}
	debug.FreeOSMemory() // the tree's table makes room for the pixels
	picture, err := d.table.HeatMap(d.Context, tree)
	if err != nil {
		return err
	}
	picture.Title = d.meaning.Value
	if len(d.Args) > 0 {
		picture.Title = plot.Subject(d.inputNames()) + ": " + picture.Title
	}
	if d.extend != nil {
		d.extend(picture)
	}
	return pictureEncoders[d.plot.Format](d.plot.File, picture)
}
