// Package gapped aligns two stretches of DNA along a chain of anchors, with a cost to open a gap.
package gapped

import "github.com/seqjoin/seqjoin/internal/sequence/pairwise"

// Nearly every line here names one of these.
type (
	block = pairwise.Block
	box   = pairwise.Box
	path  = pairwise.Path
)
