package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
)

var coveredUnits = map[string]string{"dna": "letter", "protein": "letter", "series": "value", "points": "row", "shapes": "shape"}

// sayDone closes a command with what it made, the time, any details, and the memory.
func sayDone(c *cli.Context, made, details string) {
	if details != "" {
		details += "; "
	}
	messages.mute()
	say("%s in %.2f s; %speak memory %dM", made, time.Since(tallyOf(c).start).Seconds(), details, peakMemory()>>20)
}

// sharesCovered says how much of each input lies in a match.
func sharesCovered(c *cli.Context) string {
	t := tallyOf(c)
	sizes, names := slices.Concat(t.sizes, t.progress.Sizes()), shortNames(c.Args().Slice())
	var shares []string
	for i, input := range t.inputs[:min(len(t.inputs), len(sizes))] {
		positions, exact := input.count()
		shares = append(shares, fmt.Sprintf("%s of %s (%s)", percent(positions, sizes[i], exact), names[i], count(sizes[i], coveredUnits[c.Command.Name])))
	}
	if len(shares) == 0 {
		return ""
	}
	return "covering " + strings.Join(shares, " and ")
}

// percent never rounds to none or to all.
func percent(part, whole int64, exact bool) string {
	share := 100 * float64(part) / float64(max(whole, 1))
	switch {
	case share < 0.1:
		return "under 0.1%"
	case !exact:
		return fmt.Sprintf("about %.1f%%", min(share, 100))
	case part >= whole:
		return "100%"
	}
	return fmt.Sprintf("%.1f%%", min(share, 99.9))
}

// shortNames leaves out the folders, unless they tell the inputs apart.
func shortNames(paths []string) (names []string) {
	for _, path := range paths {
		name := filepath.Base(path)
		if path == "-" {
			name = "standard input"
		}
		if slices.Contains(names, name) {
			return paths
		}
		names = append(names, name)
	}
	return names
}
