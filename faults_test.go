package seqjoin_test

import (
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/base/fault"
	"github.com/seqjoin/seqjoin/internal/base/fault/faulttest"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
)

// asText returns all results as text, or the error.
func asText[Result comparable](results iter.Seq2[Result, error]) (string, error) {
	var all []Result
	for result, err := range results {
		if err != nil {
			return "", err
		}
		all = append(all, result)
	}
	if len(all) == 0 {
		return "", nil
	}
	text, err := json.Marshal(all)
	return string(text), err
}

func savedInput(t *testing.T, name, text string) seqjoin.Input {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return seqjoin.File(path)
}

// faultyJoins returns a small join of every kind and by every route, each with results enough to spill.
func faultyJoins(t *testing.T, options seqjoin.Options) map[string]func() (string, error) {
	ctx, random := context.Background(), rand.New(rand.NewPCG(1, 2))
	var values, points, shapes strings.Builder
	values.WriteString("date,value\n")
	points.WriteString("name,x,y\n")
	shapes.WriteString("name\twkt\n")
	for i := range 160 {
		fmt.Fprintf(&values, "%d-01-01,%.2f\n", 2100-i, float64(i%16)+random.Float64())
	}
	for i := range 80 {
		x, y := random.IntN(30), random.IntN(30)
		fmt.Fprintf(&points, "p%d,%d,%d\n", i, x, y)
		if i < 40 {
			fmt.Fprintf(&shapes, "s%d\tLINESTRING(%d %d,%d %d)\n", i, x/2, y/2, random.IntN(15), random.IntN(15))
		}
	}
	unit := randomDNA(1, 200)
	genome := savedInput(t, "a.fa", ">a\n"+unit+"NN"+randomDNA(2, 300)+unit+"\n>b\n"+unit+"\n")
	series := savedInput(t, "a.csv", values.String())
	table, layer := savedInput(t, "b.csv", points.String()), savedInput(t, "c.tsv", shapes.String())

	joins := map[string]func() (string, error){}
	for _, predictor := range []string{"seed", "frequency"} {
		o := seqjoin.SequenceOptions{Options: options, Window: 48, Edits: 1, Predictor: predictor, Cigar: seqjoin.CigarM}
		o.PageSize = 128
		joins["dna/"+predictor] = func() (string, error) { return asText(seqjoin.DNA(ctx, o, genome)) }
	}
	sequences := seqjoin.SequenceOptions{Options: options, Window: 48}
	joins["dna/pairs"] = func() (string, error) { return asText(seqjoin.DNAPairs(ctx, sequences, genome, genome)) }
	joins["protein"] = func() (string, error) { return asText(seqjoin.Protein(ctx, sequences, genome)) }
	for _, predictor := range []string{"mr", "sorted"} {
		o := seqjoin.SeriesOptions{Options: options, Window: 16, Eps: new(0.9), Predictor: predictor}
		joins["series/"+predictor] = func() (string, error) { return asText(seqjoin.Series(ctx, o, series)) }
	}
	windows := seqjoin.SeriesOptions{Options: options, Window: 16}
	joins["series/top"] = func() (string, error) { return asText(seqjoin.SeriesTop(ctx, windows, 2, series)) }
	windows2 := seqjoin.SeriesOptions{
		Options: options, Window: 16, Eps: new(0.1), Returns: true, DropMissing: true, Metric: "linf",
	}
	joins["series/pairs"] = func() (string, error) { return asText(seqjoin.SeriesPairs(ctx, windows2, series, series)) }
	for _, method := range methods.Names() {
		o := seqjoin.PointOptions{Options: options, Eps: new(5.0), Method: method}
		joins["points/"+method] = func() (string, error) { return asText(seqjoin.Points(ctx, o, table, table)) }
	}
	few := savedInput(t, "d.csv", "name,x,y\nnear,1,1\nfar,20,20\n")
	joins["points/ids"] = func() (string, error) {
		return asText(seqjoin.Points(ctx, seqjoin.PointOptions{Options: options, KNN: 2, ID: "name"}, few, table))
	}
	joins["points/nearest"] = func() (string, error) {
		return asText(seqjoin.Points(ctx, seqjoin.PointOptions{Options: options, KNN: 3}, table))
	}
	joins["shapes"] = func() (string, error) {
		return asText(seqjoin.Shapes(ctx, seqjoin.ShapeOptions{Options: options}, layer))
	}
	line := savedInput(t, "e.tsv", "name\twkt\nroad\tLINESTRING(0 0,4 4)\n")
	joins["shapes/three"] = func() (string, error) {
		return asText(seqjoin.Shapes(ctx, seqjoin.ShapeOptions{Options: options, ID: "name"}, line, layer, line))
	}
	edges := savedInput(t, "f.tsv", "0\t0\n0\t1\n1\t0\n")
	joins["schedule"] = func() (string, error) {
		return asText(seqjoin.Schedule(ctx, seqjoin.ScheduleOptions{Options: seqjoin.Options{Buffer: 2}}, edges))
	}
	return joins
}

func TestEveryFaultGivesTheResultOrAnError(t *testing.T) {
	options := seqjoin.Options{Threads: 2, Memory: 16 << 10, PageSize: 512, Buffer: 4, Plan: "pm-nlj", TempDir: t.TempDir()}
	for name, join := range faultyJoins(t, options) {
		t.Run(name, func(t *testing.T) {
			counts := faulttest.Sweep(t, join)
			if counts[fault.ReadInput] == 0 || name != "schedule" && counts[fault.ReadTemporary] == 0 {
				t.Errorf("operations go unseen: %v", counts)
			}
			if left, err := os.ReadDir(options.TempDir); err != nil || len(left) > 0 {
				t.Errorf("left %v, %v", left, err)
			}
		})
	}
}

func randomDNA(seed uint64, n int) string {
	e := evolver{Rand: rand.New(rand.NewPCG(seed, 1)), alphabet: "ACGT"}
	return string(e.fresh(n))
}
