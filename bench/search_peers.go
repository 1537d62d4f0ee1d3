package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/search/pattern"
)

// sampledGuides is how many a peer is given if its time grows with their number.
const sampledGuides = 2

// A searchHit is a place of a pattern on the forward strand.
type searchHit struct {
	pattern, record string
	reverse         bool
	start, end      int
}

// A searchPeer is another tool's way to do a case, or as much of it as it can.
type searchPeer struct {
	index []string // may be nil
	steps [][]string
	// scale multiplies the time of a sample of the guides.
	scale   int
	note    string
	compare func(stdout string, ours []searchHit) (string, error)
}

func searchPeerOf(name string, c searchCase, in searchInputs, dir string) (p searchPeer, err error) {
	program, pkg, edits := name, name, fmt.Sprint(c.edits)
	given := in.guides
	var parse func(cells []string) []searchHit
	switch name {
	case "edlib":
		program, pkg, given = "edlib-aligner", "edlib-aligner", given[:min(sampledGuides, len(given))]
		both := slices.Clone(given)
		for _, g := range given {
			both = append(both, guide{g.name, string(pattern.ReverseComplement([]byte(g.letters)))})
		}
		err, parse = writeGuides(filepath.Join(dir, "both.fa"), both), edlibHits(both)
		p.steps, p.scale = [][]string{{program, "-m", "HW", "-k", edits, "both.fa", in.texts[0]}}, c.guides/len(given)
		p.note = fmt.Sprintf("; %d timed, times %d", len(given), p.scale)
	case "razers3":
		pkg, parse = "seqan-apps", razersHits
		every := []string{"razers3", "-i", fmt.Sprint(100 - 5*c.edits), "-rr", "100", "-m", "100000000"}
		p.steps = [][]string{append(every, "-o", "hits.razers", in.texts[0], "patterns.fa"), {"cat", "hits.razers"}}
	case "seqkit":
		given, parse = given[:sampledGuides], seqkitHits
		err, p.note = writeGuides(filepath.Join(dir, "some.fa"), given), fmt.Sprintf("; only %d guides, no PAM", len(given))
		p.steps = [][]string{{"seqkit", "locate", "-j", "1", "-i", "-m", edits, "-f", "some.fa", in.texts[0]}}
	case "bowtie":
		parse, p.note = bowtieHits, "; 3 mismatches at most, no PAM"
		p.index = []string{"bowtie-build", "-q", "--threads", "2", in.texts[0], "index"}
		p.steps = [][]string{{"bowtie", "--quiet", "-f", "-a", "-v", "3", "--suppress", "6,7,8", "-x", "index", "patterns.fa"}}
	case "blastn":
		pkg, p.compare = "ncbi-blast+", compareLoci
		for _, text := range in.texts {
			const columns = "6 qseqid sseqid sstart send qlen qstart qend mismatch gaps"
			p.steps = append(p.steps, []string{"blastn", "-query", "patterns.fa", "-subject", text, "-outfmt", columns})
		}
	}
	if p.compare == nil {
		p.compare = func(stdout string, ours []searchHit) (string, error) {
			return shareFound(stdout, parse, ours, given, c.edits)
		}
	}
	return p, errors.Join(err, needProgram(program, pkg))
}

// hitsIn passes the words of each line of a file to parse.
func hitsIn(path string, parse func(cells []string) []searchHit) (hits []searchHit, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	lines := bufio.NewScanner(file)
	lines.Buffer(nil, 1<<30)
	for lines.Scan() {
		hits = append(hits, parse(strings.Fields(lines.Text()))...)
	}
	return hits, lines.Err()
}

// wholeOr0 reads a header's word as 0, which makes a hit that meets no other.
func wholeOr0(cell string) int {
	n, _ := strconv.Atoi(cell)
	return n
}

