// Package pathlist reads a list of files, with one path a line, as people and spreadsheets save it.
package pathlist

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// Read returns the paths in the list at path. It passes over blank lines and those that start with #. A relative path counts
// from the working folder, or from the list's own if only that has the file. Errors begin with the list's path.
func Read(path string) ([]string, error) {
	file, err := stream.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	paths, err := parse(file, filepath.Dir(path))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return paths, nil
}

func parse(file io.Reader, folder string) (paths []string, err error) {
	data, err := stream.Decompress(file)
	if err != nil {
		return nil, err
	}
	defer func() { _ = data.Close() }()
	text, err := stream.Text(data)
	if err != nil {
		return nil, err
	}
	lines := bufio.NewScanner(text)
	for number := 1; lines.Scan(); number++ {
		for line := range strings.SplitSeq(lines.Text(), "\r") { // a lone CR ends a line too
			line = strings.Trim(line, " \t\u00a0\ufeff\x1a")
			if strings.HasPrefix(line, ">") || strings.ContainsAny(line, "\x00\t") {
				return nil, fmt.Errorf("line %d is no path; --list takes one path a line; give a genome without it", number)
			}
			if line != "" && line[0] != '#' {
				paths = append(paths, locate(line, folder))
			}
		}
	}
	switch {
	case errors.Is(lines.Err(), bufio.ErrTooLong):
		return nil, errors.New("a line is too long for a path; --list takes one path a line")
	case lines.Err() == nil && len(paths) == 0:
		return nil, errors.New("the list names no file")
	}
	return paths, lines.Err()
}

// locate returns the first reading of a line that exists, or else the line, whose reader then says what is wrong.
func locate(line, folder string) string {
	unquoted := line
	if len(line) > 2 && line[0] == '"' && line[len(line)-1] == '"' {
		unquoted = strings.ReplaceAll(line[1:len(line)-1], `""`, `"`)
	}
	for _, path := range []string{line, unquoted, filepath.Join(folder, line), filepath.Join(folder, unquoted)} {
		if _, err := os.Stat(path); err == nil {
			return path
		}
		if filepath.IsAbs(path) && path == unquoted {
			break
		}
	}
	return unquoted
}
