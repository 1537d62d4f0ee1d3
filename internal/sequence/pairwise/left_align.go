package pairwise

// Letters are the two sequences of a path.
type Letters interface {
	// Equal reports whether the letters of a column are equal.
	Equal(t, q int) bool
}

// Trim returns a path from its first equal column to its last, in the same memory.
func Trim(letters Letters, path Path) Path {
	for len(path) > 0 && !letters.Equal(path[0].T, path[0].Q) {
		if path[0] = path[0].From(1); path[0].Len == 0 {
			path = path[1:]
		}
	}
	for len(path) > 0 {
		last := &path[len(path)-1]
		if letters.Equal(last.TEnd()-1, last.QEnd()-1) {
			break
		}
		if last.Len--; last.Len == 0 {
			path = path[:len(path)-1]
		}
	}
	return path
}

// LeftAlign trims a path and moves each gap as far left as it goes without a further mismatch, in the same memory.
// Gaps that meet become one. So every gap follows an equal column, and no insertion touches a deletion.
// A gap that would leave the path at its start does so, unless keepSpans.
func LeftAlign(letters Letters, path Path, keepSpans bool) Path {
	path = Trim(letters, path)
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
			if keepSpans && len(done) == 1 {
				keep = 1
			}
			steps := freeSteps(letters, *last, b, last.Len-keep)
			last.Len, b = last.Len-steps, b.From(-steps)
			if last.Len > 0 {
				break
			}
			done = done[:len(done)-1]
		}
		done = done.Add(b)
	}
	return Trim(letters, done)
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