func readSearchHits(path string) ([]searchHit, error) {
	return hitsIn(path, func(c []string) []searchHit {
		if c[3] == "start" {
			return nil
		}
		return []searchHit{{c[0], c[2], c[5] == "-", wholeOr0(c[3]), wholeOr0(c[4])}}
	})
}

func seqkitHits(c []string) []searchHit {
	return []searchHit{{c[1], c[0], c[3] == "-", wholeOr0(c[4]) - 1, wholeOr0(c[5])}}
}
func razersHits(c []string) []searchHit {
	return []searchHit{{c[0], c[4], c[3] == "R", wholeOr0(c[5]), wholeOr0(c[6])}}
}

func bowtieHits(c []string) []searchHit {
	return []searchHit{{c[0], c[2], c[1] == "-", wholeOr0(c[3]), wholeOr0(c[3]) + len(c[4])}}
}

var edlibEnd = regexp.MustCompile(`^(\d+)\)$`)

// edlibHits reads lines such as "#0: 1  2  [ (?, 19) (?, 75) ]", of guides that are given on one strand and then on the other.
func edlibHits(both []guide) func([]string) []searchHit {
	return func(c []string) (hits []searchHit) {
		if len(c) == 0 || c[0][0] != '#' {
			return nil
		}
		number := wholeOr0(strings.Trim(c[0], "#:"))
		for _, cell := range c {
			if end := edlibEnd.FindStringSubmatch(cell); end != nil {
				h := searchHit{pattern: both[number].name, reverse: 2*number >= len(both), end: wholeOr0(end[1]) + 1}
				hits = append(hits, h)
			}
		}
		return hits
	}
}

// shareFound counts our hits of the given guides, in a text of one record, that end within so many letters of one of the peer's.
func shareFound(stdout string, parse func([]string) []searchHit, ours []searchHit, given []guide, slack int) (string, error) {
	theirs, err := hitsIn(stdout, parse)
	ends, isGiven := map[searchHit]bool{}, map[string]bool{}
	for _, h := range theirs {
		ends[searchHit{pattern: h.pattern, reverse: h.reverse, end: h.end}] = true
	}
	for _, g := range given {
		isGiven[g.name] = true
	}
	var found, all int
	for _, h := range ours {
		if !isGiven[h.pattern] {
			continue
		}
		all++
		for end := h.end - slack; end <= h.end+slack; end++ {
			if ends[searchHit{pattern: h.pattern, reverse: h.reverse, end: end}] {
				found++
				break
			}
		}
	}
	return fmt.Sprintf("finds %d of %d", found, all), err
}

// liesUnder reports whether half of a hit does.
func (h searchHit) liesUnder(other searchHit) bool {
	return h.record == other.record && 2*(min(h.end, other.end)-max(h.start, other.start)) >= h.end-h.start
}

// compareLoci requires one row of ours wherever blastn has a gene within a tenth of its length in edits.
func compareLoci(stdout string, ours []searchHit) (string, error) {
	whole, err := hitsIn(stdout, func(c []string) []searchHit {
		length, from, to := wholeOr0(c[4]), wholeOr0(c[2]), wholeOr0(c[3])
		if unaligned := length - (wholeOr0(c[6]) - wholeOr0(c[5]) + 1); unaligned+wholeOr0(c[7])+wholeOr0(c[8]) > length/10 {
			return nil
		}
		return []searchHit{{c[0], c[1], from > to, min(from, to) - 1, max(from, to)}}
	})
	isConfirmed := make([]bool, len(ours))
	for _, h := range whole {
		rows := 0
		for i, own := range ours {
			if h.liesUnder(own) {
				rows, isConfirmed[i] = rows+1, true
			}
		}
		if rows != 1 {
			return noValue, fmt.Errorf("blastn has %+v, where seqjoin has %d rows", h, rows)
		}
	}
	found := len(slices.DeleteFunc(isConfirmed, func(is bool) bool { return !is }))
	return fmt.Sprintf("finds %d of %d loci, and no other", found, len(ours)), err
}
