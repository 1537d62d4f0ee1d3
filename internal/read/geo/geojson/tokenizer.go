package geojson

import (
	"github.com/seqjoin/seqjoin/internal/read/jsonscan"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// A tokenizer adds coordinates to the tokens of JSON.
type tokenizer struct{ jsonscan.Scanner }

func (t *tokenizer) number() float64 {
	word := t.PeekWord()
	value, n := table.LeadingNumber(word)
	if n == 0 || n < len(word) {
		if t.At+len(word) == len(t.Buffer) {
			t.At = len(t.Buffer)
		}
		t.Unexpected("a finite number")
		return 0
	}
	t.At += n
	return value
}

// pair reads "[x, y]" if just that comes next and lies within the buffer. It is
// the shortcut that nearly every byte of a large file takes.
func (t *tokenizer) pair() (x, y float64, ok bool) {
	text := t.Buffer
	i, ok := after(text, t.At, '[')
	x, n := table.LeadingNumber(text[i:])
	if !ok || n == 0 {
		return 0, 0, false
	}
	i, ok = after(text, i+n, ',')
	y, n = table.LeadingNumber(text[i:])
	if !ok || n == 0 {
		return 0, 0, false
	}
	i, ok = after(text, i+n, ']')
	if ok {
		t.At = i
	}
	return x, y, ok
}

// after moves i past c and the spaces around it.
func after(text []byte, i int, c byte) (int, bool) {
	for i < len(text) && text[i] == ' ' {
		i++
	}
	if i == len(text) || text[i] != c {
		return i, false
	}
	i++
	for i < len(text) && text[i] == ' ' {
		i++
	}
	return i, true
}
