// Package featuretest compares shapes with well-known text, for the tests of the other formats.
package featuretest

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/wkt"
)

// Is reports whether shape has the parts and vertices that text gives. It is false if text is not well-known text.
func Is(shape feature.Shape, text string) bool {
	var want feature.Shape
	_, err := wkt.Parse([]byte(text), &want)
	return err == nil && slices.Equal(shape.XY, want.XY) && slices.Equal(shape.Parts, want.Parts)
}
