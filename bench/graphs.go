package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// pageBases is a page of 4 KB at a byte a base, as in Kahveci, Lang and Singh.
	pageBases = 4096
	// sharedBases is the exact match that links two pages of human-repeats.
	sharedBases = 50
)

// A graph is a set of edges, each a page of R and a page of S.
type graph map[[2]int]bool

// text returns the graph as seqjoin schedule reads it.
func (g graph) text() []byte {
	var text []byte
	for _, edge := range slices.SortedFunc(maps.Keys(g), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		text = fmt.Appendf(text, "%d\t%d\n", edge[0], edge[1])
	}
	return text
}

// runGraphs writes the graphs that the plans suite reads.
func runGraphs(args []string) error {
	flags := flag.NewFlagSet("graphs", flag.ExitOnError)
	data := flags.String("data", "", "the `DIR` that holds the points and shapes")
	if err := flags.Parse(args); err != nil || flags.NArg() > 0 || *data == "" {
		return errNoData
	}
	w, err := findWorkspace()
	if err != nil {
		return err
	}
	dir, err := w.dir("graphs")
	if err != nil {
		return err
	}
	repeats, errRepeats := repeatsGraph(w)
	places, errPlaces := placesGraph(*data)
	letters, errLetters := lettersGraph(*data)
	shapes, sizes, errShapes := shapesGraph(*data)
	err = errors.Join(errRepeats, errPlaces, errLetters, errShapes)
	for i, g := range []graph{repeats, places, letters, shapes} {
		if err == nil {
			path := filepath.Join(dir, graphNames[i]+".tsv")
			fmt.Printf("%s: %d edges\n", path, len(g))
			err = os.WriteFile(path, g.text(), 0o644)
		}
	}
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, weightedName+".sizes.tsv"), sizes, 0o644)
}

func (w workspace) human4M() (string, error) {
	dir, err := w.dir("genomes")
	if err != nil {
		return "", err
	}
	return filepath.Join(dir, "human-4m.fa"), fetchGenomes(dir, []string{"human-4m.fa"})
}

// repeatsGraph takes human-4m as two inputs.
func repeatsGraph(w workspace) (graph, error) {
	path, err := w.human4M()
	if err != nil {
		return nil, err
	}
	g := graph{}
	options := seqjoin.SequenceOptions{Window: sharedBases}
	for pair, err := range seqjoin.DNAPairs(context.Background(), options, seqjoin.File(path)) {
		if err != nil {
			return nil, err
		}
		r, s := int(pair.TargetStart/pageBases), int(pair.QueryStart/pageBases)
		g[[2]int{r, s}], g[[2]int{s, r}] = true, true
	}
	return g, nil
}

func placesGraph(data string) (graph, error) {
	sides, err := readPlaces(data)
	if err != nil {
		return nil, err
	}
	return pointsGraph(sides, 32, seqjoin.PointOptions{Eps: new(100.0), Unit: "km"})
}

// lettersGraph joins the first half of the vectors with the second.
func lettersGraph(data string) (graph, error) {
	all, err := readPoints(filepath.Join(data, "letter-recognition.data"), "")
	if err != nil {
		return nil, err
	}
	half := len(all.rows) / 2
	return pointsGraph([2]pointSet{all.slice(0, half), all.slice(half, 2*half)}, 20, seqjoin.PointOptions{Eps: new(4.0)})
}

// shapesGraph has a page for each shape that meets the box of another. A shape takes 16 bytes a vertex.
func shapesGraph(data string) (g graph, sizes []byte, err error) {
	var boxes [2][]feature.Box
	var vertices [2][]int
	for side, name := range []string{"geojson-counties-fips.json", "ne_10m_railroads_north_america.json"} {
		err := eachShape(filepath.Join(data, name), func(shape *feature.Shape) {
			boxes[side], vertices[side] = append(boxes[side], feature.Bound(shape.XY)), append(vertices[side], len(shape.XY)/2)
		})
		if err != nil {
			return nil, nil, err
		}
	}
	g = graph{}
	for r, a := range boxes[0] {
		for s, b := range boxes[1] {
			if a.MinX <= b.MaxX && b.MinX <= a.MaxX && a.MinY <= b.MaxY && b.MinY <= a.MaxY {
				g[[2]int{r, s}] = true
			}
		}
	}
	for side, counts := range vertices {
		for page, n := range counts {
			sizes = fmt.Appendf(sizes, "%c\t%d\t%d\n", "rs"[side], page, 16*n)
		}
	}
	return g, sizes, nil
}

