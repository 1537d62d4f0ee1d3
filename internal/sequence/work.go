package sequence

import (
	"fmt"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/rare"
	"github.com/seqjoin/seqjoin/internal/sequence/seed"
)

// Rough nanoseconds on one core.
const (
	seedCost   = 60  // sampling and sorting a minimizer
	hitCost    = 25  // following two equal seeds
	repeatCost = 100 // and screening them, if they lie in repeats
	editCost   = 20  // for each edit allowed, measuring around a whole piece that is equal
	cellCost   = 1   // for each edit allowed, measuring one pair of windows where there are no seeds

	cutCost   = 25  // counting, cutting and indexing, for a letter of the target
	keyCost   = 2   // looking up a key of the query in one page
	flankCost = 0.5 // comparing the flanks of two equal keys
)

// A work is a forecast of the time that a seeding takes to reject the hits that lead to no pair. Shards on different
// CPUs must get the same figures, so each product is rounded by a conversion before it is added.
type work struct {
	nanoseconds float64
	hits        float64 // each of which marks a pair of pages
	cause       string  // for the warning, if the time is long
}

// cells returns the number of pairs of letters that the join compares.
func (j *Joiner) cells() float64 {
	cells := float64(j.sides[engine.A].Letters) * float64(j.queryLetters())
	if j.self {
		return cells / 2
	}
	return cells
}

// queryLetters counts those of each strand.
func (j *Joiner) queryLetters() int64 { return j.sides[engine.B].Letters << bit(j.BothStrands) }

// commonLetters returns the size of a uniform alphabet in which two letters are equal as often as in real sequences.
func (j *Joiner) commonLetters() float64 {
	if j.Alphabet == packed.Protein {
		return 17
	}
	return 4
}

// equalByChance returns how many of the cells begin so many equal letters, were those random.
func (j *Joiner) equalByChance(letters int) float64 {
	cells := j.cells()
	for range min(letters, 64) {
		cells /= j.commonLetters()
	}
	return cells
}

func (j *Joiner) shortPieces() string {
	return fmt.Sprintf("window/(edits+1) is %d, and pieces so short often meet by chance", j.Window/(j.Edits+1))
}

// chanceWork returns the work on random letters.
func (m *minimizers) chanceWork() work {
	if m.scheme.Seedless {
		return work{
			nanoseconds: cellCost * float64(m.Edits+1) * m.cells(), hits: math.Inf(1),
			cause: fmt.Sprintf("window/(edits+1) is %d, so every window is compared with every other", m.scheme.ExactLen),
		}
	}
	letters := m.sides[engine.A].Letters
	if !m.self {
		letters += m.sides[engine.B].Letters
	}
	hits := m.equalByChance(m.scheme.KmerLen) * 2 / float64(m.scheme.Window+1)
	return work{
		nanoseconds: float64(seedCost*m.scheme.ExpectedSeeds(letters)) + float64(hitCost*hits) +
			float64(editCost*float64(m.Edits)*m.equalByChance(m.scheme.ExactLen)),
		hits: hits, cause: m.shortPieces(),
	}
}

// repeatWork returns the nanoseconds that the hits between repeats take, going by those between some short stretches.
func (m *minimizers) repeatWork() (float64, error) {
	const stretchLetters, maxStretches = 1024, 256
	sampler := seed.NewSampler(m.Alphabet, m.scheme, m.BothStrands, engine.Shard{})
	var stretch seed.Page
	seeds := make([]seed.Seed, 0, m.scheme.ExpectedSeeds(min(m.maxLetters()/32+stretchLetters, maxStretches*stretchLetters))*9/4)
	scale := 1.0
	for side, c := range m.sides {
		stretches := min(c.Letters/(32*stretchLetters)+1, maxStretches)
		scale *= max(float64(c.Letters)/float64(stretches*stretchLetters), 1)
		for i := range stretches {
			// Each lies anywhere in its share of the side, so that those of the two sides seldom coincide.
			share := c.Letters / stretches
			start := (i*share + int64(uint64(2*i+int64(side)+1)*0x9e3779b97f4a7c15>>16%uint64(share+1))) &^ 3
			stretch.Letters = int(min(int64(stretchLetters+m.scheme.KmerLen), c.Letters-start))
			if _, err := c.File.Read(&stretch.Forward, start, stretch.Letters, 0); err != nil {
				return 0, err
			}
			stretch.Mirror.Mirror(&stretch.Forward)
			sampler.Sample(&stretch, side)
			seeds = append(seeds, stretch.Seeds...)
		}
	}
	var hits int64
	for rest := new(seed.Sorter).ByHash(seeds, 0); len(rest) > 0; {
		var group []seed.Seed
		var queries int64
		group, rest = seed.SplitGroup(rest)
		for _, s := range group {
			queries += int64(s.Page)
		}
		hits += queries * (int64(len(group)) - queries)
	}
	if m.self {
		scale /= 2
	}
	return float64(repeatCost * scale * float64(hits)), nil
}

// work goes by the plain scheme. It decides what a shard owns, so no tuning of the scheme may change it.
func (r *rarePieces) work() work {
	scheme := rare.NewScheme(r.Alphabet, r.Window, r.Edits)
	target, pieces := r.sides[engine.A].Letters, float64(scheme.EvenLen)
	lookups := r.queryLetters() * max(8, target/maxPageLetters) // once in each page of the target
	// The next piece is within one edit of about this many strings.
	near := float64(scheme.EvenLen) * 2 * r.commonLetters()
	return work{
		nanoseconds: float64(cutCost*target+keyCost*lookups) + float64(flankCost*r.equalByChance(scheme.KeyLen)/pieces) +
			float64(editCost*float64(r.Edits)*near*r.equalByChance(2*scheme.EvenLen)/pieces),
		hits: math.Inf(1), cause: r.shortPieces(),
	}
}
