// Package clustering splits the marked entries of a prediction matrix into
// clusters whose pages fit into a buffer together, so that each cluster is
// joined with at most one read a page. Package ordering chooses the order in
// which to visit them.
package clustering

// A Cluster is a set of rows and columns that fit into the buffer together. It
// covers every marked entry that lies in one of its rows and one of its
// columns.
type Cluster struct {
	Rows, Cols []int32 // ascending
}

// Options describes the buffer that clusters must fit into.
type Options struct {
	// Buffer is the number of pages held at once, at least 2. In a self matrix
	// a page that is both a row and a column of a cluster counts once.
	Buffer int
}
