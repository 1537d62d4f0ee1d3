package search

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
)

const bases, acids = "ACGT", "ACDEFGHIKLMNPQRSTVWY"

func randomSettings(random *rand.Rand) settings {
	o := settings{
		threads: pick(random, 1, 1, 3), pageSize: pick(random, 0, 64, 64, 128, 512), buffer: pick(random, 0, 0, 2, 5),
		shards: pick(random, 0, 0, 0, 2), memory: pick[int64](random, 1<<18, 1<<22, 1<<24),
	}
	switch random.IntN(5) {
	case 0:
	case 1: // scans
		o.prices = &prices{scan: pick(random, 0.001, 0.1), lookup: 1e9, column: 1}
	default: // tables, of any key
		o.prices = &prices{scan: 1e9, entry: pick(random, 1.0, 1e3), build: pick(random, 1e4, 1e6, 1e9), mismatch: 1, column: 1e6}
	}
	return o
}

// codons has one for each of acids.
var codons = strings.Fields("GCT TGC GAT GAA TTC GGA CAT ATA AAG TTA ATG AAC CCG CAA AGA AGT ACC GTG TGG TAC")

// spelt returns a text that a pattern matches.
func (c *trial) spelt(random *rand.Rand, pattern string) string {
	return strings.Map(func(r rune) rune {
		meaning := baseMeanings[byte(r)]
		if c.protein {
			meaning = acidMeanings[byte(r)]
		}
		if meaning == "" {
			return r
		}
		return rune(meaning[random.IntN(len(meaning))])
	}, pattern)
}

// randomTrial plants patterns at about their limit of edits, among repeats and unknown letters, and cuts records anywhere.
func randomTrial(random *rand.Rand, protein bool) *trial {
	c := &trial{protein: protein, textIsProtein: protein && random.IntN(2) == 0}
	c.Gapless, c.ForwardOnly, c.MaskLower = random.IntN(3) == 0, random.IntN(6) == 0, random.IntN(6) == 0
	c.Circular, c.Edits = random.IntN(4) == 0, pick(random, 0, 1, 1, 2, 3, 4, 7)
	if !c.Gapless && random.IntN(3) == 0 {
		c.percent = pick(random, 3, 10, 10, 15, 29, 45)
	}
	alphabet, codes := bases, "RYSWKMBDHVN"
	if protein {
		alphabet, codes = acids, "BZJXUO"
	}
	for range 1 + random.IntN(4) {
		m := max(pick(random, 6, 9, 15, 16, 17, 20, 23, 31, 32, 33, 63, 64, 65, 100, 129, 200), pick(random, 2, 5)*c.Edits+1)
		letters := randomLetters(random, alphabet, m)
		switch random.IntN(6) {
		case 0:
			letters = mutated(random, alphabet, strings.Repeat(letters[:pick(random, 1, 1, 2, 3)], m)[:m], random.IntN(3), true)
		case 1:
			letters = mutated(random, codes, letters, 1+random.IntN(4), true)
		case 2:
			if n := len(c.patterns); n > 0 { // an allele
				letters = mutated(random, alphabet, c.patterns[n-1], random.IntN(3), true)
			}
		}
		c.patterns = append(c.patterns, letters)
	}
	return c
}

func (c *trial) plant(random *rand.Rand) {
	alphabet := bases
	if c.protein {
		alphabet = acids
	}
	piece := func() string {
		own := c.spelt(random, pick(random, c.patterns...))
		switch random.IntN(8) {
		case 0:
			return randomLetters(random, alphabet, random.IntN(100))
		case 1:
			return strings.Repeat(own[:pick(random, 1, 1, 2, 3)], pick(random, 30, 63, 64, 65, 66, 90)+pick(random, 0, len(own)))
		}
		own = mutated(random, alphabet+"X", own, max(0, c.allows(len(own))+pick(random, -2, -1, 0, 0, 0, 1)), c.Gapless)
		if c.PAMBefore {
			return c.spelt(random, string(c.PAM)) + own
		}
		return own + c.spelt(random, string(c.PAM))
	}
	for range 1 + random.IntN(2) {
		var text string
		for range 1 + random.IntN(10) {
			text += c.written(random, piece())
		}
		if random.IntN(20) == 0 && !c.Circular { // several rounds of a stream
			text += c.written(random, strings.Repeat("X", 2200)) + text
			text += c.written(random, randomLetters(random, alphabet, 2200)) + text[:len(text)-2200]
		}
		turn := random.IntN(len(text) + 1)
		text = text[turn:] + text[:turn]
		var records []string
		for range pick(random, 0, 0, 1, 3, 8) {
			at := random.IntN(min(len(text), 300) + 1)
			records, text = append(records, text[:at]), text[at:]
		}
		c.texts = append(c.texts, append(records, text))
	}
}

