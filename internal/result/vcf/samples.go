package vcf

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// ploidy counts the queries of one sample.
func (o Options) ploidy() int {
	if o.Diploid {
		return 2
	}
	return 1
}

// samples returns the names of the header.
func (o Options) samples() (names []string) {
	if !o.Named {
		return sampleNames(o.Queries, o.ploidy())
	}
	for _, name := range o.Queries {
		names = append(names, replaceBlanks(name))
	}
	numberRepeats(names)
	return names
}

// sampleNames returns distinct names, each made of the files of one sample.
func sampleNames(paths []string, ploidy int) (names []string) {
	for haplotypes := range slices.Chunk(shortPaths(paths), ploidy) {
		names = append(names, strings.Join(haplotypes, "+"))
	}
	numberRepeats(names)
	return names
}

// shortPaths returns each path's base name without blanks, after as many folders as tell the files of that name apart.
func shortPaths(paths []string) []string {
	short, byBase := make([]string, len(paths)), map[string][]int{}
	for i, name := range paths {
		short[i] = replaceBlanks(filepath.ToSlash(filepath.Clean(name)))
		base := path.Base(short[i])
		byBase[base] = append(byBase[base], i)
	}
	for _, group := range byBase {
		whole := map[string]bool{}
		for _, i := range group {
			whole[short[i]] = true
		}
		depth := 1
		for countTails(whole, depth) < len(whole) {
			depth++
		}
		for _, i := range group {
			short[i] = tail(short[i], depth)
		}
	}
	return short
}

func replaceBlanks(name string) string {
	return strings.Map(func(r rune) rune {
		if r <= ' ' {
			return '_'
		}
		return r
	}, name)
}

// tail returns the last parts of a path with slashes.
func tail(name string, parts int) string {
	all := strings.Split(name, "/")
	return strings.Join(all[max(len(all)-parts, 0):], "/")
}

func countTails(paths map[string]bool, parts int) int {
	tails := map[string]bool{}
	for name := range paths {
		tails[tail(name, parts)] = true
	}
	return len(tails)
}

// numberRepeats calls the later holders of a name NAME#2, NAME#3 and so on, passing over names that are taken.
func numberRepeats(names []string) {
	taken, lastNumber := map[string]bool{}, map[string]int{}
	for _, name := range names {
		taken[name] = true
	}
	for i, name := range names {
		if lastNumber[name] == 0 {
			lastNumber[name] = 1
			continue
		}
		for taken[names[i]] {
			lastNumber[name]++
			names[i] = fmt.Sprint(name, "#", lastNumber[name])
		}
		taken[names[i]] = true
	}
}
