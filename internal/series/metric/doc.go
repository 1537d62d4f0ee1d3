// Package metric holds the distances between windows of series, one to a file. Each has the distance itself, features
// that bound it from below, and a walk that rules out most pairs of two stretches without measuring them.
//
// # Features
//
// The features are the leading cosine coefficients for znorm and l2, sums of segments for l1, means of segments for linf,
// and the two end points for warping. Those of two windows are never further apart than the windows are. The radius
// grows by a bound on their rounding, so a search among features loses no pair.
//
// # The walk
//
// From one pair of a diagonal to the next, one term leaves the sum and one enters. The walk updates the running sums of
// 32 diagonals at once, and proposes the pairs whose sum is within the threshold plus a bound on the rounding. Two rules
// keep that bound small: covariances start again where deviations differ a thousandfold, and the terms of raw distances
// are capped just above the threshold. The first covariances of a long window come from Fourier transforms.
//
// # Warping
//
// Warping has no such update. Its walk bounds 16 windows at once by LB_Keogh in both directions, end points first, and
// then fills the table in float32 until a row passes the threshold. Each of these is at most the distance, with room for
// rounding.
package metric
