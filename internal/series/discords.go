package series

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// Each round of a search for discords takes roundGrowth times as many pages of B as all before it.
const roundGrowth = 3

// maxDiscordCandidates is how many windows at a time get their exact neighbours, to raise the floor.
const maxDiscordCandidates = 1 << 12

// Discords passes to visit the n windows of A whose nearest neighbours are furthest, each with that neighbour,
// from the furthest down. It skips a window that overlaps one before, and stops at the first error.
func (j *Joiner) Discords(ctx context.Context, n int, visit func(Pair) error) error {
	if err := j.warnOfGaps(ctx); err != nil {
		return err
	}
	found, err := j.collectPairs(ctx, collect.ByFarness, func(found *spill.Sorter[Pair]) error {
		discords := discordSearch{n: n}
		return j.inStripes(ctx, 1, nil, func(p *profiler) error {
			discords.profiler = p
			if err := discords.search(ctx); err != nil {
				return err
			}
			return p.visitWanted(ctx, adder(found))
		})
	})
	if err != nil {
		return err
	}
	top := collect.NewTop(n, j.Window)
	return j.drainSome(ctx, found, top.Full, func(pair Pair) error {
		if !top.Take(Pair{A: pair.A}) {
			return nil
		}
		return visit(pair)
	})
}

// A discordSearch drops each window as soon as it has a neighbour nearer than a floor, below which the n-th discord cannot lie.
type discordSearch struct {
	*profiler
	n int
	// settled holds windows with their true nearest neighbours.
	settled []Pair
}

// search finds the exact neighbour of each window that stays above the floor. Over the rounds, such a window meets
// every page of B.
func (s *discordSearch) search(ctx context.Context) error {
	if s.n > maxDiscordCandidates || int64(s.n) > s.starts(engine.A)/int64(4*s.Window) { // a floor would drop little
		return s.complete(ctx)
	}
	all, _, err := s.predictWalk(ctx, math.Inf(1))
	if err != nil {
		return err
	}
	s.job.Stats.Predictor.Add("mr")
	if s.hints != nil {
		if err := s.settle(ctx, all.matrix, s.hints.discords); err != nil {
			return err
		}
	}
	pages := s.pages(engine.B)
	for done, end := 0, 1; done < pages; done, end = end, end*(1+roundGrowth) {
		if err := s.raiseFloor(ctx, all.matrix); err != nil {
			return err
		}
		err := s.walkWanted(ctx, all.matrix, func(row, col int) bool {
			turn := turnOf(col-row, pages)
			return done <= turn && turn < end
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// turnOf ranks the n offsets between two pages from 0 to n-1. The nearest come first, alternately before and after.
func turnOf(offset, n int) int {
	offset = (offset%n + n) % n
	return max(min(2*offset, 2*(n-offset)-1), 0)
}

// walkWanted joins the chosen entries in the rows that hold a wanted window.
func (s *discordSearch) walkWanted(ctx context.Context, all *predmatrix.Matrix, chosen func(row, col int) bool) error {
	builder, step := s.shape().NewBuilder(), int64(s.step)
	for position := s.share.first; position < s.share.end; position++ {
		if s.nearest.Bound(position) < 0 {
			continue
		}
		row := int(position / step)
		for _, col := range all.Row(row) {
			if chosen(row, int(col)) {
				builder.Mark(row, int(col))
			}
		}
		position = int64(row+1)*step - 1
	}
	return s.joinPages(ctx, s.job, prediction{matrix: builder.Matrix()}, s.nearest.Shared)
}

// raiseFloor finds the exact neighbours of the windows with the greatest bounds. If n of them lie two windows apart,
// the least of their distances is a floor; the package's doc says why.
func (s *discordSearch) raiseFloor(ctx context.Context, all *predmatrix.Matrix) error {
	if err := s.propagate(ctx); err != nil {
		return err
	}
	var peaks []int64
	for _, peak := range s.furthestApart(s.peaks(), s.Window) {
		peaks = append(peaks, peak.A)
	}
	return cmp.Or(s.settle(ctx, all, peaks), s.propagate(ctx))
}

// settle finds the exact neighbours of some windows, and raises the floor by them.
func (s *discordSearch) settle(ctx context.Context, all *predmatrix.Matrix, positions []int64) error {
	only := map[int64]bool{}
	for _, position := range positions {
		isSettled := slices.ContainsFunc(s.settled, func(p Pair) bool { return p.A == position })
		if !isSettled && s.nearest.Bound(position) >= 0 {
			only[position] = true
		}
	}
	s.nearest.Only = only
	err := s.walkWanted(ctx, all, func(_, _ int) bool { return true })
	s.nearest.Only = nil
	if err != nil {
		return err
	}
	for position := range only {
		if s.nearest.Bound(position) >= 0 { // else it has fallen below the floor, and its neighbour is not exact
			s.settled = s.nearest.AppendPairs(s.settled, position)
		}
	}
	if apart := s.furthestApart(s.settled, s.Window); len(apart) == s.n {
		s.nearest.Floor = max(s.nearest.Floor, apart[s.n-1].Distance)
	}
	s.settled = slices.DeleteFunc(s.settled, func(p Pair) bool { return p.Distance < s.nearest.Floor })
	return nil
}

// peaks cuts the stripe into blocks, and returns the window with the greatest finite bound in each.
func (s *discordSearch) peaks() (peaks []Pair) {
	length := max(int64(s.Window), s.share.size()/(16*maxDiscordCandidates))
	for first := s.share.first; first < s.share.end; first += length {
		peak := Pair{Distance: -1}
		for position := first; position < min(first+length, s.share.end); position++ {
			if bound := s.nearest.Bound(position); bound > peak.Distance && !math.IsInf(bound, 1) {
				peak = Pair{A: position, Distance: bound}
			}
		}
		if peak.Distance >= 0 {
			peaks = append(peaks, peak)
		}
	}
	return peaks
}

// furthestApart takes up to n of the pairs from the furthest down, with their first windows two windows apart.
func (s *discordSearch) furthestApart(pairs []Pair, window int) (taken []Pair) {
	slices.SortFunc(pairs, collect.ByFarness)
	top := collect.NewTop(s.n, 2*window)
	for _, pair := range pairs {
		if top.Take(Pair{A: pair.A}) {
			taken = append(taken, pair)
		}
	}
	return taken
}
