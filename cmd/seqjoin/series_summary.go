package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/summary"
)

const maxColumnsNamed = 4

// summarizeSeries says in one line what was taken from an input, so that a wrong guess is seen.
func summarizeSeries(found []seqjoin.SeriesInfo, returns bool) string {
	if len(found) == 0 {
		return "no series"
	}
	files, values, noun := map[string]bool{}, valuesIn(found), "value"
	for _, s := range found {
		files[s.File] = true
	}
	if returns {
		noun = "log return"
	}
	size := fmt.Sprintf("%d series", len(found))
	if len(files) > 1 {
		size += " in " + summary.Count(int64(len(files)), "file")
	}
	parts := []string{size + ", " + summary.Count(values, noun), columnsTaken(found), datesTaken(found)}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}

func valuesIn(found []seqjoin.SeriesInfo) (values int64) {
	for _, s := range found {
		values += s.Length
	}
	return values
}

// columnsTaken names the first few columns, and says how many series each gave where that differs.
func columnsTaken(found []seqjoin.SeriesInfo) string {
	var names []string
	uses := map[string]int{}
	for _, s := range found {
		uses[s.Column]++
		if s.Column != "" && uses[s.Column] == 1 {
			names = append(names, s.Column)
		}
	}
	if len(names) == 0 {
		return ""
	}
	var listed []string
	for _, name := range names[:min(len(names), maxColumnsNamed)] {
		entry := fmt.Sprintf("%q", name)
		if len(uses) > 1 && len(uses) < len(found) {
			entry += fmt.Sprintf(" (%d)", uses[name])
		}
		listed = append(listed, entry)
	}
	switch list := strings.Join(listed, ", "); {
	case len(names) == 1:
		return "column " + list
	case len(names) > len(listed):
		return fmt.Sprintf("columns %s and %d more", list, len(names)-len(listed))
	default:
		return "columns " + list
	}
}

func datesTaken(found []seqjoin.SeriesInfo) string {
	var ends []time.Time
	clock, untimed := false, 0
	for _, s := range found {
		if !s.Timed {
			untimed++
		} else if s.Length > 0 {
			ends, clock = append(ends, s.First, s.Last), clock || s.Clock
		}
	}
	if len(ends) == 0 {
		return "no times"
	}
	first, last := slices.MinFunc(ends, time.Time.Compare), slices.MaxFunc(ends, time.Time.Compare)
	format := func(t time.Time) []byte { return result.Instant{Time: t, Valid: true, Clock: clock}.Append(nil) }
	dates := fmt.Sprintf("%s to %s", format(first), format(last))
	if untimed > 0 {
		dates += fmt.Sprintf(", and %d series without times", untimed)
	}
	return dates
}
