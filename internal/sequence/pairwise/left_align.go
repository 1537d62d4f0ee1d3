package pairwise

import "slices"

// Letters are the two sequences of a path.
type Letters interface {
	// Equal reports whether the letters of a column are equal.
	Equal(t, q int) bool
}

// LeftAlign trims a path and moves each gap as far left as it goes without a further mismatch, in the same memory.
// Gaps that meet become one, also where the earlier must move right for that.
// So every gap follows an equal column, and no insertion touches a deletion.
// A gap that would leave the path at its start does so, unless keepSpans.
func LeftAlign(letters Letters, path Path, keepSpans bool) Path {
	return Trim(letters, shiftGaps(letters, Trim(letters, path), keepSpans))
}

// LeftAlign moves the gaps as the function of that name does, but trims nothing: a gap may begin or end the alignment.
// The path may move to new memory.
func (a *Alignment) LeftAlign() {
	// A column just outside each corner makes every gap an inner one. Their letters are never looked at.
	before, after := Block{a.Box.T0 - 1, a.Box.Q0 - 1, 1}, Block{a.Box.T1, a.Box.Q1, 1}
	path := shiftGaps(a.Letters, append(slices.Insert(a.Path, 0, before), after), true)
	path[0] = path[0].From(1)
	path[len(path)-1].Len--
	a.Path = slices.DeleteFunc(path, func(b Block) bool { return b.Len == 0 })
}

// shiftGaps moves the gaps of a path to the left, in the same memory. With keepStart, its first column stays.
func shiftGaps(letters Letters, path Path, keepStart bool) Path {
	done := path[:min(len(path), 1)]
	for _, b := range path[len(done):] {
		for len(done) > 0 {
			last := &done[len(done)-1]
			// Letters on both sides pair off.
			b = b.From(-Between(*last, b).Shorter())
			if last.TEnd() == b.T && last.QEnd() == b.Q {
				break
			}
			keep := 0
			if keepStart && len(done) == 1 {
				keep = 1
			}
			steps := freeSteps(letters, *last, b, last.Len-keep)
			last.Len, b = last.Len-steps, b.From(-steps)
			if last.Len > 0 {
				if len(done) == 1 || !canPass(letters, done[len(done)-2], *last, b) {
					break
				}
				done[len(done)-2].Len += last.Len
			}
			done = done[:len(done)-1]
		}
		done = done.Add(b)
	}
	return done
}

// canPass reports whether the gaps on both sides of a block are of one kind, and the first can move right to join the
// second. The block's columns must be equal both before and after that.
func canPass(letters Letters, before, middle, after Block) bool {
	if (before.TEnd() == middle.T) != (middle.TEnd() == after.T) {
		return false
	}
	for i := range middle.Len {
		if !letters.Equal(before.TEnd()+i, before.QEnd()+i) || !letters.Equal(middle.T+i, middle.Q+i) {
			return false
		}
	}
	return true
}

// freeSteps returns how many columns, up to limit, can go over from the end of one block to the start of the next.
func freeSteps(letters Letters, before, after Block, limit int) (steps int) {
	for ; steps < limit; steps++ {
		if letters.Equal(before.TEnd()-steps-1, before.QEnd()-steps-1) && !letters.Equal(after.T-steps-1, after.Q-steps-1) {
			break
		}
	}
	return steps
}
