package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/plotindex"
	"github.com/seqjoin/seqjoin/internal/read/pagegraph"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/result/plot/page"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/result/plot/still"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// The rows of a picture take 1/pictureShare of the memory, and maxPictureBytes at most.
const pictureShare, maxPictureBytes = 32, 128 << 20

const pictureUsage = "`FILE`: .png, .svg, or .html with zoom and a table"

var pictureEncoders = map[string]func(io.Writer, *scene.Scene) error{"png": still.PNG, "svg": still.SVG, "html": page.Write}

// asPicture has an output take the format of a picture from its suffix, and refuse any other.
func asPicture(o *cli.Output) *cli.Output {
	o.Require(func(path string) bool {
		o.Format = strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), ".")
		return pictureEncoders[o.Format] != nil
	}, "a picture's name must end in .png, .svg or .html")
	return o
}

// A drawing is what a command tells its picture of the call.
type drawing struct {
	inputs plot.Inputs
	// profile draws pairs of series as a matrix profile.
	profile bool
	series  seqjoin.SeriesOptions
	asOf    string
	graph   graphOptions
}

// A picture holds the rows that it is to show.
type picture struct {
	*plot.Result
	drawing
	kind    kind
	call    *cli.Call
	out     *cli.Output
	common  seqjoin.Options
	job     *engine.Job
	indexes []*archive.Reader
	// paths, if set, are the files that make the one input.
	paths []string
}

// newPicture starts the picture of a result of these inputs. The caller closes job.Dir.
func newPicture(c *cli.Call, out *cli.Output, d drawing, inputs []string) *picture {
	common := c.Options
	common.Stats, common.Split = nil, nil // which are the join's
	d.inputs.Names, d.inputs.Normalised = inputs, d.series.Metric == "dtw"
	d.inputs.Window, d.inputs.Returns = d.series.Window, d.series.Returns
	p := &picture{
		Result: plot.NewResult(min(common.Memory/pictureShare, maxPictureBytes)), drawing: d, call: c, out: out, common: common,
		job: &engine.Job{Threads: 1, Memory: common.Memory, Dir: store.NewDir(common.TempDir), Warn: func(string) {}},
	}
	if d.profile {
		p.TakeAsProfile()
	}
	return p
}

// shareIndexes gives the picture and its join the same indexes, so that a pipe is read once.
func (p *picture) shareIndexes(k kind) (err error) {
	exchange := &p.call.Split.Role().Exchange
	if exchange.Indexes == nil && k.name != "" {
		err = p.index(k)
		exchange.Indexes = p.indexes
	}
	p.kind, p.indexes = k, exchange.Indexes
	return err
}

// index opens each input that is an index, and makes one of each other.
func (p *picture) index(k kind) error {
	p.kind, p.indexes = k, nil
	ctx := p.call.Context
	for input, path := range p.inputs.Names {
		source := sourceAt(p.call, path)
		source.Paths = p.paths
		index, err := archive.IndexOf(ctx, p.job.Dir, source, func(w io.Writer, data archive.Source) error {
			return seqjoin.WriteIndex(ctx, w, k.indexOptions(p.common, input, len(p.inputs.Names)), inputOf(data))
		})
		if err != nil {
			return err
		}
		p.indexes = append(p.indexes, index)
	}
	return nil
}

// readGraph reads a schedule's graph, and how it was planned if the flags say so.
func (p *picture) readGraph() error {
	ctx, o := p.call.Context, p.graph
	err := p.parseFile(p.inputs.Names[0], func(r io.Reader) (err error) {
		p.inputs.Graph, err = pagegraph.Read(ctx, r, pagegraph.Options{})
		return err
	})
	if err == nil && o.Sizes != nil {
		err = p.parseFile(o.sizesPath, func(r io.Reader) error { return p.inputs.Graph.ReadSizes(ctx, r) })
	}
	if err != nil || o.Buffer == 0 {
		return err
	}
	p.inputs.Plan = schedule.Options{Plan: p.common.Plan, Evict: p.common.Evict, Sizes: p.inputs.Graph.Sizes, Buffer: o.Buffer}
	if err := p.inputs.Plan.Validate(); err != nil {
		return cli.UsageError(err.Error())
	}
	return nil
}

// parseFile opens a file for parse, and names it in any error.
func (p *picture) parseFile(path string, parse func(io.Reader) error) error {
	file, err := stream.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return archive.Source{Name: path}.Explain(parse(stream.Cap(p.common.Memory).On(file)))
}

// rereadable reports whether path is a file, and no pipe.
func rereadable(path string) bool {
	info, err := os.Stat(path)
	return path != "-" && err == nil && info.Mode().IsRegular()
}

// finishJoin draws before the result is put in place, so that a failure leaves neither.
func (p *picture) finishJoin() (err error) {
	p.TakeFor(p.call.Command.Name)
	if p.Kind() == "graph" && rereadable(p.inputs.Names[0]) && (p.graph.Sizes == nil || rereadable(p.graph.sizesPath)) {
		err = p.readGraph()
	}
	if err == nil {
		err = p.draw()
	}
	if err != nil {
		return fmt.Errorf("cannot draw %s: %w", p.out.Value, err)
	}
	return nil
}

func (p *picture) draw() error {
	// A PNG takes pixelBytes at once, and the series are loaded again, while the join's garbage is still there.
	const pixelBytes = 8 << 20
	ledger := engine.NewLedger(p.common.Memory)
	ledger.Sweep(pixelBytes)
	sides := sync.OnceValues(p.comparedSeries)
	for i, stored := range p.indexes {
		index := plotindex.Index{Name: p.inputs.Names[i], Stored: stored, Job: p.job, ID: p.kind.reading(i, len(p.indexes)).ID}
		index.Samples = func() (*samples.Set, error) {
			sets, err := sides()
			if err != nil {
				return nil, err
			}
			return sets[i], nil
		}
		p.inputs.Indexes = append(p.inputs.Indexes, index)
	}
	s, err := p.Scene(p.call.Context, p.inputs)
	if err != nil {
		return err
	}
	ledger.Sweep(pixelBytes)
	return pictureEncoders[p.out.Format](p.out.File, s)
}

// comparedSeries returns the series of all inputs as the join compared them.
func (p *picture) comparedSeries() (sets []*samples.Set, err error) {
	o := p.series
	shape := samples.Shape{
		Together: o.Together, From: o.From, To: o.To, DropMissing: o.DropMissing, Every: o.Every, Take: o.Take, Empty: o.Empty,
		Calendar: o.Calendar, Break: o.Break, Returns: o.Returns, AsOf: p.asOf, KeepLevels: p.HoldsAnalogs(),
	}
	if err := shape.Check(); err != nil {
		return nil, cli.UsageError(err.Error())
	}
	for i, stored := range p.indexes {
		source := archive.Source{Name: p.inputs.Names[i], Stored: stored}
		set, err := samples.Load(p.call.Context, p.job, p.kind.reading(i, len(p.indexes)).Series, source)
		if err != nil {
			return nil, err
		}
		sets = append(sets, set)
	}
	return sets, shape.Apply(p.call.Context, p.job, sets...)
}
