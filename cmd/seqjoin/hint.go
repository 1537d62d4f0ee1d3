package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// hint says what to try when a join has found nothing.
func hint(c *cli.Context) string {
	t := tallyOf(c)
	if slices.Contains(t.sizes, 0) || slices.Contains(t.progress.Sizes(), 0) {
		return "nothing matches, since an input is empty"
	}
	var tries []string
	try := func(applies bool, format string, values ...any) {
		if applies {
			tries = append(tries, fmt.Sprintf(format, values...))
		}
	}
	switch c.Command.Name {
	case "dna", "protein":
		window := cmp.Or(c.Int("window"), usualWindow)
		allowed, _ := edits(c, window) // the join has accepted them
		looser, piece := min(window/2, 100), 16
		if c.Command.Name == "protein" {
			looser, piece = min(window/2, 60), 6
		}
		if fast := looser/piece - 1; fast >= 0 && fast*window >= allowed*looser {
			try(true, "shorter windows, such as -w %d -k %d", looser, fast)
		} else {
			try(true, "a --window below %d, or more --edits than %d", window, allowed)
		}
		try(c.IsSet("min-length"), "a lower --min-length")
		try(c.Command.Name == "dna" && c.String("strand") == "forward", "--strand both")
		try(c.Bool("mask-lower"), "without --mask-lower")
	case "series":
		try(c.IsSet("corr"), "without --corr, to see the closest pairs and their correlations")
		try(c.IsSet("eps"), "without --eps, to see the closest pairs and their distances")
		try(!c.IsSet("corr") && !c.IsSet("eps"), "a --window below %d, since no two windows can be compared", c.Int("window"))
		try(c.IsSet("max-lag"), "a larger --max-lag")
	case "points":
		if c.IsSet("knn") {
			return "nothing matches, since no two rows have all their coordinates"
		}
		try(true, "--knn 1 in place of --eps, to see how far the nearest rows are")
		_, unit, _ := distance(c)
		try(unit == "", "a unit such as --eps 5km on longitude and latitude")
	case "shapes":
		try(c.IsSet("eps"), "an --eps above %s", c.String("eps"))
		try(!c.IsSet("eps"), "--eps to let shapes meet at a distance")
		try(c.NArg() > 1, "the same coordinate system for all inputs, which are never reprojected")
	default:
		return ""
	}
	try(c.IsSet("exclude"), "a lower --exclude")
	subject := "nothing matches"
	if c.NArg() == 1 {
		subject += " within this one input"
	}
	return subject + "; try " + strings.Join(tries, ", or ")
}
