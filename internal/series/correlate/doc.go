// Package correlate sums up, for each two series, the correlations of their windows at the same times, or a lag apart.
//
// A page is a block of series, and every pair of pages is marked. The kernel goes through the calendar a stretch at a time.
// In each stretch it prepares every series of both pages once, and then meets each series of A with eight of B at once.
//
// # Precision
//
// A running sum that adds the new product and takes away the old one keeps the rounding of a spike for ever. Here nothing is
// taken away. The windows of w values that start in a block of w times all hold that block's last value, which is their origin.
// A window's sum of products is the sum from its start to the origin, and the sum from there to its end:
//
//	values      . . . . o . . . .      o is the origin
//	window 0    h h h h o              the sums of heads run leftwards from it
//	window 2        h h o t t          the sums of tails run rightwards
//
// So a window's sums hold only its own values, less one of them. A spike, a gap or a large level elsewhere cannot reach it,
// a window of equal values has a deviation of exactly 0, and centring cancels a factor of w at most.
// Without a window, the origins are the two series' values at their first common time.
//
// Blocks count from the start of the calendar, and each pair's sums run in the order of time. So no result depends on the pages.
// Results are rounded to twelve decimals, which makes a copy correlate by exactly 1, and lets equal lags tie.
package correlate
