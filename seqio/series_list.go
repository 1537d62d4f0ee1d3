package seqio

import (
	"hash/fnv"
	"strconv"
)

// A seriesList holds the series that a layout has met.
type seriesList struct {
	series []SeriesInfo
	names  uniqueNames
	// admit may be nil. Once it has refused a series the list is full, and holds only the latest.
	admit  func(name string) bool
	isFull bool
}

func (l *seriesList) list() *seriesList { return l }

func (l *seriesList) found() []SeriesInfo { return l.series }

func (l *seriesList) add(info SeriesInfo) {
	if l.admit != nil && !l.admit(info.Name) {
		l.isFull = true
	}
	if l.isFull {
		l.series, l.names = nil, nil
	}
	l.series = append(l.series, info)
}

// uniqueNames keeps the names of a file's series apart.
type uniqueNames map[string]bool

// claim returns name, followed by its place in the file if it is taken.
func (u *uniqueNames) claim(name string, place int) string {
	if *u == nil {
		*u = uniqueNames{}
	}
	for (*u)[name] {
		name += ":" + strconv.Itoa(place)
	}
	(*u)[name] = true
	return name
}

func hashOf(name []byte) uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write(name) // never fails
	sum := hash.Sum64()
	return (sum ^ sum>>32) * 0x9e3779b97f4a7c15 // FNV alone mixes the last bytes poorly
}

// counterBits count a million names to within a few hundred, and a hundred million to within a few percent.
const counterBits = 1 << 23

// A nameCounter estimates how many different names it is shown, in fixed memory. Each sets one bit. A name whose
// bit was clear is new, and stands also for the new names that have met a set bit, in proportion to those bits.
type nameCounter struct {
	bits [counterBits / 64]uint64
	set  int
	owed float64
}

// add returns by how many the count rises.
func (c *nameCounter) add(name []byte) int {
	bit := hashOf(name) >> 32 % counterBits
	if c.bits[bit/64]>>(bit%64)&1 != 0 {
		return 0
	}
	c.bits[bit/64] |= 1 << (bit % 64)
	c.owed += counterBits / float64(counterBits-c.set)
	c.set++
	more := int(c.owed)
	c.owed -= float64(more)
	return more
}

// A closedLayout keeps only the series of another, whose tables of names are thus freed.
type closedLayout struct{ *seriesList }

func (closedLayout) read([]Sample) (int, error) { return 0, errSeriesClosed }
