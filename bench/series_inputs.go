package main

import (
	"archive/tar"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/ulikunitz/xz"
)

const noiseValues = 200_000

// A seriesInput is the same data laid out for both tools.
type seriesInput struct {
	path   string         // what seqjoin reads
	values string         // what the baseline reads: a value a line, and nan after each series
	starts map[string]int // by name, the line of values at which a series starts
}

// prepareSeries writes the first 1/divisor of the named input into dir.
func prepareSeries(name, data, dir string, divisor int) (seriesInput, error) {
	var text []byte
	var err error
	switch name {
	case "sp500":
		return preparePrices(filepath.Join(data, "sp500_5yr.tar.xz"), dir, divisor)
	case "noise":
		random := rand.New(rand.NewPCG(1, 2))
		for range noiseValues {
			text = fmt.Appendf(text, "%.6f\n", random.NormFloat64())
		}
	default:
		text, err = os.ReadFile(filepath.Join(data, "long", name+".txt"))
		if err != nil {
			return seriesInput{}, err
		}
	}
	lines := slices.Collect(bytes.Lines(text))
	file := filepath.Join(dir, name+".txt")
	input := seriesInput{file, file, map[string]int{name: 0}}
	return input, os.WriteFile(file, bytes.Join(lines[:len(lines)/divisor], nil), 0o644)
}

// preparePrices unpacks price tables, and takes their closes without the help of seqjoin's readers.
func preparePrices(archive, dir string, divisor int) (seriesInput, error) {
	in := seriesInput{filepath.Join(dir, "sp500"), filepath.Join(dir, "sp500.txt"), map[string]int{}}
	files, err := unpackTables(archive)
	if err != nil {
		return in, fmt.Errorf("%s: %w", archive, err)
	}
	if err := errors.Join(os.RemoveAll(in.path), os.Mkdir(in.path, 0o755)); err != nil {
		return in, err
	}
	var values []byte
	lines := 0
	for _, name := range slices.Sorted(maps.Keys(files))[:len(files)/divisor] {
		rows, err := csv.NewReader(bytes.NewReader(files[name])).ReadAll()
		if err := cmp.Or(err, os.WriteFile(filepath.Join(in.path, name), files[name], 0o644)); err != nil {
			return in, fmt.Errorf("%s: %w", name, err)
		}
		if len(rows) < 2 {
			continue
		}
		closing, ticker := slices.Index(rows[0], "Close"), slices.Index(rows[0], "Name")
		if closing < 0 || ticker < 0 {
			return in, fmt.Errorf("%s: want the columns Close and Name", name)
		}
		in.starts[rows[1][ticker]] = lines
		for _, row := range rows[1:] {
			values = fmt.Appendln(values, cmp.Or(row[closing], "nan"))
		}
		values = fmt.Appendln(values, "nan")
		lines += len(rows)
	}
	return in, os.WriteFile(in.values, values, 0o644)
}

// unpackTables returns the CSV files in a .tar.xz, by their base names.
func unpackTables(archive string) (map[string][]byte, error) {
	packed, err := os.ReadFile(archive)
	if err != nil {
		return nil, err
	}
	stream, err := xz.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for entries := tar.NewReader(stream); ; {
		entry, err := entries.Next()
		if errors.Is(err, io.EOF) {
			return files, nil
		}
		if err == nil && path.Ext(entry.Name) == ".csv" {
			files[filepath.Base(entry.Name)], err = io.ReadAll(entries)
		}
		if err != nil {
			return nil, err
		}
	}
}
