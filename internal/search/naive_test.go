package search

import (
	"cmp"
	"slices"
	"strings"
)

// This file follows the definitions of docs/search.md with whole tables, and shares no code with the search.

var (
	baseMeanings = map[byte]string{
		'A': "A", 'C': "C", 'G': "G", 'T': "T", 'R': "AG", 'Y': "CT", 'S': "CG", 'W': "AT", 'K': "GT", 'M': "AC",
		'B': "CGT", 'D': "AGT", 'H': "ACT", 'V': "ACG", 'N': "ACGT",
	}
	acidMeanings = map[byte]string{'B': "DN", 'Z': "EQ", 'J': "IL", 'X': "ACDEFGHIKLMNPQRSTVWYUO", '*': ""}
)

// A trial is a search with its data.
type trial struct {
	Params
	protein, textIsProtein bool
	// percent is Rate as a whole number.
	percent  int
	patterns []string
	texts    [][]string
	differs  *[128][128]int
}

func (c *trial) prepare() {
	c.differs = new([128][128]int)
	for p := range byte(128) {
		meaning, isCode := baseMeanings[p], true
		if c.protein {
			meaning, isCode = acidMeanings[p]
		}
		if !isCode {
			meaning = string(p)
		}
		for t := range byte(128) {
			if strings.IndexByte(meaning, t) < 0 {
				c.differs[p][t] = 1
			}
		}
	}
}

func (c *trial) allows(letters int) int {
	if c.percent > 0 {
		return letters * c.percent / 100
	}
	return min(c.Edits, (letters-1)/2)
}

func reversed(s string) string {
	letters := []byte(s)
	slices.Reverse(letters)
	return string(letters)
}

var complementer = strings.NewReplacer("A", "T", "C", "G", "G", "C", "T", "A")

func otherStrand(s string) string { return complementer.Replace(reversed(s)) }

func translated(bases string) string {
	const order, acids = "ACGT", "KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVVXYXYSSSSXCWCLFLF"
	var protein []byte
	for ; len(bases) >= 3; bases = bases[3:] {
		a, b, c := strings.IndexByte(order, bases[0]), strings.IndexByte(order, bases[1]), strings.IndexByte(order, bases[2])
		if min(a, b, c) < 0 {
			protein = append(protein, 'X')
		} else {
			protein = append(protein, acids[16*a+4*b+c])
		}
	}
	return string(protein)
}

// seen returns a record in upper case, with N or X for what matches nothing.
func (c *trial) seen(record string) string {
	known, unknown := "ACGT", 'N'
	if c.textIsProtein {
		known, unknown = "ABCDEFGHIJKLMNOPQRSTUVWYZ", 'X'
	}
	return strings.Map(func(r rune) rune {
		if r >= 'a' && !c.MaskLower {
			r -= 'a' - 'A'
		}
		if r == 'U' && !c.textIsProtein {
			r = 'T'
		}
		if !strings.ContainsRune(known, r) {
			return unknown
		}
		return r
	}, record)
}

// table returns the last row and the last column of the edit distances. Each side's skipped start costs 0 or 1 a letter.
func (c *trial) table(pattern, text string, skipPattern, skipText int) (lastRow, lastColumn []int) {
	column := make([]int, len(pattern)+1)
	for i := range column {
		column[i] = i * skipPattern
	}
	lastRow = append(lastRow, column[len(pattern)])
	for j := range len(text) {
		diagonal := column[0]
		column[0] += skipText
		for i := range len(pattern) {
			diagonal, column[i+1] = column[i+1], min(diagonal+c.differs[pattern[i]][text[j]], column[i]+1, column[i+1]+1)
		}
		lastRow = append(lastRow, column[len(pattern)])
	}
	return lastRow, column
}

func (c *trial) hamming(pattern, text string) (d int) {
	for i := range len(pattern) {
		d += c.differs[pattern[i]][text[i]]
	}
	return d
}

func nearestLength(distances []int, d, want int) int {
	best, away := -1, func(n int) int { return max(n-want, want-n) }
	for n, distance := range distances {
		if distance == d && (best < 0 || away(n) < away(best)) {
			best = n
		}
	}
	return best
}

