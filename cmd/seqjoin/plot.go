package main

import (
	"errors"
	"io"
	"slices"

	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/result/summary"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

var plotCommand = &cli.Command{
	Name:  "plot",
	Usage: "draw a saved result",
	Description: "RESULT is the PAF or TSV of any command. It is enough for a dot plot. Maps, curves and a schedule's matrix\n" +
		"also need the join's inputs, in their order, and the flags that they were read and compared with.\n\n" +
		"   seqjoin plot matches.paf -o matches.html\n   seqjoin plot top.tsv prices/ --returns -o top.png\n" +
		"   seqjoin plot near.tsv cities.csv airports.csv --id name -o map.svg",
	ArgsUsage: "RESULT [INPUT...] -o FILE",
	Declare:   declarePlot,
}

func declarePlot(c *cli.Call) func() error {
	var d drawing
	asPicture(c.Out).Usage = "draw in " + pictureUsage
	all, graphFlags, shapeFlags := declareKinds(c, 3), declareGraph(c, &d.graph, false), declareSeriesShape(c, &d.series)
	seriesFlags := append(slices.Clone(shapeFlags),
		c.Positive(cli.Reading, "window w", "take pairs of series to be `W` values long").Otherwise("from the correlation").
			Into(&d.series.Window).Flag,
		declareHorizon(c).Into(&d.inputs.Horizon).Flag, declareAsOf(c).Into(&d.asOf).Flag,
		c.Switch(cli.Reading, "profile", "draw pairs of series as the result of profile").Into(&d.profile).Flag,
		c.Switch(cli.Reading, "discords", "draw pairs of series as the result of profile "+
			"--discords").Into(&d.inputs.Discords).Flag,
		c.Switch(cli.Reading, "per-pair", "draw the heat map of a result of --per-pair").Into(&d.inputs.PerPair).Flag)
	return func() error {
		if len(c.Args) == 0 || !c.Out.Given() {
			return cli.UsageError("give a result and -o FILE, such as seqjoin plot matches.paf -o matches.png")
		}
		d.inputs.Result = archive.Source{Name: c.Args[0]}.Label()
		d.profile = d.profile || d.inputs.Discords
		p := newPicture(c, c.Out, d, c.Args[1:])
		defer p.job.Dir.Close()
		return c.WithOutputs(withSidecars(c.Args), func() error {
			if err := p.parseFile(c.Args[0], p.readResult); err != nil {
				return err
			}
			if err := p.readInputs(all); err != nil {
				return err
			}
			cli.Ignored(p.Kind() != "series", "on this kind of result", seriesFlags...)
			cli.Ignored(p.Kind() != "graph", "on this kind of result", graphFlags...)
			unread := all.flagsBeyond(p.kind)
			cli.Ignored(len(c.Args) == 1, "without the join's inputs", slices.Concat(shapeFlags, graphFlags, unread)...)
			cli.Ignored(true, "on this kind of result", unread...)
			return p.draw()
		})
	}
}

func (p *picture) readResult(file io.Reader) error {
	data, err := stream.Decompress(file)
	if err != nil {
		return err
	}
	defer func() { _ = data.Close() }()
	text, err := stream.Text(data)
	if err != nil {
		return err
	}
	return p.Parse(text)
}

func (p *picture) readInputs(all kinds) error {
	name, given := p.Kind(), len(p.inputs.Names)
	maxInputs := map[string]int{"sequence": 2, "series": 2, "points": 2, "shapes": 3, "graph": 1, "plans": 1}[name]
	switch {
	case name == "" || name == "correlations" || name == "search" || given == 0:
		return nil
	case given > maxInputs:
		return cli.Usagef("%s comes from %s at most, not %d", p.inputs.Result, summary.Count(int64(maxInputs), "input"), given)
	case name == "plans":
		return nil
	case name == "graph":
		return p.readGraph()
	case name == "sequence": // only names and lengths are wanted, and a protein may hold any letter
		name, p.common.Warn = "protein", nil
	}
	err := p.index(all[name])
	holdsShapes := errors.Is(err, geo.ErrNoPoint) || err == nil && p.indexes[0].Kind == "shapes"
	if name == "points" && holdsShapes && p.TakeFor("shapes") { // the distances are those of shapes
		return p.index(all["shapes"])
	}
	return err
}
