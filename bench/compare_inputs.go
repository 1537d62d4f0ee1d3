package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// folder returns that of some inputs, and has fill write them unless they are there.
func (c *compareSuite) folder(s *caseSuite, name string, fill func(dir string) error) (string, error) {
	home := c.data
	if home == "" {
		home = filepath.Join(s.work.root, "bench", "work", "compare")
	}
	dir, err := filepath.Abs(filepath.Join(home, name))
	if _, errStat := os.Stat(dir); err != nil || errStat == nil {
		return dir, err
	}
	// Renamed when complete, so that an interrupted run leaves nothing that is taken for the inputs.
	partial := dir + ".partial"
	if err := errors.Join(os.RemoveAll(partial), os.MkdirAll(partial, 0o755)); err != nil {
		return dir, err
	}
	if err := fill(partial); err != nil {
		return dir, err
	}
	return dir, os.Rename(partial, dir)
}

// fetchBacteria writes the 20 finished genomes, of five species, that two of Debian's packages have for examples.
func fetchBacteria(dir string) error {
	for pkg, pattern := range map[string]string{
		"ragout-examples": "ragout/examples/*/references/*.fasta.gz", "kleborate-examples": "kleborate/examples/data/*.fna.xz",
	} {
		root := filepath.Join(dir, pkg)
		err := errors.Join(os.Mkdir(root, 0o755), unpackPackage(pkg, root))
		paths, errPaths := filepath.Glob(filepath.Join(root, "usr/share/doc", pattern))
		for _, path := range paths {
			species := strings.Replace(filepath.Base(filepath.Dir(filepath.Dir(path))), "examples", "K.Pneumoniae", 1)
			strain, _, _ := strings.Cut(filepath.Base(path), ".")
			fasta, errRead := readCompressed(path)
			err = errors.Join(err, errRead, os.WriteFile(filepath.Join(dir, species+"-"+strain+".fa"), fasta, 0o644))
		}
		if err := errors.Join(err, errPaths, os.RemoveAll(root)); err != nil {
			return err
		}
	}
	return nil
}

func isolateName(number int) string { return fmt.Sprintf("isolate%04d.fa", number) }

// outbreakOf returns one of the bacteria, and a folder with so many drafts of its descendants.
func (c *compareSuite) outbreakOf(s *caseSuite, ancestor string, count int) (reference, folder string, err error) {
	bacteria, err := c.folder(s, "bacteria", fetchBacteria)
	if err != nil {
		return "", "", err
	}
	reference = filepath.Join(bacteria, ancestor)
	folder, err = c.folder(s, fmt.Sprint(strings.TrimSuffix(ancestor, ".fa"), "-", count), func(dir string) error {
		fasta, err := os.ReadFile(reference)
		if err != nil {
			return err
		}
		_, lines, _ := bytes.Cut(fasta, []byte("\n"))
		random := rand.New(rand.NewPCG(1, uint64(count)))
		return writeDescendants(dir, bytes.ReplaceAll(lines, []byte("\n"), nil), 0, count, random)
	})
	return reference, folder, err
}

// writeDescendants writes the isolates [first, end) as the tips of a random tree. A branch has about four small changes,
// and one in ten gains foreign DNA.
func writeDescendants(dir string, genome []byte, first, end int, random *rand.Rand) error {
	genome = mutated(nil, genome, 4/float64(len(genome)), random)
	if random.IntN(10) == 0 {
		genome = slices.Insert(genome, random.IntN(len(genome)), randomBases(3000+random.IntN(17_000), random)...)
	}
	if end-first <= 1 {
		return writeDraft(filepath.Join(dir, isolateName(first)), genome, random)
	}
	cut := first + 1 + random.IntN(end-first-1)
	return errors.Join(writeDescendants(dir, genome, first, cut, random), writeDescendants(dir, genome, cut, end, random))
}

// writeDraft writes about 40 contigs in a random order and on random strands, with ten runs of N. It changes the genome.
func writeDraft(path string, genome []byte, random *rand.Rand) error {
	const breaks, unknownRuns, lost = 40, 10, 60
	var contigs [][]byte
	for rest := genome; len(rest) > 0; {
		length := min(1000+int(random.ExpFloat64()*float64(len(genome)/breaks)), len(rest))
		contigs, rest = append(contigs, rest[:length]), rest[min(length+lost, len(rest)):]
	}
	return writeBuffered(path, func(out *bufio.Writer) {
		for number, i := range random.Perm(len(contigs)) {
			if random.IntN(2) == 0 {
				invert(contigs[i])
			}
			if number < unknownRuns {
				copy(contigs[i][len(contigs[i])/2:], bytes.Repeat([]byte("N"), 100))
			}
			writeRecord(out, fmt.Sprint("contig", number+1), contigs[i])
		}
	})
}

// writeSpecies writes ten random genomes of 1 Mb for each species, 1% apart. Their names are shuffled.
func writeSpecies(dir string, species int) (err error) {
	const strains, letters = 10, 1_000_000
	random := rand.New(rand.NewPCG(2, uint64(species)))
	var ancestor []byte
	for i, number := range random.Perm(species * strains) {
		if i%strains == 0 {
			ancestor = randomBases(letters, random)
		}
		path := filepath.Join(dir, fmt.Sprintf("genome%05d.fa", number))
		err = errors.Join(err, writeFasta(path, "chromosome", mutated(nil, ancestor, 0.005, random)))
	}
	return err
}
