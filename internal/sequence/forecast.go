package sequence

import (
	"fmt"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
)

// warnOf warns of settings that give a huge output even on random letters, or are slow.
func (j *Joiner) warnOf(w work, listsPairs bool) {
	const cure = "lower --edits or raise --window"
	a, b := float64(j.sides[engine.A].Letters), float64(j.sides[engine.B].Letters)
	shards := float64(max(j.job.Shard.Count, 1))
	chance := j.cells() * chanceOfPair(j.Window, j.Edits, j.commonLetters())
	j.job.WarnIfHuge(chance, "windows so short match by chance; "+cure)
	j.job.WarnIfSlow(w.nanoseconds/shards, w.cause+"; "+cure)
	// Each hit marks a pair of pages, and with tiny pages the marking itself is long.
	entries := max(float64(j.pages(engine.A))*float64(j.pages(engine.B)), 1)
	if j.self {
		entries /= 2
	}
	j.job.WarnOfPaging(-entries*math.Expm1(-w.hits/shards/entries), j.job.Frames(j.frameBytes()), j.frameBytes())

	// A shared letter starts a pair on its own diagonal, and on those up to Edits/2 to either side.
	if alike := min(a, b) * float64(j.Edits|1); listsPairs && chance < engine.HugeOutput && alike >= 5*engine.HugeOutput {
		j.job.Warn(fmt.Sprintf("--pairs writes about %s rows if the sequences are alike throughout; "+
			"without it, each region is one row", engine.RoughCount(alike)))
	}
}

// chanceOfPair is the chance that two random windows differ by exactly so many substitutions, which is less than that of a pair.
func chanceOfPair(window, edits int, alphabetSize float64) float64 {
	logFactorial := func(n int) float64 {
		value, _ := math.Lgamma(float64(n + 1))
		return value
	}
	places := logFactorial(window) - logFactorial(edits) - logFactorial(window-edits)
	return math.Exp(places + float64(edits)*math.Log(alphabetSize-1) - float64(window)*math.Log(alphabetSize))
}
