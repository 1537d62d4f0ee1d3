package plot

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/plot/scene"
	"github.com/seqjoin/seqjoin/internal/schedule"
)

// mostNumbered clusters get a number and a place on the tour; more would hide the matrix.
const mostNumbered = 150

func (d *drawing) schedule() error {
	if d.Graph == nil {
		d.note("To see the matrix and its clusters, save the schedule and name the graph's file after it: seqjoin plot STEPS GRAPH.")
	} else if err := d.matrix(); err != nil {
		return err
	}
	d.holdings()
	return nil
}

// A page is a side, "r" or "s", and a number.
type page struct {
	side   string
	number float64
}

// holdings draws each page from its load to its drop.
func (d *drawing) holdings() {
	layers := map[string]*scene.Layer{"r": {Name: "page of R", Color: blue, Size: 1.5}, "s": {Name: "page of S", Color: vermilion, Size: 1.5}}
	open, reads := map[page]int{}, 0.0 // where in its layer a held page ends
	for i, r := range d.rows {
		p := page{r.cells[1], number(r.cells[2])}
		layer := layers[p.side]
		if end, held := open[p]; held {
			layer.Coords[end] = reads
			delete(open, p)
		}
		if r.cells[0] == "load" {
			layer.Add(i, reads, p.number, reads, p.number)
			open[p], reads = len(layer.Coords)-2, reads+1
		}
	}
	for p, end := range open {
		layers[p.side].Coords[end] = reads
	}
	d.add(scene.Panel{
		Title: "Pages in the buffer, over " + count(int64(reads), "read"), Aspect: 0.4, Layers: []scene.Layer{*layers["r"], *layers["s"]},
		X: scene.Axis{Label: "reads", Unit: scene.Count}, Y: scene.Axis{Label: "page", Unit: scene.Count},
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
	// usedIn is the last cluster, from 1, in which a page was joined.
	usedIn []int
}

func (d *drawing) newReplay() *replay {
	m, n := d.Graph.Matrix, d.Graph.Pages()
	r := &replay{pages: map[page]int{}, rows: m.Rows(), waiting: make([][]int32, n), held: make([]bool, n), usedIn: make([]int, n)}
	for p := range n {
		side, name := d.Graph.Name(schedule.Page(p))
		r.pages[page{side, number(name)}], r.numbers = p, append(r.numbers, number(name))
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

// matrix colours each edge by its cluster. Steps do not name clusters, so one
// is taken to last until both sides have dropped a page that it used.
func (d *drawing) matrix() error {
	r := d.newReplay()
	stride, joined := d.Graph.Matrix.Len()/int(min(d.budget/vertexBytes, mostVertices)+1)+1, 0
	edges := make([]scene.Layer, len(palette))
	for i, colour := range palette {
		edges[i] = scene.Layer{Color: colour, Shape: scene.Rectangles}
	}
	boxes, dropped := scene.Layer{Name: "cluster", Color: grey, Shape: scene.Rectangles, Hollow: true, Size: 0.7}, [2]bool{true, true}
	for i, step := range d.rows {
		p, known := r.pages[page{step.cells[1], number(step.cells[2])}]
		switch {
		case !known:
			return d.mismatch(0, fmt.Sprintf("page %s of %s", step.cells[2], step.cells[1]))
		case step.cells[0] == "drop":
			if r.held[p] = false; r.usedIn[p] == boxes.Len() {
				dropped[min(p/r.rows, 1)] = true
			}
			continue
		}
		r.load(p, func(row, col int) {
			x, y := r.numbers[col], r.numbers[row]
			if dropped[0] && dropped[1] {
				boxes.Add(i, x-0.5, y-0.5, x+0.5, y+0.5)
				dropped = [2]bool{}
			}
			n := boxes.Len()
			box := boxes.Mark(n - 1)
			box[0], box[1], box[2], box[3] = min(box[0], x-0.5), min(box[1], y-0.5), max(box[2], x+0.5), max(box[3], y+0.5)
			r.usedIn[row], r.usedIn[col] = n, n
			if joined++; joined%stride == 0 {
				edges[(n-1)%len(edges)].Add(i, x-0.4, y-0.4, x+0.4, y+0.4)
			}
		})
	}
	d.note("A cluster here is a run of reads in which one side's pages stay held. Each edge has the colour of the cluster that joins it.")
	if stride > 1 {
		d.note("Thinned: one edge in %d is drawn.", stride)
	}
	if left := d.Graph.Matrix.Len() - joined; left > 0 {
		d.note("The steps drawn leave out %s.", count(int64(left), "edge"))
	}
	if boxes.Len() > mostNumbered {
		d.note("Only the first %d clusters are outlined and numbered.", mostNumbered)
	}
	d.add(scene.Panel{
		Title: count(int64(d.Graph.Matrix.Len()), "edge") + " in " + count(int64(boxes.Len()), "cluster"), Aspect: 0.85, Layers: append(edges, tour(boxes)...),
		X: scene.Axis{Label: "page of S", Unit: scene.Count}, Y: scene.Axis{Label: "page of R", Unit: scene.Count, Downwards: true},
	})
	return nil
}

// tour returns the first clusters' boxes, the path through their centres, and their numbers.
func tour(boxes scene.Layer) []scene.Layer {
	n := min(boxes.Len(), mostNumbered)
	boxes.Coords, boxes.Rows = boxes.Coords[:4*n], boxes.Rows[:n]
	path := scene.Layer{Name: "order", Color: ink, Shape: scene.Polylines, Size: 0.5}
	path.Color.A = 130
	centres := scene.Layer{Color: ink, Shape: scene.Dots, Size: 3}
	for i := range n {
		box := boxes.Mark(i)
		centres.Add(boxes.Rows[i], (box[0]+box[2])/2, (box[1]+box[3])/2)
		centres.Labels = append(centres.Labels, strconv.Itoa(i+1))
	}
	if n > 1 {
		path.Add(-1, centres.Coords...)
	}
	return []scene.Layer{boxes, path, centres}
}

// plans draws the cost of each plan as bars, with the fewest reads first.
func (d *drawing) plans() error {
	order := make([]int, len(d.rows))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(number(d.cell(i, "reads")), number(d.cell(j, "reads"))) })
	for k, cost := range []struct{ column, label string }{{"reads", "page reads"}, {"seeks", "seeks"}} {
		panel := scene.Panel{Columns: 2, Aspect: 0.9, X: scene.Axis{Label: cost.label, Unit: scene.Count}, Y: scene.Axis{Unit: scene.Names, Downwards: true}}
		bars, ends := scene.Layer{Color: palette[k], Shape: scene.Rectangles}, scene.Layer{Color: palette[k], Shape: scene.Dots}
		for place, row := range order {
			y, length := float64(place), number(d.cell(row, cost.column))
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
