package alignment

import (
	"fmt"
	"iter"
	"math"
	"path/filepath"
	"slices"
	"strings"
)

// What SAM and BAM share, after the "Sequence Alignment/Map Format Specification", version 1.6.

const (
	samReverse       = 0x10
	samSecondary     = 0x100
	samSupplementary = 0x800
	maxSAMNameLen    = 254
	// maxRunLen is the longest operation that BAM can hold, and that the tools of SAM read.
	maxRunLen = 1<<28 - 1
)

const renameAdvice = "; rename the record, or choose --format paf"

// checkSAM says which record SAM cannot hold. One without letters is left out.
func checkSAM(targets, queries Sequences) error {
	for name, length := range targets {
		switch {
		case length == 0:
		case name == "" || name[0] == '*' || name[0] == '=' || !printableWithout(name, "\\,\"'`()[]{}<>"):
			return fmt.Errorf("SAM forbids the target name %q: it must be ASCII, hold no backslash, comma, "+
				"quote or bracket, and not start with * or =%s", name, renameAdvice)
		case length > math.MaxInt32:
			return fmt.Errorf("the target record %q has %d letters, and SAM allows %d; choose --format paf",
				name, length, math.MaxInt32)
		}
	}
	for name, length := range queries {
		if length > 0 && (len(name) > maxSAMNameLen || !printableWithout(name, "@")) {
			return fmt.Errorf("SAM forbids the query name %q: it must be ASCII, hold no @, and have at most %d characters%s",
				name, maxSAMNameLen, renameAdvice)
		}
	}
	return nil
}

func printableWithout(name, forbidden string) bool {
	return !strings.ContainsFunc(name, func(r rune) bool { return r < '!' || r > '~' || strings.ContainsRune(forbidden, r) })
}

// checkClips refuses a record whose clip is too long. Unlike other operations, a clip cannot be written in parts.
func checkClips(r *Record) error {
	if clip := max(r.queryFlanks()); clip > maxRunLen {
		return fmt.Errorf("a line of the query %q leaves out %d letters at one end, "+
			"and a clip of SAM or BAM must be below 2^28 (%d); choose --format paf, or split the record",
			Name(r.Query.Name), clip, maxRunLen+1)
	}
	return nil
}

// samRuns yields a record's CIGAR with its hard clips.
func samRuns(r *Record, style CigarStyle) iter.Seq2[byte, int64] {
	return func(yield func(byte, int64) bool) {
		before, after := r.queryFlanks()
		if before > 0 && !yield('H', before) {
			return
		}
		for op, length := range style.runs(r.Cigar) {
			for ; length > 0; length -= maxRunLen {
				if !yield(op, min(length, maxRunLen)) {
					return
				}
			}
		}
		if after > 0 {
			yield('H', after)
		}
	}
}

// samFlags returns those of a record that is not its query's primary one.
func samFlags(r *Record) int64 {
	flags := int64(samSupplementary)
	if r.isSecondary() {
		flags = samSecondary
	}
	if r.Reverse {
		flags |= samReverse
	}
	return flags
}

// samHasLetters leaves those of a secondary record out, as minimap2 does.
func (o *Options) samHasLetters(r *Record) bool { return !o.Protein && !r.isSecondary() }

// samHeader adds the header, after its first line's order.
func (l *line) samHeader(order string, targets Sequences, groups []string) {
	l.add("@HD\tVN:1.6\t" + order + "\n")
	for name, length := range targets {
		if length > 0 {
			l.text = fmt.Appendf(l.text, "@SQ\tSN:%s\tLN:%d\n", name, length)
			l.flushIfFull()
		}
	}
	for _, group := range groups {
		l.add("@RG\tID:" + group + "\tSM:" + group + "\n")
	}
	l.add("@PG\tID:seqjoin\tPN:seqjoin\n")
}

// readGroups names a group after each of several files, which tells their queries apart where names repeat.
func readGroups(files []string) (groups []string) {
	if len(files) < 2 {
		return nil
	}
	for i, file := range files {
		name := strings.Map(func(r rune) rune {
			if r < '!' || r > '~' {
				return '_'
			}
			return r
		}, filepath.Base(file))
		for slices.Contains(groups, name) {
			name = fmt.Sprintf("%s#%d", name, i+1)
		}
		groups = append(groups, name)
	}
	return groups
}

// An election finds the primary record of each query: that of the highest score, and of those the first.
type election struct {
	query       string
	file        int
	score       int64
	open, found bool
}

// isNewQuery reports whether r is the first record of its query.
func (e *election) isNewQuery(r *Record) bool {
	return !e.open || r.Query.Name != e.query || r.QueryFile != e.file
}

// leads takes in r, and reports whether it is the best of its query so far.
func (e *election) leads(r *Record) bool {
	if e.isNewQuery(r) {
		*e = election{query: r.Query.Name, file: r.QueryFile, open: true}
	}
	if r.isSecondary() || e.found && r.score() <= e.score {
		return false
	}
	e.score, e.found = r.score(), true
	return true
}
