package snps

import (
	"cmp"
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// An event is a position with what happens there, in its two low bits. SNPs come last, once the depth is that of their letter.
const (
	spanEnds = iota
	spanStarts
	snpLies
	eventBits = 2
)

// minSamples returns how many of so many samples make up a percentage, and one at least.
func minSamples(samples int, percent float64) int {
	const scale = 1e6 // whole numbers keep 7 of 100 from becoming 7.000000000000001
	return max(int((int64(math.Round(percent*scale))*int64(samples)+100*scale-1)/(100*scale)), 1)
}

// findCore sweeps the callable spans and the SNPs of all samples along the reference.
func (r *Result) findCore(ctx context.Context, share float64) error {
	events := spill.NewSorter(r.job.Dir, 1, r.job.Budget(), cmp.Compare[int])
	for i := range r.Samples {
		if err := r.addEvents(ctx, &r.Samples[i], events.Writer(0)); err != nil {
			return err
		}
	}
	needed, neededWithoutOne := minSamples(len(r.Kept), share), minSamples(len(r.Kept)-1, share)
	depth, from := 0, 0
	return events.Drain(ctx, func(event int) error {
		at := event >> eventBits
		switch {
		case depth >= needed:
			r.core = appendSpan(r.core, interval{Lo: from, Hi: at})
			r.CoreLetters += int64(at - from)
		case depth >= neededWithoutOne:
			r.marginal = appendSpan(r.marginal, interval{Lo: from, Hi: at})
		}
		from = at
		switch what := event - at<<eventBits; {
		case what == spanStarts:
			depth++
		case what == spanEnds:
			depth--
		case depth >= needed && (len(r.sites) == 0 || r.sites[len(r.sites)-1] < at):
			r.sites = append(r.sites, at)
		}
		return nil
	})
}

func (r *Result) addEvents(ctx context.Context, s *Sample, out *spill.SortWriter[int]) error {
	return r.EachCall(ctx, s, func(c *Call) error {
		if c.isSNP() {
			s.SNPs++
		}
		switch {
		case s.LeftOut:
		case c.isSNP():
			out.Add(c.Lo<<eventBits + snpLies)
		case !c.IsVariant:
			out.Add(c.Lo<<eventBits + spanStarts)
			out.Add(c.Hi<<eventBits + spanEnds)
		}
		return out.Err()
	})
}

// appendSpan adds a span to those before it, and joins it with the last if they touch.
func appendSpan(spans []interval, next interval) []interval {
	switch last := len(spans) - 1; {
	case next.Len() <= 0:
	case last >= 0 && spans[last].Hi == next.Lo:
		spans[last].Hi = next.Hi
	default:
		spans = append(spans, next)
	}
	return spans
}

// without returns the letters of some spans that are in none of the others. Both lists are in order.
func without(spans, others []interval) (rest []interval) {
	for _, span := range spans {
		others = endingAfter(others, span.Lo)
		for i := 0; i < len(others) && others[i].Lo < span.Hi; i++ {
			rest = appendSpan(rest, interval{Lo: span.Lo, Hi: others[i].Lo})
			span.Lo = others[i].Hi
		}
		rest = appendSpan(rest, span)
	}
	return rest
}

// lettersInEither counts those of two lists of spans, each in order.
func lettersInEither(a, b []interval) (letters int64) {
	end := 0
	for len(a)+len(b) > 0 {
		if len(a) == 0 || len(b) > 0 && b[0].Lo < a[0].Lo {
			a, b = b, a
		}
		letters += int64(max(a[0].Hi-max(a[0].Lo, end), 0))
		end, a = max(end, a[0].Hi), a[1:]
	}
	return letters
}
