package vectors

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/mrindex"
	"github.com/seqjoin/seqjoin/predmatrix"
)

func TestScreenPassesEveryClosePairOnce(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		dims, norm := 1+random.IntN(12), simd.Norm(random.IntN(3))
		layout := Layout{Dims: dims, Lead: 1 + random.IntN(dims), Payload: 1, PagePoints: 8 + random.IntN(300)}
		level := []float64{0, 1e3, 1e8, 1e20}[random.IntN(4)]
		step := 0.1
		layout.Coarse = random.IntN(3) == 0
		if layout.Coarse {
			level, step = []float64{0, -MaxCoarse, MaxCoarse - 1}[random.IntN(3)], 13*Quantum
		}
		points := make([]mrindex.Box, 2+random.IntN(400))
		var records []uint32
		for i := range points {
			for range dims {
				points[i].Lo = append(points[i].Lo, level+step*float64(random.IntN(6)))
				records = append(records, Encode(points[i].Lo[len(points[i].Lo)-1]))
			}
			points[i].Hi, records = points[i].Lo, append(records, uint32(i))
		}
		radius := BoxDistance(norm, points[0], points[1], dims)

		job := &engine.Job{Threads: 2, Memory: int64(random.IntN(1e5)), Dir: store.NewDir(outer.TempDir())}
		defer job.Dir.Close()
		builder := NewBuilder(job, layout, int64(random.IntN(1e6)), records[:len(points)/2*layout.Width()])
		for i := range points {
			if err := builder.Add(i%2, int64(i), slices.Clone(records[i*layout.Width():][:layout.Width()])); err != nil {
				t.Fatal(err)
			}
		}
		set, err := builder.Finish(outer.Context())
		pages := make([]Page, set.Pages())
		for i := 0; err == nil && i < len(pages); i++ {
			err = set.Load(i, &pages[i])
		}
		if err != nil {
			t.Fatal(err)
		}

		passed := make([]int, len(points)*len(points))
		screen := Screen{Norm: norm, Radius: radius}
		shape := engine.Shape{Rows: len(pages), Cols: len(pages), Self: true}
		for stripe := range predmatrix.Stripes(shape.NewBuilder, 1+random.Int64N(50),
			NearPages(set, set, norm, true, func(int) float64 { return radius })) {
			for row := range pages {
				for _, col := range stripe.Row(row) {
					screen.Join(&pages[row], &pages[col], func(i, j int, partners uint64) {
						for ; partners != 0; partners &= partners - 1 {
							a := int(pages[row].PayloadOf(i)[0])
							b := int(pages[col].PayloadOf(j + bits.TrailingZeros64(partners))[0])
							passed[min(a, b)*len(points)+max(a, b)]++
						}
					})
				}
			}
		}
		for a := range points {
			for b := a; b < len(points); b++ {
				distance, times := BoxDistance(norm, points[a], points[b], dims), passed[a*len(points)+b]
				wanted, far := a < b && distance <= radius, a == b || distance > radius+1e-5*math.Max(math.Abs(level), 1)
				if times > 1 || wanted && times == 0 || far && times > 0 {
					t.Fatalf("points %d and %d, %v apart, passed %d times at radius %v", a, b, distance, times, radius)
				}
			}
		}
	})
}
