package plot

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/result/table"
	"github.com/seqjoin/seqjoin/internal/schedule"
)

// More than maxClusters would hide the matrix, and are put together in stages.
const maxClusters, stages = 80, 24

func (d *drawing) schedule() error {
	if d.Graph == nil {
		d.note("To see the matrix and its clusters, save the schedule and name the graph's file after it: " +
			"seqjoin plot STEPS GRAPH.")
	} else if err := d.matrix(); err != nil {
		return err
	}
	d.holdings()
	return nil
}

// A page is a side, "r" or "s", and a number or a name.
type page struct{ side, name string }

// holdings draws each page from its load to its drop.
func (d *drawing) holdings() {
	layers := map[string]*scene.Layer{
		"r": {Name: "page of R", Color: blue, Size: 1.5}, "s": {Name: "page of S", Color: vermilion, Size: 1.5},
	}
	open, reads := map[page]int{}, 0.0 // where in its layer a held page ends
	named := map[page]float64{}        // in the order of their first loads
	for i, r := range d.rows {
		p := page{r.cells[1], r.cells[2]}
		layer, position := layers[p.side], number(p.name)
		if !isWhole(math.MaxUint64)(p.name) {
			if _, seen := named[p]; !seen {
				named[p] = float64(len(named))
			}
			position = named[p]
		}
		if end, held := open[p]; held {
			layer.Coords[end] = reads
			delete(open, p)
		}
		if r.cells[0] == "load" {
			layer.Add(i, reads, position, reads, position)
			open[p], reads = len(layer.Coords)-2, reads+1
		}
	}
	for p, end := range open {
		layers[p.side].Coords[end] = reads
	}
	d.add(scene.Panel{
		Title: "Pages in the buffer, over " + count(int64(reads), "read"), Aspect: 0.4,
		Layers: []scene.Layer{*layers["r"], *layers["s"]},
		X:      scene.Axis{Label: "reads", Unit: scene.Count}, Y: scene.Axis{Label: "page", Unit: scene.Count},
	})
}

// A replay follows the steps of a schedule over its graph.
type replay struct {
	pages   map[page]int
	numbers []float64 // by page
	rows    int
	// waiting lists each page's partners in the edges that are not yet joined.
	waiting [][]int32
	held    []bool
}

func (d *drawing) newReplay() *replay {
	m, n := d.Graph.Matrix, d.Graph.Pages()
	r := &replay{pages: map[page]int{}, rows: m.Rows(), waiting: make([][]int32, n), held: make([]bool, n)}
	for p := range n {
		side, name := d.Graph.Name(schedule.Page(p))
		r.pages[page{side, clean(table.InTSV(name))}] = p
		r.numbers = append(r.numbers, float64(d.Graph.Position(schedule.Page(p))))
	}
	for row := range m.Rows() {
		for _, col := range m.Row(row) {
			col += int32(m.Rows())
			r.waiting[row], r.waiting[col] = append(r.waiting[row], col), append(r.waiting[col], int32(row))
		}
	}
	return r
}

// load passes on the edges that a page completes.
func (r *replay) load(p int, join func(row, col int)) {
	r.held[p] = true
	r.waiting[p] = slices.DeleteFunc(r.waiting[p], func(partner int32) bool {
		q := int(partner)
		if r.held[q] {
			if i, found := slices.BinarySearch(r.waiting[q], int32(p)); found {
				r.waiting[q] = slices.Delete(r.waiting[q], i, i+1)
			}
			join(min(p, q), max(p, q))
		}
		return r.held[q]
	})
}

// groups returns the group of each read, and what a group is: one of the plan's clusters,
// or a stage of consecutive reads where those are too many or not known.
func (d *drawing) groups(loads []int) (groups []int, noun string, err error) {
	groups = make([]int, 0, len(loads))
	if d.Plan.Buffer == 0 {
		d.note("The reads are cut into equal stages. " +
			"Give the schedule's --buffer, --plan, --evict and --sizes to see the plan's own clusters.")
		for read := range loads {
			groups = append(groups, read*stages/len(loads))
		}
		return groups, "stage", nil
	}
	plan, err := schedule.New(d.Graph.Matrix, d.Plan)
	if err != nil {
		return nil, "", err
	}
	for step := range plan.Steps() {
		if len(groups) == len(loads) || int(step.Load) != loads[len(groups)] {
			break
		}
		groups = append(groups, step.Visit)
	}
	if len(groups) < len(loads) {
		return nil, "", errors.New("these flags give another schedule; " +
			"repeat its --buffer, --plan, --evict and --sizes, or leave them all out")
	}
	if len(groups) == 0 || plan.Clusters() <= maxClusters && groups[len(groups)-1] < plan.Clusters() {
		return groups, "cluster", nil
	}
	d.note("The plan has %s. Its reads are drawn in stages of about equal length.", count(int64(plan.Clusters()), "cluster"))
	visit, stage := -1, 0
	for read := range groups {
		if groups[read] != visit {
			visit, stage = groups[read], read*stages/len(loads)
		}
		groups[read] = stage
	}
	return groups, "stage", nil
}

