package simd

import "math"

// Diagonals is the number of neighbouring diagonals that a walk follows at once.
const Diagonals = 32

// Steps holds, for each window of a series, what the walk of covariances needs.
// The covariance of windows i and j is that of i-1 and j-1, plus F[i]*G[j] + G[i]*F[j].
type Steps struct{ F, G, Weight []float64 }

// WalkCovariance goes down rows [i, end), where lane l of sums meets column j+l
// in row i. In each row it updates the sums, and it stops after the first in
// which sum*cols.Weight >= minScore*rows.Weight in some lanes. It returns how many
// rows it finished before that one, and those lanes.
func WalkCovariance(sums *[Diagonals]float64, rows, cols *Steps, i, end, j int, minScore float64) (passed int, lanes uint32) {
	n := end - i
	rowF, rowG, rowWeight := rows.F[i:end], rows.G[i:end], rows.Weight[i:end]
	colF, colG, colWeight := cols.F[j:j+n+Diagonals-1], cols.G[j:j+n+Diagonals-1], cols.Weight[j:j+n+Diagonals-1]
	for ; passed < n; passed++ {
		if active > portable {
			r := passed
			passed += byLevel[active].walkCovariance(sums, &rowF[r], &rowG[r],
				&rowWeight[r], &colF[r], &colG[r], &colWeight[r], n-r, minScore)
			if passed == n {
				break
			}
		} else {
			f, g, fs, gs := rowF[passed], rowG[passed], (*[Diagonals]float64)(colF[passed:]), (*[Diagonals]float64)(colG[passed:])
			for l := range sums {
				sums[l] += f*gs[l] + g*fs[l]
			}
		}
		cutoff, weights := minScore*rowWeight[passed], (*[Diagonals]float64)(colWeight[passed:])
		for l, sum := range sums {
			if sum*weights[l] >= cutoff {
				lanes |= 1 << l
			}
		}
		if lanes != 0 {
			break
		}
	}
	return passed, lanes
}

// TermCeiling bounds a term of WalkTerms, so that no spike can swamp a running sum.
const TermCeiling = 2

// term is what a difference adds to a running sum. NaN adds the ceiling.
func (n Norm) term(difference, scale float64) float64 {
	term := math.Abs(difference * scale)
	if n == L2 {
		term *= term
	}
	if term < TermCeiling {
		if n == LInf {
			return math.Floor(term)
		}
		return term
	}
	return TermCeiling
}

func (n Norm) stepTerms(sums *[Diagonals]float64, rows, cols []float64, window int, scale float64) {
	outs, ins := (*[Diagonals]float64)(cols), (*[Diagonals]float64)(cols[window:])
	for l := range sums {
		sums[l] += n.term(rows[window]-ins[l], scale) - n.term(rows[0]-outs[l], scale)
	}
}

// WalkTerms is WalkCovariance for raw norms. In row r, lane l loses the term of
// rows[r] and cols[r+l], and gains that of the values a window further on. The
// walk stops after a row in which some sums are at most maxSum. A term is the
// scaled difference: squared under L2, as it is under L1, rounded down under LInf.
func WalkTerms(
	norm Norm, sums *[Diagonals]float64, rows, cols []float64, n, window int, scale, maxSum float64,
) (passed int, lanes uint32) {
	rows, cols = rows[:n+window], cols[:n+window+Diagonals-1]
	for ; passed < n; passed++ {
		r := passed
		if active >= avx2 {
			passed += byNorm[active][norm].walkTerms(sums, &rows[r], &rows[r+window],
				&cols[r], &cols[r+window], n-r, scale, maxSum, TermCeiling)
			if passed == n {
				break
			}
		} else {
			norm.stepTerms(sums, rows[r:], cols[r:], window, scale)
		}
		for l, sum := range sums {
			if sum <= maxSum {
				lanes |= 1 << l
			}
		}
		if lanes != 0 {
			break
		}
	}
	return passed, lanes
}
