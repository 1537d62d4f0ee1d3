package samples

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// maxDetail is the greatest detail that nameAt takes.
const maxDetail = 3

// nameSeries gives each series its file, and the shortest name that no other has.
func nameSeries(sources []stream.File, parts []part) {
	type claim struct {
		*Series
		own    string // from inside the file
		file   int
		detail int
	}
	for file, p := range parts {
		for i := range p.series {
			p.series[i].File = sources[file].Label
		}
	}
	if len(parts) == 1 && keepOwnNames(parts[0].series) {
		return
	}
	var claims []claim
	for file, p := range parts {
		for i := range p.series {
			claims = append(claims, claim{Series: &p.series[i], own: p.series[i].Name, file: file})
		}
	}
	for changed := true; changed; {
		owner, shared := map[string]int{}, map[string]bool{}
		for _, c := range claims {
			c.Name = nameAt(c.detail, sources[c.file].Name, c.own)
			if file, taken := owner[c.Name]; taken && file != c.file {
				shared[c.Name] = true
			}
			owner[c.Name] = c.file
		}
		changed = false
		for i, c := range claims {
			if shared[c.Name] && c.detail < maxDetail {
				claims[i].detail++
				changed = true
			}
		}
	}
	// What still collides, such as two columns of one name, gets a number.
	uses := map[string]int{}
	for _, c := range claims {
		uses[c.Name] = 0
	}
	for _, c := range claims {
		base := c.Name
		for uses[base]++; uses[base] > 1; uses[base]++ {
			c.Name = fmt.Sprintf("%s#%d", base, uses[base])
			if _, taken := uses[c.Name]; !taken {
				break
			}
		}
	}
}

// keepOwnNames reports whether the series of a lone file each have a name of their own already.
// That spares a file of many tickers the tables that would settle clashes.
func keepOwnNames(series []Series) bool {
	names := make([]string, len(series))
	for i := range series {
		names[i] = series[i].Name
		if names[i] == "" {
			return false
		}
	}
	slices.Sort(names)
	return len(slices.Compact(names)) == len(series)
}

// nameAt names a series by its own name, to which rising detail adds the file's stem, folder and suffixes.
func nameAt(detail int, file, own string) string {
	name := own
	if detail > 0 || own == "" {
		if detail < 3 {
			file = withoutSuffixes(file)
		}
		if detail < 2 {
			file = path.Base(file)
		}
		name = file
		if own != "" {
			name += ":" + own
		}
	}
	return name
}

// withoutSuffixes drops known suffixes only, so that BRK.B.csv.gz is BRK.B.
func withoutSuffixes(file string) string {
	for _, known := range [][]string{
		{".gz", ".bgz", ".zst", ".zstd", ".xz", ".bz2"},
		{
			".csv", ".tsv", ".tab", ".psv", ".txt", ".dat", ".data", ".npy", ".fvecs",
			".parquet", ".pq", ".arrow", ".arrows", ".feather", ".ipc",
			".xlsx", ".xlsm", ".json", ".jsonl", ".ndjson", ".ts", ".tsf",
		},
	} {
		if suffix := path.Ext(file); suffix != path.Base(file) && slices.Contains(known, strings.ToLower(suffix)) {
			file = strings.TrimSuffix(file, suffix)
		}
	}
	return file
}
