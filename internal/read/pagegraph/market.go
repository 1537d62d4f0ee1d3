package pagegraph

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// marketBanner returns the words of a Matrix Market file's first line, in lower case, or nil.
func marketBanner(head []byte) [][]byte {
	line := bytes.ToLower(bytes.TrimSpace(stream.TextOf(head)))
	if end := bytes.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	if !bytes.HasPrefix(line, []byte("%")) || !bytes.HasPrefix(bytes.TrimLeft(line, "% "), []byte("matrixmarket")) {
		return nil
	}
	return bytes.Fields(line)
}

// readMatrixMarket takes rows as the pages of R, and columns as those of S, numbered from 1 as written.
func readMatrixMarket(ctx context.Context, data *stream.Data, to *builder) error {
	banner := marketBanner(data.Head)
	if len(banner) < 5 || string(banner[len(banner)-3]) != "coordinate" {
		return errors.New("line 1: only a sparse Matrix Market file is a graph; write it in the coordinate format")
	}
	mirrored := string(banner[len(banner)-1]) != "general" // only one triangle is listed
	var size []uint64                                      // rows, columns and entries
	var entries uint64
	err := eachLine(ctx, data, func(fields [][]byte) error {
		if size == nil {
			for _, field := range fields {
				if n, ok := parseDigits(field); ok {
					size = append(size, n)
				}
			}
			if len(size) != 3 || len(fields) != 3 {
				return errors.New("the numbers of rows, columns and entries are missing")
			}
			return nil
		}
		entries++
		for side := range 2 {
			if side >= len(fields) {
				return errors.New("an entry needs a row and a column")
			}
			if n, ok := parseWhole(fields[side]); !ok || n == 0 || n > size[side] {
				return fmt.Errorf("%.40q is outside the matrix, which counts from 1 to %d", fields[side], size[side])
			}
		}
		if err := to.add(fields[0], fields[1]); err != nil || !mirrored {
			return err
		}
		return to.add(fields[1], fields[0])
	})
	if err == nil && (size == nil || entries != size[2]) {
		return fmt.Errorf("it has %d entries, which is not what its line of sizes says; the file may be cut short", entries)
	}
	return err
}
