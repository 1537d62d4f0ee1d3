package simd

// Cutoffs give each row and each column of a walk a limit of its own. A cell is a hit
// if its score is at most the greater of its two cutoffs. No cutoff may be NaN.
type Cutoffs struct{ Rows, Cols []float64 }

// hits returns a bit for each hit in a row.
func (b Cutoffs) hits(scores *[Diagonals]float64, row int) (lanes uint32) {
	rowCutoff, colCutoffs := b.Rows[row], (*[Diagonals]float64)(b.Cols[row:])
	for l, score := range scores {
		if score <= rowCutoff || score <= colCutoffs[l] {
			lanes |= 1 << l
		}
	}
	return lanes
}

// From returns the steps from a window on.
func (s Steps) From(i int) Steps { return Steps{s.F[i:], s.G[i:], s.Weight[i:]} }

func (s Steps) need(n int) { _, _, _ = s.F[n-1], s.G[n-1], s.Weight[n-1] }

func stepCovariance(sums *[Diagonals]float64, rows, cols *Steps, r int) {
	f, g, fs, gs := rows.F[r], rows.G[r], (*[Diagonals]float64)(cols.F[r:]), (*[Diagonals]float64)(cols.G[r:])
	for l := range sums {
		sums[l] += f*gs[l] + g*fs[l]
	}
}

func addScores(scores, sums *[Diagonals]float64, rows, cols *Steps, r int) {
	weight, weights := rows.Weight[r], (*[Diagonals]float64)(cols.Weight[r:])
	for l, sum := range sums {
		scores[l] -= sum * weights[l] * weight
	}
}

// WalkToCutoffs is WalkCovariance for n rows with cutoffs, where lane l meets column r+l in row r.
// A score is the sum times both weights, negated. Scores gets those of the row with the hits.
func WalkToCutoffs(sums, scores *[Diagonals]float64, rows, cols Steps, cutoffs Cutoffs, n int) (passed int, lanes uint32) {
	rows.need(n)
	cols.need(n + Diagonals - 1)
	_, _ = cutoffs.Rows[n-1], cutoffs.Cols[n+Diagonals-2]
	for ; passed < n; passed++ {
		if r := passed; active > portable {
			passed += byLevel[active].walkToCutoffs(sums, &rows.F[r], &rows.G[r], &rows.Weight[r],
				&cols.F[r], &cols.G[r], &cols.Weight[r], &cutoffs.Rows[r], &cutoffs.Cols[r], n-r)
			if passed == n {
				break
			}
		} else {
			stepCovariance(sums, &rows, &cols, r)
		}
		clear(scores[:])
		addScores(scores, sums, &rows, &cols, passed)
		lanes = cutoffs.hits(scores, passed)
		if lanes != 0 {
			break
		}
	}
	return passed, lanes
}

// A Tile holds the scores of some rows of a walk, to which several walks may add.
type Tile [][Diagonals]float64

// AddCovariance adds the scores of WalkToCutoffs.
func (t Tile) AddCovariance(sums *[Diagonals]float64, rows, cols Steps) {
	rows.need(len(t))
	cols.need(len(t) + Diagonals - 1)
	if active >= avx2 {
		byLevel[active].tileCovariance(&t[0], sums, &rows.F[0], &rows.G[0],
			&rows.Weight[0], &cols.F[0], &cols.G[0], &cols.Weight[0], len(t))
		return
	}
	for r := range t {
		stepCovariance(sums, &rows, &cols, r)
		addScores(&t[r], sums, &rows, &cols, r)
	}
}

// AddTerms adds the sums of WalkTerms.
func (t Tile) AddTerms(norm Norm, sums *[Diagonals]float64, rows, cols []float64, window int, scale float64) {
	rows, cols = rows[:len(t)+window], cols[:len(t)+window+Diagonals-1]
	if active >= avx2 {
		byNorm[active][norm].tileTerms(&t[0], sums, &rows[0], &rows[window], &cols[0], &cols[window], len(t), scale, TermCeiling)
		return
	}
	for r := range t {
		norm.stepTerms(sums, rows[r:], cols[r:], window, scale)
		for l, sum := range sums {
			t[r][l] += sum
		}
	}
}

// FirstHit returns the first row from the given one on that has hits, and those. Without any, it returns len(t).
func (t Tile) FirstHit(cutoffs Cutoffs, row int) (_ int, lanes uint32) {
	_, _ = cutoffs.Rows[len(t)-1], cutoffs.Cols[len(t)+Diagonals-2]
	for ; row < len(t); row++ {
		if active >= avx2 {
			row += byLevel[active].firstAtCutoffs(&t[row], &cutoffs.Rows[row], &cutoffs.Cols[row], len(t)-row)
			if row == len(t) {
				break
			}
		}
		lanes = cutoffs.hits(&t[row], row)
		if lanes != 0 {
			break
		}
	}
	return row, lanes
}
