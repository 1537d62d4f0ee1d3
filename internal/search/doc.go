// Package search finds every place where whole patterns occur in texts.
//
//	patterns -> plans -> batches \
//	                              engine.Join -> findings -> long runs -> best -> hits, counts or products
//	texts -> rounds -> pages     /
//
// A text passes through in rounds of pages. The rows of a round's matrix are its pages, and the columns are batches of
// patterns. The kernel reads a page in views: one for each strand, or for each of six frames. In a view every pattern reads
// forwards and any PAM follows it, so no other code knows of strands. A page owns the hits whose last letter in the view it
// owns, and holds a margin of letters on both sides.
//
// # Why no hit is lost
//
// A plan cuts a pattern into parts, and allows each some edits. Call a part's allowance plus one its weight. The weights sum to
// more than the pattern's edits, so in every hit some part is within its allowance. The same holds for groups of neighbouring
// parts, whose weight is the sum of theirs: some group is within its allowance, and then so is one of its parts.
//
// The parts are found in one of two ways, by a count of the work (plan.go):
//
//   - A scan follows each part through the whole view with bit vectors (scan.go).
//   - A table holds every key that a stretch within a part's allowance can start with (keys.go), and each position of
//     the view is looked up in it (lookup.go). What it finds must also pass the PAM and the part's group.
//
// Either may take an unknown letter, or the border of two records, for a letter. That can only add candidates. A candidate is
// the range of ends that the rest of the pattern can reach from the part. Those ranges hold every end within the pattern's
// edits, and the exact table of distances decides each, inside one record (verify.go).
package search
