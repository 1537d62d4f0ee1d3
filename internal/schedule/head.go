package schedule

import "github.com/seqjoin/seqjoin/predmatrix"

// A Head is the position of a disk on which each side's pages lie in order in a file of their own.
// The zero value has read nothing yet.
type Head struct {
	next   Page
	placed bool
}

// Seeks moves the head over page, and reports whether it had to jump there.
func (h *Head) Seeks(m *predmatrix.Matrix, page Page) bool {
	jumped := !h.placed || page != h.next || int(page) == m.Rows()
	h.next, h.placed = page+1, true
	return jumped
}
