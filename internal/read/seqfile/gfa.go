package seqfile

import (
	"bytes"
	"regexp"
	"strconv"
	"sync"
)

// gfaStart matches a header, a segment or a link. It is compiled late, to spare the start of every run.
var gfaStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(
		`^(H\t[A-Za-z][A-Za-z0-9]:[AifZJHB]:|H\r?\n[A-Z]\t|S\t[^\t\r\n]+\t(\d+\t)?[A-Za-z*]|L\t[^\t\r\n]+\t[+-]\t)`)
})

func isGFA(head []byte) bool {
	return bytes.IndexByte([]byte("HSL"), head[0]) >= 0 && gfaStart().Match(head)
}

// A gfa parses the segments of an assembly graph, after "The GFA Format Specification", versions 1 and 2.
//
//	S  name  letters  tags           version 1, where the tag LN:i may give the length
//	S  name  length  letters  tags   version 2
type gfa struct {
	*Reader
	segments int
}

func openGFA(r *Reader, _ []byte) (parser, error) { return &gfa{Reader: r}, nil }

func isTab(c byte) bool { return c == '\t' }

func (r *gfa) readHeader() error {
	s := &r.text
	for {
		recordType, ok := s.skipSpace()
		switch start := s.window(2); {
		case !ok && r.segments == 0:
			return s.errorf("the GFA data has no segment; %s", giveSequence)
		case !ok:
			return s.err
		case startsWith(start, "S\t"):
			return r.readSegment()
		case recordType != '#' && (!isLetter(recordType) || len(start) > 1 && !isTab(start[1]) && !isLineEnd(start[1])) ||
			string(start) == "S":
			return s.errorf("found %.40q where a line of GFA should start with one letter and a tab; "+
				"the file is damaged or cut short", s.takeLine())
		}
		s.takeLine()
	}
}

func (r *gfa) readSegment() error {
	s := &r.text
	s.pos += len("S\t")
	name, err := r.readName()
	if err != nil {
		return err
	}
	r.segments++
	r.begin(name, s.line)
	s.skipWhile(isTab)
	s.skipWhile(isDigit) // version 2 lets this length differ from the letters'
	s.skipWhile(isTab)
	s.midLine = true
	if rest := s.window(1); len(rest) == 0 {
		return r.cutShort("GFA", "before its letters")
	} else if rest[0] == '*' || !isLetter(rest[0]) {
		return s.errorf("the GFA segment %q has no letters; give the graph with its sequences, or their FASTA", name)
	}
	return nil
}

func (r *gfa) readLetters(p []byte) (n int, err error) {
	s := &r.text
	for n < len(p) {
		if rest := s.window(1); len(rest) == 0 || !isLetter(rest[0]) {
			return n, r.endSegment(rest)
		}
		copied := s.copyRun(p[n:])
		n, r.length = n+copied, r.length+int64(copied)
	}
	return n, nil
}

func (r *gfa) endSegment(rest []byte) error {
	s := &r.text
	r.inRecord = false
	if len(rest) > 0 && !isBlank(rest[0]) && !isLineEnd(rest[0]) && s.markSize(s.window(3)) == 0 {
		return s.errorf("found %s in the sequence of %q; only letters may stand there", s.describeNext(), r.header.Name)
	}
	_, tag, _ := bytes.Cut(s.takeLine(), []byte("\tLN:i:"))
	tag, _, _ = bytes.Cut(tag, []byte("\t"))
	if length, err := strconv.ParseInt(string(tag), 10, 64); err == nil && length != r.length && len(s.kept) < keptOfLine {
		return s.errorf("the GFA segment %q has %d letters, but its tag LN says %d; "+
			"download or copy the file again, or remove the tag", r.header.Name, r.length, length)
	}
	return nil
}
