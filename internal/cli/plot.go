package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli/plotindex"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/pagegraph"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/result/plot/page"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/result/plot/still"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/output"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// The rows of a picture take 1/pictureShare of the memory, and maxPictureBytes at most.
const pictureShare, maxPictureBytes = 32, 128 << 20

// A picture is a file in the making, and the rows that it is to show.
type picture struct {
	*plot.Result
	file    *output.File
	encode  func(io.Writer, *scene.Scene) error
	inputs  plot.Inputs
	common  seqjoin.Options
	job     *engine.Job
	indexes []*archive.Reader
}

func plotFlag() Flag {
	return OutputFlag("plot", "", "also draw the result in `FILE`: .png, .svg, or .html with zoom and a table")
}

// withPicture runs a join, or schedule, and draws its result if --plot says so.
func withPicture(c *Call, run func() error) error {
	if !c.IsSet("plot") {
		return run()
	}
	if c.IsSet("shard") {
		return UsageError("a shard has no result to draw; give --plot to seqjoin merge")
	}
	p, err := newPicture(c, "plot", c.Args)
	if err != nil {
		return err
	}
	defer p.close()
	if exchange := &c.split.Role().Exchange; exchange.Indexes != nil {
		p.indexes = exchange.Indexes
	} else if kind := c.Command.Kind; kind != nil { // the join shares the indexes, so that a pipe is read once
		if err := p.index(c, kind.Name); err != nil {
			return err
		}
		exchange.Indexes = p.indexes
	}
	c.picture = p
	return run()
}

// checkPicture refuses a place for a picture that another file needs, and returns the encoder that its suffix names.
func checkPicture(c *Call, flag string) (func(io.Writer, *scene.Scene) error, error) {
	path := c.String(flag)
	encoders := map[string]func(io.Writer, *scene.Scene) error{".png": still.PNG, ".svg": still.SVG, ".html": page.Write}
	encode := encoders[strings.ToLower(filepath.Ext(path))]
	if encode == nil {
		return nil, Usagef("--%s is %q; a picture's name must end in .png, .svg or .html", flag, path)
	}
	return encode, checkOutputs(c, filesRead(c))
}

// newPicture starts the file that a flag names, so that a wrong path costs no time.
func newPicture(c *Call, flag string, names []string) (p *picture, err error) {
	p = new(picture)
	if p.encode, err = checkPicture(c, flag); err != nil {
		return nil, err
	}
	if p.common, err = c.CommonOptions(); err != nil {
		return nil, err
	}
	if p.file, err = output.Create(c.String(flag)); err != nil {
		return nil, err
	}
	p.Result = plot.NewResult(min(p.common.Memory/pictureShare, maxPictureBytes))
	p.inputs = plot.Inputs{
		Names: names, Window: c.Int("window"), Returns: c.Bool("returns"), Protein: c.Command.Name == "protein",
		Normalised: c.String("metric") == "dtw", PerPair: c.Bool("per-pair"), Discords: c.IsSet("discords"),
	}
	if c.Command.Name == "profile" || c.Bool("profile") {
		p.TakeAsProfile()
	}
	p.job = &engine.Job{Threads: 1, Memory: p.common.Memory, Dir: store.NewDir(p.common.TempDir), Warn: func(string) {}}
	return p, nil
}

func (p *picture) close() {
	p.file.Abort()
	p.job.Dir.Close()
}

func (p *picture) index(c *Call, kind string) error {
	for input, path := range p.inputs.Names {
		index, err := indexOf(c, p.job.Dir, c.IndexOptions(kind, input, p.common), path)
		if err != nil {
			return err
		}
		p.indexes = append(p.indexes, index)
	}
	return nil
}

// readGraph reads a schedule's graph, and how it was planned if the flags say so.
func (p *picture) readGraph(c *Call) error {
	err := p.parseFile(p.inputs.Names[0], func(r io.Reader) (err error) {
		p.inputs.Graph, err = pagegraph.Read(c.Context, r, pagegraph.Options{})
		return err
	})
	if err == nil && c.IsSet("sizes") {
		err = p.parseFile(c.String("sizes"), func(r io.Reader) error { return p.inputs.Graph.ReadSizes(c.Context, r) })
	}
	if err != nil || !slices.ContainsFunc([]string{"buffer", "sizes", "plan", "evict"}, c.IsSet) {
		return err
	}
	p.inputs.Plan = schedule.Options{Plan: c.String("plan"), Evict: c.String("evict"), Sizes: p.inputs.Graph.Sizes}
	if p.inputs.Plan.Buffer, err = c.ScheduleBuffer(); err != nil {
		return err
	}
	if err := p.inputs.Plan.Validate(); err != nil {
		return UsageError(err.Error())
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

// MarkVariant adds a structural variant to the picture, if there is one.
func (c *Call) MarkVariant(v plot.Variant) {
	if c.picture != nil {
		c.picture.AddVariant(v)
	}
}

// rereadable reports whether path is a file, and no pipe.
func rereadable(path string) bool {
	info, err := os.Stat(path)
	return path != "-" && err == nil && info.Mode().IsRegular()
}

// finishJoin draws before the result is put in place, so that a failure leaves neither.
func (p *picture) finishJoin(c *Call) error {
	p.TakeFor(c.Command.Name)
	var err error
	if p.Kind() == "graph" && rereadable(c.Args[0]) && (!c.IsSet("sizes") || rereadable(c.String("sizes"))) {
		err = p.readGraph(c)
	}
	if err == nil {
		err = p.draw(c)
	}
	if err != nil {
		return fmt.Errorf("cannot draw %s: %w", c.String("plot"), err)
	}
	return nil
}

func (p *picture) draw(c *Call) error {
	sides := sync.OnceValues(func() ([]*samples.Set, error) { return p.comparedSeries(c) })
	for i, stored := range p.indexes {
		read := func() (*samples.Set, error) {
			sets, err := sides()
			if err != nil {
				return nil, err
			}
			return sets[i], nil
		}
		p.inputs.Indexes = append(p.inputs.Indexes, plotindex.Index{Name: p.inputs.Names[i], Stored: stored, Job: p.job, Samples: read, ID: c.String(c.FlagFor(i, "id"))})
	}
	s, err := p.Scene(c.Context, p.inputs)
	if err != nil {
		return err
	}
	return p.encode(p.file, s)
}

// comparedSeries returns the series of all inputs as the join compared them.
func (p *picture) comparedSeries(c *Call) (sets []*samples.Set, err error) {
	shape := samples.Shape{Together: c.Bool("together"), DropMissing: c.String("missing") == "drop", Calendar: c.String("calendar"), Returns: c.Bool("returns")}
	if shape.Every, err = samples.ParsePeriod(c.String("every")); err != nil {
		return nil, UsageError(err.Error())
	}
	for i, stored := range p.indexes {
		set, err := samples.Open(c.Context, p.inputs.Names[i], stored)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.inputs.Names[i], err)
		}
		sets = append(sets, set)
	}
	return sets, shape.Apply(c.Context, p.job, sets...)
}
