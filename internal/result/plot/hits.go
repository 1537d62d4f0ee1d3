package plot

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

const (
	// maxTracks and maxListed are as many records, and as many texts or patterns, as can be labelled.
	maxTracks, maxListed = 40, 120
	// maxLengths bounds the memory for the lengths of records.
	maxLengths = 10_000
)

// Texts are what a search knows beside its rows.
type Texts struct {
	// Names lists all texts, also those without a hit.
	Names   []string
	lengths map[track]int64
}

// A track is a record of a text.
type track struct{ text, record string }

// AddRecord says how long a record with a hit is.
func (t *Texts) AddRecord(text, record string, length int64) {
	if t.lengths == nil {
		t.lengths = map[track]int64{}
	}
	if len(t.lengths) < maxLengths {
		t.lengths[track{clean(text), clean(record)}] = length
	}
}

func searchLayout(noun string, draw func(*drawing) error, columns ...column) layout {
	return layout{kind: "search", noun: noun, open: true, keep: evenSample, draw: draw, columns: columns}
}

var (
	hitLayout = searchLayout("hit", (*drawing).hits,
		text("pattern"), text("text"), text("record"), whole("start"), whole("end"), strand, whole("edits"), measure("identity"))
	productLayout = searchLayout("product", (*drawing).hits, text("primers"), text("text"), text("record"),
		whole("start"), whole("end"), strand, whole("forward_edits"), whole("reverse_edits"))
	countLayout = searchLayout("count", (*drawing).whichHasWhich, text("pattern"), text("text"), whole("edits"), whole("hits"))
)

// A presence knows which text has which pattern. It sees every row, since a thinned result would show false absences.
type presence struct {
	patterns, texts listing
	// edits has the fewest of each pattern and text.
	edits map[[2]int]int
}

// A listing numbers the first maxListed names that it meets.
type listing struct {
	names   []string
	numbers map[string]int
	isCut   bool
}

func (l *listing) number(name string) (number int, isListed bool) {
	if l.numbers == nil {
		l.numbers = map[string]int{}
	}
	number, isListed = l.numbers[name]
	if !isListed && len(l.names) < maxListed {
		number, isListed = len(l.names), true
		l.numbers[name], l.names = number, append(l.names, name)
	}
	l.isCut = l.isCut || !isListed
	return number, isListed
}

func (p *presence) add(noun string, values []float64, cell func(column int) string) {
	edits := values[2]
	switch noun {
	case "hit":
		edits = values[6]
	case "product":
		edits = values[6] + values[7]
	}
	text, hasText := p.texts.number(clean(cell(1)))
	if noun == "count" && values[3] == 0 {
		return
	}
	pattern, hasPattern := p.patterns.number(clean(cell(0)))
	if p.edits == nil {
		p.edits = map[[2]int]int{}
	}
	if old, isKnown := p.edits[[2]int{pattern, text}]; hasPattern && hasText && (!isKnown || int(edits) < old) {
		p.edits[[2]int{pattern, text}] = int(edits)
	}
}

// hits draws a line for each record, with the hits of the forward strand above it and the others below.
func (d *drawing) hits() error {
	texts := cmp.Or(d.Texts, new(Texts))
	trackOf := func(row int) track { return track{d.cell(row, "text"), d.cell(row, "record")} }
	var tracks []track
	counts, ends := map[track]int{}, map[track]float64{}
	for row := range d.rows {
		t := trackOf(row)
		if counts[t] == 0 {
			tracks = append(tracks, t)
		}
		counts[t], ends[t] = counts[t]+1, max(ends[t], d.value(row, "end"), float64(texts.lengths[t]))
	}
	if len(tracks) > maxTracks {
		d.note("Of %s with a match, the %d with the most are drawn.", count(int64(len(tracks)), "record"), maxTracks)
		byHits := func(a, b track) int { return counts[b] - counts[a] }
		busiest := slices.SortedStableFunc(slices.Values(tracks), byHits)[:maxTracks]
		tracks = slices.DeleteFunc(tracks, func(t track) bool { return !slices.Contains(busiest, t) })
	}
	hasSeveral := max(len(texts.Names), len(d.presence.texts.names)) > 1
	panel := scene.Panel{
		Title: "Along each record: strand + above the line, and - below", Aspect: min(0.2+0.03*float64(len(tracks)), 1),
		X: scene.Axis{Label: "position", Unit: scene.Bases}, Y: scene.Axis{Unit: scene.Names, Downwards: true},
		Layers: []scene.Layer{{Color: grey, Shape: scene.Segments}},
	}
	for i, t := range tracks {
		name, y := t.record, float64(i)
		if hasSeveral {
			name = t.text + " " + t.record
		}
		panel.Y.Bands = append(panel.Y.Bands, scene.Band{Name: shorten(name), Start: y, End: y + 1})
		panel.Layers[0].Add(-1, 0, y+0.5, ends[t], y+0.5)
	}
	layers, place := d.hitLayers()
	dots := slices.Clone(layers) // since a hit is mostly far narrower than a pixel
	for i := range dots {
		dots[i].Shape, dots[i].Size = scene.Dots, 5
	}
	for row := range d.rows {
		if i := slices.Index(tracks, trackOf(row)); i >= 0 {
			layer, near, far := place(row)
			if d.cell(row, "strand") == "+" {
				near, far = -far, -near
			}
			start, end, line := d.value(row, "start"), d.value(row, "end"), float64(i)+0.5
			layers[layer].Add(row, start, line+near, end, line+far)
			dots[layer].Add(row, (start+end)/2, line+(near+far)/2)
		}
	}
	panel.Layers = slices.Concat(panel.Layers, layers, dots)
	d.add(panel)
	if hasSeveral {
		return d.whichHasWhich()
	}
	return nil
}

