// Package spatial holds what the commands points and shapes share: records with boxes, files of pages, the packed R-tree,
// and the join through the scheduler.
//
// Both kinds turn each object into a record with a box, and state a reach: no result has boxes further apart, rounding
// included. A heap is a file of such records in the order of the input. A method must bring each two records within reach
// before the kind's kernel exactly once.
//
// # Why no pair is lost
//
// [Index] sorts records by their centres into the cells of a KD-tree, one page a cell. The box of a page holds its
// records, so the sweep over those boxes marks every pair of pages that has two records within reach.
//
// Places on the sphere are boxed as unit vectors in three dimensions. A chord grows with its arc, and knows no date line
// and no pole.
//
// A shard owns some cells of a KD-tree over a sample (partition.go), and sorts only its own records and those within reach
// of them. Each record has one owner. In a self-join, a fixed rule gives the pairs between two shards to one of the two.
//
// A [Search] for k nearest neighbours joins each record with a near page first, and then with the other pages within its
// k-th distance there. No true neighbour is further away than the k-th of any k records.
package spatial
