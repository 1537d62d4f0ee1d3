package plot_test

import (
	"bytes"
	"errors"
	"image/png"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/plotindex"
	"github.com/seqjoin/seqjoin/internal/read/pagegraph"
	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/result/plot/still"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// indexed returns inputs of the given contents, named A and B.
func indexed(t *testing.T, options seqjoin.IndexOptions, contents ...string) plot.Inputs {
	t.Helper()
	var in plot.Inputs
	job := &engine.Job{Threads: 1, Memory: 64 << 20, Dir: store.NewDir(t.TempDir()), Warn: func(string) {}}
	t.Cleanup(job.Dir.Close)
	for i, content := range contents {
		file, name := must(job.Dir.Create()), "AB"[i:i+1]
		if err := seqjoin.WriteIndex(t.Context(), file, options, seqjoin.Stream(name, strings.NewReader(content))); err != nil {
			t.Fatal(err)
		}
		in.Names = append(in.Names, name)
		stored := must(archive.NewReader(t.Context(), file))
		series := func() (*samples.Set, error) { return samples.Open(t.Context(), name, stored) }
		in.Indexes = append(in.Indexes, plotindex.Index{Name: name, Stored: stored, Job: job, Samples: series, ID: options.ID})
	}
	return in
}

func sceneOf(t *testing.T, result string, in plot.Inputs) *scene.Scene {
	t.Helper()
	s := must(must(plot.Read(plot.Tabbed(result), 1<<20)).Scene(t.Context(), in))
	for _, panel := range s.Panels {
		plot.CheckPanel(t, panel, len(s.Table.Rows))
	}
	return s
}

func wantLayer(t *testing.T, panel scene.Panel, name string, want ...float64) {
	t.Helper()
	i := slices.IndexFunc(panel.Layers, func(l scene.Layer) bool { return l.Name == name })
	if i < 0 || !slices.EqualFunc(panel.Layers[i].Coords, want, func(a, b float64) bool { return a-b < 1e-9 && b-a < 1e-9 }) {
		t.Errorf("no layer %q at %v in %+v", name, want, panel.Layers)
	}
}

func TestDotPlotFollowsTheRecordsOfTheInput(t *testing.T) {
	in := indexed(t, seqjoin.IndexOptions{Kind: "dna"}, ">u\nACGT\n>t\nACGTACGTAC\n", ">q\nACGTACGT\n")
	panel := sceneOf(t, "q 8 0 3 + t 10 1 4 3 3;q 8 2 6 - t 10 5 9 4 4", in).Panels[0]
	if want := []scene.Band{{Name: "u", End: 4}, {Name: "t", Start: 4, End: 14}}; !slices.Equal(panel.X.Bands, want) {
		t.Errorf("the bands are %v", panel.X.Bands)
	}
	wantLayer(t, panel, "same strand (+)", 5, 0, 8, 3)
	wantLayer(t, panel, "opposite strand (−)", 9, 6, 13, 2)
	panel = sceneOf(t, "target target_start query query_start strand distance;t 2 q 3 - 0", in).Panels[0]
	wantLayer(t, panel, "opposite strand (−)", 6, 3)
}

func TestSeriesAreNormalisedAndDated(t *testing.T) {
	in := indexed(t, seqjoin.IndexOptions{Kind: "series"}, "date,x,y\n1970-01-01,1,7\n1970-01-02,3,10\n1970-01-03,0,50\n")
	// The distance and the correlation imply a window of 2.
	s := sceneOf(t, "a a_start b b_start distance correlation a_start_time b_start_time;x 0 y 1 1 0.75 1970-01-01 1970-01-02", in)
	wantLayer(t, s.Panels[0], "x", 0, -1, 1, 1)
	wantLayer(t, s.Panels[0], "y", 0, -1, 1, 1)
	line := s.Panels[2]
	if line.X.Unit != scene.Dates || !slices.Equal(line.Layers[2].Coords, []float64{86400, 10, 2 * 86400, 50}) {
		t.Errorf("the time line of y is %+v", line)
	}
}

func TestAProfileMarksItsMotifAndDiscords(t *testing.T) {
	in := indexed(t, seqjoin.IndexOptions{Kind: "series"}, "x\n1\n2\n9\n0\n1\n2\n")
	in.Window = 2
	r := plot.NewResult(1 << 20)
	r.TakeAsProfile()
	if err := r.Parse(strings.NewReader(strings.NewReplacer(" ", "\t", ";", "\n").Replace(
		"a a_start b b_start distance;A 0 A 4 0;A 1 A 4 7;A 2 A 0 8;A 2 A 4 9;A 3 A 0 1.5;A 4 A 0 0.5"))); err != nil {
		t.Fatal(err)
	}
	s := must(r.Scene(t.Context(), in))
	if len(s.Panels) != 2 || s.Panels[0].X.Min != s.Panels[1].X.Min || s.Panels[0].X.Max != s.Panels[1].X.Max {
		t.Fatalf("the series does not stand above its profile: %+v", s.Panels)
	}
	// Only a window's nearest neighbour counts, and the windows at 1 and 3 overlap the first discord.
	wantLayer(t, s.Panels[1], "discord", 2, 8, 4, 0.5)
	wantLayer(t, s.Panels[1], "motif", 0, 0)
}

func TestAHeatMapPutsGroupsSideBySide(t *testing.T) {
	panel := sceneOf(t, "a a_start b b_start distance;p 0 r 0 1;q 0 s 0 2;p 0 t 0 3;p 0 q 0 9",
		plot.Inputs{PerPair: true}).Panels[0]
	var order string
	for _, band := range panel.Y.Bands {
		order += band.Name
	}
	if order != "prtqs" {
		t.Errorf("the order is %s", order)
	}
	wantLayer(t, panel, "up to 2", 4, 3, 5, 4, 3, 4, 4, 5)
}

func TestMapsMarkTheMatches(t *testing.T) {
	in := indexed(t, seqjoin.IndexOptions{Kind: "points", ID: "name"}, "name,u,v,w\np,1,2,0\nq,3,4,0\n", "name,u,v,w\nr,5,6,0\n")
	panel := sceneOf(t, "a b distance;q r 2.8", in).Panels[0]
	wantLayer(t, panel, "A", 1, 2)
	wantLayer(t, panel, "A, matched", 3, 4)
	wantLayer(t, panel, "pair", 3, 4, 5, 6)

	in = indexed(t, seqjoin.IndexOptions{Kind: "shapes"}, "wkt\n\"LINESTRING(0 0,2 2)\"\nPOINT(9 9)\n", "wkt\nPOINT(1 1)\n")
	panel = sceneOf(t, "a b;0 0", in).Panels[0]
	wantLayer(t, panel, "A", 9, 9)
	wantLayer(t, panel, "A, matched", 0, 0, 2, 2)
	wantLayer(t, panel, "B, matched", 1, 1)
}

func TestMatrixShowsThePlansClustersInOrder(t *testing.T) {
	in := plot.Inputs{
		Graph: must(pagegraph.Read(t.Context(), strings.NewReader("0\t10\n5\t20\n"), pagegraph.Options{})),
		Plan:  schedule.Options{Plan: "pm-nlj", Buffer: 2},
	}
	s := sceneOf(t, "load r 0;load s 10;drop r 0;drop s 10;load r 5;load s 20", in)
	wantLayer(t, s.Panels[0], "cluster", 9.5, -0.5, 10.5, 0.5, 19.5, 4.5, 20.5, 5.5)
	wantLayer(t, s.Panels[0], "order", 10, 0, 20, 5)
	wantLayer(t, s.Panels[1], "page of R", 0, 0, 2, 0, 2, 5, 4, 5)
}

func TestNamesStayText(t *testing.T) {
	s := sceneOf(t, "</text><b>&日\x1b\xff 9000 0 5 + t 3000000 0 5 5 5", plot.Inputs{})
	var svg, image bytes.Buffer
	if err := errors.Join(still.SVG(&svg, s), still.PNG(&image, s)); err != nil {
		t.Fatal(err)
	}
	text := plot.SVGText(t, &svg)
	for _, want := range []string{"</text><b>&日\\x1b\ufffd", "2.0 Mb", "4.0 kb"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %q", want, text)
		}
	}
	if _, err := png.Decode(&image); err != nil {
		t.Error(err)
	}
}
