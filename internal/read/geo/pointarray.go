package geo

import (
	"bufio"
	"fmt"
	"math"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/npy"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// blockValues is about how many values of an array are held at once.
const blockValues = 128 << 10

// A pointArray gives the rows of a .npy file, which it reads a block at a time.
type pointArray struct {
	array   *npy.Reader
	spool   *store.File // every value, if columns are stored one after another
	columns []int
	fields  []int
	cells   [][]byte

	block    []float64 // in the array's own order
	at, held int       // rows of the block
	row      int64     // rows given so far
}

func (r *PointReader) openArray(in feature.Input) error {
	array, err := npy.NewReader(bufio.NewReader(in.Data))
	if err != nil {
		return err
	}
	return r.takeArray(in, array)
}

func (r *PointReader) openVecs(in feature.Input) error {
	file, err := in.Data.Whole()
	if err != nil {
		return err
	}
	array, err := npy.NewVecsReader(file, in.Head)
	if err != nil {
		return err
	}
	return r.takeArray(in, array)
}

func (r *PointReader) takeArray(in feature.Input, array *npy.Reader) (err error) {
	a := &pointArray{array: array, cells: make([][]byte, len(in.Fields))}
	r.rowSource = a
	switch {
	case array.Cols > MaxDimensions:
		return fmt.Errorf("the array has %d columns, and the limit is %d; save one point to a row", array.Cols, MaxDimensions)
	case array.Cols == 0 && array.Rows == 0:
		return nil
	}
	names := make(columns.Header, array.Cols)
	var idColumn int
	a.fields, idColumn, err = names.Find(in.Fields)
	if err != nil {
		return err
	}
	a.columns = names.Without(idColumn)
	if in.Columns != "" {
		a.columns, err = names.Choose(in.Columns, idColumn)
		if err != nil {
			return err
		}
	}
	if len(a.columns) == 0 {
		return fmt.Errorf("the array of %d by %d values has no column for coordinates", array.Rows, array.Cols)
	}
	if array.Rows == 0 {
		return nil
	}
	r.Columns = names.Labels(a.columns)
	if !array.ColumnMajor {
		return nil
	}
	a.spool, err = in.Temp.Create()
	if err != nil {
		return err
	}
	in.Keep(a.spool)
	return a.copyToSpool()
}

func (a *pointArray) copyToSpool() error {
	values := make([]float64, bufferSize/8)
	for {
		n, err := a.array.Read(values)
		if stream.IsEnd(err) {
			return nil
		}
		if err == nil {
			_, err = a.spool.Append(store.Bytes(values[:n]))
		}
		if err != nil {
			return err
		}
	}
}

func (a *pointArray) readBlock() error {
	if a.row == a.array.Rows {
		_, err := a.array.Read(nil) // io.EOF, unless more follows
		return err
	}
	width := int(a.array.Cols)
	rows := int(min(a.array.Rows-a.row, int64(max(1, blockValues/width))))
	a.block = store.Resize(a.block, rows*width)
	for done := 0; done < len(a.block); {
		var err error
		n := rows
		if a.spool == nil {
			n, err = a.array.Read(a.block[done:])
		} else {
			err = a.spool.Fill(store.Bytes(a.block[done:done+rows]), 8*(int64(done/rows)*a.array.Rows+a.row))
		}
		if err != nil {
			return err
		}
		done += n
	}
	a.at, a.held = 0, rows
	return nil
}

func (a *pointArray) next(coordinates []float64) (cells [][]byte, err error) {
	if a.at == a.held {
		if err := a.readBlock(); err != nil {
			return nil, err
		}
	}
	first, stride := a.at*int(a.array.Cols), 1
	if a.spool != nil {
		first, stride = a.at, a.held
	}
	a.at++
	a.row++
	for i, c := range a.columns {
		coordinates[i] = a.block[first+c*stride]
	}
	for i, c := range a.fields {
		value := a.block[first+c*stride]
		if math.Abs(value) >= 1<<53 {
			return nil, a.Errorf(
				"the identifier %v is too large to be kept exactly; leave its column out, or save the points as CSV", value)
		}
		a.cells[i] = strconv.AppendFloat(a.cells[i][:0], value, 'f', -1, 64)
	}
	return a.cells, nil
}

func (a *pointArray) Errorf(format string, args ...any) error {
	return fmt.Errorf("row %d: %s", a.row, fmt.Sprintf(format, args...))
}

func (a *pointArray) Warnings() []string { return nil }
