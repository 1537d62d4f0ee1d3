package snps

import (
	"cmp"
	"context"
	"slices"
	"sort"
	"strings"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	bases = "ACGT"
	// chunkLetters of the reference are spelt at a time.
	chunkLetters = 1 << 16
)

// A word holds the bases of one sample at 64 sites, as the two bits of their places in bases. They count only where has is set.
type word struct{ low, high, has uint64 }

// A profile is all that the distances need of a sample.
type profile struct {
	bits []word
	// missing are the letters of the core that it has no base for.
	missing []interval
}

func setBase(bits []word, site int, base byte) {
	w, bit, code := &bits[site/64], uint64(1)<<(site%64), uint64(strings.IndexByte(bases, base))
	w.low, w.high = w.low&^bit|(code&1)*bit, w.high&^bit|(code>>1&1)*bit
}

// A genotype says how a sample stands to the reference.
type genotype struct {
	// deleted are the letters that a deletion or a replacement has taken. They are callable, but the sample has no base there.
	callable, deleted []interval
	// The SNPs that pass lie at positions, and have the bases alts.
	positions []int
	alts      []byte
}

func (r *Result) genotypeOf(ctx context.Context, s *Sample) (g genotype, err error) {
	err = r.EachCall(ctx, s, func(c *Call) error {
		switch {
		case !c.IsVariant:
			g.callable = appendSpan(g.callable, c.Interval)
		case c.isSNP():
			g.positions, g.alts = append(g.positions, c.Lo), append(g.alts, c.Alt[0])
		case c.Filter != 0:
		case len(c.Ref) > 0 && len(c.Alt) > 0 && c.Ref[0] == c.Alt[0]: // an indel starts with the letter before it
			g.deleted = appendSpan(g.deleted, interval{Lo: c.Lo + 1, Hi: c.Hi})
		default:
			g.deleted = appendSpan(g.deleted, c.Interval)
		}
		return nil
	})
	return g, err
}

// referenceBits returns the reference's bases at all sites.
func (r *Result) referenceBits() (bits []word, err error) {
	bits = make([]word, (len(r.sites)+63)/64)
	var chunk string
	start := 0
	for site, position := range r.sites {
		if position >= start+len(chunk) {
			start = position
			chunk, err = r.Reference.Text(int64(start), min(int64(start+chunkLetters), r.Reference.Letters), false)
		}
		if err != nil {
			return nil, err
		}
		setBase(bits, site, chunk[position-start])
		bits[site/64].has |= 1 << (site % 64)
	}
	return bits, nil
}

// makeProfiles stores that of each sample, and finds the variable sites.
func (r *Result) makeProfiles(ctx context.Context) error {
	reference, err := r.referenceBits()
	if err != nil {
		return err
	}
	r.profiles = r.job.Dir.CreateInMemory(r.job.Budget() / 2)
	// seen has, for each of a base's two bits, the sites at which it was set and those at which it was clear.
	seen := make([][4]uint64, len(reference))
	for _, s := range r.Kept {
		g, err := r.genotypeOf(ctx, s)
		if err != nil {
			return err
		}
		s.CoreCost = lettersInEither(without(r.marginal, g.callable), nil)
		p := r.profileOf(&g, reference)
		for i, w := range p.bits {
			for j, sites := range [4]uint64{w.low, ^w.low, w.high, ^w.high} {
				seen[i][j] |= sites & w.has
			}
		}
		var errBits, errMissing error
		s.bits, errBits = store.Put(r.profiles, p.bits)
		s.missing, errMissing = store.Put(r.profiles, p.missing)
		if err := cmp.Or(errBits, errMissing); err != nil {
			return err
		}
	}
	for _, s := range seen {
		r.variable = append(r.variable, s[0]&s[1]|s[2]&s[3])
	}
	return nil
}

func (r *Result) profileOf(g *genotype, reference []word) profile {
	p := profile{bits: slices.Clone(reference), missing: without(r.core, without(g.callable, g.deleted))}
	for i, position := range g.positions {
		if site, inCore := slices.BinarySearch(r.sites, position); inCore {
			setBase(p.bits, site, g.alts[i])
		}
	}
	for _, span := range p.missing {
		for site := sort.SearchInts(r.sites, span.Lo); site < len(r.sites) && r.sites[site] < span.Hi; site++ {
			p.bits[site/64].has &^= 1 << (site % 64)
		}
	}
	return p
}

// load reads a sample's profile into p, whose memory it reuses.
func (r *Result) load(s *Sample, p *profile) error {
	var errBits, errMissing error
	p.bits, errBits = store.Get(r.profiles, s.bits, p.bits[:0])
	p.missing, errMissing = store.Get(r.profiles, s.missing, p.missing[:0])
	return cmp.Or(errBits, errMissing)
}
