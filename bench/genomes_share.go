package main

import "slices"

// diagonalSlack is how far a match may lie from a region's diagonals: enough for another placement of small
// indels, and little beside a window, so that the next copy of a tandem repeat does not count.
const diagonalSlack = 50

// A span is a stretch of a record on its forward strand, from 0 and with the end exclusive.
type span struct {
	record     string
	start, end int
}

func (s span) overlaps(other span) bool {
	return s.start < other.end && other.start < s.end && s.record == other.record
}

// A match is a region of seqjoin's, or something that a peer reports.
type match struct {
	target, query span
	reverse       bool
}

// diagonals returns the diagonals of the match's two ends, the lesser first.
func (m match) diagonals() (low, high int) {
	first, last := m.query.start-m.target.start, m.query.end-m.target.end
	if m.reverse {
		first, last = m.query.end+m.target.start, m.query.start+m.target.end
	}
	return min(first, last), max(first, last)
}

// finds reports whether m overlaps the region on both sides, on its strand and near its diagonals.
func (m match) finds(region match) bool {
	if m.reverse != region.reverse || !m.target.overlaps(region.target) || !m.query.overlaps(region.query) {
		return false
	}
	low, high := m.diagonals()
	regionLow, regionHigh := region.diagonals()
	return low <= regionHigh+diagonalSlack && regionLow <= high+diagonalSlack
}

// countFound returns how many of the regions some reported match finds.
// In a self-join either orientation counts, and the match of a stretch with itself does not.
func countFound(regions, reported []match, selfJoin bool) int {
	found := 0
	for _, region := range regions {
		finds := func(m match) bool { return m.finds(region) }
		if selfJoin {
			mirrored := match{region.query, region.target, region.reverse}
			finds = func(m match) bool {
				return (m.finds(region) || m.finds(mirrored)) && (m.reverse || m.target != m.query)
			}
		}
		if slices.ContainsFunc(reported, finds) {
			found++
		}
	}
	return found
}
