package plot

import (
	"slices"
	"strconv"
	"strings"
)

// maxWhole is the greatest position, up to which float64 is exact.
const maxWhole = 1 << 53

// A layout is one form of picture.
type layout struct {
	// kind is that of the inputs, and noun names a row.
	kind, noun string
	// columns are those that the picture needs, with which a result must begin.
	columns []column
	// A saved result that is headless starts with a row. One that is open may have further columns.
	headless, open bool
	// A result that carries may go on with columns of its inputs, and may have rows without a partner.
	carries bool
	keep    thinning
	draw    func(*drawing) error
}

// A column says what a saved cell must look like. A nil fits admits any text.
type column struct {
	name    string
	numeric bool
	fits    func(cell string) bool
}

var strand = oneOf("strand", "+", "-")

var layouts = []layout{
	{kind: "sequence", noun: "region", headless: true, open: true, keep: longest(10), draw: (*drawing).regions, columns: []column{
		text("query"), whole("query_length"), whole("query_start"), whole("query_end"), strand,
		text("target"), whole("target_length"), whole("target_start"), whole("target_end"), whole("matches"), whole("columns"),
	}},
	{kind: "sequence", noun: "pair", keep: evenSample, draw: (*drawing).windowPairs, columns: []column{
		text("target"), whole("target_start"), text("query"), whole("query_start"), strand, whole("distance"),
	}},
	{kind: "series", noun: "pair", open: true, keep: closest(4), draw: (*drawing).series, columns: []column{
		text("a"), whole("a_start"), text("b"), whole("b_start"), measure("distance"),
	}},
	{kind: "series", noun: "region", open: true, keep: closest(8), draw: (*drawing).series, columns: []column{
		text("a"), whole("a_start"), whole("a_end"), text("b"), whole("b_start"), whole("b_end"),
		whole("best_a"), whole("best_b"), measure("distance"), whole("pairs"),
	}},
	{kind: "series", noun: "occurrence", open: true, keep: first, draw: (*drawing).motifs, columns: []column{
		whole("motif"), whole("window"), text("series"), whole("start"), measure("distance"),
	}},
	{kind: "correlations", noun: "pair", keep: first, draw: (*drawing).correlationRanges, columns: []column{
		text("a"), text("b"), {"lag", true, isLag}, whole("windows"),
		correlation("mean"), correlation("min"), correlation("max"), correlation("last"),
	}},
	{kind: "points", noun: "pair", carries: true, keep: evenSample, draw: (*drawing).spatial, columns: []column{
		text("a"), text("b"), measure("distance"),
	}},
	{kind: "shapes", noun: "pair", carries: true, keep: evenSample, draw: (*drawing).spatial, columns: []column{
		text("a"), text("b"), measure("distance"),
	}},
	{kind: "shapes", noun: "triple", carries: true, keep: evenSample, draw: (*drawing).spatial, columns: []column{
		text("a"), text("b"), text("c"),
	}},
	{kind: "shapes", noun: "pair", carries: true, keep: evenSample, draw: (*drawing).spatial, columns: []column{
		text("a"), text("b"),
	}},
	hitLayout, productLayout, countLayout,
	{kind: "graph", noun: "step", headless: true, keep: first, draw: (*drawing).schedule, columns: []column{
		oneOf("action", "load", "drop"), oneOf("side", "r", "s"), text("page"),
	}},
	{kind: "plans", noun: "plan", keep: first, draw: (*drawing).plans, columns: []column{
		text("plan"), whole("reads"), whole("seeks"), measure("seconds"),
	}},
}

func text(name string) column  { return column{name: name} }
func whole(name string) column { return column{name, true, isWhole(maxWhole)} }

func isWhole(limit uint64) func(string) bool {
	return func(cell string) bool {
		n, err := strconv.ParseUint(cell, 10, 64)
		return err == nil && n <= limit
	}
}

func measure(name string) column {
	return column{name, true, func(cell string) bool {
		x, err := strconv.ParseFloat(cell, 64)
		return err == nil && x >= 0
	}}
}

func oneOf(name string, words ...string) column {
	return column{name, false, func(cell string) bool { return slices.Contains(words, cell) }}
}

// names reports whether a header has the layout's columns.
func (l *layout) names(header []string) bool {
	if l.open || l.carries && len(header) > len(l.columns) && strings.IndexByte(header[len(l.columns)], '_') == 1 {
		header = header[:min(len(header), len(l.columns))]
	}
	return slices.EqualFunc(l.columns, header, func(c column, name string) bool { return c.name == name })
}

// A thinning keeps the rows of lowest rank, and says in words which those are.
type thinning struct {
	words string
	rank  func(row int64, values []float64) float64
}

var (
	first = thinning{"the first", func(row int64, _ []float64) float64 { return float64(row) }}
	// The golden ratio spreads the low ranks evenly over the rows.
	evenSample = thinning{
		"an even sample", func(row int64, _ []float64) float64 { return float64(uint64(row) * 0x9e3779b97f4a7c15) },
	}
)

func longest(column int) thinning {
	return thinning{"the longest", func(_ int64, values []float64) float64 { return -values[column] }}
}

func closest(column int) thinning {
	return thinning{"the closest", func(_ int64, values []float64) float64 { return values[column] }}
}
