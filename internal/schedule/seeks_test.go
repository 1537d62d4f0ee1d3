package schedule

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

func TestReadingAheadAddsNoRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := newProblem(drawMatrix(t), Options{Buffer: rapid.IntRange(2, 30).Draw(t, "buffer")})
		route, err := planners[rapid.SampledFrom([]string{"square", "pm-nlj", "om", "sorting"}).Draw(t, "plan")](p)
		if err != nil {
			t.Fatal(err)
		}
		if before, after := p.volume(route), p.volume(p.readAhead(route)); after > before {
			t.Fatalf("%d reads became %d", before, after)
		}
	})
}

func TestAutoReadsABandInRuns(t *testing.T) {
	band := build(200, 200, false, func(r, c int) bool { return c == r || c == r+1 })
	for buffer, maxSeeks := range map[int]int{24: 40, 400: 2} {
		var head Head
		steps, seeks := record(t, band, Options{Buffer: buffer}), 0
		for _, step := range steps {
			if head.Seeks(band, step.Load) {
				seeks++
			}
		}
		if len(steps) != 400 || seeks > maxSeeks {
			t.Errorf("buffer %d: %d reads and %d seeks, want 400 and at most %d", buffer, len(steps), seeks, maxSeeks)
		}
	}
}

func TestAutoTradesFewReadsForSeeks(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	p := newProblem(build(90, 90, false, func(int, int) bool { return random.IntN(4) == 0 }), Options{Buffer: 12})
	s := newSearch(p, p.total(rowByRow(p)))
	if err := s.improve(); err != nil {
		t.Fatal(err)
	}
	minReads, before := p.price(s.best)
	s.saveSeeks()
	if reads, after := p.price(s.best); 10*reads > 11*minReads || after > 0.8*before {
		t.Errorf("%d reads in %g s became %d in %g s", minReads, before, reads, after)
	}
}
