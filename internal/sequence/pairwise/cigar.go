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

// A CigarStyle says how a CIGAR spells the columns without a gap, if one is wanted at all.
type CigarStyle int

// The styles.
const (
	NoCigar  CigarStyle = iota
	CigarM              // M for all
	CigarEqX            // = and X
)

// Describe returns the alignment's CIGAR, and counts its equal columns and all its columns.
func (a Alignment) Describe(style CigarStyle) (cigar string, equal, columns int) {
	var text CigarText
	for run := range a.Runs {
		columns += run.Longer()
		if run.Op == Equal {
			equal += run.Longer()
		}
		if style == CigarM && run.Shorter() > 0 {
			text.Add('M', run.Longer())
		} else if style != NoCigar {
			text.Add(run.Op, run.Longer())
		}
	}
	return text.String(), equal, columns
}
