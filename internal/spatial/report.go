package spatial

import "slices"

// NoRow stands for the partner of a row that has none.
const NoRow = -1

// A Match is a result: a row of each side.
type Match struct {
	Rows [3]int64
	// IDs are empty where no identifier was named. Cells hold the carried columns, for [Cell].
	IDs, Cells [3]string
	Distance   float64
}

// A Reporter turns results into matches. They must come in the order of their first rows.
type Reporter struct {
	sides []reportedSide
	left  bool
	// next is the first row of A that is yet to be reported.
	next int64
	// partners holds the rows that an earlier result of a self-join has named in second place.
	partners RowSet
	oneWay   bool
	match    Match
	visit    func(*Match) error
}

type reportedSide struct {
	*Catalogue
	picks  []int // of the catalogue's carried columns
	packed []byte
}

// Reporting says what the matches of a join hold.
type Reporting struct {
	// Carry names the carried columns of each side. In a self-join, the two sides are one input.
	Carry [3][]string
	// Left adds a match with NoRow for each row of A that has no partner.
	Left bool
}

// CarryOf returns the columns to read from one of so many inputs.
func (r Reporting) CarryOf(input, inputs int) []string {
	if inputs > 1 {
		return r.Carry[input]
	}
	names := slices.Clone(r.Carry[0])
	for _, name := range r.Carry[1] {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// NewReporter takes a catalogue for each side. OneWay says that this is a self-join which gives each pair in one order only.
// A match is valid during its visit.
func (r Reporting) NewReporter(sides []*Catalogue, oneWay bool, visit func(*Match) error) *Reporter {
	reporter := &Reporter{left: r.Left, oneWay: oneWay, visit: visit}
	for i, c := range sides {
		side := reportedSide{Catalogue: c}
		for _, name := range r.Carry[i] {
			side.picks = append(side.picks, slices.Index(c.carry, AsFact(name)))
		}
		reporter.sides, reporter.match.Rows[i] = append(reporter.sides, side), NoRow
	}
	return reporter
}

// Add reports a result.
func (r *Reporter) Add(a, b, c int64, distance float64) error {
	if r.left {
		if err := r.addUnmatched(a); err != nil {
			return err
		}
		r.next = a + 1
		if r.oneWay {
			r.partners.Add(b)
		}
	}
	return r.report([3]int64{a, b, c}, distance)
}

// Finish reports the rows without a partner that follow the last result.
func (r *Reporter) Finish() error {
	if !r.left {
		return nil
	}
	return r.addUnmatched(r.sides[0].Rows)
}

func (r *Reporter) addUnmatched(end int64) error {
	for ; r.next < end; r.next++ {
		if r.partners.Has(r.next) {
			continue
		}
		if err := r.report([3]int64{r.next, NoRow, NoRow}, 0); err != nil {
			return err
		}
	}
	return nil
}

func (r *Reporter) report(rows [3]int64, distance float64) (err error) {
	m := &r.match
	for i := range r.sides {
		side, row := &r.sides[i], rows[i]
		if row != m.Rows[i] && (side.IDs != nil || side.picks != nil) {
			m.IDs[i], m.Cells[i], err = side.describe(row)
			if err != nil {
				return err
			}
		}
		m.Rows[i] = row
	}
	m.Distance = distance
	return r.visit(m)
}

func (s *reportedSide) describe(row int64) (id, cells string, err error) {
	if row == NoRow {
		return "", "", nil
	}
	id, err = s.IDOf(row)
	if err != nil || s.picks == nil {
		return id, "", err
	}
	all, err := s.cells.Get(row)
	s.packed = s.packed[:0]
	for _, pick := range s.picks {
		s.packed = appendCell(s.packed, Cell(all, pick))
	}
	if string(s.packed) == all {
		return id, all, err
	}
	return id, string(s.packed), err
}
