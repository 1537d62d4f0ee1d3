package pagegraph

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/schedule"
)

type edgeSet map[[2]string]bool

func edgesOf(g *Graph) edgeSet {
	edges := edgeSet{}
	for row := range g.Matrix.Rows() {
		for _, col := range g.Matrix.Row(row) {
			edges[[2]string{g.names[row], g.names[g.Matrix.Rows()+int(col)]}] = true
		}
	}
	return edges
}

var naiveField = regexp.MustCompile(`[^\t ,;]+`)

func naiveRead(text string) (edges edgeSet, ok bool) {
	edges = edgeSet{}
	written := [2]map[uint64]string{{}, {}}
	for line := range strings.SplitSeq(strings.ReplaceAll(text, "\r", "\n"), "\n") {
		if failedCell.MatchString(strings.TrimLeft(line, "\t ,;")) {
			return nil, false
		}
		line, _, _ = strings.Cut(line, "#")
		fields := naiveField.FindAllString(line, -1)
		if len(fields) == 0 {
			continue
		}
		if len(fields) != 2 {
			return nil, false
		}
		for side, field := range fields {
			if len(field) > 2 && field[0] == '"' && field[len(field)-1] == '"' {
				field = field[1 : len(field)-1]
			}
			number, err := strconv.ParseUint(field, 10, 64)
			if before := written[side][number]; err != nil || (before != "" && before != field) {
				return nil, false
			}
			fields[side], written[side][number] = field, field
		}
		edges[[2]string(fields)] = true
	}
	return edges, true
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"", "0\t1\n0\t1", "007,\"2\"\r\n#x\r3 4 # y", "1\t18446744073709551616", "1 2\n01 2", "r\t1\t5\ns\t2\t9",
		"from,to\na b,\"c,d\"", "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 .5",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, err := Read(t.Context(), strings.NewReader(text), Options{})
		want, ok := naiveRead(text)
		// Past ASCII, a byte-order mark or compression may make sense of what the naive reader refuses.
		plain := !strings.ContainsFunc(text, func(r rune) bool { return r > 127 })
		if plain && ok && (err != nil || !maps.Equal(edgesOf(g), want)) {
			t.Fatalf("got %v, %v; want %v", g, err, want)
		}
		if err == nil && g.Matrix.Len() > 2*(1+strings.Count(text, "\n")+strings.Count(text, "\r")) && plain {
			t.Fatalf("%d edges are more than the lines hold", g.Matrix.Len())
		}
		g, _ = Read(t.Context(), strings.NewReader("1\t2"), Options{})
		if g.ReadSizes(t.Context(), strings.NewReader(text)) == nil && slices.Min(g.Sizes) < 1 {
			t.Fatalf("accepted the sizes %v", g.Sizes)
		}
	})
}

func TestReadsWhatWasWritten(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		page := rapid.OneOf(rapid.Uint64Max(9), rapid.Uint64Range(smallNumbers, smallNumbers+2), rapid.Uint64())
		text, want := rapid.SampledFrom([]string{"", "\ufeff", "# r\ts\n"}).Draw(r, "start"), edgeSet{}
		for range rapid.IntRange(0, 30).Draw(r, "edges") {
			edge := [2]string{fmt.Sprintf("%03d", page.Draw(r, "r")), fmt.Sprint(page.Draw(r, "s"))}
			want[edge] = true
			text += edge[0] + "\t" + edge[1] + rapid.SampledFrom([]string{"\n", "\r\n", "\r", " \n\n", "#c\n"}).Draw(r, "end")
		}
		source := iotest.OneByteReader(strings.NewReader(strings.TrimSuffix(text, "\n")))
		if rapid.Bool().Draw(r, "gzip") {
			var packed bytes.Buffer
			w := gzip.NewWriter(&packed)
			_, _ = io.WriteString(w, text)
			_ = w.Close()
			source = &packed
		}
		g, err := Read(t.Context(), source, Options{})
		if err != nil {
			r.Fatal(err)
		}
		rows := g.Matrix.Rows()
		if !maps.Equal(edgesOf(g), want) || !slices.IsSorted(g.numbers[:rows]) || !slices.IsSorted(g.numbers[rows:]) {
			r.Fatalf("got %v in the order %v, want %v", edgesOf(g), g.numbers, want)
		}
	})
}