// written returns a piece as it stands in a text: on any strand, in any frame, and sometimes with odd letters.
func (c *trial) written(random *rand.Rand, piece string) string {
	if c.protein && !c.textIsProtein {
		coding := randomLetters(random, bases, random.IntN(3))
		for _, acid := range []byte(piece) {
			coding += append(codons, pick(random, "TAA", "ANA"))[(strings.IndexByte(acids, acid)+21)%21]
		}
		piece = coding
	}
	if !c.textIsProtein && random.IntN(2) == 0 {
		piece = otherStrand(piece)
	}
	switch random.IntN(10) {
	case 0:
		return strings.ToLower(piece)
	case 1:
		return strings.ReplaceAll(piece, "T", "U") + randomLetters(random, "NRB*-", random.IntN(3))
	}
	return piece
}

// forTrials runs a check on seeded trials, and requires that they have results under both kinds of plan.
func forTrials(t *testing.T, check func(t *rapid.T, random *rand.Rand) (results int, s *Searcher)) {
	t.Parallel()
	found := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		// rapid favours small numbers, which would repeat trials.
		seeds := rapid.SliceOfN(rapid.Uint64(), 2, 2).Draw(t, "seeds")
		results, s := check(t, rand.New(rand.NewPCG(seeds[0], seeds[1])))
		if len(s.batches) > 0 {
			found[s.batches[0].keyLength > 0] += results
		}
	})
	if found[false] == 0 || found[true] == 0 {
		t.Errorf("scans gave %d results and tables %d", found[false], found[true])
	}
}

func TestHitsEqualTheNaiveOnes(t *testing.T) {
	modes := map[string]func(c *trial, random *rand.Rand){
		"dna":     func(*trial, *rand.Rand) {},
		"protein": func(c *trial, random *rand.Rand) { c.MinCover = pick(random, 100.0, 100, 70) },
		"cover":   func(c *trial, random *rand.Rand) { c.MinCover, c.Circular = pick(random, 30.0, 60, 95), false },
		"exact":   func(c *trial, random *rand.Rand) { c.ExactEnd = pick(random, 1, 3, 8) },
		"pam": func(c *trial, random *rand.Rand) {
			c.PAM, c.PAMBefore = []byte(pick(random, "NGG", "TTTV", "G", "NNGRRT", "NNNNNNNNAC")), random.IntN(2) == 0
		},
	}
	for name, set := range modes {
		t.Run(name, func(t *testing.T) {
			forTrials(t, func(t *rapid.T, random *rand.Rand) (int, *Searcher) {
				c := randomTrial(random, name == "protein")
				set(c, random)
				c.plant(random)
				hits, s := checkHits(t, c, randomSettings(random))
				return len(hits), s
			})
		})
	}
}

func TestBestAndCountsEqualTheNaiveOnes(t *testing.T) {
	forTrials(t, func(t *rapid.T, random *rand.Rand) (int, *Searcher) {
		c := randomTrial(random, random.IntN(5) == 0)
		c.MinCover = pick(random, 100.0, 60)
		c.plant(random)
		hits, _ := results(t, c, settings{memory: 1 << 22}, (*Searcher).Hits)
		c.Best = random.IntN(4) > 0 && len(hits) < 2000
		if c.Best {
			best, _ := results(t, c, randomSettings(random), (*Searcher).Hits)
			hits = c.naiveBest(hits)
			requireSame(t, best, hits)
		}
		tally := map[Count]int64{}
		for _, h := range hits {
			tally[Count{h.Pattern, h.Text, h.Edits, 0}]++
		}
		var want []Count
		for text := range c.texts {
			for number, letters := range c.patterns {
				before := len(want)
				for edits := range len(letters) {
					if n := tally[Count{number, text, edits, 0}]; n > 0 {
						want = append(want, Count{number, text, edits, n})
					}
				}
				if len(want) == before {
					want = append(want, Count{Pattern: number, Text: text})
				}
			}
		}
		counts, s := results(t, c, randomSettings(random), (*Searcher).Counts)
		requireSame(t, counts, want)
		return len(hits), s
	})
}

func TestProductsEqualTheNaiveOnes(t *testing.T) {
	forTrials(t, func(t *rapid.T, random *rand.Rand) (int, *Searcher) {
		c := randomTrial(random, false)
		c.MaxProduct, c.ExactEnd, c.percent = pick(random, 40, 200, 700), pick(random, 0, 0, 2), min(c.percent, 15)
		c.patterns = slices.Concat(c.patterns, []string{pick(random, c.patterns[0], c.spelt(random, otherStrand(c.patterns[0])))})
		c.patterns = c.patterns[len(c.patterns)%2:]
		c.plant(random)
		if counts, s := results(t, c, settings{memory: 1 << 22}, (*Searcher).Counts); slices.ContainsFunc(counts, isMany) {
			return 0, s // the products of two long repeats are too many for a test
		}
		products, s := results(t, c, randomSettings(random), (*Searcher).Products)
		requireSame(t, products, c.naiveProducts())
		return len(products), s
	})
}

func isMany(c Count) bool { return c.Hits > 100 }
