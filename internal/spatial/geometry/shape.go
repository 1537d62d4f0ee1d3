package geometry

import "github.com/seqjoin/seqjoin/internal/read/geo/feature"

type (
	// A Shape is measured as the readers give it.
	Shape = feature.Shape
	// A Part is consecutive vertices of a shape.
	Part = feature.Part
	// A PartType says what a part is.
	PartType = feature.PartType
)

// The types of parts.
const (
	Points = feature.Points
	Line   = feature.Line
	Shell  = feature.Shell
	Hole   = feature.Hole
)
