package variant

import (
	"cmp"
	"hash/crc32"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// Witnesses are the copies that lie on the same letters of the target as a line, and what they say of those.
// Where a second haplotype or a collapsed repeat says something else than the line, neither can be trusted.
type witnesses struct {
	*Caller
	// coming are the copies that no interval has reached yet, in the order of the target.
	coming, passing []Copy
	// starts and ends are those of the passing copies, each sorted.
	starts, ends []int
	alleles      []allele
	letters      []byte
}

// An allele is a change that a copy has.
type allele struct {
	pairwise.Interval
	checksum    uint32 // of the query's letters
	isConfirmed bool
}

func byPlace(a, b allele) int {
	return cmp.Or(cmp.Compare(a.Lo, b.Lo), cmp.Compare(a.Hi, b.Hi), cmp.Compare(a.checksum, b.checksum))
}

func newWitnesses(c *Caller) witnesses {
	coming := slices.DeleteFunc(slices.Clone(c.Copies), func(other Copy) bool { return other.IsDivergent })
	slices.SortFunc(coming, func(a, b Copy) int { return cmp.Compare(a.T0, b.T0) })
	return witnesses{Caller: c, coming: coming}
}

// gather turns to an interval of the target, which comes after the last.
func (w *witnesses) gather(target pairwise.Interval) error {
	for ; len(w.coming) > 0 && w.coming[0].T0 < target.Hi; w.coming = w.coming[1:] {
		w.passing = append(w.passing, w.coming[0])
	}
	w.passing = slices.DeleteFunc(w.passing, func(other Copy) bool { return other.T1 <= target.Lo })
	w.starts, w.ends, w.alleles = w.starts[:0], w.ends[:0], w.alleles[:0]
	for _, other := range w.passing {
		path, err := w.Paths.Get(other.Ref)
		if err != nil {
			return err
		}
		w.starts, w.ends = append(w.starts, other.T0), append(w.ends, other.T1)
		w.eachChange(path.Within(other.OnTarget(target.Grown(1))), func(b pairwise.Box, isKnown bool) {
			if isKnown {
				w.letters = w.Letters.AppendQuery(w.letters[:0], b.Q0, b.Q1)
				w.alleles = append(w.alleles, allele{Interval: b.Target(), checksum: crc32.ChecksumIEEE(w.letters)})
			}
		})
	}
	slices.Sort(w.ends)
	slices.SortFunc(w.alleles, byPlace)
	return nil
}

// confirm reports whether each copy that runs across a change has it too.
func (w *witnesses) confirm(c *Change) bool {
	if len(w.passing) == 0 {
		return true
	}
	// A copy that starts or ends at an indel or within it, as a tandem copy does, says nothing of it.
	across := sort.SearchInts(w.starts, c.T0+1) - sort.SearchInts(w.ends, c.T1+1)
	own := allele{Interval: c.Target(), checksum: crc32.ChecksumIEEE(c.Alt)}
	at, _ := slices.BinarySearchFunc(w.alleles, own, byPlace)
	for ; at < len(w.alleles) && byPlace(w.alleles[at], own) == 0; at++ {
		w.alleles[at].isConfirmed = true
		across--
	}
	return across <= 0
}

// appendUnconfirmed appends where a copy has a change that the line lacks.
func (w *witnesses) appendUnconfirmed(places []pairwise.Interval) []pairwise.Interval {
	for _, a := range w.alleles {
		if !a.isConfirmed {
			places = append(places, a.Interval)
		}
	}
	return places
}
