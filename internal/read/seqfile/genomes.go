package seqfile

import (
	"cmp"
	"path"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const indexSuffix = ".sjx"

// Stem returns the name of a file without its folders, and without the suffixes of its format and its compression.
func Stem(name string) string {
	name = path.Base(name)
	stem, suffix := split(name)
	if slices.Contains(slices.Concat(promisingSuffixes, secondSuffixes, []string{indexSuffix, ".txt", ".seq", ".fsta"}), suffix) {
		return cmp.Or(stem, name)
	}
	return cmp.Or(name[:len(stem)+len(suffix)], name)
}

// Genomes chooses the files of a folder or an archive that may each hold a genome, and names the others that may hold
// sequences. An index counts unless the file of its name is there too.
func Genomes(files []stream.File) (chosen []stream.File, passed []string) {
	choice, stems := newChoice(files, false), map[string]bool{}
	for _, f := range files {
		if stem, _ := split(f.Name); IsPromising(f.Name) {
			stems[stem] = true
		}
	}
	for _, f := range files {
		switch stem, suffix := split(f.Name); {
		case choice.wants(f.Name) && (suffix != indexSuffix || !stems[stem]):
			chosen = append(chosen, f)
		case !IsCompanion(f.Name):
			passed = append(passed, f.Name)
		}
	}
	return chosen, passed
}

// IsPromising reports whether a file's suffix says that it holds sequences, so that it is never passed over for its content.
func IsPromising(name string) bool {
	_, suffix := split(name)
	return slices.Contains(promisingSuffixes, suffix)
}

// IsCompanion reports whether a file's suffix is that of a file which accompanies sequences.
func IsCompanion(name string) bool {
	_, suffix := split(name)
	return slices.Contains(companionSuffixes, suffix)
}
