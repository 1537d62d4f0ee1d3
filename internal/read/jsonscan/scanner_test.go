package jsonscan

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
	"testing/iotest"
)

const document = `{ "a" : [1, -2.5e3, true, null, {}, []],
	"b": {"c": "two words"}, "d": "" }`

// byteByByte makes every token cross the end of what has been read.
func byteByByte(text string) *Scanner {
	return new(New("JSON", iotest.OneByteReader(strings.NewReader(text)), 16, 0))
}

func TestCompactEqualsTheStandardLibrary(t *testing.T) {
	var want bytes.Buffer
	if err := json.Compact(&want, []byte(document)); err != nil {
		t.Fatal(err)
	}
	s := byteByByte(document)
	if got := s.AppendCompact(nil); string(got) != want.String() || s.Err != nil || !s.AtEnd() {
		t.Errorf("got %s, %v; want %s", got, s.Err, &want)
	}
}

func TestTextEqualsTheStandardLibrary(t *testing.T) {
	for _, quoted := range []string{`"plain"`, `"a\"b\\"`, `"\u00e9\n\/"`, `"\ud83d\ude00 and more than a buffer holds"`} {
		var want string
		if err := json.Unmarshal([]byte(quoted), &want); err != nil {
			t.Fatal(err)
		}
		if s := byteByByte(quoted); string(s.Text()) != want || s.Err != nil {
			t.Errorf("%s does not give %q: %v", quoted, want, s.Err)
		}
	}
}

func TestEveryCutIsAnErrorOnItsLine(t *testing.T) {
	for n := range len(document) {
		s := byteByByte(document[:n])
		s.Skip()
		if want := int64(strings.Count(document[:n], "\n") + 1); s.Err == nil || s.Line() != want {
			t.Errorf("cut at %d: %v on line %d, want an error on line %d", n, s.Err, s.Line(), want)
		}
	}
}