// eachShape visits the shapes of a file that are not empty.
func eachShape(path string, visit func(*feature.Shape)) error {
	tmp := store.NewDir("")
	defer tmp.Close()
	reader, err := geo.OpenShapes(context.Background(), stream.Input{Name: path, Dir: tmp}, geo.Options{})
	for err == nil {
		var shape feature.Shape
		_, err = reader.Next(&shape)
		if err == nil && len(shape.XY) > 0 {
			visit(&shape)
		} else if errors.Is(err, io.EOF) {
			return reader.Close()
		}
	}
	return err
}

// A pointSet is a table of coordinates in memory.
type pointSet struct {
	columns []string
	rows    [][]float64
}

func readPlaces(data string) (sides [2]pointSet, err error) {
	for side, name := range []string{"zipcodes.csv", "airports.csv"} {
		sides[side], err = readPoints(filepath.Join(data, name), "")
		if err != nil {
			break
		}
	}
	return sides, err
}

func readPoints(path, columns string) (set pointSet, err error) {
	tmp := store.NewDir("")
	defer tmp.Close()
	reader, err := geo.OpenPoints(context.Background(), stream.Input{Name: path, Dir: tmp}, geo.Options{Columns: columns})
	for err == nil {
		var point []float64
		point, _, err = reader.Next()
		if err == nil && len(point) > 0 {
			set.rows = append(set.rows, slices.Clone(point))
		} else if errors.Is(err, io.EOF) {
			set.columns = reader.Columns
			return set, reader.Close()
		}
	}
	return set, err
}

func (s pointSet) slice(from, to int) pointSet { return pointSet{s.columns, s.rows[from:to]} }

func (s pointSet) input() seqjoin.Input {
	var text []byte
	for d, name := range s.columns {
		if name[0] <= '9' { // a number would pass for a value
			name = "x" + name
		}
		text = fmt.Appendf(text, "%s%c", name, ",\n"[(d+1)/len(s.columns)])
	}
	for _, row := range s.rows {
		for d, x := range row {
			text = fmt.Appendf(text, "%v%c", x, ",\n"[(d+1)/len(row)])
		}
	}
	return seqjoin.Stream("points", bytes.NewReader(text))
}

// sortIntoCells orders rows so that each page is a cell of a KD-tree, which cuts the widest axis.
func sortIntoCells(rows [][]float64, pageRows int) {
	if len(rows) <= pageRows {
		return
	}
	axis, widest := 0, 0.0
	along := func(d int) func(a, b []float64) int {
		return func(a, b []float64) int { return cmp.Compare(a[d], b[d]) }
	}
	for d := range rows[0] {
		if width := slices.MaxFunc(rows, along(d))[d] - slices.MinFunc(rows, along(d))[d]; width > widest {
			axis, widest = d, width
		}
	}
	slices.SortStableFunc(rows, along(axis))
	half := (len(rows) + pageRows - 1) / pageRows / 2 * pageRows
	sortIntoCells(rows[:half], pageRows)
	sortIntoCells(rows[half:], pageRows)
}

// pointsGraph links the pages that hold a pair of the join.
func pointsGraph(sides [2]pointSet, pageRows int, options seqjoin.PointOptions) (graph, error) {
	for i := range sides {
		sides[i].rows = slices.Clone(sides[i].rows)
		sortIntoCells(sides[i].rows, pageRows)
	}
	g := graph{}
	for pair, err := range seqjoin.Points(context.Background(), options, sides[0].input(), sides[1].input()) {
		if err != nil {
			return nil, err
		}
		g[[2]int{int(pair.A) / pageRows, int(pair.B) / pageRows}] = true
	}
	return g, nil
}
