package plot

import (
	"image/color"
	"slices"

	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// maxVariants are marked. More would crowd the picture.
const maxVariants = 100

// A Variant is a structural variant: its type is INS, DEL, INV, DUP or TRANS.
type Variant struct {
	Type          string
	Target, Query alignment.Span
	QueryFile     int
}

func (v *Variant) size() int64 { return max(v.Target.Len(), v.Query.Len()) }

// AddVariant has the picture mark v, if it is among the longest.
func (r *Result) AddVariant(v Variant) {
	r.variantCount++
	at := slices.IndexFunc(r.variants, func(kept Variant) bool { return kept.size() < v.size() })
	if at < 0 {
		at = len(r.variants)
	}
	r.variants = slices.Insert(r.variants, at, v)
	r.variants = r.variants[:min(len(r.variants), maxVariants)]
}

// ringSize is the diameter in pixels of the ring that marks a variant. A line shows through it.
const ringSize = 11

// variantLayers frame each variant's two spans, and put a ring around their centre. Both lie under the alignments.
func (d *drawing) variantLayers(g grid) (layers []scene.Layer) {
	if d.variantCount > maxVariants {
		d.note("Of %s, the %d longest are marked.", count(d.variantCount, "structural variant"), maxVariants)
	}
	types := []struct {
		code, name string
		color      color.NRGBA
	}{
		{"INS", "insertion", green}, {"DEL", "deletion", grey}, {"INV", "inversion", palette[3]},
		{"DUP", "duplication", palette[5]}, {"TRANS", "translocation", palette[4]},
	}
	for _, t := range types {
		rings := scene.Layer{Name: t.name, Color: t.color, Shape: scene.Dots, Size: ringSize, Hollow: true, Level: -1}
		frames := scene.Layer{Color: t.color, Shape: scene.Rectangles, Hollow: true, Level: -1}
		for _, v := range d.variants {
			target := g[0].byID[recordID{name: clean(alignment.Name(v.Target.Name))}]
			query := g[1].byID[recordID{clean(alignment.Name(v.Query.Name)), v.QueryFile}]
			if v.Type != t.code || target == nil || query == nil {
				continue
			}
			x0, x1 := target.at(float64(v.Target.Start)), target.at(float64(v.Target.End))
			y0, y1 := query.at(float64(v.Query.Start)), query.at(float64(v.Query.End))
			rings.Add(-1, (x0+x1)/2, (y0+y1)/2)
			frames.Add(-1, min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))
		}
		layers = append(layers, frames, rings)
	}
	return layers
}
