// Package distances turns the distances between named things into a square matrix, a neighbour-joining tree,
// clusters and a heat map. It knows no kind of data.
//
// A command makes a [Table] once it knows the names, and adds each pair that has a distance, once and in any order.
// No output depends on that order, or on the memory.
//
//	t := distances.New(dir, memory, names, meaning)
//	err := t.CheckMemory(wantsTree, wantsPNG)     // before the long work
//	err = t.Add(a, b, distance)                   // for each pair, with a and b as indexes of names
//	err = t.WriteMatrix(ctx, out, "phy")
//	members, err := t.Clusters(ctx, within)
//	tree, err := t.Tree(ctx)
//	err = tree.WriteNewick(out)
//	picture, err := t.HeatMap(ctx, tree)
//
// Commands do not make these calls themselves. They use declareDistances in cmd/seqjoin/distances.go, which declares
// --matrix, --tree, --clusters and --cluster-at, takes over --plot, and writes what is asked for:
//
//	outputs := declareDistances(j, meaning, clusterAt) // in Declare
//	err = outputs.start(names)                         // once the names are known
//	err = outputs.add(a, b, distance)                  // for each pair
//	report.sides = append(report.sides, outputs)       // writes the files after the last row
//
// A pair that is never added is missing. It is empty in TSV and CSV, white in the heat map, and links no cluster.
// PHYLIP, the tree and the choice of a representative need a number, and take [Table.StandIn] for it.
//
// The pairs lie in a temporary file, at 16 bytes each. Only the tree holds them all in memory, at 8 bytes each:
// 100 MB for 5,000 names.
package distances