// hitLayers colours a few patterns by name, and many by their edits. Each colour has its own distance from a record's line,
// so that none hides another.
func (d *drawing) hitLayers() (layers []scene.Layer, place func(row int) (layer int, near, far float64)) {
	layerOf := func(row int) int { return d.presence.patterns.numbers[d.rows[row].cells[0]] }
	if names := d.presence.patterns.names; len(names) <= len(palette) {
		for i, name := range names {
			layers = append(layers, scene.Layer{Name: shorten(name), Color: palette[i], Shape: scene.Rectangles})
		}
	} else {
		editsOf := func(row int) int {
			return int(d.value(row, "edits") + d.value(row, "forward_edits") + d.value(row, "reverse_edits"))
		}
		maxEdits, step := 0, 0
		for row := range d.rows {
			maxEdits = max(maxEdits, editsOf(row))
		}
		layers, step = editLayers(maxEdits)
		layerOf = func(row int) int { return (editsOf(row) + step - 1) / step }
	}
	height := 0.4 / float64(len(layers))
	return layers, func(row int) (int, float64, float64) {
		layer := layerOf(row)
		return layer, 0.02 + height*float64(layer), 0.02 + height*float64(layer+1)
	}
}

// editLayers returns a layer for no edits, and one for each step of edits up to maxEdits.
func editLayers(maxEdits int) (layers []scene.Layer, step int) {
	step = max(1, (maxEdits+len(heatShades)-2)/(len(heatShades)-1))
	for i := range (maxEdits+step-1)/step + 1 {
		name := count(int64(i*step), "edit")
		if i > 0 && step > 1 {
			name = strconv.Itoa((i-1)*step+1) + " to " + name
		}
		layers = append(layers, scene.Layer{Name: name, Color: heatShades[i], Shape: scene.Rectangles})
	}
	return layers, step
}

// whichHasWhich draws a column for each text and a row for each pattern that was found, coloured by its fewest edits.
func (d *drawing) whichHasWhich() error {
	p, order := &d.presence, d.presence.texts.names
	if d.Texts != nil && len(d.Texts.Names) <= maxListed {
		order = nil
		for _, name := range d.Texts.Names {
			order = append(order, clean(name))
		}
	}
	if len(p.edits) == 0 {
		d.note("No pattern has a hit.")
		return nil
	}
	if p.patterns.isCut || p.texts.isCut {
		d.note("Only the first %d patterns and texts are compared.", maxListed)
	}
	bands := func(names []string) (bands []scene.Band) {
		for i, name := range names {
			bands = append(bands, scene.Band{Name: shorten(name), Start: float64(i), End: float64(i + 1)})
		}
		return bands
	}
	patterns := slices.Sorted(slices.Values(p.patterns.names))
	layers, step := editLayers(slices.Max(slices.Collect(maps.Values(p.edits))))
	for y, pattern := range patterns {
		for x, name := range order {
			text, isListed := p.texts.numbers[name]
			if edits, isFound := p.edits[[2]int{p.patterns.numbers[pattern], text}]; isListed && isFound {
				layers[(edits+step-1)/step].Add(-1, float64(x)+0.04, float64(y)+0.04, float64(x)+0.96, float64(y)+0.96)
			}
		}
	}
	d.add(scene.Panel{
		Title:  "Which text has which " + d.columns[0] + ", by the fewest edits",
		X:      scene.Axis{Unit: scene.Names, Bands: bands(order)},
		Y:      scene.Axis{Unit: scene.Names, Downwards: true, Bands: bands(patterns)},
		Aspect: min(0.25+0.02*float64(len(patterns)), 1.5), Layers: layers,
	})
	return nil
}
