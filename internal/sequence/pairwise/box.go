package pairwise

// An Interval is the positions [Lo, Hi) of a forward strand.
type Interval struct{ Lo, Hi int }

// Len counts the positions. It is negative if the ends have crossed.
func (i Interval) Len() int { return i.Hi - i.Lo }

// Within returns the part that lies in another interval.
func (i Interval) Within(other Interval) Interval {
	return Interval{max(i.Lo, other.Lo), min(i.Hi, other.Hi)}
}

// Grown adds so many positions on each side, but none below 0.
func (i Interval) Grown(by int) Interval { return Interval{max(i.Lo-by, 0), i.Hi + by} }

// Hull returns the shortest interval that holds both.
func (i Interval) Hull(other Interval) Interval {
	return Interval{min(i.Lo, other.Lo), max(i.Hi, other.Hi)}
}

// A Box is the letters [T0, T1) of the target and [Q0, Q1) of one strand of the query.
type Box struct{ T0, T1, Q0, Q1 int }

// BoxOf returns the box of two forward intervals, on a strand of the query.
func BoxOf(target, query Interval, reverse bool) Box {
	b := Box{target.Lo, target.Hi, query.Lo, query.Hi}
	if reverse {
		return b.Flipped()
	}
	return b
}

// Between returns the box between two blocks.
func Between(a, b Block) Box { return Box{a.TEnd(), b.T, a.QEnd(), b.Q} }

// Target returns the box's interval of the target.
func (b Box) Target() Interval { return Interval{b.T0, b.T1} }

// Query returns the box's interval of the query's forward strand.
func (b Box) Query() Interval {
	if b.Reverse() {
		return Interval{-b.Q1, -b.Q0}
	}
	return Interval{b.Q0, b.Q1}
}

// OnTarget returns the part of the box that lies on an interval of the target.
func (b Box) OnTarget(target Interval) Box { return b.Within(Box{target.Lo, target.Hi, b.Q0, b.Q1}) }

// OnQuery returns the part of the box that lies on an interval of the query's forward strand.
func (b Box) OnQuery(query Interval) Box { return b.Within(BoxOf(b.Target(), query, b.Reverse())) }

// Sides returns the letters of the target and of the query.
func (b Box) Sides() (target, query int) { return b.T1 - b.T0, b.Q1 - b.Q0 }

// Shorter returns the letters of the shorter side.
func (b Box) Shorter() int { return min(b.T1-b.T0, b.Q1-b.Q0) }

// Longer returns the letters of the longer side.
func (b Box) Longer() int { return max(b.T1-b.T0, b.Q1-b.Q0) }

// Reverse reports whether the box is on the query's reverse strand.
func (b Box) Reverse() bool { return b.Q0 < 0 }

// Flipped returns the same letters, with the query's on its other strand.
func (b Box) Flipped() Box { return Box{b.T0, b.T1, -b.Q1, -b.Q0} }

// Within returns the part of the box that lies in another.
func (b Box) Within(other Box) Box {
	return Box{max(b.T0, other.T0), min(b.T1, other.T1), max(b.Q0, other.Q0), min(b.Q1, other.Q1)}
}

// Hull returns the smallest box that holds both, which lie on one strand.
func (b Box) Hull(other Box) Box {
	return Box{min(b.T0, other.T0), max(b.T1, other.T1), min(b.Q0, other.Q0), max(b.Q1, other.Q1)}
}

// Grown adds so many letters on all four sides.
func (b Box) Grown(by int) Box { return Box{b.T0 - by, b.T1 + by, b.Q0 - by, b.Q1 + by} }

// Before returns the part of the box that comes before another on both sides.
func (b Box) Before(other Box) Box { return Box{b.T0, other.T0, b.Q0, other.Q0} }

// After returns the part of the box that comes after another on both sides.
func (b Box) After(other Box) Box { return Box{other.T1, b.T1, other.Q1, b.Q1} }

// Box returns the spans of the block.
func (b Block) Box() Box { return Box{b.T, b.TEnd(), b.Q, b.QEnd()} }

// Diagonal returns the block from the start of the box to the end of its shorter side.
func (b Box) Diagonal() Block { return Block{b.T0, b.Q0, b.Shorter()} }
