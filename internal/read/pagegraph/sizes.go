package pagegraph

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/schedule"
)

// maxTotalSize leaves room to add up many reads of every page.
const maxTotalSize = 1 << 53

// ReadSizes reads lines of r or s, a page and its size. Every page of the graph
// needs one. Those of other pages are checked, and then left out.
func (g *Graph) ReadSizes(ctx context.Context, r io.Reader) error {
	data, err := stream.Decompress(r)
	if err != nil {
		return err
	}
	defer func() { _ = data.Close() }()
	given := map[string]map[string]int64{"r": {}, "s": {}}
	var total uint64
	var lines int
	err = eachLine(ctx, data, func(fields [][]byte) error {
		lines++
		if len(fields) != 3 {
			return fmt.Errorf("3 fields are needed, not %d; give r or s, a page and its size, with tabs between", len(fields))
		}
		side := given[string(bytes.ToLower(fields[0]))]
		if side == nil && lines == 1 && !isNumeric(fields[2]) {
			return nil // a header
		} else if side == nil {
			return fmt.Errorf("%.40q is not a side; give r or s", fields[0])
		}
		page := sizeKey(fields[1])
		size, ok := parseWhole(fields[2])
		if !ok || size == 0 {
			return fmt.Errorf("the size of %s %s is %.40q; give a positive whole number", fields[0], fields[1], fields[2])
		}
		switch before := uint64(side[page]); {
		case before == size:
			return nil
		case before != 0:
			return fmt.Errorf("the size of %s %s is %d here and %d before; keep one", fields[0], fields[1], size, before)
		case size > maxTotalSize-total:
			return errors.New("the sizes add up to more than 2^53; use a larger unit")
		}
		side[page], total = int64(size), total+size
		return nil
	})
	if err != nil {
		return err
	}
	sizes := make([]int64, g.Pages())
	for page := range schedule.Page(len(sizes)) {
		side, name := g.Name(page)
		sizes[page] = given[side][sizeKey([]byte(name))]
		if sizes[page] == 0 {
			return fmt.Errorf("page %s has an edge but no size; add a line for it", g.label(page))
		}
	}
	g.Sizes = sizes
	return nil
}

// sizeKey is the same for all spellings of a number.
func sizeKey(page []byte) string {
	if number, ok := parseWhole(page); ok {
		return strconv.FormatUint(number, 10)
	}
	return string(page)
}
