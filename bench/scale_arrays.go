package main

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

const (
	walkWindow = 256
	pointsDims = 4
	pointsEps  = 1e-4
	// An array is made of blocks of this many rows. Each block of its second half copies from one of the first.
	blockRows = 1 << 14
)

// A plantedPair is the starts of two windows, or the rows of two points, that must match.
type plantedPair struct{ a, b int }

// writePlantedWalk writes a random walk in which some windows return at another level, with a little noise.
func writePlantedWalk(path string, size int) ([]plantedPair, error) {
	level := 0.0
	step := func(random *rand.Rand) float64 {
		level += random.NormFloat64()
		return level
	}
	return writePlantedArray(path, size, 1, walkWindow, step, func(copied, original []float64, random *rand.Rand) {
		shift := copied[0] - original[0]
		for i, x := range original {
			copied[i] = x + shift + 0.005*random.NormFloat64()
		}
	})
}

// writePlantedPoints writes uniform points in the unit cube, of which some return within 0.8 pointsEps.
func writePlantedPoints(path string, size int) ([]plantedPair, error) {
	return writePlantedArray(path, size, pointsDims, 1, (*rand.Rand).Float64,
		func(copied, original []float64, random *rand.Rand) {
			for i, x := range original {
				copied[i] = x + 0.8*pointsEps*(2*random.Float64()-1)/math.Sqrt(pointsDims)
			}
		})
}

// writePlantedArray writes size bytes of float64 values from next as .npy. A plant spans plantRows rows, which imitate fills in.
func writePlantedArray(path string, size, columns, plantRows int, next func(*rand.Rand) float64,
	imitate func(copied, original []float64, random *rand.Rand),
) ([]plantedPair, error) {
	random := rand.New(rand.NewPCG(1, 2))
	half := size / (8 * columns * blockRows) / 2
	plants, originals, sources := make([]plantedPair, half), make([][]float64, half), random.Perm(half)
	return plants, writeBuffered(path, func(out *bufio.Writer) {
		const headerBytes = 118 // with the ten bytes before it, a multiple of 64
		header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", 2*half*blockRows, columns)
		_, _ = fmt.Fprintf(out, "\x93NUMPY\x01\x00%c\x00%-*s\n", headerBytes, headerBytes-1, header)
		values := make([]float64, blockRows*columns)
		for block := range 2 * half {
			for i := range values {
				values[i] = next(random)
			}
			row := random.IntN(blockRows - plantRows)
			plant := values[row*columns : (row+plantRows)*columns]
			if block < half {
				plants[block].a, originals[block] = block*blockRows+row, slices.Clone(plant)
			} else {
				source := sources[block-half]
				plants[source].b = block*blockRows + row
				imitate(plant, originals[source], random)
			}
			_ = binary.Write(out, binary.LittleEndian, values)
		}
	})
}

// countPlantedPairs counts the plants that a table of pairs of windows, or of points, lists.
func countPlantedPairs(tsv string, plants []plantedPair) (found int) {
	a, b := 0, 1
	if strings.HasPrefix(tsv, "a\ta_start\t") {
		a, b = 1, 3
	}
	listed := map[[2]string]bool{}
	for line := range strings.Lines(tsv) {
		if cells := strings.Split(line, "\t"); len(cells) > b {
			listed[[2]string{cells[a], cells[b]}] = true
		}
	}
	for _, p := range plants {
		if listed[[2]string{fmt.Sprint(p.a), fmt.Sprint(p.b)}] {
			found++
		}
	}
	return found
}
