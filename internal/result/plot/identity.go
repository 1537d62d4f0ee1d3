package plot

import (
	"cmp"
	"image/color"
	"maps"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// identityClasses run from cold to warm colours as identity falls. Neighbours differ in lightness as well as in hue.
var identityClasses = []struct {
	min   float64
	name  string
	color color.NRGBA
}{
	{0.99, "99% or more", color.NRGBA{45, 10, 80, 255}},
	{0.97, "97–99%", color.NRGBA{40, 85, 200, 255}},
	{0.94, "94–97%", color.NRGBA{70, 175, 235, 255}},
	{0.90, "90–94%", color.NRGBA{0, 135, 100, 255}},
	{0.85, "85–90%", color.NRGBA{140, 200, 60, 255}},
	{0.80, "80–85%", color.NRGBA{240, 180, 0, 255}},
	{0.75, "75–80%", color.NRGBA{225, 95, 10, 255}},
	{0.70, "70–75%", color.NRGBA{160, 20, 40, 255}},
	{0, "below 70%", color.NRGBA{235, 160, 200, 255}},
}

func (s *segment) identityClass() (class int) {
	identity := float64(s.equal) / float64(max(s.columns, 1))
	for class < len(identityClasses)-1 && identity < identityClasses[class].min {
		class++
	}
	return class
}

// byIdentity colours the segments of alignments. Many segments share a pixel, so the longer ones are drawn on top:
// they hold most of the letters, while the identity of a short one is largely chance.
func (d *drawing) byIdentity(matches []match) (layers []scene.Layer) {
	type key struct{ class, level int }
	byKey := map[key]*scene.Layer{}
	for i, r := range d.rows {
		m := &matches[i]
		whole := segment{equal: int64(r.values[9]), columns: int64(r.values[10])}
		for side, s := range m.spans {
			whole.to[side] = int64(s.end - s.start)
		}
		for _, s := range cmp.Or(r.trace, &Trace{segments: []segment{whole}}).segments {
			k := key{s.identityClass(), bits.Len64(uint64(s.to[0] - s.from[0]))}
			if byKey[k] == nil {
				class := identityClasses[k.class]
				byKey[k] = &scene.Layer{
					Name: class.name, Color: class.color, Shape: scene.Segments, Size: lineWidth, Level: k.level,
				}
			}
			x, y := m.point(float64(s.from[0]), float64(s.from[1]))
			endX, endY := m.point(float64(s.to[0]), float64(s.to[1]))
			byKey[k].Add(i, x, y, endX, endY)
		}
	}
	byClass := func(a, b key) int { return cmp.Or(cmp.Compare(a.class, b.class), cmp.Compare(a.level, b.level)) }
	for _, k := range slices.SortedFunc(maps.Keys(byKey), byClass) {
		layers = append(layers, *byKey[k])
	}
	d.note("Colour gives the identity of each stretch. A line that falls joins opposite strands of the records as drawn.")
	return layers
}