func TestErrorsNameTheirPlace(t *testing.T) {
	for _, c := range []struct{ graph, sizes, want string }{
		{"1\t2\r\n\r\n3\r\n", "", "line 3: 2 fields are needed, not 1"},
		{"1\t2\r#\n1\t2\t3", "", "line 3: 2 fields are needed, not 3"},
		{"1 2 3 4 5\n", "", "line 1: it has 5 fields"},
		{"1 2 3\n4 5\n", "", "line 2: 3 fields are needed, not 2"},
		{"a b c\nd e f\n", "", `"c" is no weight`},
		{"a,b\n,c\n", "", `line 2: "" is not a page`},
		{"1\t2.5\n", "", `line 1: "2.5" is not a page`},
		{market + "general\n2 2 2\n1 1\n", "", "it has 1 entries"},
		{market + "general\n2 2 1\n1 3\n", "", `line 3: "3" is outside the matrix`},
		{market + "general\n1 1\n", "", "line 2: the numbers of rows"},
		{"%%MatrixMarket matrix array real general\n1 1\n1\n", "", "only a sparse"},
		{"1\t2\n#N/A\t3\n", "", "line 2: #N/A is a spreadsheet's error"},
		{"1\t-2\n", "", `line 1: "-2" is not a page`},
		{"1\t18446744073709551616", "", "is not a page"},
		{"7\t1\n07\t1", "", "line 2: page 07 was written 7 before"},
		{"1\t2\n" + strings.Repeat("1", 2*maxLine), "", "line 2: is longer"},
		{"1\t2", "r\t1\t5", "page s 2 has an edge but no size"},
		{"1\t2", "r\t1\t5\nr\t1\t5\nr\t1\t6", "line 3: the size of r 1 is 6 here and 5 before"},
		{"1\t2", "r\t1\t0", `line 1: the size of r 1 is "0"`},
		{"1\t2", "s\t2\t-4", `line 1: the size of s 2 is "-4"`},
		{"1\t2", "t\t1\t1", `line 1: "t" is not a side`},
		{"1\t2", "r\t1\t1\ns\t2\t18446744073709551615", "line 2: the sizes add up"},
		{"1\t2\n1\t3", "r\t1\t9\ns\t2\t2\nS\t3\t4", "between r 1 and s 3; give 13 or more"},
	} {
		g, err := Read(t.Context(), iotest.HalfReader(strings.NewReader(c.graph)), Options{})
		if err == nil {
			err = g.ReadSizes(t.Context(), strings.NewReader(c.sizes))
		}
		if err == nil {
			err = g.Fits(10)
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30q with %q: got %v, want %q", c.graph, c.sizes, err, c.want)
		}
	}
}

const market = "%%MatrixMarket matrix coordinate pattern "

