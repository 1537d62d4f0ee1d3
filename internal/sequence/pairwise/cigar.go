package pairwise

import "strconv"

// A CigarText writes a CIGAR from columns, and joins neighbours of one operation. The zero value is empty.
type CigarText struct {
	text []byte
	op   byte
	open int
}

// Add appends columns, which may be none, of an operation as SAM spells it.
func (t *CigarText) Add(op byte, columns int) {
	if columns == 0 {
		return
	}
	if op != t.op {
		t.close()
	}
	t.op = op
	t.open += columns
}

func (t *CigarText) close() {
	if t.open > 0 {
		t.text, t.open = append(strconv.AppendInt(t.text, int64(t.open), 10), t.op), 0
	}
}

// String ends the last run, and returns all.
func (t *CigarText) String() string {
	t.close()
	return string(t.text)
}
