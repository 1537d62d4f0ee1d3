package table

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// Name returns a cell as composed UTF-8, and warns once if its code page was guessed.
// If the guess cannot be right, the next call of Next fails.
func (r *Reader) Name(cell []byte) string {
	name := r.guessName(cell)
	if r.nameErr == nil {
		r.nameErr = r.checkName(name, r.line)
	}
	return name
}

// CheckHeaderName refuses a name from the header that is to be shown, if its code page is unknown.
func (r *Reader) CheckHeaderName(name string) error { return r.checkName(name, max(r.HeaderLine, 1)) }

func (r *Reader) checkName(name string, line int64) error {
	if !r.misread[name] {
		return nil
	}
	return lineError(line, "%.60q is not UTF-8, and its code page cannot be told; give --encoding, such as %s",
		name, encodingExamples)
}

func (r *Reader) guessName(cell []byte) string {
	if utf8.Valid(cell) {
		return norm.NFC.String(string(cell))
	}
	name := norm.NFC.String(stream.Western(cell))
	if isEastern(cell) && r.nameErr == nil {
		r.misread[name] = true
	}
	if !r.legacy {
		r.legacy = true
		r.Warnf("%.60q is not UTF-8 and was read as Windows-1252; give --encoding if names look wrong", name)
	}
	return name
}

// Fold keeps the letters and digits of a name, in lower case and without
// accents, so that "Adj. Close", "<ADJCLOSE>" and "adj_close" are one name.
func Fold(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, norm.NFKD.String(name))
}

// Names returns a test for the given names, which it folds when first used.
func Names(list string) func(folded string) bool {
	set := sync.OnceValue(func() map[string]bool {
		set := map[string]bool{}
		for name := range strings.FieldsSeq(list) {
			set[Fold(name)] = true
		}
		return set
	})
	return func(folded string) bool { return set()[folded] }
}