// lengthOf returns that of the stretch at the end of text.
func (c *trial) lengthOf(pattern, text string, d int) int {
	distances, _ := c.table(reversed(pattern), reversed(text[max(0, len(text)-2*len(pattern)):]), 1, 1)
	return nearestLength(distances, d, len(pattern))
}

// A match has the letters [from, to) of a pattern on [start, end) of a text.
type match struct{ from, to, start, end, edits int }

func (m match) mirrored(pattern, text string) match {
	return match{len(pattern) - m.to, len(pattern) - m.from, len(text) - m.end, len(text) - m.start, m.edits}
}

func (c *trial) wholeMatches(pattern, text, pam string) (matches []match) {
	m, k := len(pattern), c.allows(len(pattern))
	d, _ := c.table(pattern, text, 1, 0)
	for e := 1; e <= len(text); e++ {
		if c.Gapless {
			d[e] = m
			if e >= m {
				d[e] = c.hamming(pattern, text[e-m:])
			}
		}
		exact := min(c.ExactEnd, m)
		if d[e] > k || e+len(pam) > len(text) || c.hamming(pam, text[e:]) > 0 ||
			e < exact || c.hamming(pattern[m-exact:], text[e-exact:]) > 0 {
			continue
		}
		if c.Gapless {
			matches = append(matches, match{0, m, e - m, e, d[e]})
			continue
		}
		isHit := d[e] == 0 || pam != ""
		if !isHit && (e == len(text) || d[e+1] > d[e]) {
			before := e
			for d[before] == d[e] {
				before--
			}
			isHit = d[before] > d[e]
		}
		if isHit {
			matches = append(matches, match{0, m, e - c.lengthOf(pattern, text[:e], d[e]), e, d[e]})
		}
	}
	return matches
}

func (c *trial) covers(inside, edits int, pattern string) bool {
	return 100*inside >= int(c.MinCover)*len(pattern) && inside > 0 && edits <= c.allows(inside)
}

func (c *trial) overEnd(pattern, text string) []match {
	_, d := c.table(pattern, text, 1, 0)
	best := 0
	for n := range d {
		if c.covers(n, d[n], pattern) && n-2*d[n] >= best-2*d[best] {
			best = n
		}
	}
	if best == 0 || best == len(pattern) {
		return nil
	}
	return []match{{0, best, len(text) - c.lengthOf(pattern[:best], text, d[best]), len(text), d[best]}}
}

func (c *trial) hangingMatches(pattern, text string) (matches []match) {
	if c.Gapless {
		for shift := -len(pattern); shift < len(text); shift++ {
			from, to := max(0, -shift), min(len(pattern), len(text)-shift)
			if d := c.hamming(pattern[from:to], text[shift+from:]); to-from < len(pattern) && c.covers(to-from, d, pattern) {
				matches = append(matches, match{from, to, shift + from, shift + to, d})
			}
		}
		return matches
	}
	matches = c.overEnd(pattern, text)
	for _, m := range c.overEnd(reversed(pattern), reversed(text)) {
		matches = append(matches, m.mirrored(pattern, text))
	}
	_, d := c.table(pattern, text, 0, 1)
	to := nearestLength(d, slices.Min(d), len(pattern))
	_, lengths := c.table(reversed(pattern[:to]), reversed(text), 1, 1)
	if from := to - nearestLength(lengths, d[to], len(text)); from > 0 && to < len(pattern) && c.covers(to-from, d[to], pattern) {
		matches = append(matches, match{from, to, 0, len(text), d[to]})
	}
	return matches
}

func (c *trial) matches(pattern, text string) []match {
	if c.PAMBefore {
		matches := c.wholeMatches(reversed(pattern), reversed(text), reversed(string(c.PAM)))
		for i, m := range matches {
			matches[i] = m.mirrored(pattern, text)
		}
		return matches
	}
	matches := c.wholeMatches(pattern, text, string(c.PAM))
	if c.MinCover < 100 && !c.Circular && text != "" {
		matches = append(matches, c.hangingMatches(pattern, text)...)
	}
	return matches
}

