package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	copies = 10
	// copyGap is more than the inputs' extent plus any threshold, so shifted copies do not match each other.
	copyGap = 400
)

// paths returns the absolute paths of a join's inputs in data.
func (j spatialJoin) paths(data string) (paths []string, err error) {
	for _, name := range j.inputs {
		path, err := filepath.Abs(filepath.Join(data, name))
		if err == nil {
			_, err = os.Stat(path)
		}
		if err != nil {
			return nil, fmt.Errorf("%w; bench/README.md says where the inputs come from", err)
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// writeEnlarged writes the tenfold form of each input into the workspace, and returns their paths.
func writeEnlarged(work workspace, inputs []string, enlarge func([]byte) ([]byte, error)) (paths []string, err error) {
	dir, err := work.dir("spatial")
	if err != nil {
		return nil, err
	}
	for _, input := range inputs {
		text, err := os.ReadFile(input)
		if err != nil {
			return nil, err
		}
		text, err = enlarge(text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", input, err)
		}
		path := filepath.Join(dir, "tenfold-"+filepath.Base(input))
		if err := os.WriteFile(path, text, 0o644); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// moveNumber keeps a number's decimals, so that a copy costs as much to parse as the original.
func moveNumber(number string, move func(float64) float64) (string, error) {
	x, err := strconv.ParseFloat(number, 64)
	_, decimals, _ := strings.Cut(number, ".")
	return strconv.FormatFloat(move(x), 'f', len(decimals), 64), err
}

// turnedCopies spreads copies of a table of places evenly around the Earth's axis. They overlap, which adds pairs.
func turnedCopies(text []byte) ([]byte, error) {
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || len(rows) == 0 {
		return nil, errors.Join(errors.New("not a table"), err)
	}
	lon := slices.IndexFunc(rows[0], func(name string) bool { return name == "lon" || name == "lng" })
	if lon < 0 {
		return nil, errors.New("want a column lon or lng")
	}
	turned := [][]string{rows[0]}
	for c := range copies {
		turn := func(x float64) float64 {
			x += float64(c) * 360 / copies
			if x > 180 {
				x -= 360
			}
			return x
		}
		for _, row := range rows[1:] {
			row = slices.Clone(row)
			row[lon], err = moveNumber(row[lon], turn)
			if err != nil {
				return nil, err
			}
			turned = append(turned, row)
		}
	}
	var out bytes.Buffer
	err = csv.NewWriter(&out).WriteAll(turned)
	return out.Bytes(), err
}

// A vectorLayout says where a table without quotes has its first coordinate.
type vectorLayout struct {
	delimiter           string
	headerLines, column int
}

// shiftedCopies lines up copies of the vectors along their first coordinate.
func (l vectorLayout) shiftedCopies(text []byte) (out []byte, err error) {
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	for _, line := range lines[:l.headerLines] {
		out = fmt.Appendln(out, line)
	}
	for c := range copies {
		for _, line := range lines[l.headerLines:] {
			fields := strings.Split(line, l.delimiter)
			if len(fields) <= l.column {
				return nil, fmt.Errorf("too few columns in %q", line)
			}
			fields[l.column], err = moveNumber(fields[l.column], shiftOf(c))
			if err != nil {
				return nil, err
			}
			out = fmt.Appendln(out, strings.Join(fields, l.delimiter))
		}
	}
	return out, nil
}

func shiftOf(c int) func(float64) float64 {
	return func(x float64) float64 { return x + float64(c*copyGap) }
}

var firstCoordinate = regexp.MustCompile(`\[\s*(-?[0-9][0-9.eE+-]*)`)

// shiftedFeatures lines up copies of a GeoJSON collection along x, in the plane.
func shiftedFeatures(text []byte) ([]byte, error) {
	var collection struct{ Features []json.RawMessage }
	if err := json.Unmarshal(text, &collection); err != nil {
		return nil, err
	}
	features := make([][]byte, copies*len(collection.Features))
	for i, feature := range collection.Features {
		matches := firstCoordinate.FindAllSubmatchIndex(feature, -1)
		for c := range copies {
			var shifted []byte
			done := 0
			for _, m := range matches {
				x, err := moveNumber(string(feature[m[2]:m[3]]), shiftOf(c))
				if err != nil {
					return nil, err
				}
				shifted, done = append(append(shifted, feature[done:m[2]]...), x...), m[3]
			}
			features[c*len(collection.Features)+i] = append(shifted, feature[done:]...)
		}
	}
	list := bytes.Join(features, []byte(",\n"))
	return fmt.Appendf(nil, "{\"type\": \"FeatureCollection\", \"features\": [\n%s\n]}\n", list), nil
}

// readRowPairs reads a table of `a b` or `a b distance` under a header.
func readRowPairs(path string) (pairs []windowPair, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	header, text, _ := strings.Cut(string(data), "\n")
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		carries := strings.Contains(header, "\tb_")
		if len(fields) == 1 && carries { // a row without a partner
			continue
		}
		if len(fields) == 2 || carries {
			fields = append(fields[:2], "0")
		}
		p, ok := parseWindowPair(fields, nil)
		if !ok {
			return nil, fmt.Errorf("%s: not a pair of rows: %q", path, line)
		}
		pairs = append(pairs, p)
	}
	return pairs, nil
}
