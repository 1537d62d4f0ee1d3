package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A searchCase is one call of seqjoin search, on human X unless it has another text.
type searchCase struct {
	name, text    string
	guides, edits int // no guides means the genes, in the bacteria
	withPAM       bool
	peers         string
}

var searchCases = []searchCase{
	{name: "guide-1", guides: 1, edits: 3, peers: "edlib razers3"},
	{name: "guides-100", guides: 100, edits: 3, peers: "edlib razers3"},
	{name: "guides-pam", guides: 1000, edits: 4, withPAM: true, peers: "edlib seqkit bowtie"},
	{name: "genes", peers: "blastn"},
	{name: "guides-100-4m", text: "human-4m.fa", guides: 100, edits: 3},
	{name: "guides-1000", guides: 1000, edits: 3},
}

// A searchSuite times seqjoin search and its peers. Each peer runs once, on one thread.
type searchSuite struct {
	options
	work             workspace
	seqjoin, genomes string
	guideFile        string
}

func runSearch(args []string) (err error) {
	flags, s := flag.NewFlagSet("search", flag.ContinueOnError), new(searchSuite)
	flags.StringVar(&s.guideFile, "guides", "", "FASTA `file` of 1,000 guides (default: cut evenly from human-4m)")
	flags.StringVar(&s.genomes, "genomes", "", "`folder` that holds the genomes, or is to (default bench/work/genomes)")
	var names []string
	for _, c := range searchCases {
		names = append(names, c.name)
	}
	s.options = parseOptions(flags, args, names, []string{"seqjoin", "edlib", "razers3", "seqkit", "bowtie", "blastn"})
	s.work, err = findWorkspace()
	if err == nil && s.genomes == "" {
		s.genomes, err = s.work.dir("genomes")
	}
	if err == nil {
		s.genomes, err = filepath.Abs(s.genomes)
	}
	if err == nil {
		s.seqjoin, err = s.work.buildSeqjoin("seqjoin", "")
	}
	if err != nil {
		return err
	}
	results := table{labels: 2, header: []string{
		"Work", "Tool", "Time (s)", "Peak (MB)", "Processor (s)", "Processor / seqjoin", "Result",
	}}
	for _, c := range searchCases {
		if slices.Contains(s.joins, c.name) {
			rows, failure := s.run(c)
			results.rows = append(results.rows, rows...)
			if failure != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", c.name, failure))
			}
		}
	}
	fmt.Print(results)
	return err
}

func (s *searchSuite) run(c searchCase) (rows [][]string, err error) {
	dir, err := s.work.dir("out", "search-"+c.name)
	if err != nil {
		return nil, err
	}
	in, err := s.prepare(c, dir)
	if err != nil {
		return nil, err
	}
	jobOf := func(tool string, steps ...[]string) job {
		return job{c.name + ", " + tool, steps, dir, filepath.Join(dir, tool+".out")}
	}
	call := slices.Concat([]string{s.seqjoin, "search", "-q"}, in.flags, in.texts)
	jobs := []job{jobOf("seqjoin", append(slices.Clip(call), "-t1")), jobOf("two-threads", append(slices.Clip(call), "-t2"))}
	ours := measureInterleaved(jobs, s.options)
	if !ours[0].finished() || !ours[1].finished() {
		return nil, errors.Join(ours[0].err, ours[1].err, errors.New("seqjoin did not finish"))
	}
	hits, err := readSearchHits(jobs[0].Stdout)
	if err := errors.Join(err, checkSameBytes(jobs[0].Stdout, jobs[1].Stdout)); err != nil {
		return nil, err
	}
	add := func(tool string, o outcome, result string) {
		rows = append(rows, slices.Concat([]string{c.name, tool}, costCells(o, ours[0])[:2],
			processorCells(o, ours[0]), []string{result}))
	}
	add("seqjoin", ours[0], fmt.Sprintf("%d hits", len(hits)))
	add("seqjoin -t2", ours[1], fmt.Sprintf("same bytes, %.2f times as fast", ours[0].Wall.Seconds()/ours[1].Wall.Seconds()))
	for _, name := range strings.Fields(c.peers) {
		if !slices.Contains(s.tools, name) {
			continue
		}
		peer, failure := searchPeerOf(name, c, in, dir)
		if failure != nil {
			return rows, failure
		}
		var indexing outcome
		if peer.index != nil {
			indexing = measureInterleaved([]job{jobOf(name+"-index", peer.index)}, options{runs: 1, limit: 10 * time.Minute})[0]
		}
		search := jobOf(name, peer.steps...)
		o, result := measureInterleaved([]job{search}, options{runs: 1, limit: s.limit})[0], noValue
		if o.finished() {
			result, failure = peer.compare(search.Stdout, hits)
		}
		if peer.scale > 1 {
			o.Wall, o.Processor = o.Wall*time.Duration(peer.scale), o.Processor*time.Duration(peer.scale)
		}
		add(name, o, result+peer.note)
		if peer.index != nil {
			o.Wall, o.Processor = o.Wall+indexing.Wall, o.Processor+indexing.Processor
			o.PeakBytes = max(o.PeakBytes, indexing.PeakBytes)
			add(name+" with indexing", o, "the same")
		}
		err = errors.Join(err, failure, o.err, indexing.err)
	}
	return rows, err
}

// searchInputs are those of a case, whose patterns are in patterns.fa.
type searchInputs struct {
	texts, flags []string
	guides       []guide
}

type guide struct{ name, letters string }

func (s *searchSuite) prepare(c searchCase, dir string) (in searchInputs, err error) {
	texts := []string{"human-x.fa"}
	in.flags = []string{"--patterns", "patterns.fa", "-k", fmt.Sprint(c.edits)}
	switch {
	case c.guides == 0:
		texts, in.flags = searchBacteria, []string{"--patterns", "patterns.fa", "--rename", "--error", "10%", "--best"}
	case c.withPAM:
		in.flags = []string{"--patterns", "patterns.fa", "--mismatches", fmt.Sprint(c.edits), "--pam", "NGG"}
	case c.text != "":
		texts = []string{c.text}
	}
	for _, name := range texts {
		in.texts = append(in.texts, filepath.Join(s.genomes, name))
	}
	if err := fetchGenomes(s.genomes, texts); err != nil {
		return in, err
	}
	if c.guides == 0 {
		return in, s.writeGenes(filepath.Join(dir, "patterns.fa"))
	}
	in.guides, err = s.guides()
	if err != nil {
		return in, err
	}
	if len(in.guides) < c.guides {
		return in, fmt.Errorf("there are %d guides, and the case needs %d", len(in.guides), c.guides)
	}
	in.guides = in.guides[:c.guides]
	return in, writeGuides(filepath.Join(dir, "patterns.fa"), in.guides)
}

func writeGuides(path string, guides []guide) error {
	var fasta []byte
	for _, g := range guides {
		fasta = fmt.Appendf(fasta, ">%s\n%s\n", g.name, g.letters)
	}
	return os.WriteFile(path, fasta, 0o644)
}
