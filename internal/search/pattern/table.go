package pattern

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// columns are those of a table's names, which is -1 if there is none, and of its letters.
type columns struct {
	name    int
	letters []int
}

// A columnChooser picks among the columns that hold letters, given the folded names of all.
type columnChooser func(header []string, candidates []int) ([]int, error)

var (
	// These match folded names of columns.
	lettersName = regexp.MustCompile(`^(seq|letters|patterns?|primers?|guides?|(proto)?spacers?|oligos?|probes?|peptides?|` +
		`motifs?|barcodes?|s?grna|[dr]na)$|sequences?(5.*3)?$|seq$`)
	nameName    = regexp.MustCompile(`^(id|label|pair|primers|assay)$|name$`)
	forwardName = regexp.MustCompile(`^(primer|seq|sequence)?(f|fw|fwd|for|left)(primer|seq|sequence)*$|forward`)
	reverseName = regexp.MustCompile(`^(primer|seq|sequence)?(r|rv|rev|right)(primer|seq|sequence)*$|reverse`)

	comment = regexp.MustCompile(`(?m)^#.*$`)
)

func patternColumns(header []string, candidates []int) ([]int, error) {
	if named := withName(header, candidates, lettersName); len(named) > 0 {
		candidates = named
	}
	if len(candidates) > 1 {
		return nil, fmt.Errorf(`columns %d and %d both hold letters; head the right one "sequence", `+
			"or give pairs of primers to --primers", candidates[0]+1, candidates[1]+1)
	}
	return candidates, nil
}

func primerColumns(header []string, candidates []int) ([]int, error) {
	forward, reverse := withName(header, candidates, forwardName), withName(header, candidates, reverseName)
	switch {
	case len(forward) == 1 && len(reverse) == 1 && forward[0] != reverse[0]:
		return []int{forward[0], reverse[0]}, nil
	case len(candidates) == 2:
		return candidates, nil
	}
	return nil, fmt.Errorf("the columns that hold letters are %d, not 2; "+
		`give a row for each pair, under "name", "forward" and "reverse"`, len(candidates))
}

func withName(header []string, candidates []int, name *regexp.Regexp) []int {
	isOther := func(c int) bool { return c >= len(header) || !name.MatchString(header[c]) }
	return slices.DeleteFunc(slices.Clone(candidates), isOther)
}

func isHeading(cell string) bool {
	folded := table.Fold(cell)
	return lettersName.MatchString(folded) || nameName.MatchString(folded) || folded == "forward" || folded == "reverse"
}

// resembles tells letters from names such as gyrA, which are ambiguity codes too. It allows a few wrong letters,
// so that a mistyped first row is refused, and not taken for a header.
func (a *Alphabet) resembles(cell string) bool {
	const minLetters = 4
	cell = strings.Join(strings.Fields(withoutEnds(cell)), "")
	var codes, bases int
	for _, letter := range []byte(cell) {
		if upper := letter &^ ('a' - 'A'); 'A' <= upper && upper <= 'Z' && a.Set(upper) != 0 {
			codes++
		}
		if strings.IndexByte("ACGTUNacgtun", letter) >= 0 {
			bases++
		}
	}
	isOneCase := cell == strings.ToUpper(cell) || cell == strings.ToLower(cell)
	switch {
	case len(cell) < minLetters:
		return false
	case a == Protein:
		return isOneCase && 10*codes >= 9*len(cell) && !isHeading(cell)
	}
	return 4*bases >= 3*len(cell) && (isOneCase || len(cell) > 2*minLetters) ||
		codes == len(cell) && isOneCase && (len(cell) > minLetters+1 || cell == strings.ToUpper(cell) && 2*bases >= len(cell))
}

// endsInCodes reports whether the last cell of a row that is no header is all letters in upper case, however short or ambiguous.
func (a *Alphabet) endsInCodes(cells []string) bool {
	if len(cells) == 0 || slices.ContainsFunc(cells, isHeading) {
		return false
	}
	last := cells[len(cells)-1]
	_, err := a.Parse(nil, last)
	return err == nil && len(last) > 2 && last == strings.ToUpper(last)
}

// cellsOf splits a line at its blanks, but not between groups of letters as in ACG TCA GG.
func (a *Alphabet) cellsOf(line string) []string {
	words := strings.Fields(line)
	for first := range min(len(words), 2) {
		groups := strings.Fields(withoutEnds(strings.Join(words[first:], " ")))
		if len(groups) < 2 || len(groups[0]) != 3 && len(groups[0]) != 10 {
			continue
		}
		last, size := len(groups)-1, len(groups[0])
		_, err := a.Parse(nil, strings.Join(groups, ""))
		isEven := !slices.ContainsFunc(groups[:last], func(group string) bool { return len(group) != size })
		if err == nil && isEven && len(groups[last]) <= size && a.resembles(strings.Join(groups, "")) {
			return append(words[:first:first], strings.Join(groups, ""))
		}
	}
	return words
}

// isData reports whether a row holds a pattern.
func (a *Alphabet) isData(cells []string) bool {
	return a.endsInCodes(cells) || slices.ContainsFunc(cells, a.resembles) && (a == DNA || !slices.ContainsFunc(cells, isHeading))
}