// hitsOn returns those of one strand, with its own positions. A circle is unrolled, and its middle lap counts.
func (c *trial) hitsOn(strand string, number int) (hits []Hit) {
	pattern, length, step, before := c.patterns[number], len(strand), 1, 0
	if c.protein && !c.textIsProtein {
		step = 3
	}
	if c.Circular {
		laps := step*(2*len(pattern)+10)/length + step + 1
		strand, before = strings.Repeat(strand, 2*laps+2), laps*length
	}
	for frame := range min(step, len(strand)) {
		text := strand
		if step == 3 {
			text = translated(strand[frame:])
		}
		for _, m := range c.matches(pattern, text) {
			if start, span := frame+step*m.start-before, step*(m.end-m.start); 0 <= start && start < length && span <= length {
				hits = append(hits, Hit{
					Place:   Place{Length: int64(length), Start: int64(start), End: int64(start + span)},
					Pattern: number, From: m.from, To: m.to, Edits: m.edits, Letters: text[m.start:m.end],
				})
			}
		}
	}
	return hits
}

func comparePlaces(a, b Place) int {
	return cmp.Or(a.Text-b.Text, strings.Compare(a.Record, b.Record), int(a.Start-b.Start), int(a.End-b.End))
}

func sign(reverse bool) int { return map[bool]int{true: 1}[reverse] }

// naiveHits returns the hits without their alignments.
func (c *trial) naiveHits(bothStrands bool) (hits []Hit) {
	for text, records := range c.texts {
		for record, letters := range records {
			for number := 0; number < len(c.patterns) && letters != ""; number++ {
				found := c.hitsOn(c.seen(letters), number)
				if bothStrands && !c.textIsProtein {
					for _, h := range c.hitsOn(otherStrand(c.seen(letters)), number) {
						start := (2*h.Length - h.End) % h.Length
						h.Start, h.End, h.Reverse = start, start+h.End-h.Start, true
						found = append(found, h)
					}
				}
				for _, h := range found {
					h.Text, h.Record = text, recordName(record)
					hits = append(hits, h)
				}
			}
		}
	}
	slices.SortFunc(hits, func(a, b Hit) int {
		return cmp.Or(comparePlaces(a.Place, b.Place), a.Pattern-b.Pattern, sign(a.Reverse)-sign(b.Reverse),
			a.From-b.From, a.To-b.To, a.Edits-b.Edits)
	})
	return hits
}

func (c *trial) naiveBest(hits []Hit) []Hit {
	return slices.DeleteFunc(slices.Clone(hits), func(h Hit) bool {
		return slices.ContainsFunc(hits, func(o Hit) bool {
			var under int64
			for _, shift := range []int64{0, -h.Length, h.Length} {
				if shift == 0 || c.Circular {
					under = max(under, min(h.End, o.End+shift)-max(h.Start, o.Start+shift))
				}
			}
			return 2*under >= h.End-h.Start && o.Text == h.Text && o.Record == h.Record &&
				cmp.Or(o.Matches-o.Edits-h.Matches+h.Edits, h.Pattern-o.Pattern) > 0
		})
	})
}

func (c *trial) naiveProducts() (products []Product) {
	hits := c.naiveHits(true)
	for _, left := range hits {
		for _, right := range hits {
			if left.Reverse || !right.Reverse || left.Pattern^1 != right.Pattern ||
				left.Text != right.Text || left.Record != right.Record {
				continue
			}
			if c.Circular && right.Start < left.Start {
				right.Start, right.End = right.Start+right.Length, right.End+right.Length
			}
			if right.Start < left.Start || right.End < left.End || right.End-left.Start > min(int64(c.MaxProduct), left.Length) {
				continue
			}
			record := c.seen(c.texts[left.Text][recordNumber(left.Record)])
			p := Product{left.Place, left.Pattern &^ 1, left.Edits, right.Edits, (record + record)[left.Start:right.End]}
			p.End = right.End
			if left.Pattern%2 == 1 {
				p.Reverse, p.ForwardEdits, p.ReverseEdits, p.Letters = true, right.Edits, left.Edits, otherStrand(p.Letters)
			}
			if !p.Reverse || !c.ForwardOnly {
				products = append(products, p)
			}
		}
	}
	slices.SortFunc(products, func(a, b Product) int {
		return cmp.Or(comparePlaces(a.Place, b.Place), a.Pattern-b.Pattern, sign(a.Reverse)-sign(b.Reverse),
			a.ForwardEdits-b.ForwardEdits, a.ReverseEdits-b.ReverseEdits)
	})
	return products
}
