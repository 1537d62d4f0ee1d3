package main

import (
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/summary"
)

// A spatialRow is one side of a result of points or shapes.
type spatialRow struct {
	number int64
	id     string
	cells  seqjoin.Cells
}

// spatialReport has a column for each side, by its identifiers or else by number; then any distance; then the carried columns.
func spatialReport[R comparable](j *spatialJoin, sides int, row func(*R, int) spatialRow, distance func(*R) float64) report[R] {
	var unmatched func(*R) bool
	if j.left {
		unmatched = func(r *R) bool { return row(r, 1).number < 0 }
	}
	schema := &result.Schema[R]{Noun: "pair"}
	var carried []result.Column[R]
	for i, input := range j.sides[:sides] {
		letter, missing := "abc"[i:i+1], unmatched
		if i == 0 {
			missing = nil
		}
		column := result.Int(letter, func(r *R) int64 { return row(r, i).number })
		if input.ID != "" {
			column = result.Text(letter, func(r *R) string { return row(r, i).id })
		}
		schema.Columns = append(schema.Columns, column.OrMissing(missing))
		for at, name := range input.Carry {
			cell := func(r *R) string { return row(r, i).cells.At(at) }
			carried = append(carried, result.Text(letter+"_"+name, cell).OrMissing(missing))
		}
	}
	if distance != nil {
		schema.Columns = append(schema.Columns, result.Float("distance", distance).OrMissing(unmatched))
	}
	schema.Columns = append(schema.Columns, carried...)
	switch {
	case unmatched != nil:
		schema.Noun = "line"
	case sides == 3:
		schema.Noun = "triple"
	}
	return report[R]{schema: schema, cover: func(covered *summary.Coverage, r *R) {
		if unmatched != nil && unmatched(r) {
			return
		}
		for i := range sides {
			covered.AddRow(i, row(r, i).number)
		}
	}}
}

// describeRows says in one line what was taken from an input, so that a wrong guess is seen.
func (j *spatialJoin) describeRows(noun string) func(seqjoin.SpatialInfo) {
	if j.Quiet() {
		return nil
	}
	return func(info seqjoin.SpatialInfo) {
		j.sizes = append(j.sizes, info.Rows)
		j.Say("%s: %s%s", info.Input, summary.Count(info.Rows, noun), coordinatesTaken(info.Columns))
	}
}

// coordinatesTaken keeps both ends of a long list, since a stray id or class is mostly the first column or the last.
func coordinatesTaken(columns []string) string {
	var names []string
	for i, name := range columns {
		if i < maxColumnsNamed || i >= len(columns)-2 {
			names = append(names, strconv.Quote(name))
		} else if i == maxColumnsNamed {
			names = append(names, "...")
		}
	}
	if len(names) == 0 {
		return ""
	}
	return "; " + summary.Count(int64(len(columns)), "column") + ": " + strings.Join(names, ", ")
}
