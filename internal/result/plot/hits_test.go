package plot

import (
	"fmt"
	"strings"
	"testing"
)

func TestThinningHidesNoPattern(t *testing.T) {
	saved := "pattern\ttext\trecord\tstart\tend\tstrand\tedits\tidentity\n"
	for i := range 500 {
		saved += fmt.Sprintf("common\ta\tr%d\t%d\t%d\t+\t1\t95\n", i%(2*maxTracks), i, i+20)
	}
	r := NewResult(40_000)
	if err := r.Parse(strings.NewReader(saved + "rare\tb\tr\t5\t25\t-\t0\t100\n")); err != nil {
		t.Fatal(err)
	}
	s, err := r.Scene(t.Context(), Inputs{})
	if err != nil || len(s.Table.Rows) > 200 || len(s.Panels) != 2 {
		t.Fatalf("got %v, or a scene that is not thinned or has not two panels", err)
	}
	if tracks := len(s.Panels[0].Y.Bands); tracks != maxTracks {
		t.Errorf("%d records are drawn", tracks)
	}
	layers := s.Panels[1].Layers
	if len(layers) != 2 || layers[0].Name != "0 edits" || layers[0].Len() != 1 || layers[1].Len() != 1 {
		t.Errorf("the table of texts and patterns has the layers %+v", layers)
	}
}
