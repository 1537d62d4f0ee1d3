package methods

import (
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/mrindex"
)

// maxGridCells bounds the grid that counts the records of an input.
const maxGridCells = 1 << 12

// StartWithC reports whether the model gives fewer page accesses to a chain a - b - c that joins c with b first. The
// records of b that find a partner are the unindexed input of the second join. Each join has the whole buffer, so none
// is split as in the paper.
func StartWithC(ctx context.Context, a, b, c *spatial.File, reach float64, buffer, pageRecords int) (bool, error) {
	inputs, err := describe(ctx, a, b, c)
	if err != nil {
		return false, err
	}
	accesses := func(first, middle, last input) (float64, error) {
		passed := middle
		passed.records, err = matched(ctx, first, middle, reach)
		return newModel(first, middle, reach, buffer, pageRecords).accesses("rj") +
			newModel(last, passed, reach, buffer, pageRecords).accesses(SlotIndex), err
	}
	fromA, err := accesses(inputs[0], inputs[1], inputs[2])
	if err != nil {
		return false, err
	}
	fromC, err := accesses(inputs[2], inputs[1], inputs[0])
	return fromC < fromA, err
}

// matched estimates how many records of b are near one of a. It applies the paper's (18) in each cell of a
// grid, as the paper advises for skewed data. The cells are at least as wide as two mean boxes and the reach.
func matched(ctx context.Context, a, b input, reach float64) (records float64, err error) {
	if a.records == 0 || b.records == 0 {
		return 0, nil
	}
	g, chance := grid{box: workspace(a, b), cells: 1}, 1.0
	maxCuts := math.Round(math.Pow(maxGridCells, 1/float64(len(g.box.Lo))))
	for d := range g.box.Lo {
		span := shareOf(a.halfSides[d]+b.halfSides[d]+reach, halfWidth(g.box, d))
		cuts := min(math.Floor(1/span), maxCuts)
		g.cuts, g.cells, chance = append(g.cuts, int(cuts)), g.cells*int(cuts), chance*span*cuts
	}
	countsA, err := g.count(ctx, a.file)
	if err != nil {
		return 0, err
	}
	countsB, err := g.count(ctx, b.file)
	for cell, n := range countsB {
		records += float64(n * min(countsA[cell]*chance, 1))
	}
	return records, err
}

// A grid cuts a box into equal cells.
type grid struct {
	box   mrindex.Box
	cuts  []int // by axis
	cells int
}

// count returns how many records have their centre in each cell.
func (g grid) count(ctx context.Context, file *spatial.File) ([]float64, error) {
	counts := make([]float64, g.cells)
	return counts, eachBox(ctx, file, func(box mrindex.Box) {
		cell := 0
		for d, cuts := range g.cuts {
			share := shareOf(max(boxMiddle(box, d)/2-g.box.Lo[d]/2, 0), halfWidth(g.box, d))
			cell = cell*cuts + min(int(share*float64(cuts)), cuts-1)
		}
		counts[cell]++
	})
}

// An input is what a database's catalogue would know of a file, so the reads that gather it are not counted.
// Lengths are halved, lest they overflow.
type input struct {
	file      *spatial.File
	records   float64
	halfSides []float64 // of the mean box
}

func describe(ctx context.Context, files ...*spatial.File) ([]input, error) {
	inputs := make([]input, len(files))
	for i, file := range files {
		in := input{file: file, records: float64(file.Records()), halfSides: make([]float64, file.Dims)}
		err := eachBox(ctx, file, func(box mrindex.Box) {
			for d := range in.halfSides {
				in.halfSides[d] += halfWidth(box, d) / in.records
			}
		})
		if err != nil {
			return nil, err
		}
		inputs[i] = in
	}
	return inputs, nil
}

func eachBox(ctx context.Context, file *spatial.File, visit func(mrindex.Box)) error {
	return file.Each(ctx, func(record []float64) error {
		visit(file.BoxOf(record))
		return nil
	})
}

// workspace returns the box around two inputs, which is the zero Box if both are empty.
func workspace(a, b input) mrindex.Box {
	box := a.file.Box()
	spatial.Cover(&box, b.file.Box())
	return box
}

func halfWidth(box mrindex.Box, d int) float64 {
	if box.Lo == nil {
		return 0
	}
	return box.Hi[d]/2 - box.Lo[d]/2
}

// shareOf returns part over whole, but at most 1.
func shareOf(part, whole float64) float64 {
	if part >= whole {
		return 1
	}
	return part / whole
}