// headerOf finds the header among the first rows, and counts those above the data. Whatever follows a row of
// known headings is data, so that a wrong first row is refused. Other rows are skipped with a warning.
func (a *Alphabet) headerOf(known []string, sample [][]string, warn func(string)) (header []string, top int, err error) {
	top = slices.IndexFunc(sample, a.isData)
	if top < 0 {
		return nil, 0, errors.New("no column holds the letters of patterns; give FASTA, a list or a table, " +
			"and for amino acids add --protein")
	}
	rows := append([][]string{known}, sample[:top]...)
	for i, row := range slices.Backward(rows) {
		if slices.ContainsFunc(row, isHeading) {
			return row, i, nil
		}
	}
	for _, row := range rows {
		if len(row) > 0 {
			warn(fmt.Sprintf("the row %.60q is taken for a header", strings.Join(row, " ")))
		}
	}
	return rows[top], top, nil
}

func (s *Set) readTable(ctx context.Context, data *stream.Data, head []byte, choose columnChooser, warn func(string)) error {
	// The reader cannot tell the header of a table of words, so it leaves all rows to headerOf.
	options := table.Options{Ragged: true, IsData: func(table.Row) bool { return true }}
	split := func(cells []string) []string { return cells }
	isText := !bytes.ContainsFunc(head, func(r rune) bool { return r < '\t' }) && !bytes.ContainsAny(head[:1], "[{")
	if isText && !bytes.ContainsAny(comment.ReplaceAll(head, nil), "\t,;|") {
		options.Separator, split = '\n', func(cells []string) []string { return s.cellsOf(strings.Join(cells, " ")) }
	}
	r, err := table.NewReader(data, options)
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	var known []string
	if len(r.Header) > 0 {
		known = split(r.Header[0])
	}
	var sample [][]string
	for _, row := range r.Sample {
		sample = append(sample, split(row.Cells))
	}
	header, top, err := s.headerOf(known, sample, warn)
	if err != nil {
		return err
	}
	chosen, err := s.columnsOf(header, sample[top:], choose)
	for row := 0; err == nil && ctx.Err() == nil; row++ {
		err = r.Next()
		if err == nil && row >= top {
			err = s.addRow(r, chosen, split, options.Separator == '\n')
		}
	}
	for _, warning := range r.Warnings() {
		warn(warning)
	}
	if err == nil || errors.Is(err, io.EOF) {
		return context.Cause(ctx)
	}
	return err
}

// columnsOf takes a column for letters if most of its sample resembles them. The names are in the first other column,
// unless the header says otherwise.
func (s *Set) columnsOf(header []string, sample [][]string, choose columnChooser) (chosen columns, err error) {
	var folded []string
	for _, name := range header {
		folded = append(folded, table.Fold(name))
	}
	var votes, filled []int
	for _, row := range sample {
		for c, cell := range row {
			if c == len(votes) {
				votes, filled = append(votes, 0), append(filled, 0)
			}
			filled[c] += min(len(cell), 1)
			if s.resembles(cell) {
				votes[c]++
			}
		}
	}
	var candidates, others []int
	for c := range votes {
		isName := c < len(folded) && nameName.MatchString(folded[c])
		isHeaded := c < len(folded) && isHeading(folded[c]) && votes[c] > 0
		if (2*votes[c] > slices.Max(votes) || isHeaded) && (!isName || len(votes) == 1) {
			candidates = append(candidates, c)
		}
	}
	if s.Alphabet == Protein && len(folded) == 0 && len(votes) == 2 && len(candidates) == 2 {
		// Many names are spelt in amino acids. The peptides come second, unless only the first column is in upper case.
		isLower := func(cell string) bool { return cell != strings.ToUpper(cell) }
		candidates = []int{1}
		if first := sample[0]; len(first) == 2 && !isLower(first[0]) && isLower(first[1]) {
			candidates = []int{0}
		}
	}
	if len(candidates) == 0 {
		candidates = []int{slices.Index(votes, slices.Max(votes))}
	}
	chosen.letters, err = choose(folded, candidates)
	for c := range votes {
		if !slices.Contains(candidates, c) && filled[c] > 0 {
			others = append(others, c)
		}
	}
	chosen.name = slices.Concat(withName(folded, others, nameName), others, []int{-1})[0]
	return chosen, err
}

func (s *Set) addRow(r *table.Reader, chosen columns, split func([]string) []string, byBlanks bool) error {
	cells := make([]string, r.Len())
	for c := range cells {
		cells[c] = r.Name(r.Cell(c))
	}
	row := table.Row{Cells: split(cells)}
	if next := slices.Max(chosen.letters) + 1; byBlanks && next != chosen.name && row.Cell(next) != "" {
		if _, err := s.Parse(nil, row.Cell(next)); err == nil {
			return r.Errorf("%.30q may be more of the pattern; remove the blank before it, or put tabs between columns",
				row.Cell(next))
		}
	}
	var name string
	if chosen.name >= 0 {
		name = row.Cell(chosen.name)
	}
	if name == "" && len(chosen.letters) == 2 {
		name = row.Cell(chosen.letters[0]) + "/" + row.Cell(chosen.letters[1])
	}
	for _, c := range chosen.letters {
		if err := s.add(name, row.Cell(c), r.Line()); err != nil {
			return r.Errorf("%v", err)
		}
	}
	return nil
}
