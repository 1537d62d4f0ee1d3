package distances

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A square is a full table, with NaN for a missing pair.
type square [][]float64

func newSquare(n int, distance func(a, b int) float64) square {
	s := make(square, n)
	for a := range s {
		s[a] = make([]float64, n)
		for b := range a {
			s[a][b] = distance(a, b)
			s[b][a] = s[a][b]
		}
	}
	return s
}

func (s square) filled(standIn float64) square {
	return newSquare(len(s), func(a, b int) float64 {
		if math.IsNaN(s[a][b]) {
			return standIn
		}
		return s[a][b]
	})
}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tableDir(t *testing.T) *store.Dir {
	dir := store.NewDir(t.TempDir())
	t.Cleanup(dir.Close)
	return dir
}

// tableOf adds the pairs in a random order. Without names, each is named by its index.
func tableOf(t *testing.T, s square, memory int64, names ...string) *Table {
	for i := len(names); i < len(s); i++ {
		names = append(names, strconv.Itoa(i))
	}
	table := New(tableDir(t), memory, names, Meaning{Nouns: "things", Value: "distance"})
	for _, k := range rand.New(rand.NewPCG(uint64(memory), 1)).Perm(len(s) * len(s)) {
		if a, b := k/len(s), k%len(s); a != b && (a < b) == ((a+b)%2 == 0) && !math.IsNaN(s[a][b]) {
			must(t, table.Add(a, b, s[a][b]))
		}
	}
	return table
}

func newickOf(t *testing.T, table *Table) string {
	tree, err := table.Tree(t.Context())
	must(t, err)
	var text strings.Builder
	must(t, tree.WriteNewick(&text))
	return text.String()
}

// splits holds the length of each branch, under the tips on the side without tip 0.
type splits map[string]float64

func (s splits) add(tips []int, n int, length float64) {
	key := make([]bool, n)
	for i := range key {
		key[i] = slices.Contains(tips, i) != slices.Contains(tips, 0)
	}
	s[fmt.Sprint(key)] += length
}

// readNewick reads a tree whose names are the numbers below n.
func readNewick(text string, n int) splits {
	found, open := splits{}, [][]int{nil}
	var last []int
	for _, word := range strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ", ",", " ", ":", " :", ";", "").Replace(text)) {
		switch top := len(open) - 1; word[0] {
		case '(':
			open = append(open, nil)
		case ')':
			last, open = open[top], open[:top]
		case ':':
			length, _ := strconv.ParseFloat(word[1:], 64)
			found.add(last, n, length)
			open[top] = append(open[top], last...)
		default:
			tip, _ := strconv.Atoi(word)
			last = []int{tip}
		}
	}
	return found
}

// naiveJoining searches all pairs at every step. It also says whether no branch is negative.
func naiveJoining(s square) (found splits, positive bool) {
	n, found := len(s), splits{}
	var tips [][]int
	for i := range n {
		tips = append(tips, []int{i})
	}
	for m := n; m > 2; m-- {
		u := make([]float64, m)
		for i, row := range s {
			for _, distance := range row {
				u[i] += distance / float64(m-2)
			}
		}
		a, b := 0, 1
		for i := range m {
			for k := range i {
				if s[i][k]-u[i]-u[k] < s[a][b]-u[a]-u[b] {
					a, b = k, i
				}
			}
		}
		found.add(tips[a], n, (s[a][b]+u[a]-u[b])/2)
		found.add(tips[b], n, (s[a][b]+u[b]-u[a])/2)
		for k := range m {
			if k != a && k != b {
				s[a][k] = (s[a][k] + s[b][k] - s[a][b]) / 2
				s[k][a] = s[a][k]
			}
		}
		tips[a] = slices.Concat(tips[a], tips[b])
		tips, s = slices.Delete(tips, b, b+1), slices.Delete(s, b, b+1)
		for i := range s {
			s[i] = slices.Delete(s[i], b, b+1)
		}
	}
	found.add(tips[1], n, s[0][1])
	return found, slices.Min(slices.Collect(maps.Values(found))) >= 0
}

func TestTreeEqualsNaiveJoining(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0))
		n, groups := rapid.IntRange(2, 50).Draw(r, "names"), rapid.IntRange(1, 6).Draw(r, "groups")
		floor := rapid.SampledFrom([]float64{0, 3}).Draw(r, "floor")
		s := newSquare(n, func(a, b int) float64 { return floor + random.Float64() + math.Abs(float64(a%groups-b%groups)) })
		if n > 8 { // one stand-in makes no tie
			s[1][0], s[0][1] = math.NaN(), math.NaN()
		}
		table := tableOf(t, s, 1<<30)
		table.meaning.StandIn = floor + 1.5
		got := readNewick(newickOf(t, table), n)
		want, positive := naiveJoining(s.filled(table.StandIn()))
		for split, length := range want {
			if other, found := got[split]; !found || other < 0 || positive && math.Abs(other-length) > 1e-9 {
				r.Fatalf("the branch %s of length %g is found: %t, with length %g", split, length, found, other)
			}
		}
	})
}

func naiveClusters(s square, within, standIn float64) (members []Member) {
	lowest := make([]int, len(s)) // the first name that each is connected to
	for i := range lowest {
		lowest[i] = i
	}
	for range s {
		for k := range len(s) * len(s) {
			if a, b := k/len(s), k%len(s); s[a][b] <= within {
				lowest[a] = min(lowest[a], lowest[b])
			}
		}
	}
	firsts, full := slices.Compact(slices.Sorted(slices.Values(lowest))), s.filled(standIn)
	for i := range s {
		nearest, minSum := 0, math.Inf(1)
		for a := range s {
			sum := 0.0
			for b := range s {
				if lowest[b] == lowest[i] {
					sum += full[a][b]
				}
			}
			if lowest[a] == lowest[i] && sum < minSum {
				nearest, minSum = a, sum
			}
		}
		members = append(members, Member{strconv.Itoa(i), slices.Index(firsts, lowest[i]), strconv.Itoa(nearest)})
	}
	return members
}

func TestMatrixAndClustersEqualNaiveOnes(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		cell := rapid.SampledFrom([]float64{0, 0.25, 1, 2, 3, 5, 7, 1e9, math.NaN(), math.NaN(), math.NaN()})
		s := newSquare(rapid.IntRange(0, 14).Draw(r, "names"), func(int, int) float64 { return cell.Draw(r, "cell") })
		table := tableOf(t, s, programBytes+rapid.Int64Range(0, 4000).Draw(r, "memory"))
		within := rapid.SampledFrom([]float64{0, 0.25, 2}).Draw(r, "within")
		members, err := table.Clusters(t.Context(), within)
		if want := naiveClusters(s, within, table.StandIn()); err != nil || !slices.Equal(members, want) {
			r.Fatalf("got %v and %v, want %v", members, err, want)
		}
		want := strings.Join(append([]string{"name"}, table.names...), "\t") + "\n"
		for i, row := range s {
			want += strconv.Itoa(i)
			for _, distance := range row {
				want += "\t" + strings.TrimPrefix(strconv.FormatFloat(distance, 'f', -1, 64), "NaN")
			}
			want += "\n"
		}
		if got := matrixOf(t, table, "tsv"); got != want {
			r.Fatalf("got\n%swant\n%s", got, want)
		}
	})
}

func matrixOf(t *testing.T, table *Table, format string) string {
	var text strings.Builder
	must(t, table.WriteMatrix(t.Context(), &text, format))
	return text.String()
}
