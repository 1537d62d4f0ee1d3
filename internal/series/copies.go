package series

import (
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
)

// A copySet is windows with the very same z-scores. Of neighbours at one distance the earliest is taken, so the first few
// serve every window that the later ones could. Those are hidden from the search, and have their neighbours among the first.
//
// No filter can tell windows apart that differ only by rounding, as those of a ramp do. All their pairs would be measured.
type copySet struct{ first, later []int }

// hideCopies finds the sets in a self-join that is held in memory, if any two windows far enough apart are a pair.
func (p *profiler) hideCopies() {
	whole := p.held[engine.A]
	// Under warping, windows that are no copies can be at the distance 0 too.
	if _, isZnorm := p.Metric.(metric.Correlator); !isZnorm || whole == nil || !p.self || p.Lag.Set || p.within != "" {
		return
	}
	for _, set := range whole.Copies(p.Window) {
		// No window excludes both some of the first k and some of the last k that stay.
		stay := 2 * p.k
		for stay < len(set) && (set[stay-p.k]-set[p.k-1]-1)/2 < p.Exclude {
			stay++
		}
		if stay < len(set) {
			p.copies = append(p.copies, copySet{set[:stay], set[stay:]})
			for _, i := range set[stay:] {
				whole.Hide(i)
			}
		}
	}
}

// settleCopies gives the hidden windows of the stripe their neighbours.
func (p *profiler) settleCopies() {
	for _, set := range p.copies {
		for _, i := range set.later {
			at := int64(i)
			if !p.share.owns(at) || p.isWarmingUp(at) {
				continue
			}
			p.nearest.Admit(at)
			for n, found := 0, 0; found < p.k; n++ {
				if other := int64(set.first[n]); !p.excludes(at, other) {
					p.nearest.Add(Pair{A: at, B: other})
					found++
				}
			}
		}
	}
}
