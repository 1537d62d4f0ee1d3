package main

import (
	"errors"
	"slices"
	"strconv"
)

// A genomeTool is a build of seqjoin, or a peer.
type genomeTool struct {
	name string
	pkg  string // the Debian package that holds a peer's program; "" for seqjoin
	tags string // seqjoin's build tags

	// steps returns the commands that do a join, indexing included; nil if the tool has no setting for it.
	steps func(program string, j genomeJoin) [][]string
	// resultFile is where the steps write the matches, if not to standard output.
	resultFile string
	// read returns a peer's matches.
	read func(path string, j genomeJoin) ([]match, error)
}

// genomeTools starts with seqjoin, against which the others are measured.
var genomeTools = []genomeTool{
	{name: "seqjoin", steps: seqjoinSteps},
	{name: "seqjoin-noasm", tags: "noasm", steps: seqjoinSteps},
	{name: "minimap2", pkg: "minimap2", steps: minimap2Steps, read: readMinimap2},
	{name: "vmatch", pkg: "vmatch", steps: vmatchSteps, read: readVmatch},
	{name: "stellar", pkg: "seqan-apps", steps: stellarSteps, read: readStellar, resultFile: stellarResult},
}

// install builds or installs the tool and returns the program to run.
func (t genomeTool) install(work workspace) (string, error) {
	if t.pkg == "" {
		return work.buildSeqjoin(t.name, t.tags)
	}
	return t.name, needProgram(t.name, t.pkg)
}

func seqjoinSteps(program string, j genomeJoin) [][]string {
	return [][]string{seqjoinCommand(program, "-c", j)}
}

func seqjoinCommand(program, outputFlag string, j genomeJoin) []string {
	flags := []string{program, "dna", "-t2", outputFlag, "-w", strconv.Itoa(j.window), "-k", strconv.Itoa(j.edits)}
	return slices.Concat(flags, j.inputs)
}

func minimap2Steps(program string, j genomeJoin) [][]string {
	// minimap2 takes no threshold, and its asm5 preset stands in for 1% only.
	if j.errorRate() > 0.01 {
		return nil
	}
	argv := []string{program, "-t2", "-c", "-x", "asm5"}
	if j.isSelfJoin() {
		argv = append(argv, "-DP")
	}
	return [][]string{append(argv, j.target(), j.query())}
}

func readMinimap2(path string, _ genomeJoin) ([]match, error) {
	return readMatches(path, parsePAFBlocks)
}

func vmatchSteps(program string, j genomeJoin) [][]string {
	const index = "vmatch-index"
	search := []string{program, "-d", "-p", "-l", strconv.Itoa(j.window), "-e", strconv.Itoa(j.edits)}
	if !j.isSelfJoin() {
		search = append(search, "-q", j.query())
	}
	return [][]string{
		{"mkvtree", "-db", j.target(), "-dna", "-pl", "-allout", "-indexname", index},
		append(search, index),
	}
}

func readVmatch(path string, j genomeJoin) ([]match, error) {
	targets, targetErr := recordNames(j.target())
	queries, queryErr := recordNames(j.query())
	if err := errors.Join(targetErr, queryErr); err != nil {
		return nil, err
	}
	return readMatches(path, vmatchParser(targets, queries))
}

const stellarResult = "stellar.gff"

func stellarSteps(program string, j genomeJoin) [][]string {
	rate := strconv.FormatFloat(j.errorRate(), 'f', -1, 64)
	return [][]string{{program, "-e", rate, "-l", strconv.Itoa(j.window), "-o", stellarResult, j.target(), j.query()}}
}

func readStellar(path string, _ genomeJoin) ([]match, error) {
	return readMatches(path, parseStellar)
}
