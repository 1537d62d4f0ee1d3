package main

import (
	"os"
	"slices"
	"strings"
)

// rangesAsFlags turns each input FILE:RANGE of dna or protein into FILE and a flag,
// so that all that follows sees plain paths. The flags must have been moved first.
func rangesAsFlags(args []string) []string {
	first := slices.Index(args, "--") + 1
	if first < 3 || args[1] != "dna" && args[1] != "protein" {
		return args
	}
	flags, paths := slices.Clone(args[:first-1]), slices.Clone(args[first:])
	for i, flag := range []string{"--target-range=", "--query-range="}[:min(len(paths), 2)] {
		if path := fileBefore(paths[i]); path != paths[i] {
			flags, paths[i] = append(flags, flag+paths[i][len(path)+1:]), path
		}
	}
	return slices.Concat(flags, []string{"--"}, paths)
}

// fileBefore returns the longest file name that is arg, or stands before a colon in it. If there is none, it returns arg.
func fileBefore(arg string) string {
	for end := len(arg); end > 0; end = strings.LastIndexByte(arg[:end], ':') {
		if _, err := os.Stat(arg[:end]); err == nil {
			return arg[:end]
		}
	}
	return arg
}