func TestFormsThatResearchersSave(t *testing.T) {
	for _, c := range []struct{ text, want, warning string }{
		{"source,target\n0,10\n1,11", "0>10 1>11", ""},
		{"Pages\n0\t10", "0>10", `"Pages" was skipped as a title`},
		{"Pages of 2024\n\n0\t10", "0>10", `"Pages of 2024" was skipped`},
		{"My graph,\nsource,target\n0,10", "0>10", `"My graph" was skipped`},
		{"My graph\nMade on Monday\nfrom to\na b", "a>b", `"Made on Monday" was skipped`},
		{"The pages that meet\na\tb", "a>b", "skipped as a title"},
		{"a b\nr s", "a>b r>s", ""},
		{"left page\tright page\n0\t10", "0>10", ""},
		{"Id,Target,Source,Type\n7,10,0,Directed", "0>10", ""},
		{",a,b\n0,5,10\n1,6,11", "5>10 6>11", ""},
		{"\"from\" \"to\"\n\"1\" 5 10", "5>10", ""},
		{"x,y,w\n0,10,3", "0>10", `the columns "x" and "y"`},
		{"% bip\r\n% 2 2 2\r\n0 10 1 1234\r\n1 11 -1 99", "0>10 1>11", "the rest as weights"},
		{"0 10 {}\n1 11 {'weight': 2, 'a': 1}", "0>10 1>11", ""},
		{"a b {'weight': 2, 'a': 1}", "a>b", ""},
		{"0.000000e+00 1.000000e+01\n1e+05 11.0\n100000 10", "0>10 100000>10 100000>11", ""},
		{"r10\ts 1\nr2\tx#1, y # note", "r2>x#1, y r10>s 1", ""},
		{"from,to\n\"a,\"\"b\"\"\",1e5x\n07,1e5", `07>1e5 a,"b">1e5x`, "is taken as a name"},
		{"NaN\t2\n1\t3", "1>3 NaN>2", `"NaN" is taken as a name`},
		{"source,target,\n0,10,", "0>10", ""},
		{"1\t2\nX\t3", "1>2 X>3", `"X" is taken as a name`},
		{market + "symmetric\n% c\n3 3 2\n2 1\n3 3", "1>2 2>1 3>3", ""},
	} {
		var warnings string
		g, err := Read(t.Context(), strings.NewReader(c.text), Options{Warn: func(message string) { warnings += message }})
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		var edges []string
		for row := range g.Matrix.Rows() {
			for _, col := range g.Matrix.Row(row) {
				edges = append(edges, g.names[row]+">"+g.names[g.Matrix.Rows()+int(col)])
			}
		}
		got := strings.Join(edges, " ")
		if got != c.want || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
			t.Errorf("%q gives %q and the warnings %q; want %q and %q", c.text, got, warnings, c.want, c.warning)
		}
	}
}

func TestARefusalNamesASizeThatWillDo(t *testing.T) {
	var text []byte
	for edge := range 100_000 {
		text = fmt.Appendf(text, "r%d\t%d\n", edge/2, edge%70_000)
	}
	options := Options{Memory: 1 << 20, Need: func(edges, pages int64) int64 { return 20*edges + 100*pages }}
	_, err := Read(t.Context(), bytes.NewReader(text), options)
	found := regexp.MustCompile(`100000 edges does not fit.* (\d+)M will do`).FindStringSubmatch(fmt.Sprint(err))
	if found == nil {
		t.Fatalf("got %v", err)
	}
	megabytes, _ := strconv.ParseInt(found[1], 10, 64)
	options.Memory = megabytes << 20
	if g, err := Read(t.Context(), bytes.NewReader(text), options); err != nil || g.Matrix.Len() != 100_000 {
		t.Errorf("in %dM: %v", megabytes, err)
	}
}

func TestGapsAndSidesBreakARun(t *testing.T) {
	g, err := Read(t.Context(), strings.NewReader("0\t4\n1\t5\n3\t5\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	for previous, want := range []bool{true, false, false, true} {
		if page := schedule.Page(previous + 1); g.Follows(page-1, page) != want {
			t.Errorf("%s follows %s: want %v", g.label(page), g.label(page-1), want)
		}
	}
}

func BenchmarkReadTenMillionEdges(b *testing.B) {
	for _, pages := range []int{20_000, 200_000} {
		b.Run(fmt.Sprint(pages, "-pages"), func(b *testing.B) {
			var text []byte
			random := rand.New(rand.NewPCG(1, 2))
			for edge := range 10_000_000 {
				row := edge / (10_000_000 / pages)
				text = append(strconv.AppendInt(text, int64(row), 10), '\t')
				text = append(strconv.AppendInt(text, int64((row+random.IntN(5000))%pages), 10), '\n')
			}
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Read(b.Context(), bytes.NewReader(text), Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
