// Package series joins time series, for the commands series, profile, analogs and motifs: it finds the pairs of windows
// within a distance, the closest pairs, and each window's nearest neighbours.
//
// A page owns consecutive windows. Filters only propose pairs, and each allows for its own rounding. One direct float64
// computation, with the same order of operations on every CPU, then decides each pair. The sections below say why each
// filter loses no pair. Package metric does so for the features, the walk along diagonals and the bounds on warping.
//
// # Predictors
//
// The MR-index (predict_mr.go) puts boxes around the features and times of consecutive windows, and sweeps the boxes
// into the matrix. A box holds the features of its windows, so two boxes are never further apart than any two of those.
// The kernel then walks every diagonal of a marked entry.
//
// Consecutive z-normalised windows fill their whole feature space, so their boxes prune nothing. The other predictor
// (predict_sorted.go) sorts the features of all windows into a KD-tree of pages, and joins those pages in float32. It
// widens the radius by that rounding. The close features are candidates, and the kernel measures only those. A sample of
// the work chooses between the two predictors.
//
// # Shards
//
// A shard owns either some blocks of positions (share.go) or a zone: a range of one feature (zone.go). Within a pair,
// that feature differs by no more than the threshold, so the shard sorts only the windows in and near its zone. Near a
// border, portable arithmetic decides where a window belongs, so all machines agree.
//
// # The closest pairs
//
// [Joiner.Top] takes a first bound from a sample, and lowers it during the join. It skips a pair that overlaps a closer
// one, so the n closest pairs found do not bound the answer. But no pair overlaps two pairs that lie two windows apart.
// Each of n such pairs is therefore a result, or is skipped for a closer result of its own, and the furthest of them
// bounds the n-th result.
//
// # Profiles and discords
//
// [Joiner.Profile] gives each window a bound: from nearby windows, from the neighbours of the windows before and after
// it, and from searches within a part of its radius. Then it searches the whole radius, or walks. A bound is the distance
// to some window, so the nearest neighbour lies within it.
//
// A bound need not be a measured distance. With one neighbour a window, most walks know each pair's distance to within
// their rounding, and lower the bounds to the upper end (promises.go). They keep every pair whose lower end is within a bound.
// Those that still are so at the end of the join are measured, and the nearest neighbour is among them.
//
// [Joiner.Discords] finds the exact neighbours of a few windows that lie two windows apart. By the argument for the closest
// pairs, the n-th greatest of their distances is a floor for the n-th discord. A window is dropped as soon as it has a
// neighbour below the floor.
//
// # Ties
//
// Of neighbours at the same distance the earliest is taken. So a window with a neighbour at distance 0 wants no later one,
// and its row leaves the walk. [Joiner.Top] drops the rows after its last pair in the same way. Of windows with the very same
// z-scores, a profile searches only the first few (copies.go).
//
// # Analogs and motifs
//
// Both join a few windows, copied into a side of their own, with all others. [Joiner.Analogs] bounds each query by the
// argument for the closest pairs. Among many queries it screens features, which are never further apart than their windows.
// [Lengths.Motifs] needs no bound for the occurrences, since the radius is their threshold.
package series
