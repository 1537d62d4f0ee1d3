package search

import (
	"fmt"

	"github.com/seqjoin/seqjoin/internal/engine"
)

// usualLetters is the guess at the size of a text that does not tell it, such as a pipe.
const usualLetters = 50e6

// A forecast warns of a search that is long, or that has too many hits to be of use.
type forecast struct {
	// letters is the guess at the size of all texts, and passed counts those before the round at hand.
	letters, passed float64
	// cost and hits are for each letter of random texts.
	cost, hits float64
	hasWarned  bool
}

// views returns how many letters of views each letter of a text makes.
func (s *Searcher) views() float64 {
	if s.ForwardOnly || s.texts[0].isProtein {
		return 1
	}
	return 2
}

func (s *Searcher) guessViewLetters() (letters float64) {
	for _, source := range s.sources {
		letters += float64(source.Letters)
		if source.Letters == 0 {
			letters += usualLetters
		}
	}
	return letters * s.views()
}

// chanceOfHit estimates how often a position of a random text is a hit. With gaps, only the best of neighbouring ends is one.
func (s *Searcher) chanceOfHit(letters []byte) float64 {
	const maxGappedChance = 0.25
	chance := s.chance(letters, s.limit(len(letters)), !s.Gapless)
	if !s.Gapless && len(s.PAM) == 0 && s.limit(len(letters)) > 0 {
		chance = min(chance/2, maxGappedChance)
	}
	return chance * s.chance(s.PAM, 0, false)
}

func (s *Searcher) beginForecast() {
	f, isKnown := &s.forecast, true
	for _, source := range s.sources {
		f.letters, isKnown = f.letters+float64(source.Letters), isKnown && source.Letters > 0
	}
	for _, b := range s.batches {
		f.cost, f.hits = f.cost+b.cost*s.views(), f.hits+b.hits*s.views()
		if b.keyLength > 0 {
			f.cost += s.planner.prices.lookup * s.views()
		}
	}
	if isKnown {
		s.job.Progress.Expect(int(f.letters) * len(s.batches) / max(s.job.Shard.Count, 1))
	}
}

// forecastAt warns before a round. Repeats have more hits than chance gives, so it also goes by the earlier rounds.
func (s *Searcher) forecastAt(r *round) {
	f, found := &s.forecast, 0.0
	for _, k := range s.kernels {
		found += float64(k.work.hits)
	}
	letters := max(f.letters, f.passed+float64(r.to-r.from))
	hits := max(f.hits, found/max(f.passed, 1)) * letters
	if hits >= engine.HugeOutput && !f.hasWarned {
		f.hasWarned = true
		s.job.Warn(fmt.Sprintf("expect about %s hits: allow fewer edits, or give longer patterns", engine.RoughCount(hits)))
	}
	s.job.WarnIfSlow(f.cost*letters/float64(max(s.job.Shard.Count, 1)),
		"the patterns are many, and allow many edits for their length; allow fewer, or use --mismatches")
	f.passed += float64(r.to - r.from)
}
