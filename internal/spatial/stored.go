package spatial

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/labels"
)

const idSection, cellSection = "ids", "cells"

// A Catalogue is what the stored indexes of points and of shapes have in common.
type Catalogue struct {
	Rows int64
	// CRS is the coordinate system that the input declares, or "".
	CRS string
	// IDs is nil unless an identifier was named.
	IDs *labels.Table

	read geo.Options
	// cells holds the columns that carry names, packed row by row.
	carry  []string
	cells  *labels.Table
	packed []byte
}

// NewCatalogue returns the catalogue of an input that is about to be read.
func NewCatalogue(job *engine.Job, read geo.Options) Catalogue {
	c := Catalogue{read: read}
	if read.ID != "" {
		c.IDs = labels.New(job.Dir, labelBudget(job, read))
	}
	for _, name := range read.Carry {
		c.carry = append(c.carry, AsFact(name))
	}
	if c.carry != nil {
		c.cells = labels.New(job.Dir, labelBudget(job, read))
	}
	return c
}

func labelBudget(job *engine.Job, read geo.Options) int64 {
	if read.ID != "" && len(read.Carry) > 0 {
		return job.Budget() / 8
	}
	return job.Budget() / 4
}

// Add counts a row, with its cells as a reader gives them.
func (c *Catalogue) Add(cells [][]byte) error {
	c.Rows++
	if c.IDs != nil {
		if err := c.IDs.Add(cells[0]); err != nil {
			return err
		}
		cells = cells[1:]
	}
	if c.cells == nil {
		return nil
	}
	c.packed = c.packed[:0]
	for _, cell := range cells {
		c.packed = appendCell(c.packed, cell)
	}
	return c.cells.Add(c.packed)
}

// IDOf returns the identifier of a row, or "" if none were asked for.
func (c *Catalogue) IDOf(row int64) (string, error) {
	if c.IDs == nil {
		return "", nil
	}
	return c.IDs.Get(row)
}

// Has reports whether row is one of the input's.
func (c *Catalogue) Has(row int64) bool { return 0 <= row && row < c.Rows }

// Save adds the catalogue to an index.
func (c *Catalogue) Save(w *archive.Writer) (err error) {
	w.Facts["rows"] = fmt.Sprint(c.Rows)
	read := c.read
	for name, fact := range map[string]string{
		"id": read.ID, "columns": read.Columns, "layer": read.Layer,
		"decimal": read.Decimal, "carry": strings.Join(c.carry, ","), "crs": c.CRS,
	} {
		if fact != "" {
			w.Facts[name] = AsFact(fact)
		}
	}
	if c.IDs != nil {
		err = c.IDs.Save(w, idSection)
	}
	if c.cells != nil && err == nil {
		err = c.cells.Save(w, cellSection)
	}
	return err
}

// OpenCatalogue reads the catalogue of an index, for a join with the given flags. It leaves the kind to check the columns.
func OpenCatalogue(job *engine.Job, r *archive.Reader, read geo.Options) (c Catalogue, err error) {
	c = Catalogue{read: read, CRS: r.Facts["crs"]}
	c.Rows, err = Count(r, "rows")
	if err != nil {
		return c, err
	}
	if r.Facts["decimal"] == "" {
		read.Decimal = "" // the input left no doubt
	}
	err = cmp.Or(CheckFlag(r, "id", read.ID), CheckFlag(r, "decimal", read.Decimal), CheckFlag(r, "layer", read.Layer))
	if err == nil && read.ID != "" {
		c.IDs, err = labels.Open(r, idSection, c.Rows, labelBudget(job, read))
	}
	if err != nil || len(read.Carry) == 0 {
		return c, err
	}
	c.carry = strings.Split(r.Facts["carry"], ",")
	for _, name := range read.Carry {
		if !slices.Contains(c.carry, AsFact(name)) {
			return c, fmt.Errorf("this index does not hold the column %q; make it again with --carry %q",
				name, strings.Join(read.Carry, ","))
		}
	}
	c.cells, err = labels.Open(r, cellSection, c.Rows, labelBudget(job, read))
	return c, err
}

// AsFact returns text as it comes back from an index's facts, which hold only valid UTF-8.
func AsFact(text string) string { return string([]rune(text)) }

// CheckFlag refuses a reading flag of a join that the index was not made with.
func CheckFlag(r *archive.Reader, flag, value string) error {
	switch made := r.Facts[flag]; {
	case value == "" || AsFact(value) == made:
		return nil
	case made == "":
		return fmt.Errorf("this index was made without --%s; make it again with --%[1]s %q, or leave the flag out", flag, value)
	default:
		return fmt.Errorf("this index was made with --%s %q, not %q; give the same, leave the flag out, or make the index again",
			flag, made, value)
	}
}

// Count returns a fact that is a number of things.
func Count(r *archive.Reader, fact string) (int64, error) {
	const maxBits = 53 // a record holds its row in a float64
	n, err := strconv.ParseUint(r.Facts[fact], 10, maxBits)
	if err != nil {
		return 0, archive.Damaged(fmt.Sprintf("its fact %q is no count", fact))
	}
	return int64(n), nil
}
