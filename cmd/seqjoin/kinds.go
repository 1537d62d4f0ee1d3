package main

import (
	"slices"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
)

// A kind is a kind of data, with the flags that say how its inputs are read. Several commands may join the same kind.
type kind struct {
	// name is that of its indexes, and unit what the size of an input is counted in.
	name, unit string
	// flags are those that an index settles.
	flags []*cli.Flag
	// reading turns them into the options for one, from 0, of so many inputs.
	reading func(input, inputs int) seqjoin.IndexOptions
}

// indexOptions returns all that is needed to index one of so many inputs.
func (k kind) indexOptions(common seqjoin.Options, input, inputs int) seqjoin.IndexOptions {
	options := k.reading(input, inputs)
	options.Options, options.Kind = common, k.name
	return options
}

var kindNames = []string{"dna", "protein", "series", "points", "shapes"}

// kinds has each by its name, for the commands that learn their kind from an argument or a file.
type kinds map[string]kind

// declareKinds declares the flags of every kind, with their forms for so many inputs.
func declareKinds(c *cli.Call, inputs int) kinds {
	tables := declareTables(c, inputs)
	dna, series := declareSequenceKind(c, "dna"), declareSeriesKind(c, tables, min(inputs, 2))
	_, points := declareSpatialKind(c, "points", tables, inputs)
	protein, shapes := dna, points
	protein.name, shapes.name = "protein", "shapes"
	return kinds{"dna": dna, "protein": protein, "series": series, "points": points, "shapes": shapes}
}

// flagsBeyond returns the flags that only other kinds than k have.
func (ks kinds) flagsBeyond(k kind) (flags []*cli.Flag) {
	for _, name := range kindNames {
		flags = append(flags, ks[name].flags...)
	}
	return slices.DeleteFunc(flags, func(flag *cli.Flag) bool { return slices.Contains(k.flags, flag) })
}

// tableFlags are shared by all kinds that read tables.
type tableFlags struct {
	decimal, encoding string
	sheet             func(input int) string
	// sheets has --sheet in each of its forms, and all has the others too.
	sheets, all []*cli.Flag
}

func declareTables(c *cli.Call, inputs int) *tableFlags {
	f, first := new(tableFlags), len(c.Flags)
	f.sheet = c.Word(cli.Reading, "sheet", "read the sheet `NAME` of a workbook, or that member of a JSON object").
		Otherwise("the first with data").PerInput(c, inputs, 1)
	f.sheets = c.Flags[first:]
	c.Text(cli.Reading, "decimal", "take `MARK` for the decimal mark: . or ,").Otherwise("from the file").Into(&f.decimal)
	c.Text(cli.Reading, "encoding", "read text that is not Unicode in the code page `NAME`, such as gbk or windows-1251").
		Otherwise("from the file").Into(&f.encoding)
	f.all = c.Flags[first:]
	return f
}
