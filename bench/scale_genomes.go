package main

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
)

const (
	blockBases = 100_000 // each block of a generated genome holds one planted match
	plantBases = 600
	alphabet   = "ACGT" // a letter's complement is its mirror image here
)

// A plantedMatch is a stretch of plantBases letters that two genomes share, but for four edits.
type plantedMatch struct {
	target, query int
	strand        string
}

// writePlantedGenomes writes two random genomes of one record, which share nothing but the matches it returns.
func writePlantedGenomes(target, query string, bases int) ([]plantedMatch, error) {
	random := rand.New(rand.NewPCG(1, 2))
	blocks := bases / blockBases
	plants := make([]plantedMatch, blocks)
	// The margin keeps two matches from being linked into one region.
	within := func(block int) int { return block*blockBases + random.IntN(blockBases-4*plantBases) }
	inTarget, inQuery := make([]insertion, blocks), make([]insertion, blocks)
	for from, to := range random.Perm(blocks) {
		p := plantedMatch{within(from), within(to), []string{"+", "-"}[from%2]}
		letters := make([]byte, plantBases)
		fillBases(letters, random)
		edited := editedCopy(letters, random)
		if p.strand == "-" {
			invert(edited)
		}
		plants[from], inTarget[from], inQuery[to] = p, insertion{p.target, letters}, insertion{p.query, edited}
	}
	return plants, errors.Join(writeGenome(target, inTarget, random), writeGenome(query, inQuery, random))
}

func complementOf(letter byte) byte { return alphabet[3-strings.IndexByte(alphabet, letter)] }

// editedCopy substitutes, deletes, inserts and substitutes, where every window of 500 letters meets all four edits.
func editedCopy(letters []byte, random *rand.Rand) []byte {
	edited := slices.Clone(letters)
	at := func(quarter int) int { return 105 + 100*quarter + random.IntN(90) }
	for _, i := range []int{at(0), at(3)} {
		edited[i] = complementOf(edited[i])
	}
	gone := at(1)
	return slices.Insert(slices.Delete(edited, gone, gone+1), at(2), alphabet[random.IntN(4)])
}

func fillBases(letters []byte, random *rand.Rand) {
	for word := range slices.Chunk(letters, 32) {
		bits := random.Uint64()
		for i := range word {
			word[i] = alphabet[bits&3]
			bits >>= 2
		}
	}
}

type insertion struct {
	start   int
	letters []byte
}

// writeGenome writes one random block around each insertion.
func writeGenome(path string, insertions []insertion, random *rand.Rand) error {
	return writeBuffered(path, func(out *bufio.Writer) {
		_, _ = out.WriteString(">generated\n")
		block := make([]byte, blockBases)
		for _, in := range insertions {
			fillBases(block, random)
			copy(block[in.start%blockBases:], in.letters)
			writeLetters(out, block)
		}
	})
}

// writeBuffered lets fill ignore errors, since Flush reports the first.
func writeBuffered(path string, fill func(out *bufio.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<20)
	fill(out)
	return errors.Join(out.Flush(), file.Close())
}

// countPlantedMatches counts the plants that a region covers whole, on both sides and on the right strand.
func countPlantedMatches(paf string, plants []plantedMatch) (int, error) {
	found := map[plantedMatch]bool{}
	for line := range strings.Lines(paf) {
		var name, strand string
		var length, queryStart, queryEnd, targetStart, targetEnd int
		_, err := fmt.Sscan(line, &name, &length, &queryStart, &queryEnd, &strand, &name, &length, &targetStart, &targetEnd)
		if err != nil {
			return 0, fmt.Errorf("not PAF: %q: %w", line, err)
		}
		block := (targetStart + targetEnd) / 2 / blockBases
		if block < 0 || block >= len(plants) {
			return 0, fmt.Errorf("a region outside the genome: %q", line)
		}
		p := plants[block]
		if strand == p.strand && targetStart <= p.target && p.target+plantBases <= targetEnd &&
			queryStart <= p.query && p.query+plantBases <= queryEnd {
			found[p] = true
		}
	}
	return len(found), nil
}
