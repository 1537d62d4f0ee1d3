package schedule

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/predmatrix"
)

// The examples here are from Shekhar, Lu, Chawla and Ravada, "Efficient
// Join-Index-Based Spatial-Join Processing: A Clustering Approach".

// figure10 is rebuilt from the traces and from the 15 entries off the band.
func figure10() *predmatrix.Matrix {
	return build(14, 14, false, func(r, s int) bool {
		return r-5 <= s && s <= r+2 || s == 8 && r <= 4 || r == 5 && s >= 9 || r == 12 && s >= 2
	})
}

func figure10Name(page Page) string { return fmt.Sprintf("%c%d", "RS"[page/14], page%14) }

// mentions counts reads as the paper's Lemma 1 does: no page outlasts its visit.
func mentions(t *testing.T, m *predmatrix.Matrix, plan string, buffer int) (reads int) {
	route, err := planners[plan](newProblem(m, Options{Buffer: buffer}))
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range route.visits {
		reads += len(v.Hold) + len(v.Stream)
	}
	return reads
}

func TestIncrementalPlansFollowTheirTraces(t *testing.T) {
	for _, c := range []struct {
		plan, trace string
		reads       int
	}{
		{
			"chan",
			"R0 S0 S1 S2 S8 R1 S3 R2 S4 R3 S5 R4 S6 R6 S7 R7 S9 R8 S10 R9 S11 R10 S12 R11 S13 R13 R12 R5 S0 S1 S2 S3 S4 S5 S6",
			35,
		},
		{"om", "R0 S0 S1 S2 S8 R1 S3 R2 S4 R3 S5 R4 R5 R6 R7 R12 R8 R9 R10 R13 R11 S10 S9 R7 S7 S6 S11 S12 S13 R4 R6 R8 S7", 33},
		// Next R9 and S7 tie, and the paper gives no rule for its choice.
		{"fp", "R0 S0 R1 S1 R2 S2 R3 S8 R4 R6 S3 R7 S4 R12 S5 R8", 45},
	} {
		route, err := planners[c.plan](newProblem(figure10(), Options{Buffer: 8}))
		if err != nil {
			t.Fatal(err)
		}
		var loads []string
		for _, v := range route.visits {
			loads = append(loads, figure10Name(v.Hold[len(v.Hold)-1]))
		}
		if got := strings.Join(loads, " "); len(loads) != c.reads || !strings.HasPrefix(got, c.trace) {
			t.Errorf("%s loads %d pages, want %d:\n got %s\nwant %s", c.plan, len(loads), c.reads, got, c.trace)
		}
	}
}

func TestSymmetricOnThePapersParts(t *testing.T) {
	const s = 14
	parts := [][]Page{
		{0, 1, 2, 3, 4, s, s + 1},
		{5, 6, s + 2, s + 3, s + 4, s + 5, s + 6},
		{7, 8, 9, 10, 11, s + 7, s + 8},
		{12, 13, s + 9, s + 10, s + 11, s + 12, s + 13},
	}
	p := newProblem(figure10(), Options{Buffer: 8})
	table4 := [][]partLink{{{1, 18}, {2, 5}}, {{0, 18}, {2, 18}, {3, 10}}, {{1, 18}, {3, 18}, {0, 5}}, {{2, 18}, {1, 10}}}
	if got := p.partLinks(parts); !reflect.DeepEqual(got, table4) {
		t.Errorf("links %v, want %v", got, table4)
	}
	if got := p.chainParts([][]Page{parts[1], parts[3], parts[2], parts[0]}); !reflect.DeepEqual(got, parts) {
		t.Errorf("chain %v, want %v", got, parts)
	}
	route := p.alongBand(parts)
	var cover []string
	for _, v := range route.visits {
		for _, page := range v.Stream {
			cover = append(cover, figure10Name(page))
		}
	}
	if got, reads := strings.Join(cover, " "), p.volume(route); got != "S8 R12 R5" || reads != 31 {
		t.Errorf("cover %s and %d reads, want S8 R12 R5 and 31", got, reads)
	}
}

func TestOneSidedPlansOnThePapersExamples(t *testing.T) {
	figure4 := build(4, 4, false, func(r, s int) bool { return r%2 == s%2 })
	figure9 := build(6, 6, false, func(r, s int) bool { return max(r-s, s-r) <= 1 })
	for _, c := range []struct {
		name, plan    string
		m             *predmatrix.Matrix
		buffer, reads int
	}{
		{"figure 4", "sorting", figure4, 3, 12},
		{"figure 4", "asymmetric", figure4, 3, 8},
		{"figure 9", "sorting", figure9, 3, 16},
		{"figure 10", "sorting", figure10(), 8, 40},
		// The paper keeps the sorted parts and reads 40, but a smaller cut exists.
		{"figure 10", "asymmetric", figure10(), 8, 38},
	} {
		if got := mentions(t, c.m, c.plan, c.buffer); got != c.reads {
			t.Errorf("%s, %s: %d reads, want %d", c.name, c.plan, got, c.reads)
		}
	}
}
