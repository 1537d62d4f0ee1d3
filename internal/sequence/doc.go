// Package sequence is the exact join of the commands dna and protein. It finds every pair of windows of w letters within
// k edits, and the regions that those pairs form.
//
// A page owns the windows that start in it, and overlaps the next page by w-1 letters. Windows of different records are
// more than a window apart (see package collection), so they never link into one region. The sections below follow a
// join, and say why each step loses no pair.
//
// # Seeds
//
// Edits cut a window into at most k+1 exact matches, so the two windows of a pair share a piece of w/(k+1) letters. Each
// such piece holds a minimizer. The seed predictor (predict_seed.go) sorts the minimizers by hash, and marks the pages
// that share one. It keeps frequent seeds too, and stores those of a microsatellite as one series. Where a piece has two
// bases or fewer, there are no seeds and every diagonal is scanned.
//
// Distant joins have short pieces, which often meet by chance. They use pieces that are rare in the query instead
// (predict_pieces.go; package rare has the proof). Their pages are large, and all pairs of them are marked. Where a
// microsatellite of the query meets one of the target, the hits are skipped and every window around them is scanned.
// A forecast of the work chooses between minimizers and rare pieces (seeding.go).
//
// The frequency predictor (predict_frequency.go) sweeps two MRS-indexes. The frequency distance never exceeds the edit
// distance. On real genomes it marks over 90% of the pairs of pages, so the seed predictor does not consult it.
//
// # Screen
//
// Each hit grows into its whole exact match, and then outwards with few edits (screen.go, piece_screen.go). Some piece of
// every pair lies in a half of the window, a quarter and so on, each with at most its share of the edits. A match without
// such surroundings can be dropped, since the pair is found through that piece.
//
// Where pieces are long, a bound on the reach of each edit screens first (packed.FrontBound): each of its steps ends at a letter
// that no diagonal nearby can match from where the step began, and so holds an edit. Two copies of a long repeat have many
// hits. A stretch of k+1 such steps rules out every window around it, for all hits on those diagonals (piece_zones.go).
//
// Where pieces are short, two copies of any common repeat have hits, and two steps take several hits at once. The first drops
// those whose score falls to 0 within the next 64 letters, before it has reached the surplus (rare/sift.go). The second
// bounds the edits of all windows around a match, by the letters outside a longest common subsequence (piece_bound.go).
//
// # Scan
//
// A pair has as many insertions as deletions, so it lies within k/2 diagonals of its piece. The scan (scan.go) walks those
// diagonals, and neighbouring ones share a band (scan_band.go). The distance of two stretches of a diagonal never falls as
// they grow. So one stretch within k edits settles all windows inside it, and one beyond k settles all windows around it.
//
// In a microsatellite, package packed notes once for all diagonals where each periodic stretch ends. Two equal words have
// the same period, so the letters after them are equal until the first of the two stretches ends.
//
// # Link
//
// The scan gives chains: pairs of one diagonal that are at most w apart. No gap in a chain can hide a link, so its two ends
// decide every link. A sweep over the diagonals (link.go) unites the chains into regions.
package sequence
