package spatial

import (
	"fmt"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/mrindex"
)

// A System is what is known of an input's coordinates.
type System struct {
	Input string
	// Declared is the coordinate system that the input names, or "".
	Declared string
	// Extent is the box around the input, if that is planar and not empty.
	Extent mrindex.Box
}

func (s System) inDegrees() bool {
	e := s.Extent
	return len(e.Lo) == 2 && feature.Box{MinX: e.Lo[0], MinY: e.Lo[1], MaxX: e.Hi[0], MaxY: e.Hi[1]}.InDegrees()
}

// CompareSystems refuses inputs whose coordinate systems are known to differ, and warns of those that may.
func CompareSystems(job *engine.Job, systems []System) error {
	for i, b := range systems {
		for _, a := range systems[:i] {
			switch verdict := crs.Compare(a.Declared, b.Declared); verdict {
			case crs.Different:
				return fmt.Errorf("%s and %s declare different coordinate systems, %s and %s; "+
					"reproject one of them, as with ogr2ogr -t_srs, or give --ignore-crs",
					a.Input, b.Input, crs.Describe(a.Declared), crs.Describe(b.Declared))
			case crs.Unsure:
				Warn(job, a.Input,
					fmt.Sprintf("its coordinate system, %s, is taken for that of %s, %s; reproject one of them if they differ",
						crs.Describe(a.Declared), b.Input, crs.Describe(b.Declared)))
			case crs.Same:
				warnOfDegrees(job, a, b)
				warnOfDegrees(job, b, a)
			}
		}
	}
	return nil
}

func warnOfDegrees(job *engine.Job, bare, other System) {
	if bare.Declared == "" && bare.inDegrees() && crs.TypeOf(other.Declared) == crs.Projected && !other.inDegrees() {
		Warn(job, bare.Input, fmt.Sprintf(
			"its coordinates look like degrees, but %s is projected, in %s; reproject one of them, as with ogr2ogr -t_srs",
			other.Input, crs.Describe(other.Declared)))
	}
}

// Warn passes on warnings about an input.
func Warn(job *engine.Job, input string, warnings ...string) {
	for _, warning := range warnings {
		if job.Warn != nil {
			job.Warn(input + ": " + warning)
		}
	}
}
