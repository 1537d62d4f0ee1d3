package distances

import (
	"context"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/unionfind"
)

// A Member is a name with its cluster.
type Member struct {
	Name string
	// Cluster counts from 0, in the order of the names.
	Cluster int
	// Representative is the member with the smallest sum of distances to the others. Ties go to the earlier name.
	Representative string
}

// A total is an exact sum of units, so that it does not depend on the order of the pairs.
type total struct{ high, low uint64 }

func (t *total) add(units uint64, times int) {
	high, low := bits.Mul64(units, uint64(times))
	low, carry := bits.Add64(t.low, low, 0)
	t.high, t.low = t.high+high+carry, low
}

func (t *total) less(u total) bool { return t.high < u.high || t.high == u.high && t.low < u.low }

// Clusters returns a member for each name, in their order. A cluster is a connected group of the pairs at a distance
// of within or less.
func (t *Table) Clusters(ctx context.Context, within float64) ([]Member, error) {
	members, sizes, err := t.link(ctx, within)
	if err != nil {
		return nil, err
	}
	totals, known := make([]total, len(members)), make([]int, len(members))
	err = t.scan(ctx, func(pairs []pair) {
		for _, p := range pairs {
			if members[p.a].Cluster != members[p.b].Cluster {
				continue
			}
			for _, i := range [2]int32{p.a, p.b} {
				totals[i].add(toUnits(p.distance), 1)
				known[i]++
			}
		}
	})
	var nearest []int // by cluster
	for i, m := range members {
		totals[i].add(toUnits(t.StandIn()), sizes[m.Cluster]-1-known[i])
		if m.Cluster == len(nearest) {
			nearest = append(nearest, i)
		} else if totals[i].less(totals[nearest[m.Cluster]]) {
			nearest[m.Cluster] = i
		}
	}
	for i, m := range members {
		members[i].Representative = t.names[nearest[m.Cluster]]
	}
	return members, err
}

// link returns the members without their representatives, and the size of each cluster.
func (t *Table) link(ctx context.Context, within float64) (members []Member, sizes []int, err error) {
	groups := make([]unionfind.Node[int], len(t.names)) // a root's value is its cluster plus 1
	err = t.scan(ctx, func(pairs []pair) {
		for _, p := range pairs {
			if p.distance <= within {
				groups[p.b].Union(&groups[p.a])
			}
		}
	})
	for i, name := range t.names {
		root := groups[i].Root()
		if root.Value == 0 {
			sizes = append(sizes, 0)
			root.Value = len(sizes)
		}
		sizes[root.Value-1]++
		members = append(members, Member{Name: name, Cluster: root.Value - 1})
	}
	return members, sizes, err
}
