package geo

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/geo/degrees"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// A listTable takes all coordinates from one cell: a vector as in [0.1, 0.2, 0.3], or a place as in (48.5, 2.25).
type listTable struct {
	*fieldTable
	column   int
	lonLat   bool
	latFirst bool
}

var listPrefixes = []string{"array(", "tensor("}

// appendList reads the numbers in a cell, between any brackets, and with commas or blanks between them.
// Without brackets, only two fractions with a comma between them are a list.
func appendList(values []float64, cell []byte) (_ []float64, ok bool) {
	for _, prefix := range listPrefixes {
		if rest, found := bytes.CutPrefix(cell, []byte(prefix)); found {
			cell = rest[:bytes.IndexByte(rest, ']')+1]
		}
	}
	if len(cell) < 2 {
		return values, false
	}
	if bracket := strings.IndexByte("[({", cell[0]); bracket >= 0 && cell[len(cell)-1] == "])}"[bracket] {
		cell = cell[1 : len(cell)-1]
	} else if x, y, _ := bytes.Cut(cell, []byte(",")); bytes.Count(x, []byte(".")) != 1 || bytes.Count(y, []byte(".")) != 1 {
		return values, false
	}
	cell = bytes.TrimSpace(cell)
	for len(cell) > 0 {
		value, size := table.LeadingNumber(cell)
		if size == 0 {
			value, size = math.NaN(), len(cell)-len(bytes.TrimLeft(cell, "NnAaUuLlOoEe"))
			if size == 0 || !table.IsGap(cell[:size]) {
				return values, false
			}
		}
		rest := bytes.TrimSpace(bytes.TrimPrefix(bytes.TrimSpace(cell[size:]), []byte(",")))
		if len(rest) > 0 && len(rest) == len(cell)-size {
			return values, false
		}
		values, cell = append(values, value), rest
	}
	return values, true
}

// listLength returns 0 for a cell that is no list of two or more numbers. In accounts, (1,234) is one number.
func listLength(cell string) int {
	if !strings.ContainsAny(cell, ", ") || cell[0] == '(' && strings.Count(cell, ".") < 2 && !strings.Contains(cell, " ") {
		return 0
	}
	values, ok := appendList(nil, []byte(cell))
	if !ok || len(values) < 2 {
		return 0
	}
	return len(values)
}

// findLists returns nil unless one of the given columns holds lists of one length.
func (t *fieldTable) findLists(among []int) (rowSource, Axes, error) {
	var found []int
	for _, c := range among {
		if t.holdsText(c) && t.holdsLists(c) {
			found = append(found, c)
		}
	}
	if len(found) == 0 {
		return nil, Axes{}, nil
	}
	if len(found) > 1 {
		return nil, Axes{}, fmt.Errorf("both columns %s and %s hold lists of numbers; choose the coordinates with --columns",
			t.names.Label(found[0]), t.names.Label(found[1]))
	}
	lists, sample := &listTable{fieldTable: t, column: found[0]}, t.sampled(found[0])
	dims, name := listLength(sample[0]), t.names.Label(found[0])
	if dims == 2 {
		lists.findOrder(sample)
	}
	if lists.lonLat {
		return lists, Axes{Columns: []string{name + " longitude", name + " latitude"}, LonLat: true}, nil
	}
	var axes Axes
	for d := range dims {
		axes.Columns = append(axes.Columns, name+" "+strconv.Itoa(d+1))
	}
	return lists, axes, nil
}

// holdsLists asks that most of the sample agree with its first cell, so that a damaged cell is refused later.
func (t *fieldTable) holdsLists(c int) bool {
	sample := t.sampled(c)
	if len(sample) == 0 || listLength(sample[0]) == 0 {
		return false
	}
	dims, agreeing := listLength(sample[0]), 0
	for _, cell := range sample {
		if listLength(cell) == dims {
			agreeing++
		}
	}
	return 2*agreeing >= len(sample)
}

// findOrder settles whether pairs are places, and which coordinate comes first: by the column's name, else by their
// ranges, else by custom. Square brackets are a plain vector, and other pairs have the latitude first.
func (t *listTable) findOrder(sample []string) {
	var extent [2]float64
	for _, cell := range sample {
		values, _ := appendList(nil, []byte(cell))
		for i, value := range values[:min(len(values), 2)] {
			if !math.IsNaN(value) {
				extent[i] = max(extent[i], math.Abs(value))
			}
		}
	}
	name := table.Fold(t.names[t.column])
	lat, lon := strings.Index(name, "lat"), max(strings.Index(name, "lon"), strings.Index(name, "lng"))
	switch {
	case lat >= 0 && lon >= 0:
		t.lonLat, t.latFirst = true, lat < lon
	case strings.ContainsAny(sample[0], "[{") || name == "xy" ||
		min(extent[0], extent[1]) > 90 || max(extent[0], extent[1]) > 360:
	case max(extent[0], extent[1]) > 90:
		t.lonLat, t.latFirst = true, extent[1] > 90
	default:
		t.lonLat, t.latFirst = true, true
		t.Warnf("the pairs in column %s were read as latitude and longitude; name the column lon_lat or xy if they are that",
			t.names.Label(t.column))
	}
}

func (t *listTable) next(coordinates []float64) ([][]byte, error) {
	if err := t.nextRow(); err != nil {
		return nil, err
	}
	cell := t.Cell(t.column)
	values, ok := appendList(coordinates[:0:len(coordinates)], cell)
	switch {
	case table.IsGap(cell), ok && len(values) == 0:
		for d := range coordinates {
			coordinates[d] = math.NaN()
		}
	case !ok:
		return nil, t.Errorf("%.60q in column %s is no list of numbers; mend it, or leave it empty",
			cell, t.names.Label(t.column))
	case len(values) != len(coordinates):
		return nil, t.Errorf("the list in column %s has %d numbers, but the first has %d; mend or remove it",
			t.names.Label(t.column), len(values), len(coordinates))
	}
	if t.latFirst {
		slices.Reverse(coordinates)
	}
	if !t.lonLat {
		return t.cells, nil
	}
	return t.cells, t.checkLatitude(coordinates[degrees.Latitude], t.column)
}
