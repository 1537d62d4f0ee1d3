package main

import (
	"fmt"
	"strings"
)

const noValue = "-"

// A table prints as Markdown, with columns padded so that it also reads well on a terminal.
type table struct {
	header []string
	labels int // this many leading columns are aligned left, the rest right
	rows   [][]string
}

func (t table) String() string {
	widths := make([]int, len(t.header))
	rule := make([]string, len(t.header))
	for col, title := range t.header {
		widths[col] = max(len(title), 3)
		for _, row := range t.rows {
			widths[col] = max(widths[col], len(row[col]))
		}
		rule[col] = strings.Repeat("-", widths[col]-1) + ":"
		if col < t.labels {
			rule[col] = strings.Repeat("-", widths[col])
			widths[col] = -widths[col] // fmt pads a negative width on the right
		}
	}
	var text strings.Builder
	for _, row := range append([][]string{t.header, rule}, t.rows...) {
		for col, cell := range row {
			fmt.Fprintf(&text, "| %*s ", widths[col], cell)
		}
		text.WriteString("|\n")
	}
	return text.String()
}
