package geo

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/degrees"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// A placeTable takes longitude and latitude from the columns that are named so. Its arrays go by axis.
type placeTable struct {
	*fieldTable
	columns [2]int
	// hemispheres holds the columns of E or W and of N or S, or -1.
	hemispheres [2]int
	// signs is -1 where a name says that the degrees count westwards or southwards.
	signs [2]float64
}

// findPlaces returns nil unless two of the given columns are named as longitude and latitude.
func (t *fieldTable) findPlaces(among []int) (rowSource, Axes, error) {
	pair, err := t.names.LonLat(among)
	if pair == nil {
		return nil, Axes{}, err
	}
	places := &placeTable{fieldTable: t, columns: [2]int(pair), signs: [2]float64{1, 1}}
	for axis, c := range pair {
		if h := columns.HemisphereIn(t.names[c]); h.Axis == degrees.Axis(axis) && h.Sign < 0 {
			places.signs[axis] = -1
			t.Warnf("column %q counts westwards or southwards, so its signs were reversed; rename it if they are right already",
				t.names[c])
		}
		places.hemispheres[axis] = places.findHemispheres(degrees.Axis(axis))
	}
	return places, Axes{Columns: t.names.Labels(pair), LonLat: true}, nil
}

// findHemispheres returns the column that gives an axis its signs, or -1. Since N may mean no and W west of
// anything, its name must say so, unless both coordinates are followed by such a column.
func (t *placeTable) findHemispheres(axis degrees.Axis) int {
	holdsHemispheres := func(c int, axis degrees.Axis) bool {
		return c < len(t.names) && t.holdsText(c) && !slices.ContainsFunc(t.sampled(c), func(cell string) bool {
			h := degrees.HemisphereOf(cell)
			return h.Sign == 0 || h.Axis != axis
		})
	}
	if next := t.columns[axis] + 1; holdsHemispheres(next, axis) && holdsHemispheres(t.columns[1-axis]+1, 1-axis) {
		return next
	}
	named := t.names.Called("ns", "nors", "northsouth", "ew", "we", "eorw", "eastwest", "hemisphere")
	for c := range t.names {
		if holdsHemispheres(c, axis) && (slices.Contains(named, c) || t.names.Mentions(c, axis)) {
			return c
		}
	}
	return -1
}

func (t *placeTable) next(coordinates []float64) (cells [][]byte, err error) {
	if err := t.nextRow(); err != nil {
		return nil, err
	}
	for axis := range t.columns {
		coordinates[axis], err = t.angle(degrees.Axis(axis))
		if err != nil {
			return nil, err
		}
	}
	return t.cells, t.checkLatitude(coordinates[degrees.Latitude], t.columns[degrees.Latitude])
}

func (t *fieldTable) checkLatitude(latitude float64, column int) error {
	if math.Abs(latitude) > 90 && inRange(latitude) {
		return t.Errorf("the latitude %v in column %q is past 90 degrees; check whether longitude and latitude are swapped",
			latitude, t.names.Label(column))
	}
	return nil
}

func (t *placeTable) angle(axis degrees.Axis) (float64, error) {
	c := t.columns[axis]
	angle, err := t.readAngle(c, axis)
	letters := t.hemispheres[axis]
	if err != nil || letters < 0 || math.IsNaN(angle) {
		return angle, err
	}
	h := degrees.HemisphereOf(string(t.Cell(letters)))
	angle, err = h.Apply(angle, axis)
	if h.Sign == 0 && angle != 0 {
		err = fmt.Errorf("has no hemisphere in column %q; mend it", t.names.Label(letters))
	}
	if err != nil {
		return 0, t.Errorf("%.60q in column %q %v", stream.Western(t.Cell(c)), t.names[c], err)
	}
	return angle, nil
}

func (t *placeTable) readAngle(c int, axis degrees.Axis) (float64, error) {
	cell, sign := t.Cell(c), t.signs[axis]
	if len(cell) > 1 && (cell[0] > '9' || slices.ContainsFunc(cell[1:], isNoPartOfDecimal)) && !table.IsGap(cell) {
		text := stream.Western(cell)
		if strings.ContainsAny(text, "NSEWnew") && !strings.Contains(text, "deg") {
			sign = 1 // the cell has a hemisphere of its own
		}
		angle, err := degrees.Parse(text, axis)
		if err == nil {
			return sign * angle, nil
		}
		if math.IsNaN(t.Peek(text)) {
			return 0, t.Errorf("%.60q in column %q %v", text, t.names[c], err)
		}
	}
	angle, err := t.Number(c)
	return t.signs[axis] * angle, err
}

func isNoPartOfDecimal(c byte) bool { return c-'0' > 9 && c != '.' && c != ',' }
