package points

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
)

// chooseMetric settles from the inputs' columns what is measured, and how.
func (j *join) chooseMetric(sides []*side) error {
	sides = slices.DeleteFunc(slices.Clone(sides), func(s *side) bool { return len(s.order) == 0 })
	j.metric = metric{norm: j.Norm, cosine: j.Cosine, dims: 1, unit: j.Unit}
	if j.K > 0 && j.Unit == 0 && j.Norm == simd.L2 && !j.Cosine &&
		slices.ContainsFunc(sides, func(s *side) bool { return s.lonLat }) {
		j.metric.unit = 1
	}
	if j.metric.unit > 0 {
		j.metric.dims = sphereDims
		if err := j.checkPlaces(sides); err != nil {
			return err
		}
	} else if len(sides) > 0 {
		j.metric.dims = len(sides[0].order)
	}
	if len(sides) < 2 {
		return nil
	}
	return matchColumns(sides[0], sides[1])
}

// checkPlaces makes sure that every side has a longitude and a latitude.
func (j *join) checkPlaces(sides []*side) error {
	if j.Norm != simd.L2 || j.Cosine {
		return errors.New("a unit means great-circle distance, which has no other metric; drop the unit or --metric")
	}
	for _, s := range sides {
		xy := columns.Header(s.columns).XY()
		if !s.lonLat && !s.chosen && len(s.order) == 2 && xy != nil && j.Unit > 0 && crs.TypeOf(s.CRS) != crs.Projected {
			s.order, s.namedXY = xy, true // as GIS programs export longitude and latitude
			continue
		}
		if s.lonLat || s.chosen && len(s.order) == 2 {
			continue
		}
		need, advice := "a distance with a unit needs", ", or drop the unit"
		if j.Unit == 0 {
			need, advice = "the other input has", ", or name them in the header"
		}
		return fmt.Errorf(
			"%s: %s longitude and latitude, but the coordinates here are %s; choose the two with --columns LON,LAT%s",
			s.name, need, s.listColumns(), advice)
	}
	return nil
}

// matchColumns puts b's coordinates in a's order, if they have the same names, or names of the same axes.
func matchColumns(a, b *side) error {
	if len(a.order) != len(b.order) {
		return fmt.Errorf("%s has %d coordinates (%s) but %s has %d (%s); choose the same ones with --columns",
			a.name, len(a.order), a.listColumns(), b.name, len(b.order), b.listColumns())
	}
	places := map[string]int{}
	for i, name := range b.columns {
		places[columns.Meaning(name)] = i
	}
	var order []int
	for _, name := range a.columns {
		place, found := places[columns.Meaning(name)]
		if !found {
			return nil
		}
		delete(places, columns.Meaning(name))
		order = append(order, place)
	}
	b.order = order
	return nil
}

func (s *side) listColumns() string {
	const maxListed = 6
	if len(s.columns) > maxListed {
		return strings.Join(s.columns[:maxListed], ", ") + ", ..."
	}
	return strings.Join(s.columns, ", ")
}
