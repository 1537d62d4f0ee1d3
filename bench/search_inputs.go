package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

var searchBacteria = []string{
	"aureus-col.fa", "aureus-jkd6008.fa", "aureus-n315.fa", "aureus-rf122.fa", "aureus-usa300.fa",
	"klebsiella-hs11286.fa", "klebsiella-kp1084.fa", "klebsiella-mgh78578.fa", "klebsiella-ntuh-k2044.fa",
}

func init() {
	for _, strain := range []string{"COL", "JKD6008", "N315", "RF122"} {
		path := "ragout/examples/S.Aureus/references/" + strain + ".fasta.gz"
		genomeSources["aureus-"+strings.ToLower(strain)+".fa"] = genomeSource{pkg: "ragout-examples", path: path}
	}
	for name, file := range map[string]string{"kp1084": "Klebs_Kp1084", "ntuh-k2044": "NTUH-K2044"} {
		path := "kleborate/examples/data/" + file + ".fna.xz"
		genomeSources["klebsiella-"+name+".fa"] = genomeSource{pkg: "kleborate-examples", path: path}
	}
}

// guides returns those of -guides, or else the first 20 bases before an NGG in each thousandth of human-4m.
func (s *searchSuite) guides() (guides []guide, err error) {
	path := s.guideFile
	if path == "" {
		path, err = filepath.Join(s.genomes, "human-4m.fa"), fetchGenomes(s.genomes, []string{"human-4m.fa"})
	}
	if err != nil {
		return nil, err
	}
	fasta, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	for _, record := range strings.Split(string(fasta), ">")[1:] {
		name, letters, _ := strings.Cut(record, "\n")
		guides = append(guides, guide{strings.TrimSpace(name), strings.ToUpper(strings.Join(strings.Fields(letters), ""))})
	}
	if s.guideFile != "" {
		return guides, nil
	}
	const count = 1000
	genome, site := guides[0].letters, regexp.MustCompile(`[ACGT]{21}GG`)
	guides = nil
	for i := range count {
		guides = append(guides, guide{fmt.Sprintf("guide%03d", i), site.FindString(genome[i*(len(genome)/count):])[:20]})
	}
	return guides, nil
}

// writeGenes writes all genes of Debian's resfinder-db as one file.
func (s *searchSuite) writeGenes(path string) error {
	dir, err := s.work.dir("resfinder-db")
	if err != nil {
		return err
	}
	pattern := filepath.Join(dir, "usr/share/resfinder/db/*.fsa")
	if files, _ := filepath.Glob(pattern); len(files) == 0 { // the pattern is well formed
		if err := unpackPackage("resfinder-db", dir); err != nil {
			return err
		}
	}
	files, _ := filepath.Glob(pattern)
	var all []byte
	for _, file := range files {
		fasta, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		all = append(append(all, fasta...), '\n')
	}
	return os.WriteFile(path, all, 0o644)
}
