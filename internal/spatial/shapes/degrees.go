package shapes

import (
	"fmt"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
)

// A survey gathers what a layer's shapes say of being longitude and latitude.
type survey struct {
	// named is set if the format or the names of the columns say that they are.
	named      bool
	shapes     int64
	notDegrees bool
	// past180 is set by a longitude that only a map from 0 to 360 has, or else a plane.
	past180 bool
	// unsplit is the first shape that seems to cross the date line, if hasUnsplit.
	unsplit    int64
	hasUnsplit bool
}

func (s *survey) add(row int64, shape geometry.Shape, box geometry.Box) {
	s.shapes++
	s.notDegrees = s.notDegrees || !feature.Box(box).InDegrees()
	s.past180 = s.past180 || max(box.MaxX, -box.MinX) > 180
	if !s.hasUnsplit && !s.notDegrees && box.MaxX-box.MinX > 180 && geometry.SpansDateLine(shape) {
		s.unsplit, s.hasUnsplit = row, true
	}
}

// isLonLat reports whether the layer is known to be in degrees. A declared system overrules the format.
func (l *layer) isLonLat() bool {
	return l.survey.shapes > 0 && (crs.TypeOf(l.CRS) == crs.Geographic || l.CRS == "" && l.survey.named)
}

// warnOfDegrees says where longitude and latitude are taken for a plane, and that likely changes the result.
func warnOfDegrees(job *engine.Job, params Params, layers []*layer) {
	if slices.ContainsFunc(layers, func(l *layer) bool { return l.survey.notDegrees }) {
		return
	}
	known := slices.IndexFunc(layers, (*layer).isLonLat)
	if known >= 0 && params.Unit == 0 && (params.measures() || params.Eps > 0) {
		spatial.Warn(job, layers[known].name, "its coordinates are longitude and latitude, but distances are in plain degrees, "+
			"which are shorter east to west than north to south; give --unit m, km or mi to measure along great circles")
	}
	for _, l := range layers {
		mayBeLonLat := !l.survey.past180 && crs.TypeOf(l.CRS) != crs.Projected
		if l.survey.hasUnsplit && (params.Unit > 0 || known >= 0 || mayBeLonLat) {
			spatial.Warn(job, l.name, fmt.Sprintf("shape %d, from 0, has an edge of over 180 degrees of longitude, which goes "+
				"the long way round; if it is meant to cross the date line, split it there, or write its longitudes "+
				"from 0 to 360 and give --unit", l.survey.unsplit))
		}
	}
}
