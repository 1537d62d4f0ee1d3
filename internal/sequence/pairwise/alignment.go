package pairwise

// A Matcher is Letters that also compare many columns at once.
type Matcher interface {
	Letters
	// Match counts the equal columns from (t, q) on, up to limit.
	Match(t, q, limit int) int
}

// An Alignment covers a box from end to end. The letters of the box that lie in no block of the path are its gaps.
type Alignment struct {
	Letters Matcher
	Box     Box
	Path    Path
}

// The operations of an alignment, as SAM spells them.
const (
	Equal     = '='
	Mismatch  = 'X'
	Insertion = 'I' // letters of the query alone
	Deletion  = 'D' // letters of the target alone
)

// A Run is the letters of neighbouring columns with one operation. Its longer side counts them.
type Run struct {
	Op byte
	Box
}

// Runs yields all columns in order, in runs that are as long as they can be. A break is a deletion and then an insertion.
func (a Alignment) Runs(yield func(Run) bool) {
	t, q := a.Box.T0, a.Box.Q0
	advance := func(op byte, target, query int) bool {
		t, q = t+target, q+query
		return target+query == 0 || yield(Run{op, Box{t - target, t, q - query, q}})
	}
	for i := 0; i <= len(a.Path); i++ {
		b := Block{T: a.Box.T1, Q: a.Box.Q1}
		if i < len(a.Path) {
			b = a.Path[i]
		}
		if !advance(Deletion, b.T-t, 0) || !advance(Insertion, 0, b.Q-q) {
			return
		}
		// Match stops at a mismatch, so that column is not compared again.
		for unequal := 0; t < b.TEnd(); unequal = 1 {
			equal := 0
			for ; t+unequal < b.TEnd(); unequal++ {
				equal = a.Letters.Match(t+unequal, q+unequal, b.TEnd()-t-unequal)
				if equal > 0 {
					break
				}
			}
			if !advance(Mismatch, unequal, unequal) || !advance(Equal, equal, equal) {
				return
			}
		}
	}
}
