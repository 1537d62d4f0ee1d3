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
// are capped just above the threshold. Where the windows' own thresholds differ widely, each size of them gets a pass. The
// first covariances of a long window come from Fourier transforms.
//
// # Cores
//
// Under znorm and l2, one variable and windows of 48 values or more, the walk first tests one pair in 8, 16 or 32 (cored.go).
// So many consecutive windows are a group, and the values that they all hold are its core. Split a normalised window into its
// part along the centred core, and a rest whose length is a sine. That rest is constant on the core, so it is orthogonal to
// every centred core. By Cauchy and Schwarz, two windows whose cores correlate by q then correlate by r with
//
//	1 - r >= (1 - max(q, 0)) * (1 - sineA * sineB)
//
// and this holds all the more for the greatest sine of each group. Only groups that pass are tested pair by pair.
//
// Both tests run on levels of 16 bits, whose dot products are exact. Two slacks allow for all that is not exact. The root of
// 1 - r is a distance, so by the triangle inequality it moves by no more than the angles between the windows and their levels,
// which are measured. And the few steps in float32 err by under 2^-20 times the product of both spans' ratios of norm to
// centred norm. The root of that is under 2^-11 times the sum of the ratios. A pair that passes is still measured directly.
// The same slacks bound its distance from above.
//
// Under l2, two windows within a distance have centred parts within it too. So the sine of their angle is at most that
// distance over the norm of either, which gives each window a least correlation. The cores serve where that is high for most
// windows.
//
// # Warping
//
// Warping has no such update. Its walk (cascade.go) bounds 16 windows at once: by the means of segments, by LB_Keogh in both
// directions, and then by the table, until a row passes the threshold. All that runs in float32. Each is a true bound for the
// rounded windows, whose distance exceeds that of the real ones by at most the error of a value times the root of the path's
// length.
package metric
