package plot

import (
	"fmt"
	"image/color"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// heatShades run from dark for the closest pairs to light, in the hues of viridis.
var heatShades = []color.NRGBA{
	{68, 1, 84, 255}, {62, 74, 137, 255}, {43, 117, 142, 255}, {31, 158, 137, 255}, {94, 201, 98, 255}, {200, 200, 40, 255},
}

// A member is a series of one side. In a self-join all are of side 0.
type member struct {
	side int
	name string
}

// heatMap colours each two series by the distance of their closest windows, in classes of equal size.
func (d *drawing) heatMap() {
	order, self := d.byDistance(), len(d.Names) < 2
	membersOf := func(row int) [2]member {
		if self {
			return [2]member{{0, d.cell(row, "a")}, {0, d.cell(row, "b")}}
		}
		return [2]member{{0, d.cell(row, "a")}, {1, d.cell(row, "b")}}
	}
	panel := scene.Panel{
		Title: "Which series are alike", X: scene.Axis{Unit: scene.Names}, Y: scene.Axis{Unit: scene.Names, Downwards: true},
	}
	places := map[member]float64{}
	for _, m := range grouped(order, membersOf) {
		axis := [2]*scene.Axis{&panel.Y, &panel.X}[m.side]
		places[m] = float64(len(axis.Bands))
		axis.Bands = append(axis.Bands, scene.Band{Name: shorten(m.name), Start: places[m], End: places[m] + 1})
	}
	if self {
		panel.X.Bands = panel.Y.Bands
	}
	for class, shade := range heatShades {
		rows := order[class*len(order)/len(heatShades) : (class+1)*len(order)/len(heatShades)]
		layer := scene.Layer{Color: shade, Shape: scene.Rectangles}
		for _, row := range rows {
			pair := membersOf(row)
			y, x := places[pair[0]], places[pair[1]]
			layer.Add(row, x, y, x+1, y+1)
			if self {
				layer.Add(row, y, x, y+1, x+1)
			}
			layer.Name = fmt.Sprintf("up to %.3g", d.value(row, "distance"))
		}
		panel.Layers = append(panel.Layers, layer)
	}
	d.note("Colour gives the distance of the closest windows of two series. A white pair is not in the result.")
	d.add(panel)
}

// grouped orders the members of rows, which come from the closest up, as the leaves of their tree by single linkage.
func grouped(rows []int, membersOf func(row int) [2]member) (order []member) {
	groups := map[member]*[]member{}
	var all []*[]member
	for _, row := range rows {
		var pair [2]*[]member
		for i, m := range membersOf(row) {
			if groups[m] == nil {
				groups[m] = &[]member{m}
				all = append(all, groups[m])
			}
			pair[i] = groups[m]
		}
		if len(*pair[0]) < len(*pair[1]) {
			pair[0], pair[1] = pair[1], pair[0]
		}
		if pair[0] != pair[1] {
			for _, m := range *pair[1] {
				groups[m] = pair[0]
			}
			*pair[0], *pair[1] = append(*pair[0], *pair[1]...), nil
		}
	}
	for _, group := range all {
		order = append(order, *group...)
	}
	return order
}
