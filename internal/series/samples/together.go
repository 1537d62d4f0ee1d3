package samples

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A group is the series that become the variables of one.
type group struct {
	Series
	members []*Series

	// A plan sets these. maxRows is how many of the rows are kept.
	clock   localClock
	hasZone bool
	maxRows int64
}

func eachAlone(sides []*Set) [][]group {
	groups := make([][]group, len(sides))
	for side, set := range sides {
		for i, s := range set.Series {
			groups[side] = append(groups[side], group{Series: s, members: []*Series{&set.Series[i]}})
		}
	}
	return groups
}

// together groups the columns of each file or ticker. Columns that have the names of the first group's come in its order.
func together(sides []*Set) ([][]group, error) {
	groups := make([][]group, len(sides))
	for side, set := range sides {
		groups[side] = set.groups()
		first := groups[0][0]
		for i := range groups[side] {
			g := &groups[side][i]
			if len(g.members) != len(first.members) {
				return nil, fmt.Errorf("%s: %s has %s, but %s in %s has %d; choose as many for each with --column",
					g.File, g.Name, counted(int64(len(g.members)), "variable",
						"variables"), first.Name, first.File, len(first.members))
			}
			if at := slices.IndexFunc(g.members, func(s *Series) bool { return s.Len != g.Len }); at >= 0 {
				return nil, fmt.Errorf("%s: %q has %d values and %q has %d, so they cannot be taken together",
					g.File, g.members[0].Name, g.Len, g.members[at].Name, g.members[at].Len)
			}
			g.orderLike(first)
			g.Column = strings.Join(g.variables(), ", ")
		}
	}
	return groups, nil
}

func (g *group) variables() (names []string) {
	for _, member := range g.members {
		names = append(names, cmp.Or(member.Column, member.Name))
	}
	return names
}

func (g *group) orderLike(other group) {
	var ordered []*Series
	for _, wanted := range other.members {
		at := slices.IndexFunc(g.members, func(s *Series) bool { return strings.EqualFold(s.Column, wanted.Column) })
		if at < 0 || slices.Contains(ordered, g.members[at]) {
			return
		}
		ordered = append(ordered, g.members[at])
	}
	g.members = ordered
}

// groups goes by what an index keeps of a series: its file, its name and its column.
func (s *Set) groups() (groups []group) {
	var sources []stream.File
	var parts []part
	byTicker := map[string]int{}
	for i := range s.Series {
		series := &s.Series[i]
		if i == 0 || series.File != s.Series[i-1].File {
			f := stream.File{Name: s.fileName, Label: series.File}
			if relative, err := filepath.Rel(s.input, series.File); err == nil && series.File != s.input {
				f.Name = filepath.ToSlash(relative)
			}
			sources, parts = append(sources, f), append(parts, part{})
			clear(byTicker)
		}
		alone := len(byTicker) == 0 && (i+1 == len(s.Series) || s.Series[i+1].File != series.File)
		ticker := series.Name
		if !alone {
			ticker = series.ticker(sources[len(sources)-1].Name)
		}
		if _, known := byTicker[ticker]; !known {
			byTicker[ticker] = len(groups)
			groups = append(groups, group{Series: *series})
			parts[len(parts)-1].series = append(parts[len(parts)-1].series, Series{Name: ticker})
		}
		groups[byTicker[ticker]].members = append(groups[byTicker[ticker]].members, series)
	}
	nameSeries(sources, parts)
	at := 0
	for _, p := range parts {
		for _, named := range p.series {
			groups[at].Name = named.Name
			at++
		}
	}
	return groups
}

// repeatMark is what keeps equal names apart.
var repeatMark = regexp.MustCompile(`([:#]\d+)+$`)

// ticker returns the name of a series without its column and its file.
func (s *Series) ticker(file string) string {
	if s.Column == "" {
		return ""
	}
	name := s.Name + ":"
	for _, whole := range []string{s.Name, repeatMark.ReplaceAllString(s.Name, "")} {
		if before, found := strings.CutSuffix(":"+whole, ":"+nameAt(0, "", s.Column)); found {
			name = (before + ":")[1:]
			break
		}
	}
	for detail := maxDetail; detail > 0; detail-- {
		if after, found := strings.CutPrefix(name, nameAt(detail, file, "")+":"); found {
			return strings.TrimSuffix(after, ":")
		}
	}
	return strings.TrimSuffix(name, ":")
}
