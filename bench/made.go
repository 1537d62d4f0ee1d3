package main

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// mutated appends a copy of letters in which the given share is changed: seven in eight by a substitution,
// the rest by a short indel.
func mutated(to, letters []byte, share float64, random *rand.Rand) []byte {
	for {
		kept := int(random.ExpFloat64() / share)
		if kept >= len(letters) {
			return append(to, letters...)
		}
		to, letters = append(to, letters[:kept]...), letters[kept:]
		switch length := 1 + int(2*random.ExpFloat64()); random.IntN(16) {
		case 0:
			letters = letters[min(length, len(letters)):]
		case 1:
			to = append(to, randomBases(length, random)...)
		default:
			to, letters = append(to, alphabet[(strings.IndexByte(alphabet, letters[0])+1+random.IntN(3))%4]), letters[1:]
		}
	}
}

func randomBases(n int, random *rand.Rand) []byte {
	letters := make([]byte, n)
	fillBases(letters, random)
	return letters
}

func invert(letters []byte) {
	slices.Reverse(letters)
	for i, letter := range letters {
		letters[i] = complementOf(letter)
	}
}

// centromere returns a higher-order repeat: twelve units of 171 letters, a quarter apart, repeated with 1% changed.
func centromere(letters int, random *rand.Rand) []byte {
	var order, array []byte
	unit := randomBases(171, random)
	for range 12 {
		order = mutated(order, unit, 0.125, random)
	}
	for len(array) < letters {
		array = mutated(array, order, 0.01, random)
	}
	return array[:letters]
}

// A repeatFamily has copies between two distances from its consensus. They keep its end, as retroposons do.
type repeatFamily struct {
	consensus        []byte
	shortest         int
	youngest, oldest float64
}

func (f repeatFamily) copy(to []byte, random *rand.Rand) []byte {
	length := min(f.shortest+int(random.ExpFloat64()*float64(len(f.consensus))/8), len(f.consensus))
	start := len(to)
	to = mutated(to, f.consensus[len(f.consensus)-length:], f.youngest+random.Float64()*(f.oldest-f.youngest), random)
	if random.IntN(2) == 0 {
		invert(to[start:])
	}
	return to
}

// humanLike makes chromosomes of which about 10% is like Alu, 17% like L1, 15% older repeats of 200 families,
// 1% microsatellites, 3% segmental duplications and 1% a centromere.
type humanLike struct {
	random  *rand.Rand
	alu, l1 repeatFamily
	older   []repeatFamily
}

func newHumanLike() *humanLike {
	random := rand.New(rand.NewPCG(3, 4))
	h := &humanLike{
		random: random, alu: repeatFamily{randomBases(300, random), 280, 0.02, 0.16},
		l1: repeatFamily{randomBases(6000, random), 200, 0.01, 0.25},
	}
	for range 200 {
		h.older = append(h.older, repeatFamily{randomBases(200+random.IntN(2800), random), 150, 0.1, 0.3})
	}
	return h
}

func (h *humanLike) chromosome(length int) []byte {
	random, letters := h.random, make([]byte, 0, length+100_000)
	for len(letters) < length {
		letters = append(letters, randomBases(int(510*random.ExpFloat64()), random)...)
		switch chance := random.Float64(); {
		case chance < 0.32:
			letters = h.alu.copy(letters, random)
		case chance < 0.49:
			letters = h.l1.copy(letters, random)
		case chance < 0.89:
			letters = h.older[random.IntN(len(h.older))].copy(letters, random)
		case chance < 0.999 || len(letters) < 100_000:
			letters = mutated(letters, slices.Repeat(randomBases(1+random.IntN(5), random), 10+random.IntN(40)), 0.03, random)
		default:
			from := random.IntN(len(letters) - 50_000)
			letters = mutated(letters, letters[from:from+10_000+random.IntN(40_000)], 0.01+0.07*random.Float64(), random)
		}
	}
	copy(letters[length/3:], centromere(length/100, random))
	return letters[:length]
}

// relative changes 1.3% of a chromosome. In each megabase it also inserts a young repeat, and inverts up to 20 kb.
func (h *humanLike) relative(chromosome []byte) (letters []byte) {
	for piece := range slices.Chunk(chromosome, 1e6) {
		start := len(letters)
		letters = mutated(letters, piece, 0.013, h.random)
		invert(letters[start:min(start+h.random.IntN(20_000), len(letters))])
		letters = mutated(letters, h.alu.consensus, 0.01, h.random)
	}
	return letters
}

// writeHumanLike writes two genomes of chromosomes of 100 Mb.
func writeHumanLike(target, query string, bases int64) error {
	const chromosomeBases = 100_000_000
	h := newHumanLike()
	var inner error
	outer := writeBuffered(target, func(targetOut *bufio.Writer) {
		inner = writeBuffered(query, func(queryOut *bufio.Writer) {
			for done := int64(0); done < bases; done += chromosomeBases {
				name, letters := fmt.Sprint("chr", done/chromosomeBases+1), h.chromosome(int(min(bases-done, chromosomeBases)))
				writeRecord(targetOut, name, letters)
				writeRecord(queryOut, name, h.relative(letters))
			}
		})
	})
	return errors.Join(inner, outer)
}

// writeFasta writes a file of one record.
func writeFasta(path, name string, letters []byte) error {
	return writeBuffered(path, func(out *bufio.Writer) { writeRecord(out, name, letters) })
}

func writeRecord(out *bufio.Writer, name string, letters []byte) {
	_, _ = out.WriteString(">" + name + "\n")
	writeLetters(out, letters)
}

func writeLetters(out *bufio.Writer, letters []byte) {
	for line := range slices.Chunk(letters, 80) {
		_, _ = out.Write(line)
		_ = out.WriteByte('\n')
	}
}
