package shapes

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
)

// A Predicate says how a must lie to b, with the meanings of OGC Simple Features.
type Predicate uint8

// The predicates. Intersects stands for any distance within the rule's.
const (
	Intersects Predicate = iota
	Within
	Contains
	CoveredBy
	Covers
	Touches
)

// converse returns the predicate of b to a.
func (p Predicate) converse() Predicate {
	return [...]Predicate{Intersects, Contains, Within, Covers, CoveredBy, Touches}[p]
}

func (p Predicate) isSymmetric() bool { return p.converse() == p }

// A test decides the pairs of a step.
type test struct {
	rule      geometry.Rule
	predicate Predicate
	measures  bool
}

// apply reports whether a and b match, and if t measures, how far apart they are.
func (t *test) apply(a, b *geometry.Figure) (distance float64, ok bool) {
	switch t.predicate {
	case Within:
		return 0, geometry.Contains(b, a)
	case Contains:
		return 0, geometry.Contains(a, b)
	case CoveredBy:
		return 0, geometry.Covers(b, a)
	case Covers:
		return 0, geometry.Covers(a, b)
	case Touches:
		return 0, geometry.Touches(a, b)
	}
	if t.measures {
		return t.rule.Distance(a, b, math.Inf(1))
	}
	return 0, t.rule.Match(a, b)
}
