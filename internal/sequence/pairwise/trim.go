package pairwise

// Trim returns a path from its first equal column to its last, in the same memory.
func Trim(letters Letters, path Path) Path {
	for len(path) > 0 && !letters.Equal(path[0].T, path[0].Q) {
		path[0] = path[0].From(1)
		if path[0].Len == 0 {
			path = path[1:]
		}
	}
	for len(path) > 0 {
		last := &path[len(path)-1]
		if letters.Equal(last.TEnd()-1, last.QEnd()-1) {
			break
		}
		last.Len--
		if last.Len == 0 {
			path = path[:len(path)-1]
		}
	}
	return path
}

// The scores of BestPart are minimap2's defaults, under which an unrelated flank loses.
const equalScore, mismatchScore, gapOpenScore, gapExtendScore = 2, -4, -4, -2

func (r Run) score() int {
	switch r.Op {
	case Equal:
		return equalScore * r.Longer()
	case Mismatch:
		return mismatchScore * r.Longer()
	}
	return gapOpenScore + gapExtendScore*r.Longer()
}

// BestPart returns a copy of the best-scoring part, which begins and ends with equal letters, or is empty.
func (a Alignment) BestPart() Alignment {
	var best, open Box
	bestScore, openScore := 0, 0
	for run := range a.Runs {
		if openScore <= 0 {
			open, openScore = run.Box, 0
		}
		open, openScore = open.Hull(run.Box), openScore+run.score()
		if openScore > bestScore {
			best, bestScore = open, openScore
		}
	}
	if bestScore == 0 {
		return Alignment{Letters: a.Letters}
	}
	// A gap of the flank may have taken letters that match without it.
	path := a.Path.Within(best)
	first, last := &path[0], &path[len(path)-1]
	for first.T > a.Box.T0 && first.Q > a.Box.Q0 && a.Letters.Equal(first.T-1, first.Q-1) {
		*first = first.From(-1)
	}
	last.Len += a.Letters.Match(best.T1, best.Q1, min(a.Box.T1-best.T1, a.Box.Q1-best.Q1))
	return Alignment{a.Letters, path.Box(), path}
}