// matrix colours each edge by the group of reads that joins it.
func (d *drawing) matrix() error {
	r := d.newReplay()
	var pages, loads []int
	for _, step := range d.rows {
		p, known := r.pages[page{step.cells[1], step.cells[2]}]
		if !known {
			return d.mismatch(0, fmt.Sprintf("page %s of %s", step.cells[2], step.cells[1]))
		}
		pages = append(pages, p)
		if step.cells[0] == "load" {
			loads = append(loads, p)
		}
	}
	groups, noun, err := d.groups(loads)
	if err != nil {
		return err
	}
	stride, joined := d.Graph.Matrix.Len()/int(min(d.budget/vertexBytes, maxVertices)+1)+1, 0
	edges := make([]scene.Layer, len(palette))
	for i, colour := range palette {
		edges[i] = scene.Layer{Color: colour, Shape: scene.Rectangles}
	}
	boxes := scene.Layer{Name: noun, Color: grey, Shape: scene.Rectangles, Hollow: true, Size: 0.5}
	centres := scene.Layer{Color: ink, Shape: scene.Dots, Size: 4}
	current, members := -1, 0.0
	for i, p := range pages {
		if d.rows[i].cells[0] == "drop" {
			r.held[p] = false
			continue
		}
		r.load(p, func(row, col int) {
			x, y := r.numbers[col], r.numbers[row]
			if groups[0] != current {
				boxes.Add(i, x-0.5, y-0.5, x+0.5, y+0.5)
				centres.Add(i, x, y)
				centres.Labels, current, members = append(centres.Labels, strconv.Itoa(boxes.Len())), groups[0], 0
			}
			last := boxes.Len() - 1
			box, centre := boxes.Mark(last), centres.Mark(last)
			box[0], box[1], box[2], box[3] = min(box[0], x-0.5), min(box[1], y-0.5), max(box[2], x+0.5), max(box[3], y+0.5)
			members++
			centre[0], centre[1] = centre[0]+(x-centre[0])/members, centre[1]+(y-centre[1])/members
			joined++
			if joined%stride == 0 {
				edges[last%len(edges)].Add(i, x-0.4, y-0.4, x+0.4, y+0.4)
			}
		})
		groups = groups[1:]
	}
	if stride > 1 {
		d.note("Thinned: one edge in %d is drawn.", stride)
	}
	if left := d.Graph.Matrix.Len() - joined; left > 0 {
		d.note("The steps drawn leave out %s.", count(int64(left), "edge"))
	}
	order := scene.Layer{Name: "order", Color: ink, Shape: scene.Polylines, Size: 0.7}
	if centres.Len() > 1 {
		order.Add(-1, centres.Coords...)
	}
	d.add(scene.Panel{
		Title:  fmt.Sprintf("%s, coloured by %s", count(int64(d.Graph.Matrix.Len()), "edge"), noun),
		Aspect: 0.85, Layers: slices.Concat([]scene.Layer{boxes}, edges, []scene.Layer{order, centres}),
		X: scene.Axis{Label: "page of S", Unit: scene.Count},
		Y: scene.Axis{Label: "page of R", Unit: scene.Count, Downwards: true},
	})
	return nil
}

// plans draws the cost of each plan as bars, with the fewest reads first.
func (d *drawing) plans() error {
	order := make([]int, len(d.rows))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(d.value(i, "reads"), d.value(j, "reads")) })
	for k, cost := range []struct{ column, label string }{{"reads", "page reads"}, {"seeks", "seeks"}} {
		panel := scene.Panel{
			Columns: 2, Aspect: 0.9, X: scene.Axis{Label: cost.label, Unit: scene.Count},
			Y: scene.Axis{Unit: scene.Names, Downwards: true},
		}
		bars, ends := scene.Layer{Color: palette[k], Shape: scene.Rectangles}, scene.Layer{Color: palette[k], Shape: scene.Dots}
		for place, row := range order {
			y, length := float64(place), d.value(row, cost.column)
			panel.Y.Bands = append(panel.Y.Bands, scene.Band{Name: shorten(d.cell(row, "plan")), Start: y, End: y + 1})
			bars.Add(row, 0, y+0.2, length, y+0.8)
			ends.Add(row, length, y+0.5)
			ends.Labels = append(ends.Labels, d.cell(row, cost.column))
		}
		panel.Layers = []scene.Layer{bars, ends}
		d.add(panel)
	}
	return nil
}
