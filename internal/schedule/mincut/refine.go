package mincut

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/schedule/tournament"
)

const (
	passes            = 4
	maxFruitlessMoves = 50 // so many moves without a better cut end a pass
)

// bounds limit the weight of side 0.
type bounds struct{ min, max int }

// A bisection is the state of one pass of Fiduccia and Mattheyses, "A
// Linear-Time Heuristic for Improving Network Partitions".
type bisection struct {
	*hypergraph
	sides       []uint8
	counts      [][2]int32 // by net: its nodes on each side
	costs       []int64    // by node: how the cut grows if it moves
	moved       []bool
	movable     [2]*tournament.Tree
	weight, cut int
}

// refine brings the sides within bounds, give or take less than a node, and
// lowers the number of cut nets, which it returns.
func (h *hypergraph) refine(sides []uint8, b bounds) (cut int) {
	for range passes {
		var changed bool
		cut, changed = h.newBisection(sides).pass(b)
		if !changed {
			break
		}
	}
	return cut
}

func (h *hypergraph) newBisection(sides []uint8) *bisection {
	n := len(sides)
	s := &bisection{
		hypergraph: h, sides: sides, counts: make([][2]int32, len(h.nets.ends)), costs: make([]int64, n),
		moved: make([]bool, n), movable: [2]*tournament.Tree{tournament.New(n), tournament.New(n)},
	}
	for net := range s.counts {
		count, pins := &s.counts[net], h.nets.at(net)
		for _, node := range pins {
			count[sides[node]]++
		}
		whole := count[0] == 0 || count[1] == 0
		if !whole {
			s.cut++
		}
		for _, node := range pins {
			if whole {
				s.costs[node]++
			} else if count[sides[node]] == 1 {
				s.costs[node]--
			}
		}
	}
	for node, side := range sides {
		s.movable[side].Set(node, s.costs[node])
		s.weight += h.weights[node] * int(1-side)
	}
	return s
}

// pass moves each node at most once, cheapest first, and keeps the best balanced state.
func (s *bisection) pass(b bounds) (cut int, changed bool) {
	var moves []int
	slack, kept := slices.Max(s.weights)-1, -1
	for kept < 0 || len(moves)-kept < maxFruitlessMoves {
		if s.weight >= b.min-slack && s.weight <= b.max+slack && (kept < 0 || s.cut < cut) {
			kept, cut = len(moves), s.cut
		}
		node, ok := s.cheapest(b)
		if !ok {
			break
		}
		s.move(node)
		moves = append(moves, node)
	}
	// No move can leap over the slack, so some state was balanced.
	for _, node := range moves[kept:] {
		s.sides[node] ^= 1
	}
	return cut, kept > 0
}

func (s *bisection) cheapest(b bounds) (node int, ok bool) {
	first, hasFirst := s.movable[0].Min()
	second, hasSecond := s.movable[1].Min()
	if s.weight > b.max || s.weight >= b.min && hasFirst && (!hasSecond || s.costs[first] <= s.costs[second]) {
		return first, hasFirst
	}
	return second, hasSecond
}

func (s *bisection) move(node int) {
	from, to := s.sides[node], s.sides[node]^1
	s.movable[from].Set(node, tournament.Absent)
	s.moved[node], s.sides[node] = true, to
	s.cut += int(s.costs[node])
	s.weight += s.weights[node] * (int(from) - int(to))
	for _, net := range s.netsOf.At(node) {
		count := &s.counts[net]
		count[from]--
		count[to]++
		var change [2]int64 // in the cost of the net's other nodes, by side
		if count[to] == 1 {
			change[from]--
		}
		if count[from] == 1 {
			change[from]--
		}
		if count[to] == 2 {
			change[to]++
		}
		if count[from] == 0 {
			change[to]++
		}
		if change == [2]int64{} {
			continue
		}
		for _, other := range s.nets.at(int(net)) {
			if side := s.sides[other]; !s.moved[other] {
				s.costs[other] += change[side]
				s.movable[side].Set(int(other), s.costs[other])
			}
		}
	}
}
