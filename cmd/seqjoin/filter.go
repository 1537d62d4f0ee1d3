package main

import (
	"context"
	"io"
	"slices"

	"github.com/urfave/cli/v2"
)

// A filter stands between a command's rows and its output. It takes writes of whole
// lines, and Close follows the last of them if the join succeeds.
type filter func(next io.Writer) (io.WriteCloser, error)

type filtersKey struct{}

func filtersOf(c *cli.Context) []filter {
	filters, _ := c.Context.Value(filtersKey{}).([]filter)
	return filters
}

// addFilter puts f after the filters that c has.
func addFilter(c *cli.Context, f filter) {
	c.Context = context.WithValue(c.Context, filtersKey{}, append(slices.Clip(filtersOf(c)), f))
}

// through runs write on the first of filters, the last of which writes to out.
func through(filters []filter, out io.Writer, write func(io.Writer) error) error {
	if len(filters) == 0 {
		return write(out)
	}
	last, err := filters[len(filters)-1](out)
	if err != nil {
		return err
	}
	if err := through(filters[:len(filters)-1], last, write); err != nil {
		return err
	}
	return last.Close()
}
