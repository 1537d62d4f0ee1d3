package plot

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

func panelOf(t *testing.T, r *Result, in Inputs) scene.Panel {
	t.Helper()
	s, err := r.Scene(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	checkPanel(t, s.Panels[0], len(s.Table.Rows))
	return s.Panels[0]
}

func parsed(t *testing.T, paf string) *Result {
	t.Helper()
	r, err := read(tabbed(paf), 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func bandNames(t *testing.T, axis scene.Axis) string {
	t.Helper()
	var names []string
	for _, band := range axis.Bands {
		if band.Reversed != strings.HasPrefix(band.Name, turnedPrefix) {
			t.Errorf("the name of %+v does not tell whether it is turned", band)
		}
		names = append(names, strings.Replace(band.Name, turnedPrefix, "-", 1))
	}
	return strings.Join(names, " ")
}

func TestDraftsFollowTheOtherSide(t *testing.T) {
	for name, test := range map[string]struct{ paf, x, y string }{
		"a draft as the query": {
			"a 100 0 100 + t 300 200 300 1 1;b 100 0 100 - t 300 0 100 1 1;c 100 0 100 + t 300 100 200 1 1", "t", "-b c a"},
		"a draft as the target": {
			"q 300 0 100 - b 100 0 100 1 1;q 300 200 300 + a 100 0 100 1 1;q 300 100 200 + c 100 0 100 1 1", "-b c a", "q"},
		"a repeat neither moves nor turns a contig": {
			"a 100 0 30 - t 9000 8000 8030 1 1;a 100 30 100 + t 9000 0 70 1 1;b 100 0 100 + t 9000 100 200 1 1", "t", "a b"},
		"chromosomes stand by their numbers": {
			"a 90 0 90 + chr10 100 0 90 1 1;b 90 0 90 + chr2 100 0 90 1 1", "chr2 chr10", "b a"},
		"a finished target stays, though its records are shorter": {
			"a 150 0 90 - t1 100 0 90 1 1;b 150 0 90 + t2 100 0 90 1 1", "t1 t2", "-a b"},
		"an only record is not turned": {"q 100 0 100 - t 100 0 100 1 1", "t", "q"},
		"a self-join stays":            {"b 100 0 90 - a 200 100 190 1 1;a 200 100 190 - a 200 0 90 1 1", "a", "b a"},
		"equal names of other lengths are no self-join": {
			"b 100 0 90 - a 200 100 190 1 1;a 150 0 90 + a 200 0 90 1 1", "a", "a -b"},
	} {
		panel := panelOf(t, parsed(t, test.paf), Inputs{})
		if x, y := bandNames(t, panel.X), bandNames(t, panel.Y); x != test.x || y != test.y {
			t.Errorf("%s: the axes are %q and %q, want %q and %q", name, x, y, test.x, test.y)
		}
	}
}

func TestLinesAndVariantsTurnWithTheirRecord(t *testing.T) {
	r := parsed(t, "a 100 0 100 + t 300 200 300 1 1 60 de:f:0;b 100 10 100 - t 300 0 90 1 1 60 de:f:0")
	span := func(name string, start, end int64) alignment.Span {
		return alignment.Span{Name: name, Start: start, End: end}
	}
	r.AddVariant(Variant{Type: "INV", Target: span("t", 10, 30), Query: span("b", 70, 90)})
	layers := panelOf(t, r, Inputs{}).Layers
	for i, want := range [][]float64{{200, 100, 300, 200, 0, 0, 90, 90}, {10, 10, 30, 30}, {20, 20}} {
		if !slices.Equal(layers[i].Coords, want) {
			t.Errorf("layer %d is at %v, want %v", i, layers[i].Coords, want)
		}
		if i > 0 && (!layers[i].Hollow || layers[i].Level >= layers[0].Level) {
			t.Errorf("a variant hides the lines: %+v", layers[i])
		}
	}
}

func TestEachOfSeveralQueriesKeepsItsOwnPartOfTheAxis(t *testing.T) {
	r := NewResult(1 << 20)
	sink := NewSink(r, alignment.Schema, TraceOf, func() error { return nil })
	for i, start := range []int64{300, 100, 200, 0} {
		err := sink.Add(&alignment.Record{
			Target:    alignment.Span{Name: "t", Length: 400, Start: start, End: start + 100},
			Query:     alignment.Span{Name: fmt.Sprint(i % 2), Length: 100, End: 100},
			QueryFile: i / 2, Matches: 100, Columns: 100,
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := sink.Close(); err != nil {
		t.Fatal(err)
	}
	if got := bandNames(t, panelOf(t, r, Inputs{Names: []string{"T", "A", "B"}}).Y); got != "A: 1 A: 0 B: 1 B: 0" {
		t.Errorf("the queries stand as %q", got)
	}
}

func TestIdentitiesAreToldApartAndLongSegmentsLieOnTop(t *testing.T) {
	paf := "q 9000 0 100 + t 9000 0 100 1 1 60 de:f:0.19;q 9000 100 5000 + t 9000 100 5000 1 1 60 de:f:0.29"
	layers := panelOf(t, parsed(t, paf), Inputs{}).Layers
	if len(layers) != 2 || layers[0].Name != "80–85%" || layers[1].Name != "70–75%" || layers[1].Level <= layers[0].Level {
		t.Errorf("the layers are %+v", layers)
	}
}
