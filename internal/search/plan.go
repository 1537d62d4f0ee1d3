package search

import (
	"math"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

// prices are rough nanoseconds of each step of the work. They choose among plans, and never change a result.
type prices struct {
	scan, lookup     float64 // of a letter of the text, for one part and for one table
	entry, build     float64 // of meeting a key's entry, and of making it
	mismatch, column float64 // of a letter in a count of mismatches, and in a block of the table of distances
}

func usualPrices() prices {
	p := prices{scan: 2.5, lookup: 0.8, entry: 10, build: 80, mismatch: 0.7, column: 2.5}
	if simd.HasVectorScreen() {
		p.scan = 0.3
	}
	return p
}

const (
	// maxPart is the longest part, which fills a lane of the scan.
	maxPart = 32
	// maxKeyEdits is the greatest allowance of a part in a table. With more, a part has too many keys.
	maxKeyEdits = 3
)

// keyLengths has those that a table may have, for DNA and for protein. A key fits into 32 bits.
var keyLengths = map[bool][4]int{false: {6, 8, 10, 16}, true: {3, 4, 5, 6}}

// A part is the letters [from, to) of a pattern, with the edits that it is allowed.
type part struct{ from, to, edits int }

// A plan says how the candidates of a pattern are found.
type plan struct {
	// parts is empty if every end is a candidate.
	parts []part
	// keyLength is that of the table, or 0 for a scan.
	keyLength int
	// halved says that a part with one edit has a key for each exact half, and not one for each edit.
	halved bool
	// cost is for each letter of a text, and keys counts the entries in the table. Both are estimates.
	cost, keys float64
}

// A planner finds the cheapest plans of patterns.
type planner struct {
	*Params
	prices prices
	// letters is how many the views of all texts are thought to have, and maxKeys is how many entries a table may have.
	letters, maxKeys float64
	// plain has the options of the patterns without ambiguity codes, by length.
	plain map[int]*options
}

// options are the best plan for each length of keys, and then the best scan.
type options [5]plan

const scanOption = 4

// among returns the cheapest plan, of the scan and the tables that have a bit in tables.
func (o *options) among(tables int) int {
	best := scanOption
	for i := range scanOption {
		if tables>>i&1 != 0 && o[i].cost < o[best].cost {
			best = i
		}
	}
	return best
}

// chooseTables returns a bit for each length of keys that is worth a pass over the text.
func (p *planner) chooseTables() (tables int) {
	var costs [1 << scanOption]float64
	for i := range p.Patterns.Len() {
		o := p.optionsOf(p.Patterns.At(i))
		for some := range costs {
			costs[some] += o[o.among(some)].cost
		}
	}
	for some := range costs {
		costs[some] += p.prices.lookup * float64(bits.OnesCount(uint(some)))
		if costs[some] < costs[tables] {
			tables = some
		}
	}
	return tables
}

func (p *planner) optionsOf(letters []byte) *options {
	isPlain := p.variants(letters) == 1
	if known := p.plain[len(letters)]; known != nil && isPlain {
		return known
	}
	o := &options{scanOption: p.bestScan(letters)}
	for i, keyLength := range keyLengths[p.isProtein()] {
		o[i] = p.bestTable(letters, keyLength)
	}
	if isPlain {
		p.plain[len(letters)] = o
	}
	return o
}

func (p *planner) bestScan(letters []byte) plan {
	m, k := len(letters), p.limit(len(letters))
	best := plan{cost: p.prices.column * float64(2*k/64+1)}
	for count := 1; count <= min(k+1, m); count += (count + 1) / 2 {
		next := plan{parts: cut(m, k, count, false)}
		for _, part := range next.parts {
			found := p.chance(letters[part.from:part.to], part.edits, true)
			next.cost += p.prices.scan + found*p.prices.column*float64((m+3*k+scanGroup)*(2*k/64+1))
			if 2*part.edits >= part.to-part.from {
				next.cost = math.Inf(1)
			}
		}
		if next.cost < best.cost {
			best = next
		}
	}
	return best
}

func (p *planner) bestTable(letters []byte, keyLength int) plan {
	best := plan{cost: math.Inf(1)}
	k := p.limit(len(letters))
	// A half without a partner has no flank, so it may pay to cut a pattern as if its edits were odd.
	for _, way := range []struct {
		edits, total int
		halved       bool
	}{{0, k, false}, {1, k, false}, {2, k, false}, {maxKeyEdits, k, false}, {1, k, true}, {1, k | 1, true}} {
		if way.halved && p.isProtein() || way.edits > k || way.edits >= keyLength {
			continue
		}
		next := plan{keyLength: keyLength, halved: way.halved, parts: p.partsOf(len(letters), way.total, way.edits, way.halved)}
		p.price(&next, letters)
		if len(next.parts) > 0 && next.keys <= p.maxKeys && next.cost < best.cost {
			best = next
		}
	}
	return best
}

// partsOf cuts a pattern of m letters and k edits into parts of up to so many edits, or returns none if they would be too short.
func (p *planner) partsOf(m, k, edits int, halved bool) (parts []part) {
	if inside := p.minInside(m); inside == m {
		parts = cut(m, k, k/(edits+1)+1, halved)
	} else {
		// Any n letters of the pattern hold (n+1)/size - 1 whole parts, whose weights must be above the edits of n letters.
		size := maxPart
		for n := inside; n <= m; n++ {
			size = min(size, (n+1)/(p.limit(n)/(edits+1)+2))
		}
		for from := 0; size > 0 && from+size <= m; from += size {
			parts = append(parts, part{from, from + size, edits})
		}
	}
	for _, part := range parts {
		if part.to-part.from <= 2*part.edits {
			return nil
		}
	}
	return parts
}

// cut returns count neighbouring parts whose weights sum to k+1. The last ends with the pattern, where a PAM may follow,
// and has the greatest weight. They are of one length, or if byWeight of lengths that follow their weights.
func cut(m, k, count int, byWeight bool) []part {
	covered, parts := min(m, count*maxPart), make([]part, count)
	if byWeight {
		covered = min(m, (k+1)*maxPart/2)
	}
	weight, from := 0, m-covered
	for i := range parts {
		own := (k + 1 + i) / count
		weight += own
		to := m - covered + covered*(i+1)/count
		if byWeight {
			to = m - covered + covered*weight/(k+1)
		}
		parts[i], from = part{from, to, own - 1}, to
	}
	return parts
}

// price estimates the cost and the keys of a plan with a table.
func (p *planner) price(of *plan, letters []byte) {
	size, k := float64(len(p.Patterns.Letters)), p.limit(len(letters))
	allKeys := math.Pow(size, float64(of.keyLength))
	keysOf := func(letters []byte, edits int) float64 {
		letters = letters[:min(len(letters), of.keyLength)]
		return p.chance(letters, edits, !p.Gapless) * allKeys
	}
	check := float64(min(len(letters), maxGroup)) * p.prices.mismatch
	if !p.Gapless && k > 0 {
		check = float64(min(len(letters)+2*k, maxGroup)) * p.prices.column
	}
	if len(p.PAM) > 0 {
		check *= min(1, p.chance(p.PAM, 0, false)*float64(2*p.slack(k)+1))
	}
	for _, part := range of.parts {
		own := letters[part.from:part.to]
		keys, passing := keysOf(own, part.edits), 1.0
		if half := len(own) / 2; of.halved && part.edits == 1 {
			keys, passing = keysOf(own[:half], 0)+keysOf(own[half:], 0), p.chance(own[:min(half, maxFlank)], 1, true)
		}
		of.keys += keys
		of.cost += keys/allKeys*(p.prices.entry+passing*check) + keys*p.prices.build/p.letters
	}
}

// variants counts the plain patterns that letters stand for.
func (p *Params) variants(letters []byte) float64 {
	count := 1.0
	for _, letter := range letters {
		if set := p.Patterns.Set(letter); set&(set-1) != 0 {
			count *= float64(bits.OnesCount32(set))
		}
	}
	return count
}

// chance estimates how often a position of a random text starts a stretch within so many edits of letters.
func (p *Params) chance(letters []byte, edits int, gapped bool) float64 {
	size := float64(len(p.Patterns.Letters))
	ways := size - 1 // to change one letter
	if gapped {
		ways = 2 * size
	}
	// The edits' factors are spread among the letters', so the product falls steadily, and can stop early.
	const negligible = 1e-40
	d, edits := 0, min(edits, len(letters))
	last, ratios := 1.0, 1.0 // the chance of just so many edits, and that of up to so many as a multiple of it
	for i, letter := range letters {
		last *= float64(bits.OnesCount32(p.Patterns.Set(letter))) / size
		if last < negligible {
			return 0
		}
		if d*len(letters) < (i+1)*edits {
			factor := ways * float64(len(letters)-d) / float64(d+1)
			last, ratios, d = last*factor, ratios/factor+1, d+1
		}
	}
	return min(last*ratios, 1)
}
