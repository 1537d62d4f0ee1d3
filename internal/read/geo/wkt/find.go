package wkt

import (
	"bytes"
	"regexp"
	"sync"
)

// shapeStart matches how a shape begins, also of the types that are refused later.
var shapeStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)\b(SRID=\d+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON|CURVE|SURFACE)|GEOMETRYCOLLECTION|` +
		`CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|LINEARRING|TRIANGLE|TIN|POLYHEDRALSURFACE) *Z?M? *` +
		`(EMPTY\b|\([\s(]*([-+.\d]|EMPTY|MULTI|POINT|LINE|POLY|GEOM|CIRC|COMP|CURVE|NAN))`)
})

// Starts reports whether cell begins as a shape does.
func Starts(cell string) bool {
	at := findStart([]byte(cell[:min(len(cell), 128)]))
	return at != nil && at[0] == 0
}

// findStart spares most text the pattern, which is slow.
func findStart(text []byte) []int {
	if bytes.IndexByte(text, '(') < 0 && !bytes.Contains(text, []byte("EMPTY")) && !bytes.Contains(text, []byte("mpty")) {
		return nil
	}
	return shapeStart().FindIndex(text)
}

// Separator returns what stands beside the first shape in text, since
// the commas and blanks within shapes would mislead a count. It is '\n' for
// shapes alone on their lines, and 0 if there is none.
func Separator(text []byte) byte {
	const separators = ",;\t|"
	var top []byte // the line above
	for line := range bytes.FieldsFuncSeq(text, func(c rune) bool { return c == '\n' || c == '\r' }) {
		at := findStart(line)
		if at == nil || line[0] == '#' {
			top = line
			continue
		}
		if before := bytes.TrimRight(line[:at[0]], `" `); len(before) > 0 {
			if c := before[len(before)-1]; bytes.IndexByte([]byte(separators), c) >= 0 {
				return c
			}
			continue
		}
		depth := bytes.Count(line[:at[1]], []byte("("))
		for _, c := range line[at[1]:] {
			switch {
			case c == '(':
				depth++
			case c == ')':
				depth--
			case depth == 0 && bytes.IndexByte([]byte(separators), c) >= 0:
				return c
			}
		}
		if i := bytes.IndexAny(top, separators); depth > 0 && i >= 0 && top[0] != '#' {
			return top[i] // the shape is longer than text
		}
		return '\n'
	}
	return 0
}
