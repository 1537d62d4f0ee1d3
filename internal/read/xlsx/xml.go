package xlsx

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// maxToken bounds a tag with the text before it. A cell holds at most 32,767 characters.
const maxToken = 1 << 20

var errXML = errors.New("its XML is malformed")

const errLongCell = limitError("a cell or a tag is longer than the limit of 1 MiB")

// A tagScanner reads the tags of one part. Unlike encoding/xml it allocates nothing for a tag, and bounds what it holds.
type tagScanner struct {
	source *bufio.Reader
	name   []byte // without a prefix; an end tag's begins with a slash
	empty  bool   // the tag ends itself
	text   []byte // before the tag, with its entities

	token, attributes []byte
	depth             int
	begun             bool
	err               error
}

// next moves to the next tag. At the proper end of the part it returns false and leaves no error.
func (s *tagScanner) next() bool {
	s.token = s.token[:0]
	for open := -1; s.readToTagEnd(); {
		if open < 0 {
			open = bytes.IndexByte(s.token, '<')
		}
		if open < 0 {
			continue
		}
		tag := s.token[open+1 : len(s.token)-1]
		switch {
		case len(tag) == 0:
			s.err = errXML
		case bytes.HasPrefix(tag, []byte("![CDATA[")):
			if bytes.HasSuffix(tag, []byte("]]")) {
				s.token, open = append(s.token[:open], html.EscapeString(string(tag[8:len(tag)-2]))...), -1
			}
		case tag[0] == '?' || tag[0] == '!':
			if !bytes.HasPrefix(tag, []byte("!--")) || bytes.HasSuffix(tag, []byte("--")) {
				s.token, open = s.token[:open], -1
			}
		case !endsInQuotes(tag):
			s.text = s.token[:open]
			s.split(tag)
			return true
		}
	}
	return false
}

// readToTagEnd adds all up to the next > to the token.
func (s *tagScanner) readToTagEnd() bool {
	for s.err == nil {
		chunk, err := s.source.ReadSlice('>')
		s.token = append(s.token, chunk...)
		switch {
		case len(s.token) > maxToken:
			s.err = errLongCell
		case err == nil:
			return true
		case stream.IsEnd(err) && s.depth == 0 && s.begun:
			return false
		case stream.IsEnd(err):
			s.err = io.ErrUnexpectedEOF
		case !errors.Is(err, bufio.ErrBufferFull):
			s.err = err
		}
	}
	return false
}

func endsInQuotes(tag []byte) bool {
	var quote byte
	for _, c := range tag {
		if c == quote {
			quote = 0
		} else if quote == 0 && (c == '"' || c == '\'') {
			quote = c
		}
	}
	return quote != 0
}

func (s *tagScanner) split(tag []byte) {
	s.begun, s.empty = true, tag[len(tag)-1] == '/'
	closing := tag[0] == '/'
	switch {
	case closing:
		s.depth--
	case s.empty:
		tag = tag[:len(tag)-1]
	default:
		s.depth++
	}
	start, end := 0, 0
	for ; end < len(tag) && tag[end] > ' '; end++ {
		if tag[end] == ':' && closing {
			start, tag[end] = end, '/'
		} else if tag[end] == ':' {
			start = end + 1
		}
	}
	s.name, s.attributes = tag[start:end], tag[end:]
}

// attribute takes the next of the tag's attributes. The name is without a prefix, and nil after the last.
func (s *tagScanner) attribute() (name, value []byte) {
	rest, start, end := s.attributes, 0, 0
	for ; end < len(rest) && rest[end] != '='; end++ {
		if rest[end] == ':' || rest[end] <= ' ' && start == end {
			start = end + 1
		}
	}
	open := end
	for open < len(rest) && rest[open] != '"' && rest[open] != '\'' {
		open++
	}
	if open == len(rest) {
		return nil, nil
	}
	value, s.attributes, _ = bytes.Cut(rest[open+1:], rest[open:open+1])
	return bytes.TrimSpace(rest[start:end:end]), value
}

// all returns the attributes of a tag that is rare.
func (s *tagScanner) all() map[string]string {
	values := map[string]string{}
	for name, value := s.attribute(); name != nil; name, value = s.attribute() {
		values[string(name)] = html.UnescapeString(string(value))
	}
	return values
}

// appendText appends the text before the tag, without entities and escapes such as _x000D_.
func (s *tagScanner) appendText(to []byte) []byte {
	text := s.text
	if bytes.IndexByte(text, '&') >= 0 {
		text = []byte(html.UnescapeString(string(text)))
	}
	for {
		at := bytes.Index(text, []byte("_x"))
		if at < 0 || at+7 > len(text) {
			return append(to, text...)
		}
		if code, err := strconv.ParseUint(string(text[at+2:at+6]), 16, 16); err == nil && text[at+6] == '_' {
			to, text = append(append(to, text[:at]...), string(rune(code))...), text[at+7:]
		} else {
			to, text = append(to, text[:at+2]...), text[at+2:]
		}
	}
}

// appendString reads a string of runs up to the tag end, and leaves out the reading aids of Japanese.
func (s *tagScanner) appendString(to []byte, end string) []byte {
	phonetic := false
	for more := !s.empty; more && s.next() && string(s.name) != end; {
		switch string(s.name) {
		case "rPh", "/rPh":
			phonetic = s.name[0] != '/' && !s.empty
		case "/t":
			if !phonetic {
				to = s.appendText(to)
			}
		}
		if len(to) > maxToken {
			s.err = errLongCell
		}
	}
	return to
}
