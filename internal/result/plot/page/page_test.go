package page

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"image/color"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

const hostile = `</script></title><!--<img src=x onerror="window.ran=1">&amp;%s`

// named returns a scene with every shape, and with name wherever a string can be.
func named(name string) *scene.Scene {
	axis := scene.Axis{Label: name, Max: 100, Bands: []scene.Band{{Name: name, End: 100}}}
	blue := color.NRGBA{B: 255, A: 255}
	return &scene.Scene{
		Title: name,
		Notes: []string{name},
		Panels: []scene.Panel{{Title: name, X: axis, Y: axis, Layers: []scene.Layer{
			{
				Name: name, Color: blue, Shape: scene.Segments, Coords: []float64{10, 10, 30, 30}, Rows: []int{0},
				Labels: []string{name},
			},
			{Color: blue, Shape: scene.Polylines, Coords: []float64{40, 10, 50, 30, 60, 30}, Ends: []int{6}, Rows: []int{1}},
			{Color: blue, Shape: scene.Dots, Size: 6, Coords: []float64{20, 80}, Rows: []int{2}},
			{Color: blue, Shape: scene.Rectangles, Coords: []float64{60, 60, 90, 90}, Rows: []int{3}},
			{Shape: scene.Polylines},
		}}},
		Table: scene.Table{
			Columns: []scene.Column{{Name: name}, {Name: "score", Numeric: true}},
			Rows:    [][]string{{name, "10"}, {"chr10", ""}, {"chr2", "9"}, {"chr1", "-1e3"}},
		},
	}
}

func render(t rapid.TB, s *scene.Scene) string {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, s); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func between(text, opening, closing string) string {
	_, text, _ = strings.Cut(text, opening)
	text, _, _ = strings.Cut(text, closing)
	return text
}

func TestNamesSurviveAndAddNoMarkup(t *testing.T) {
	tags := strings.Count(render(t, named("plain")), "<")
	rapid.Check(t, func(t *rapid.T) {
		want := named(rapid.String().Draw(t, "before") + hostile + rapid.String().Draw(t, "after"))
		text := render(t, want)
		if got := strings.Count(text, "<"); got != tags {
			t.Fatalf("the page has %d '<', and %d with a plain name", got, tags)
		}
		var got scene.Scene
		if err := json.Unmarshal([]byte(between(text, `id="scene">`, "</script>")), &got); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(&got, want) {
			t.Fatalf("the page holds %+v, want %+v", got, want)
		}
	})
}

func TestPolicyAdmitsOnlyThePagesOwnCode(t *testing.T) {
	text := render(t, named("plain"))
	policy := between(text, `Content-Security-Policy" content="`, `"`)
	if !strings.HasPrefix(policy, "default-src 'none';") {
		t.Errorf("policy %q does not start by forbidding everything", policy)
	}
	for _, tag := range []string{"script", "style"} {
		sum := sha256.Sum256([]byte(between(text, "<"+tag+">", "</"+tag)))
		if want := tag + "-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "';"; !strings.Contains(policy, want) {
			t.Errorf("policy %q lacks %q", policy, want)
		}
	}
}

func TestNaNWritesNothing(t *testing.T) {
	s := named("plain")
	s.Panels[0].Layers[0].Coords[0] = math.NaN()
	var out bytes.Buffer
	if err := Write(&out, s); err == nil || out.Len() > 0 {
		t.Errorf("wrote %d bytes with error %v", out.Len(), err)
	}
}

func TestFailedWriteIsReported(t *testing.T) {
	r, w := io.Pipe()
	_ = r.Close()
	if err := Write(w, named("plain")); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the writer's error", err)
	}
}
