package seqfile

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// ErrNoSequences is in the chain of the error for a folder or an archive without a file to read.
var ErrNoSequences = errors.New("holds no file of sequences")

// What the suffix of a file in a folder or an archive says of it. Content decides the format.
var (
	compressionSuffixes = []string{".gz", ".bgz", ".zst", ".xz", ".bz2"}
	fastaSuffixes       = []string{".fa", ".fna", ".fasta", ".fas", ".faa", ".pep"}
	// Files of these hold a genome once more, or its genes, where they stand beside its FASTA.
	secondSuffixes = []string{
		".gb", ".gbk", ".gbff", ".gbf", ".genbank", ".gpff", ".embl",
		".dat", ".2bit", ".gfa", ".gff", ".gff3", ".fsa", ".ffn", ".frn",
	}
	dnaSuffixes     = []string{".fna", ".ffn", ".frn", ".fsa", ".gbff", ".2bit", ".gfa", ".gff", ".gff3", ".fq", ".fastq"}
	proteinSuffixes = []string{".faa", ".pep", ".gpff"}
	// A file of these is never passed over for its content.
	promisingSuffixes = slices.Concat(fastaSuffixes, []string{".fq", ".fastq", ".gb", ".gbk", ".gbff", ".embl", ".2bit", ".gfa"})
	// Files of these accompany sequences, and are passed over without a word.
	companionSuffixes = []string{
		".fai", ".gzi", ".dict", ".json", ".jsonl", ".gff", ".gff3", ".gtf", ".bed", ".tsv", ".csv", ".txt", ".log", ".sizes",
		".amb", ".ann", ".bwt", ".pac", ".sa", ".mmi", ".bt2", ".sjx", ".paf", ".vcf",
	}
)

// split returns a file's name without its suffixes, and the one that comes before any of compression.
func split(name string) (stem, suffix string) {
	if slices.Contains(compressionSuffixes, strings.ToLower(path.Ext(name))) {
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	return strings.TrimSuffix(name, path.Ext(name)), strings.ToLower(path.Ext(name))
}

// EachFile calls read on each file of an input that holds DNA, or else protein. It returns the names of those
// that it passed over, though they may hold sequences. Errors but ErrNoSequences begin with the file's label.
func EachFile(files *stream.Files, protein bool, read func(stream.File, *Reader) error) (passed []string, err error) {
	if files.Container == "" {
		return nil, withReader(files.List[0], read)
	}
	count, choice := 0, newChoice(files.List, protein)
	for _, f := range files.List {
		_, suffix := split(f.Name)
		isRead := choice.wants(f.Name)
		if isRead {
			err = withReader(f, func(f stream.File, records *Reader) error {
				isRead = !records.isBlank
				return read(f, records)
			})
		}
		if _, isOther := errors.AsType[*OtherFormat](err); isOther && !slices.Contains(promisingSuffixes, suffix) {
			isRead, err = false, nil
		}
		switch {
		case err != nil:
			return nil, err
		case isRead:
			count++
		case !slices.Contains(companionSuffixes, suffix):
			passed = append(passed, f.Name)
		}
	}
	if count > 0 {
		return passed, nil
	}
	advice := "give FASTA, FASTQ, GenBank, EMBL, 2bit or GFA"
	if len(passed) > 0 {
		advice = fmt.Sprintf("%q is in another format or alphabet, which it says more of if it is given alone", passed[0])
	}
	return nil, fmt.Errorf("the %s %w; %s", files.Container, ErrNoSequences, advice)
}

func withReader(f stream.File, read func(stream.File, *Reader) error) error {
	raw, err := f.Open()
	if err != nil {
		return err
	}
	defer func() { _ = raw.Close() }()
	records, err := NewReader(raw)
	if err != nil {
		return f.Explain(err)
	}
	defer func() { _ = records.Close() }()
	return f.Explain(read(f, records))
}

// A choice tells by their names which files of a download or of an annotator's folder make up one genome or proteome.
type choice struct {
	otherSuffixes []string // of the other alphabet
	// fastas holds the stem of each FASTA file, and genomes each folder that has one named as NCBI names a genome.
	fastas, genomes map[string]bool
}

func newChoice(files []stream.File, protein bool) choice {
	c := choice{proteinSuffixes, map[string]bool{}, map[string]bool{}}
	if protein {
		c.otherSuffixes = dnaSuffixes
	}
	for _, f := range files {
		if stem, suffix := split(f.Name); slices.Contains(fastaSuffixes, suffix) && !slices.Contains(c.otherSuffixes, suffix) {
			c.fastas[stem] = true
			if strings.HasSuffix(stem, "genomic") && !isTranscripts(stem) ||
				strings.HasPrefix(f.Name, "ncbi_dataset/") && strings.HasPrefix(path.Base(stem), "chr") {
				c.genomes[path.Dir(stem)] = true
			}
		}
	}
	return c
}

func isTranscripts(stem string) bool {
	return path.Base(stem) == "rna" || strings.HasSuffix(stem, "_rna") || strings.HasSuffix(stem, "_from_genomic")
}

func (c choice) wants(name string) bool {
	stem, suffix := split(name)
	isSecond := slices.Contains(secondSuffixes, suffix)
	return !slices.Contains(c.otherSuffixes, suffix) && (!isSecond || !c.fastas[stem]) &&
		(!c.genomes[path.Dir(stem)] || !isTranscripts(stem) && (!isSecond || path.Base(stem) != "genomic"))
}
