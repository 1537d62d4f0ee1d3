package compare

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/compare/genomes"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/table"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A row's checksum is the hash of its two genomes' letters, XOR the hash of its values. So the values and the checksum give
// back a key that names the genomes, and a row whose genomes or values have changed fits no pair.
// It is spelt in the letters a to p, which no spreadsheet takes for a number.
const checksumLetters = 16

func hashOf(data []byte) uint64 {
	sum := sha256.Sum256(data)
	return binary.LittleEndian.Uint64(sum[:])
}

func keyOf(a, b genomes.Content) uint64 { return hashOf(slices.Concat(a.Digest[:], b.Digest[:])) }

func (v Values) hash() uint64 { return hashOf(store.Bytes([]Values{v})) }

// Checksum ties a row's values to the letters of its genomes.
func (j *Join) Checksum(r Row) string {
	sum, text := keyOf(j.Genomes[r.A].Content, j.Genomes[r.B].Content)^r.hash(), make([]byte, checksumLetters)
	for i := range text {
		text[i] = 'a' + byte(sum>>(4*i)&15)
	}
	return string(text)
}

func parseChecksum(text []byte) (sum uint64, ok bool) {
	for i, letter := range text {
		if letter < 'a' || letter > 'p' {
			return 0, false
		}
		sum |= uint64(letter-'a') << (4 * i)
	}
	return sum, len(text) == checksumLetters
}

type knownRow struct {
	key uint64
	Values
}

// known holds the rows of earlier runs, sorted by key.
type known struct {
	file        *store.File
	count, used int
}

func readKnown(ctx context.Context, job *engine.Job, sources []archive.Source) (*known, error) {
	k := &known{file: job.Dir.CreateInMemory(job.Budget() / 8)}
	sorter := spill.NewSorter(job.Dir, 1, job.Budget(), func(a, b knownRow) int { return cmp.Compare(a.key, b.key) })
	for _, source := range sources {
		if err := readRows(ctx, job, source, sorter.Writer(0)); err != nil {
			return nil, err
		}
	}
	out, one := bufio.NewWriter(k.file), make([]knownRow, 1)
	err := sorter.Drain(ctx, func(row knownRow) error {
		one[0] = row
		k.count++
		_, err := out.Write(store.Bytes(one))
		return err
	})
	return k, cmp.Or(err, out.Flush())
}

func readRows(ctx context.Context, job *engine.Job, source archive.Source, to *spill.SortWriter[knownRow]) error {
	if source.Data == nil {
		file, err := stream.Open(source.Name)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		source.Data = file
	}
	data, err := stream.DecompressOrZip(job.InputCap.On(source.Data))
	if err != nil {
		return source.Explain(err)
	}
	defer func() { _ = data.Close() }()
	if len(data.Head) == 0 { // JSON lines have no header, so a run without rows leaves nothing
		return nil
	}
	rows, err := table.NewReader(data, table.Options{IsData: hasChecksum})
	if err != nil {
		return source.Explain(err)
	}
	defer func() { _ = rows.Close() }()
	return source.Explain(copyRows(ctx, rows, to))
}

func hasChecksum(row table.Row) bool {
	return slices.ContainsFunc(row.Cells, func(cell string) bool {
		_, ok := parseChecksum([]byte(cell))
		return ok
	})
}

func copyRows(ctx context.Context, rows *table.Reader, to *spill.SortWriter[knownRow]) error {
	columns, err := findColumns(rows)
	for err == nil {
		err = rows.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = cmp.Or(copyRow(rows, columns, to), context.Cause(ctx))
		}
	}
	return err
}

// findColumns returns those of the four values and the checksum.
func findColumns(rows *table.Reader) (columns []int, err error) {
	for _, name := range []string{"identity", "a_aligned", "b_aligned", "snps", "checksum"} {
		column := -1
		if len(rows.Header) > 0 {
			column = slices.IndexFunc(rows.Header[0], func(title string) bool { return table.Fold(title) == table.Fold(name) })
		}
		if column < 0 {
			return nil, fmt.Errorf("it has no column %s; give --known the table that seqjoin compare wrote", name)
		}
		columns = append(columns, column)
	}
	return columns, nil
}

func copyRow(rows *table.Reader, columns []int, to *spill.SortWriter[knownRow]) (err error) {
	var numbers [4]float64
	for i := range numbers {
		numbers[i], err = rows.Number(columns[i])
		if err != nil {
			return err
		}
	}
	sum, ok := parseChecksum(rows.Cell(columns[len(numbers)]))
	if !ok || slices.ContainsFunc(numbers[:], math.IsNaN) {
		return rows.Errorf("a value or the checksum is missing or damaged; remove the row, and its pair is aligned again")
	}
	values := Values{numbers[0], numbers[1], numbers[2], int64(numbers[3])}
	to.Add(knownRow{sum ^ values.hash(), values})
	return to.Err()
}

// find returns the values of two genomes, which an earlier run may have had in either order.
func (k *known) find(a, b genomes.Content) (v Values, found bool, err error) {
	if k.count == 0 {
		return v, false, nil
	}
	v, found, err = k.search(keyOf(a, b))
	if !found && err == nil {
		v, found, err = k.search(keyOf(b, a))
		v = v.swapped()
	}
	if found {
		k.used++
	}
	return v, found, err
}

func (k *known) search(key uint64) (v Values, found bool, err error) {
	one := make([]knownRow, 1)
	_, found = sort.Find(k.count, func(i int) int {
		err = cmp.Or(err, k.file.Fill(store.Bytes(one), int64(i)*int64(store.SizeOf[knownRow]())))
		if one[0].key == key {
			v = one[0].Values
		}
		return cmp.Compare(key, one[0].key)
	})
	return v, found && err == nil, err
}

func (k *known) warnIfUnused(job *engine.Job) {
	if k.count > 0 && k.used == 0 && job.Export == nil {
		job.Warn("no row of --known fits two of these genomes as they are now, so all pairs were aligned")
	}
}
