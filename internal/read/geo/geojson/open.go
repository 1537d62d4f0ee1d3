package geojson

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/jsonscan"
	"github.com/seqjoin/seqjoin/internal/read/jsontable"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const bufferSize = 64 << 10

// Open returns the features of in.
func Open(in feature.Input) (feature.Source, error) {
	text, err := stream.Text(in.Data)
	return &geoJSON{tokenizer: tokenizer{
		jsonscan.New("GeoJSON", text, bufferSize, in.Cap),
	}, data: in.Data, properties: newProperties(in.Fields), crs: in.CRS}, err
}

// StartsCell reports whether a cell of a table begins as a geometry or a feature does.
func StartsCell(cell string) bool {
	return strings.HasPrefix(cell, "{") && strings.Contains(cell, `"type"`) &&
		(strings.Contains(cell, `"coordinates"`) || strings.Contains(cell, `"geometries"`))
}

// ParseCell adds the parts of the one geometry or feature in text.
func ParseCell(text []byte, shape *feature.Shape, system *crs.Declaration) error {
	g := geoJSON{tokenizer: tokenizer{jsonscan.OfText("GeoJSON", text)}, shape: shape, crs: system}
	g.readObject(false)
	if g.Peek() != 0 {
		g.Unexpected("the end of the shape")
	}
	return g.Err
}

var ownWords = []string{`"Feature`, `"features"`, `"coordinates"`, `"geometry"`, `"geometries"`, `"Topology"`}

// Sniff leaves JSON without a word of GeoJSON to the tables.
// It takes an object below a comment or a fence, so that it is refused as JSON.
func Sniff(head []byte) bool {
	text := bytes.TrimLeft(stream.TextOf(head), " \t\r\n\x1e")
	if len(text) == 0 {
		return false
	}
	if jsontable.Sniff(head) && wordIn(text) == "" {
		return false
	}
	return text[0] == '[' || opensObject(text) ||
		strings.IndexByte("/#`", text[0]) >= 0 && slices.ContainsFunc(bytes.Split(text, []byte("\n")), func(line []byte) bool {
			return len(line) > 0 && opensObject(line)
		})
}

func wordIn(text []byte) string {
	if i := slices.IndexFunc(ownWords, func(word string) bool { return bytes.Contains(text, []byte(word)) }); i >= 0 {
		return ownWords[i]
	}
	return ""
}

// Undecided reports whether head lies within one object and has no word of GeoJSON, so that it may yet be either.
func Undecided(head []byte) bool {
	text := bytes.TrimLeft(stream.TextOf(head), " \t\r\n")
	if len(text) == 0 || text[0] != '{' || wordIn(text) != "" {
		return false
	}
	s := jsonscan.OfText("JSON", text)
	s.Skip()
	return s.Err != nil
}

// FirstWord returns a word of GeoJSON that text holds, or "".
func FirstWord(text io.Reader) (string, error) {
	const overlap = len(`"coordinates"`)
	in := bufio.NewReaderSize(text, bufferSize)
	for {
		chunk, err := in.Peek(bufferSize)
		if word := wordIn(chunk); word != "" || errors.Is(err, io.EOF) {
			return word, nil
		} else if err != nil {
			return "", err
		}
		_, _ = in.Discard(bufferSize - overlap) // these bytes are in the buffer
	}
}

// opensObject tells JSON from a row that starts with a GUID in braces.
func opensObject(text []byte) bool {
	const guidSize = 38
	return text[0] == '{' &&
		(len(text) < guidSize || text[9] != '-' || text[guidSize-1] != '}' || bytes.Contains(text[:guidSize], []byte(`"`)))
}
