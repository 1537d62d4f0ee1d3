package pattern

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxLetters is the length of the longest pattern.
const MaxLetters = 20_000

const (
	prime  = "['`´′’‘]"
	dashes = `[\s\x{a0}\-‐‑–—−]*`
)

var (
	// fivePrime and threePrime match the marks of the two ends of a primer, as in 5'-ACGT-3'.
	fivePrime  = regexp.MustCompile(`^\s*5\s*` + prime + dashes)
	threePrime = regexp.MustCompile(dashes + `3\s*` + prime + `\s*$`)
	backward   = regexp.MustCompile(`^\s*3\s*` + prime)
)

// withoutEnds removes the marks of a primer's ends.
func withoutEnds(text string) string {
	if !strings.ContainsAny(text, "53") {
		return text
	}
	return threePrime.ReplaceAllString(fivePrime.ReplaceAllString(text, ""), "")
}

// Parse appends the letters of a pattern in upper case. It passes over blanks, the marks of the ends, and a protein's last stop.
func (a *Alphabet) Parse(letters []byte, text string) ([]byte, error) {
	if strings.Contains(text, "3") && backward.MatchString(text) {
		return nil, errors.New("it starts at its 3' end; write it from 5' to 3'")
	}
	text, first := withoutEnds(text), len(letters)
	if a == Protein {
		text = strings.TrimRight(text, "* ")
	}
	for _, r := range text {
		switch upper := byte(r) &^ ('a' - 'A'); {
		case r < utf8.RuneSelf && 'A' <= upper && upper <= 'Z' && a.Set(upper) != 0:
			letters = append(letters, a.usual(upper))
		case r == '*' && a == Protein:
			letters = append(letters, stop)
		case unicode.IsSpace(r):
		case a == DNA && r < utf8.RuneSelf && unicode.IsLetter(r):
			return nil, fmt.Errorf("%q is no base and no ambiguity code; for amino acids, add --protein", r)
		default:
			return nil, fmt.Errorf("%q is no letter of a pattern; remove it, or write an ambiguity code in its place", r)
		}
	}
	switch n := len(letters) - first; {
	case n == 0:
		return nil, errors.New("it has no letters")
	case n > MaxLetters:
		return nil, fmt.Errorf("it has %d letters, and a pattern may have %d; seqjoin align finds longer sequences",
			n, MaxLetters)
	}
	return letters, nil
}

// usual spells U and inosine as SAM does.
func (a *Alphabet) usual(letter byte) byte {
	switch {
	case a == DNA && letter == 'U':
		return 'T'
	case a == DNA && letter == 'I':
		return 'N'
	}
	return letter
}
