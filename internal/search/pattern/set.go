package pattern

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A Set holds patterns in their order, in little more memory than their letters and names.
type Set struct {
	*Alphabet
	letters, names []byte
	entries        []entry
	// sources has the label of each input, with the number of its first pattern.
	sources []source
	limit   stream.Cap
}

// An entry says where a pattern's letters and name end. A pattern without a name goes by its letters.
type entry struct{ letters, name, line uint32 }

type source struct {
	label string
	first int
}

// memoryShare is how many times a set must fit into the cap, which leaves room for it to grow and for a reversed copy.
const memoryShare = 6

// NewSet returns an empty set, which refuses to outgrow the cap.
func NewSet(alphabet *Alphabet, limit stream.Cap) *Set {
	return &Set{Alphabet: alphabet, entries: []entry{{}}, limit: limit}
}

// Len counts the patterns.
func (s *Set) Len() int { return len(s.entries) - 1 }

// Bytes returns the memory that the set holds.
func (s *Set) Bytes() int64 { return int64(cap(s.letters) + cap(s.names) + 12*cap(s.entries)) }

// At returns the letters of a pattern, which the caller must not change.
func (s *Set) At(i int) []byte { return s.letters[s.entries[i].letters:s.entries[i+1].letters] }

// Name returns that of a pattern.
func (s *Set) Name(i int) string { return string(s.name(i)) }

func (s *Set) name(i int) []byte {
	if name := s.names[s.entries[i].name:s.entries[i+1].name]; len(name) > 0 {
		return name
	}
	return s.At(i)
}

// Reversed returns the same patterns, each read from its end.
func (s *Set) Reversed() *Set {
	other := *s
	other.letters = slices.Clone(s.letters)
	for i := range other.Len() {
		slices.Reverse(other.At(i))
	}
	return &other
}

// Add appends a pattern that is its own name.
func (s *Set) Add(text string) error {
	s.begin("--pattern")
	return s.add(text, text, 0)
}

func (s *Set) begin(label string) { s.sources = append(s.sources, source{label, s.Len()}) }

func (s *Set) add(name, text string, line int64) error {
	letters, err := s.Parse(s.letters, text)
	if err != nil {
		return fmt.Errorf("the pattern %.60q: %w", cmp.Or(name, text), err)
	}
	if name != string(letters[len(s.letters):]) {
		s.names = append(s.names, name...)
	}
	s.letters = letters
	s.entries = append(s.entries, entry{uint32(len(s.letters)), uint32(len(s.names)), uint32(line)})
	if max(len(s.letters), len(s.names)) > math.MaxInt32 {
		return fmt.Errorf("the patterns take over %d bytes; give fewer at a time", math.MaxInt32)
	}
	if s.limit > 0 && s.Bytes() > int64(s.limit)/memoryShare {
		return fmt.Errorf("the list of patterns %w; allow %dM for each %d patterns like these, or give fewer at a time",
			stream.ErrWindow, s.Bytes()*memoryShare>>20+1, s.Len())
	}
	return nil
}

// place says where a pattern was given.
func (s *Set) place(i int) string {
	at, _ := slices.BinarySearchFunc(s.sources, i+1, func(s source, i int) int { return cmp.Compare(s.first, i) })
	if line := s.entries[i+1].line; line > 0 {
		return fmt.Sprintf("line %d of %s", line, s.sources[at-1].label)
	}
	return s.sources[at-1].label
}

// SettleNames refuses a repeated name, or with rename calls its later patterns NAME#2, NAME#3 and so on.
// Each group of so many neighbours shares one name, as the two primers of a pair do.
func (s *Set) SettleNames(group int, rename bool) error {
	order := make([]uint32, s.Len()/group)
	for { // a new name may be one that was given too
		for i := range order {
			order[i] = uint32(i * group)
		}
		slices.SortFunc(order, func(a, b uint32) int {
			return cmp.Or(bytes.Compare(s.name(int(a)), s.name(int(b))), cmp.Compare(a, b))
		})
		copies, first := map[int]int{}, 0
		for i, number := range order {
			earlier, here := int(order[first]), int(number)
			switch {
			case i == 0 || !bytes.Equal(s.name(earlier), s.name(here)):
				first = i
			case !rename:
				return fmt.Errorf("%s: the name %.60q was already used at %s; give each pattern its own name, "+
					"or let --rename number them", s.place(here), s.name(here), s.place(earlier))
			default:
				copies[here/group] = i - first + 1
			}
		}
		if len(copies) == 0 {
			return nil
		}
		s.number(copies, group)
	}
}

// number appends to the name of each group in copies which copy it is.
func (s *Set) number(copies map[int]int, group int) {
	var names []byte
	entries := slices.Clone(s.entries)
	for i := range s.Len() {
		if n := copies[i/group]; n > 0 {
			names = fmt.Appendf(names, "%s#%d", s.name(i), n)
		} else {
			names = append(names, s.names[s.entries[i].name:s.entries[i+1].name]...)
		}
		entries[i+1].name = uint32(len(names))
	}
	s.names, s.entries = names, entries
}
