// Package planted makes a query from a target by known changes, and scores an aligner's calls against them.
// It serves tests and benchmarks. The same arguments always give the same case.
package planted

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
)

// A Case is two sequences and the truth about how they differ.
type Case struct {
	Target, Query []byte
	// SNPs are the substitutions that remain in the query, in the order of the target.
	SNPs []Variant
	// Events are the structural changes, in the order of the query.
	Events []Event
}

// A Variant replaces the letters Ref, which start at Position of the target, with Alt. Positions count from 0.
type Variant struct {
	Position int64
	Ref, Alt string
}

// An Event is a planted structural change.
type Event struct {
	// Type is INV, DEL, INS or DUP.
	Type   string
	Length int64
	// A call that starts between From and To on the query is taken to describe this event.
	From, To int64
}

// Options say what [Rearrange] plants.
type Options struct {
	Seed uint64
	// SNPRate is the share of the letters that are substituted. At most one letter in eight is.
	SNPRate float64
	// Slot is the length of target that gets one event. The default is 100,000.
	Slot int
	// Lengths are those that an event may have, each at most 30% of Slot. The default is 300 to 30,000.
	Lengths []int
}

// Letters returns a slice of the records of a FASTA text, laid end to end, in upper case. Letters other than A, C, G
// and T are then removed, so the result may be shorter than length.
func Letters(fasta []byte, start, length int) []byte {
	var all []byte
	for line := range bytes.Lines(fasta) {
		if line[0] != '>' && len(all) < start+length {
			all = append(all, bytes.TrimSpace(line)...)
		}
	}
	letters := bytes.ToUpper(all[min(start, len(all)):min(start+length, len(all))])
	return slices.DeleteFunc(letters, func(letter byte) bool { return bytes.IndexByte([]byte(alphabet), letter) < 0 })
}

// Rearrange plants SNPs in a target of A, C, G and T, and then one event in each slot: an inversion, a deletion, an
// insertion of random letters, a tandem duplication, or a copy from a distant slot.
//
// In percent of a slot, an event starts between 30 and 40 and ends by 70. The source of a distant copy starts at 80,
// and ends by 10 of the next slot, so no event touches it.
func Rearrange(target []byte, o Options) (*Case, error) {
	if o.Slot == 0 {
		o.Slot = 100_000
	}
	if len(o.Lengths) == 0 {
		o.Lengths = []int{300, 1000, 5000, 10_000, 20_000, 30_000}
	}
	percent := func(n int) int { return o.Slot * n / 100 }
	if slices.Min(o.Lengths) < 1 || slices.Max(o.Lengths) > percent(30) || len(target) < 2*o.Slot {
		return nil, fmt.Errorf("events of %v letters in slots of %d on %d letters: "+
			"an event may fill 30%% of a slot, and the target needs two slots", o.Lengths, o.Slot, len(target))
	}
	random := newRandom(o.Seed)
	mutated, snps := substitute(random, target, o.SNPRate)
	c := &Case{Target: target, SNPs: snps}
	slots, copied := len(target)/o.Slot, 0
	for slot := range slots {
		length := o.Lengths[random.IntN(len(o.Lengths))]
		start := slot*o.Slot + percent(30) + random.IntN(max(percent(10), 1))
		original := mutated[start : start+length]
		var eventType string
		var replacement []byte
		switch random.IntN(5) {
		case 0:
			eventType, replacement = "INV", reverseComplement(original)
		case 1:
			eventType = "DEL"
			c.dropSNPs(start, start+length)
		case 2:
			eventType, replacement = "INS", slices.Concat(randomLetters(random, length), original)
		case 3:
			eventType, replacement = "DUP", slices.Concat(original, original)
		default:
			source := (slot+slots/2)%(slots-1)*o.Slot + percent(80)
			eventType, replacement = "DUP", slices.Concat(mutated[source:source+length], original)
		}
		c.Query = append(c.Query, mutated[copied:start]...)
		from := len(c.Query) - percent(25)
		c.Query = append(c.Query, replacement...)
		c.Events = append(c.Events, Event{eventType, int64(length), int64(from), int64(len(c.Query) + percent(25))})
		copied = start + length
	}
	c.Query = append(c.Query, mutated[copied:]...)
	return c, nil
}

// dropSNPs forgets the SNPs in a deleted span of the target.
func (c *Case) dropSNPs(start, end int) {
	c.SNPs = slices.DeleteFunc(c.SNPs, func(v Variant) bool { return int64(start) <= v.Position && v.Position < int64(end) })
}

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }
