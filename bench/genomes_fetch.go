package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/ulikunitz/xz"
)

// A genomeSource is a FASTA file, or a MAF to cut one from, among the examples that a Debian package ships.
type genomeSource struct {
	pkg, path string                             // path is under /usr/share/doc
	cut       func(fasta []byte) ([]byte, error) // nil keeps the whole file
}

var genomeSources = map[string]genomeSource{
	"ecoli-mg1655.fa":        {pkg: "ragout-examples", path: "ragout/examples/E.Coli/references/MG1655-K12.fasta.gz"},
	"ecoli-dh1.fa":           {pkg: "ragout-examples", path: "ragout/examples/E.Coli/references/DH1.fasta.gz"},
	"pylori-g27.fa":          {pkg: "ragout-examples", path: "ragout/examples/H.Pylori/references/G27.fasta.gz"},
	"pylori-sjm180.fa":       {pkg: "ragout-examples", path: "ragout/examples/H.Pylori/references/SJM180.fasta.gz"},
	"klebsiella-hs11286.fa":  {pkg: "kleborate-examples", path: "kleborate/examples/data/Klebs_HS11286.fna.xz"},
	"klebsiella-mgh78578.fa": {pkg: "kleborate-examples", path: "kleborate/examples/data/MGH78578.fna.xz"},
	"human-4m.fa":            {pkg: "smalt-examples", path: "smalt/test/data/hs37chrXtrunc.fa.gz", cut: cutHuman4M},
	"human-x.fa":             {pkg: "smalt-examples", path: "smalt/test/data/hs37chrXtrunc.fa.gz"},

	"human-22.fa":             {"maffilter-examples", apes, speciesOf("Hsap")},
	"chimp-22.fa":             {"maffilter-examples", apes, speciesOf("Ptro")},
	"orangutan-22.fa":         {"maffilter-examples", apes, speciesOf("Ppyg")},
	"tritici.fa":              {"maffilter-examples", fungi, speciesOf(tritici)},
	"pseudotritici.fa":        {"maffilter-examples", fungi, speciesOf("Zpseudotritici_53")},
	"passerinii.fa":           {"maffilter-examples", fungi, speciesOf("Spasserinii_P63")},
	"chimp-22.truth.paf":      {"maffilter-examples", apes, speciesTruth("Hsap", "Ptro")},
	"orangutan-22.truth.paf":  {"maffilter-examples", apes, speciesTruth("Hsap", "Ppyg")},
	"pseudotritici.truth.paf": {"maffilter-examples", fungi, speciesTruth(tritici, "Zpseudotritici_53")},
	"passerinii.truth.paf":    {"maffilter-examples", fungi, speciesTruth(tritici, "Spasserinii_P63")},

	"tritici-chromosomes.fa":        {"maffilter-examples", fungi, assemblyOf(tritici)},
	"draft-a26b.fa":                 {"maffilter-examples", fungi, assemblyOf("Ztritici_A26b")},
	"draft-pseudotritici.fa":        {"maffilter-examples", fungi, assemblyOf("Zpseudotritici_53")},
	"draft-a26b.truth.paf":          {"maffilter-examples", fungi, assemblyTruth(tritici, "Ztritici_A26b")},
	"draft-pseudotritici.truth.paf": {"maffilter-examples", fungi, assemblyTruth(tritici, "Zpseudotritici_53")},

	"ecoli-mg1655-contigs.fa":  {pkg: "ragout-examples", path: "ragout/examples/E.Coli/mg1655_contigs.fasta.gz"},
	"aureus-usa300.fa":         {pkg: "ragout-examples", path: "ragout/examples/S.Aureus/references/USA300_FPR3757.fasta.gz"},
	"aureus-usa300-contigs.fa": {pkg: "ragout-examples", path: "ragout/examples/S.Aureus/usa300_contigs.fasta.gz"},

	"human-mito.fa":      {pkg: "last-align", path: "last-align/examples/humanMito.fa"},
	"mouse-mito.fa":      {pkg: "last-align", path: "last-align/examples/mouseMito.fa"},
	"proteins.fa":        {pkg: "mmseqs2-examples", path: "mmseqs2/example-data/DB.fasta.gz"},
	"protein-queries.fa": {pkg: "mmseqs2-examples", path: "mmseqs2/example-data/QUERY.fasta.gz"},
	"falciparum.fa":      {pkg: "smalt-examples", path: "smalt/test/data/genome_1.fa.gz"},
}

// fetchGenomes puts those of the named genomes into dir that are not there yet.
func fetchGenomes(dir string, names []string) (err error) {
	scratch, err := os.MkdirTemp(dir, "packages")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()

	for _, name := range names {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			continue
		}
		fasta, err := genomeSources[name].fetch(scratch)
		if err != nil {
			return fmt.Errorf("fetching %s into %s: %w", name, dir, err)
		}
		// Renamed when complete, so that an interrupted fetch is not taken for a genome.
		if err := os.WriteFile(filepath.Join(scratch, name), fasta, 0o644); err != nil {
			return err
		}
		if err := os.Rename(filepath.Join(scratch, name), filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	return nil
}

// fetch returns the genome as plain FASTA. Its package stays unpacked in scratch for the next genome.
func (s genomeSource) fetch(scratch string) ([]byte, error) {
	root := filepath.Join(scratch, s.pkg)
	err := os.Mkdir(root, 0o755)
	if err == nil {
		err = unpackPackage(s.pkg, root)
	}
	if err != nil && !errors.Is(err, os.ErrExist) {
		return nil, err
	}
	fasta, err := readCompressed(filepath.Join(root, "usr/share/doc", s.path))
	if err != nil || s.cut == nil {
		return fasta, err
	}
	return s.cut(fasta)
}

func readCompressed(path string) ([]byte, error) {
	packed, err := os.ReadFile(path)
	if err != nil || filepath.Ext(path) == ".fa" {
		return packed, err
	}
	var plain io.Reader
	if filepath.Ext(path) == ".xz" {
		plain, err = xz.NewReader(bytes.NewReader(packed))
	} else {
		plain, err = gzip.NewReader(bytes.NewReader(packed))
	}
	if err != nil {
		return nil, err
	}
	return io.ReadAll(plain)
}

// cutHuman4M cuts from GRCh37's X as many bases as the human sequence has in Kahveci, Lang and Singh,
// "Joining Massive High-Dimensional Datasets".
func cutHuman4M(chromosome []byte) ([]byte, error) {
	const start, length, lineWidth = 48_000_000, 4_225_477, 60
	_, lines, _ := bytes.Cut(chromosome, []byte("\n"))
	bases := bytes.ReplaceAll(lines, []byte("\n"), nil)
	if len(bases) < start+length {
		return nil, fmt.Errorf("chromosome X has %d bases, want at least %d", len(bases), start+length)
	}
	fasta := []byte(">X\n")
	for line := range slices.Chunk(bases[start:start+length], lineWidth) {
		fasta = append(append(fasta, line...), '\n')
	}
	return fasta, nil
}
