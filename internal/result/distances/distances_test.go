package distances

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/result/plot/still"
)

var awkwardNames = []string{
	"E. coli K-12", "E._coli_K-12", "strain (a:1,b);", "it's [new]", `"<b>"`,
	"Staphylococcus_1", "Staphylococcus_2", "=1+1", "東京",
}

// ladder returns the distances of n tips that branch off one path, one unit apart. Tip i has a branch of i + 1.
func ladder(n int) square {
	return newSquare(n, func(a, b int) float64 { return float64(a - b + a + 1 + b + 1) })
}

func TestSpellings(t *testing.T) {
	s := square{{0, 1 - 0.9877, 3}, {1 - 0.9877, 0, math.NaN()}, {3, math.NaN(), 0}}
	table := tableOf(t, s, 1<<30, "a b", "a_b", "it's, \t")
	for _, c := range [][2]string{
		{matrixOf(t, table, "csv"), "name,a b,a_b,\"it's, \t\"\na b,0,0.0123,3\na_b,0.0123,0,\n\"it's, \t\",3,,0\n"},
		{matrixOf(t, table, PHYLIP), "    3\na_b_2      0 0.0123 3\na_b        0.0123 0 3\nit_s___    3 3 0\n"},
		{newickOf(t, table), `('a b':0.00615,'a_b':0.00615,'it''s, \t':2.99385);` + "\n"},
		{newickOf(t, tableOf(t, ladder(2), 1<<30, "a_1", "a_1")), "(a_1:2,a_1#2:2);\n"},
		{newickOf(t, tableOf(t, ladder(1), 1<<30)), "(0:0);\n"},
		{newickOf(t, tableOf(t, ladder(0), 1<<30)), ";\n"},
		{string(appendDistance(nil, 1-1e-12)) + " " + string(appendDistance(nil, 3e-10)), "1 0.0000000003"},
		{fmt.Sprint(keepApart([]string{"a", "a", "a#2", "a"}, "#", strings.Clone)), "[a a#3 a#2 a#4]"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestRefusals(t *testing.T) {
	table := New(tableDir(t), 256<<20, make([]string, 5000), Meaning{Nouns: "genomes"})
	must(t, table.CheckMemory(true, true))
	for _, err := range []error{table.Add(1, 1, 0), table.Add(0, 5000, 0), table.Add(0, 1, -1), table.Add(0, 1, math.NaN())} {
		if err == nil {
			t.Error("a wrong pair was taken")
		}
	}
	table.memory = 64 << 20
	must(t, table.CheckMemory(false, false))
	if _, err := table.Tree(t.Context()); err == nil || !strings.HasSuffix(err.Error(), "160M will do") {
		t.Errorf("got %v", err)
	}
	table.memory = 160 << 20
	must(t, table.CheckMemory(true, true))
}

// A search of all pairs at every step reads n^3 / 6 cells.
func TestJoiningSearchesFewCells(t *testing.T) {
	const n = 600
	random := rand.New(rand.NewPCG(1, 2))
	for name, distance := range map[string]func(a, b int) float64{
		"noise": func(int, int) float64 { return 1 + random.Float64() },
		"equal": func(int, int) float64 { return 0.1 },
		"star":  func(a, b int) float64 { return float64(a%7+b%7) / 10 }, // every pair is as good as any other
		"species": func(a, b int) float64 {
			if a%60 != b%60 {
				return math.NaN()
			}
			return random.Float64() / 10
		},
	} {
		j, err := tableOf(t, newSquare(n, distance), 32<<20).newJoiner(t.Context())
		must(t, err)
		must(t, j.run(t.Context()))
		maxShare := map[string]float64{"noise": 0.12, "species": 0.1, "equal": 0.02, "star": 0.02}[name]
		if share := float64(j.searched) / (n * n * n / 6); share > maxShare {
			t.Errorf("%s: %.3f of the cells are searched", name, share)
		}
	}
}

func heatMapOf(t *testing.T, table *Table) *scene.Scene {
	tree, err := table.Tree(t.Context())
	must(t, err)
	picture, err := table.HeatMap(t.Context(), tree)
	must(t, err)
	return picture
}

func TestHeatMapFollowsTheTree(t *testing.T) {
	s := newSquare(9, func(a, b int) float64 { return float64(1 + 4*((a+b)%2)) })
	s[0][1], s[1][0] = math.NaN(), math.NaN()
	table := tableOf(t, s, 1<<30)
	panel := heatMapOf(t, table).Panels[0]
	var order []int
	for _, tip := range regexp.MustCompile(`[(,](\d):`).FindAllStringSubmatch(newickOf(t, table), -1) {
		order = append(order, int(tip[1][0]-'0'))
	}
	for row, a := range order {
		for column, b := range order {
			want, known := map[float64]byte{0: 0, 1: 0, 5: scene.NoShade - 1}[s[a][b]]
			if !known {
				want = scene.NoShade
			}
			if got := panel.Grid.Shades[9*row+column]; got != want || panel.Y.Bands[row].Name != table.names[a] {
				t.Fatalf("the cell of %d and %d has shade %d, want %d, in row %q", a, b, got, want, panel.Y.Bands[row].Name)
			}
		}
	}
	if len(order) != 9 || slices.ContainsFunc(order[:5], func(tip int) bool { return tip%2 == 1 }) {
		t.Errorf("the order is %v", order)
	}
}

func TestHeatMapOfTwoSetsHasOneOnEachAxis(t *testing.T) {
	table := tableOf(t, newSquare(6, func(a, b int) float64 {
		if min(a, b) < 2 && max(a, b) >= 3 {
			return float64(max(a, b) + 10*min(a, b))
		}
		return math.NaN()
	}), 1<<30)
	table.meaning.Across = true
	panel := heatMapOf(t, table).Panels[0]
	if len(panel.Y.Bands) != 2 || len(panel.X.Bands) != 3 || len(panel.Grid.Texts) != 6 {
		t.Fatalf("got %+v", panel)
	}
	for i, text := range panel.Grid.Texts {
		if want := strings.TrimPrefix(panel.Y.Bands[i/3].Name, "0") + panel.X.Bands[i%3].Name; text != want {
			t.Errorf("cell %d has %q, want %q", i, text, want)
		}
	}
}

// Each name is written as text, in legible type, and clear of the name above it.
func TestPictureNamesEveryRow(t *testing.T) {
	label := regexp.MustCompile(`<text x="([-\d.]+)" y="([-\d.]+)"[^>]*font-size:([\d.]+)px[^>]*>([^<]*)<`)
	for _, n := range []int{20, 500} {
		names := slices.Clone(awkwardNames)
		for i := len(names); i < n; i++ {
			names = append(names, fmt.Sprintf("sample_%03d", i))
		}
		var svg bytes.Buffer
		must(t, still.SVG(&svg, heatMapOf(t, tableOf(t, ladder(n), 1<<30, names...))))
		lastY := map[string]float64{} // by lane, since the made names are equally long
		for _, match := range label.FindAllStringSubmatch(svg.String(), -1) {
			i := slices.Index(names, html.UnescapeString(match[4]))
			if i < 0 {
				continue
			}
			var y, size float64
			_, err := fmt.Sscan(match[2]+" "+match[3], &y, &size)
			if above, found := lastY[match[1]]; err != nil || size < 8 || found && math.Abs(y-above) < size {
				t.Fatalf("%q stands at %g in size %g, next to a name at %g: %v", names[i], y, size, above, err)
			}
			names, lastY[match[1]] = slices.Delete(names, i, i+1), y
		}
		if len(names) > 0 || !strings.Contains(svg.String(), "data:image/png") {
			t.Errorf("the picture of %d lacks its cells, or the names %q", n, names)
		}
	}
}

// printPaths has DendroPy print the names of a tree in the order of their paths to the first, with those paths' lengths.
const printPaths = `
import sys, dendropy
tree = dendropy.Tree.get(path=sys.argv[1], schema="newick", preserve_underscores=True)
paths = tree.phylogenetic_distance_matrix()
first = tree.taxon_namespace.get_taxon(sys.argv[2])
for length, name in sorted((round(paths(first, tip), 3), tip.label) for tip in tree.taxon_namespace):
    print(name, "%g" % length)
`

// QuickTree makes its own tree from the PHYLIP matrix, and DendroPy reads that tree and ours.
func TestToolsReadMatrixAndTree(t *testing.T) {
	if os.Getenv("SEQJOIN_TOOLS") == "" {
		t.Skip("set SEQJOIN_TOOLS=1 to run quicktree and DendroPy")
	}
	run := func(text string, words ...string) string {
		path := filepath.Join(t.TempDir(), "input")
		must(t, os.WriteFile(path, []byte(text), 0o600))
		words[slices.Index(words, "FILE")] = path
		command := exec.CommandContext(t.Context(), words[0], words[1:]...)
		command.Stderr = t.Output()
		out, err := command.Output()
		must(t, err)
		return string(out)
	}
	s := ladder(len(awkwardNames))
	table := tableOf(t, s, 1<<30, awkwardNames...)
	phylipNames, _ := table.PhylipNames()
	theirs := run(matrixOf(t, table, PHYLIP), "quicktree", "-in", "m", "FILE")
	for newick, names := range map[string][]string{newickOf(t, table): awkwardNames, theirs: phylipNames} {
		want := ""
		for i, name := range names {
			want += fmt.Sprintln(name, s[0][i])
		}
		if got := run(newick, "/usr/bin/python3", "-c", printPaths, "FILE", names[0]); got != want {
			t.Errorf("%s\nis read as\n%swant\n%s", newick, got, want)
		}
	}
}
