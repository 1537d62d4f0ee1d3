package seqio

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
)

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func TestRepeatedNames(t *testing.T) {
	for text, want := range map[string]string{
		">a\nAC\n>b\n>a again\nAC\n": `line 4: the name "a" was already used at line 1`,
		">\nAC\n> \nAC\n":            "line 3: this record has no name, like the one at line 1",
		gzipped(">\n>\nAC\n>\n"):     "EOF",
	} {
		for _, readsLetters := range []bool{false, true} {
			r, err := NewReader(strings.NewReader(text))
			for err == nil {
				_, err = r.Next()
				if err == nil && readsLetters {
					_, err = io.Copy(io.Discard, r)
				}
			}
			if _, again := r.Next(); !strings.HasPrefix(err.Error(), want) || !errors.Is(again, err) {
				t.Errorf("%q: got %v and then %v, want %s", text, err, again, want)
			}
		}
	}
}
