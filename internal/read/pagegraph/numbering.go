package pagegraph

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	// Numbers below smallNumbers are looked up in a table, which is several times faster than a map.
	smallNumbers = 1 << 20
	// maxPages is the limit for each side, so that an int32 can count the pages of both.
	maxPages = math.MaxInt32 / 2
	// nameOverhead is what a name takes beside its letters, in a map and a list.
	nameOverhead = 80
)

// A pageName is a page's number, and its digits with any leading zeros. With no digits, it is the index of a name.
type pageName struct {
	number uint64
	digits int32
}

// A numbering gives the pages of one side indexes, in the order in which they first come.
type numbering struct {
	pages []pageName
	// A side is named if its first page has a name. Then 1e5 and 07 are names too.
	named     bool
	names     []string
	nameBytes int64
	// The index plus 1:
	small  []int32
	large  map[uint64]int32
	byName map[string]int32
}

func (n *numbering) spell(page pageName) string {
	if page.digits == 0 {
		return n.names[page.number]
	}
	text := strconv.FormatUint(page.number, 10)
	return strings.Repeat("0", int(page.digits)-len(text)) + text
}

func (n *numbering) add(field []byte) (int32, error) {
	if len(n.pages) == maxPages {
		return 0, errors.New("too many pages to schedule; use larger pages")
	}
	number, ok := parseDigits(field)
	page, known := pageName{number, int32(len(field))}, int32(0)
	if n.named || !ok && !isNumeric(field) {
		return n.addName(field)
	} else if !ok {
		number, ok = parseWhole(field)
		if !ok {
			return 0, notAPage(field)
		}
		page = pageName{number, int32(len(strconv.FormatUint(number, 10)))}
	}
	if number < uint64(len(n.small)) {
		known = n.small[number]
	} else {
		known = n.large[number]
	}
	if known == 0 {
		return n.insert(page), nil
	}
	if before := n.pages[known-1]; before != page {
		return 0, fmt.Errorf("page %s was written %s before; spell each page in one way", n.spell(page), n.spell(before))
	}
	return known - 1, nil
}

func (n *numbering) insert(page pageName) int32 {
	n.pages = append(n.pages, page)
	count := int32(len(n.pages))
	if page.number < smallNumbers {
		n.small = append(n.small, make([]int32, max(int(page.number)+1-len(n.small), 0))...)
		n.small[page.number] = count
		return count - 1
	}
	if n.large == nil {
		n.large = map[uint64]int32{}
	}
	n.large[page.number] = count
	return count - 1
}

func (n *numbering) addName(field []byte) (int32, error) {
	if known := n.byName[string(field)]; known != 0 {
		return known - 1, nil
	}
	if len(field) == 0 {
		return 0, notAPage(field)
	}
	if n.byName == nil {
		n.byName, n.named = map[string]int32{}, len(n.pages) == 0
	}
	name := string(field)
	n.pages, n.names = append(n.pages, pageName{number: uint64(len(n.names))}), append(n.names, name)
	n.byName[name] = int32(len(n.pages))
	n.nameBytes += int64(len(name)) + nameOverhead
	return int32(len(n.pages)) - 1, nil
}

// strayWord returns a name among pages of which half or more are numbers: perhaps a missing value, or a second header.
func (n *numbering) strayWord() (word string, found bool) {
	words := 0
	for _, name := range slices.Backward(n.names) {
		if !isNumeric([]byte(name)) {
			word, words = name, words+1
		}
	}
	return word, words > 0 && 2*words <= len(n.pages)
}

func (n *numbering) compare(a, b pageName) int {
	switch {
	case a.digits == 0 && b.digits == 0:
		return compareNames(n.names[a.number], n.names[b.number])
	case a.digits == 0 || b.digits == 0:
		return cmp.Compare(b.digits, a.digits)
	}
	return cmp.Compare(a.number, b.number)
}

// addSide appends pages in ascending order, the named ones last and without gaps, and returns the rank of each.
func (g *Graph) addSide(n *numbering) []int32 {
	order, rank := make([]int32, len(n.pages)), make([]int32, len(n.pages))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return n.compare(n.pages[a], n.pages[b]) })
	var position uint64
	for i, index := range order {
		if page := n.pages[index]; page.digits > 0 {
			position = page.number
		}
		rank[index] = int32(i)
		g.numbers, g.names = append(g.numbers, position), append(g.names, n.spell(n.pages[index]))
		position++
	}
	return rank
}
